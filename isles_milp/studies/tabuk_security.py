"""Line outages in Tabuk (Albalawi, Balasubramaniam and Makram, 2017), and the cost of withstanding them."""

import warnings
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from isles_milp.cases import tabuk_grid
from isles_milp.errors import IslesWarning
from isles_milp.physics.dc_flow import DcGrid
from isles_milp.physics.overloads import overloads
from isles_milp.result import Result
from isles_milp.studies.findings import gap_percent
from isles_milp.studies.one_of_many import Solve
from isles_milp.system.case import Case
from isles_milp.system.values import Array

FITTED = (
    "The paper prints no line lengths. Ours are fitted to its table of overloads, so agreement with that "
    "table is a calibration and no independent evidence."
)
SYNTHETIC = "Costs are in USD for the day. The load and PV are synthetic, and the paper secures no schedule."


class Peak(NamedTuple):
    """MW at 16:00, from the paper's Table 8."""

    new_station: float
    old_station: float
    battery: float
    pv: float = 0.0


_PV = 98.0477
PEAKS = {
    "A1": Peak(621.9523, 0, 0, _PV),
    "A2": Peak(714.3, 0, 5.7),
    "B1": Peak(621.9523, 0, 0, _PV),
    "B2": Peak(720, 0, 0),
    "C1": Peak(616, 0, 5.9523, _PV),
    "C2": Peak(701.2, 16.8, 2),
    "D1": Peak(621.9523, 0, 0, _PV),
    "D2": Peak(635.7, 67.8, 16.5),
    "E1": Peak(570.2, 50.7, 1.0523, _PV),
    "E2": Peak(570.2, 102, 47.8),
}
# Table 9: percent of the rating, by case, outage and overloaded line.
PUBLISHED = {
    ("A2", "2-5", "5-6"): 101.3,
    ("A2", "4-5", "5-6"): 112.1,
    ("B2", "2-5", "5-6"): 102.5,
    ("B2", "4-5", "5-6"): 113.4,
    ("C2", "4-5", "5-6"): 110.5,
}


def peak_outages() -> pd.DataFrame:
    """Every overload at the paper's peak injections; for a case with none, its worst loading."""
    grid = DcGrid(tabuk_grid.network())
    rows = []
    for label, peak in PEAKS.items():
        flows = grid.flows(_supply(grid, peak))
        found = [
            (o.outage, o.line, o.loading, ", ".join(o.relieved_by) or "none") for o in overloads(grid, flows)
        ]
        for outage, line, loading, relief in found or [(*_worst(grid, flows), "")]:
            published = PUBLISHED.get((label, outage or "", line))
            rows.append((label, outage, line, 100 * loading, bool(found), published, relief))
    columns = ["case", "outage", "line", "loading %", "overload", "paper's %", "relieved by opening"]
    return pd.DataFrame(rows, columns=columns)


def splitting_outages() -> tuple[list[str], list[tuple[str, str]]]:
    """The circuits that split the grid alone, and the pairs that do so together."""
    grid = DcGrid(tabuk_grid.network())
    names = grid.line_names
    alone = [names[k] for k in np.flatnonzero(grid.cuts.alone)]
    return alone, [(names[k], names[j]) for k, j in grid.cuts.pairs()]


def cost_of_security(solve: Solve, case: Case) -> pd.DataFrame:
    """The day's cheapest schedule, and the cheapest that withstands any one outage in every period."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "overloads", IslesWarning)
        free, secure = (solve(tabuk_grid.on_grid(case, enforce)) for enforce in ("none", "n-1"))
    return pd.DataFrame([_figures("unsecured", free, free), _figures("secure (n-1)", secure, free)])


def _supply(grid: DcGrid, peak: Peak) -> Array:
    supply = np.zeros((len(grid.bus_names), 1))
    supply[grid.bus_index[tabuk_grid.NEW_STATION]] = peak.new_station
    supply[grid.bus_index[tabuk_grid.OLD_STATION]] = peak.old_station
    supply[grid.bus_index[tabuk_grid.PV_FARM]] = peak.pv + peak.battery
    return supply


def _worst(grid: DcGrid, flows: Array) -> tuple[str, str, float]:
    loadings, outages = grid.worst_outages(flows)
    line = loadings.argmax()
    return grid.line_names[outages[line, 0]], grid.line_names[line], float(loadings[line, 0])


def _figures(label: str, result: Result, unsecured: Result) -> dict[str, Any]:
    old_units = [unit.name for unit in result.case.units if unit.bus == tabuk_grid.OLD_STATION]
    old_station = result.schedule.power[result.schedule.asset.isin(old_units)].sum() * result.case.dt
    assert result.outages is not None
    return {
        "schedule": label,
        "cost": result.objective,
        "extra": result.objective - unsecured.objective,
        "extra %": 100 * (result.objective / unsecured.objective - 1),
        "gap %": gap_percent(result),
        "insecure periods": result.outages.period.nunique(),
        "worst loading %": 100 * result.summary["worst_loading"]["n-1"],
        "old station MWh": float(old_station),
    }
