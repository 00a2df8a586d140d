"""Screening: every circuit of the network is tripped in every period of every scenario."""

import numpy as np
import pandas as pd

from isles_milp.blocks.network.bus_supply import bus_supply
from isles_milp.blocks.network.check_limits import enforced_loadings
from isles_milp.blocks.network.data import OVERLOAD, Network
from isles_milp.errors import UsageError
from isles_milp.physics.dc_flow import DcGrid
from isles_milp.physics.overloads import Overload, overloads
from isles_milp.results.tables import ResultTables, place_columns, text_column
from isles_milp.system.case import Case
from isles_milp.system.values import Array, Mask
from isles_milp.verify.findings import MOST_LISTED
from isles_milp.verify.layout import Review
from isles_milp.verify.missed import missed_periods


def review(result: ResultTables) -> Review:
    return Review("outages", *screen(result))


def screen(result: ResultTables) -> tuple[pd.DataFrame | None, dict[str, object], list[str], list[str]]:
    """The table of outages.csv, keys for the summary, warnings, and breaches of the enforced limits."""
    network = result.case.network
    if network is None:
        return None, {}, [], []
    grid, supply = DcGrid(network), bus_supply(result, network)
    flows = grid.flows(supply)
    found = sorted(overloads(grid, flows), key=lambda overload: overload.state)
    summary = {
        "overloads": len(found),
        "worst_loading": {
            "intact": float(grid.loadings(flows).max(initial=0)),
            "n-1": _worst_loading(grid, flows),
        },
        "splitting_outages": [grid.line_names[k] for k in np.flatnonzero(grid.cuts.alone)],
    }
    case = result.case
    breaches = _breaches(case, network, supply, missed_periods(result.summary, "network", case.periods))
    return _table(result, found), summary, _warnings(case, network, found), breaches


def line_loadings(result: ResultTables) -> pd.DataFrame:
    """One row per period and line, and per scenario in a stochastic case.

    `flow` (MW in all its circuits, toward `to_bus`) and `loading` (1 is the rating) are those of the intact
    grid. `worst_loading` is the highest with any one circuit out or none; `worst_outage` names its line.
    """
    network = result.case.network
    if network is None:
        raise UsageError(f"case {result.case.name!r} has no network")
    grid = DcGrid(network)
    flows = grid.flows(bus_supply(result, network))
    worst, cause = grid.worst_outages(flows)
    states, lines = (axis.ravel() for axis in np.indices(flows.T.shape))
    names = np.array([*grid.line_names, None], dtype=object)
    columns = {
        "line": text_column(names[lines]),
        "flow": (flows.T * grid.circuits).ravel(),
        "loading": grid.loadings(flows).T.ravel(),
        "worst_loading": worst.T.ravel(),
        "worst_outage": text_column(names[cause.T.ravel()]),
    }
    return pd.DataFrame(place_columns(result.case, *np.divmod(states, result.case.periods)) | columns)


def _worst_loading(grid: DcGrid, flows: Array) -> float:
    peaks = np.abs(flows).max(axis=1)
    for _, after in grid.after_outages(flows):
        peaks = np.maximum(peaks, np.abs(after).max(axis=1))
    return float((peaks / grid.rating).max(initial=0))


def _table(result: ResultTables, found: list[Overload]) -> pd.DataFrame:
    columns = {
        "outage": text_column([overload.outage for overload in found]),
        "line": text_column([overload.line for overload in found]),
        "loading": np.array([overload.loading for overload in found], dtype=float),
        "relieved_by": text_column(["; ".join(overload.relieved_by) or None for overload in found]),
    }
    states = np.array([overload.state for overload in found], dtype=np.intp)
    return pd.DataFrame(place_columns(result.case, *np.divmod(states, result.case.periods)) | columns)


def _warnings(case: Case, network: Network, found: list[Overload]) -> list[str]:
    """One for the intact grid and one for the outages, unless the case enforces that."""
    intact = [overload for overload in found if overload.outage is None and network.enforce == "none"]
    outaged = [overload for overload in found if overload.outage is not None and network.enforce != "n-1"]
    messages = []
    for group, where, level in (
        (intact, "in the intact grid", "intact"),
        (outaged, "after a line outage", "n-1"),
    ):
        if group:
            worst = max(group, key=lambda overload: overload.loading)
            periods = len({overload.state % case.periods for overload in group})
            messages.append(
                f"overloads {where} in {periods} of {case.periods} periods; at worst, "
                f"{_describe(case, worst.state, worst.outage, worst.line, worst.loading)}. "
                f"outages.csv lists them, and `enforce: {level}` under `network` prevents them"
            )
    return messages


def _breaches(case: Case, network: Network, supply: Array, excused: Mask) -> list[str]:
    """For each line and state, the worst of the overloads that the case forbids."""
    worst: dict[tuple[int, int], tuple[float, str | None]] = {}
    for outage, loadings in enforced_loadings(network, supply):
        for line, state in np.argwhere((loadings > OVERLOAD) & ~np.resize(excused, supply.shape[1])).tolist():
            if loadings[line, state] > worst.get((state, line), (0.0,))[0] + 1e-9:
                worst[state, line] = (loadings[line, state], outage)
    names = network.line_names
    breaches = [
        f"network: enforce {network.enforce}: {_describe(case, state, outage, names[line], loading)}"
        for (state, line), (loading, outage) in sorted(worst.items())[:MOST_LISTED]
    ]
    if len(worst) > MOST_LISTED:
        breaches.append(f"network: enforce {network.enforce}: {len(worst) - MOST_LISTED:,} more like these")
    return breaches


def _describe(case: Case, state: int, outage: str | None, line: str, loading: float) -> str:
    scenario, period = divmod(state, case.periods)
    when = f"period {period}" + (f" of scenario {case.scenarios.names[scenario]!r}" if case.scenarios else "")
    cause = "" if outage is None else f" when {outage!r} trips"
    digits = 1 if loading >= 1.001 else 4
    return f"line {line!r} carries {loading:.{digits}%} of its rating in {when}{cause}"
