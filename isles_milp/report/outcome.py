"""Plan against outcome, for a result that was run on actuals."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from isles_milp.report.chart import chart
from isles_milp.report.figures.canvas import Canvas
from isles_milp.report.headline import cost
from isles_milp.report.markup import HtmlTable
from isles_milp.report.palette import BLUE, ORANGE
from isles_milp.report.readings import IDLE_MW, Readings
from isles_milp.report.time_axis import TimeAxis
from isles_milp.report.view import Section
from isles_milp.report.wording import NOTHING, counted, number, with_unit
from isles_milp.system.values import Array

_MOST_ASSETS = 12


def plan_against_outcome(readings: Readings, axis: TimeAxis) -> Section | None:
    planned_cost = readings.system("planned_cost")[0]
    if np.isnan(planned_cost).all():
        return None
    case, spent = readings.case, readings.system("cost")[0]
    money = f" {case.currency}" if case.currency else ""
    more = np.nansum(spent - planned_cost)
    lead = (
        f"The plans came to {cost(np.nansum(planned_cost))}{money}, and running them to "
        f"{cost(np.nansum(spent))}{money}: {cost(abs(more))} {'less' if more < 0 else 'more'}."
    )
    if shed := int((readings.system("lost_load") > IDLE_MW).sum()):
        lead += f" Load went unserved in {counted(shed, 'period')}."
    units = [readings.row[name] for name in readings.units]
    pairs = {"Load": (readings.system("planned_load")[0], readings.system("load")[0])}
    if units:
        pairs["Thermal output"] = _totals(readings, "power", units)
    charts = [chart(title, partial(_power, axis, *pair)) for title, pair in pairs.items()]
    if stores := np.flatnonzero(~np.isnan(readings.assets("planned_energy")).all(axis=(1, 2))).tolist():
        charts.append(chart("Stored energy", partial(_levels, readings, axis, stores)))
    excess = partial(_excess, axis, spent - planned_cost, case.currency)
    charts.append(chart("Cost above the plan, so far", excess))
    return Section("Plan and outcome", lead, charts, [_table(readings)])


def _totals(readings: Readings, column: str, rows: list[int]) -> tuple[Array, Array]:
    planned, ran = (readings.assets(key)[rows, 0].sum(axis=0) for key in (f"planned_{column}", column))
    return planned, ran


def _power(axis: TimeAxis, planned: Array, ran: Array, ax: Axes) -> Axes:
    canvas = Canvas(ax, axis)
    canvas.steps(axis.mean(ran), "Outcome", BLUE)
    canvas.steps(axis.mean(planned), "Plan", ORANGE, linestyle="--")
    canvas.value_axis(axis.unit("Power (MW)"))
    return canvas.finish()


def _levels(readings: Readings, axis: TimeAxis, rows: list[int], ax: Axes) -> Axes:
    canvas, stores = Canvas(ax, axis), {asset.name: asset.store for asset in readings.case.assets}
    initial = sum(store.initial if (store := stores.get(readings.names[row])) else np.nan for row in rows)
    planned, ran = _totals(readings, "energy", rows)
    for levels, label, colour, dashes in ((ran, "Outcome", BLUE, "-"), (planned, "Plan", ORANGE, "--")):
        if axis.binned:
            canvas.steps(axis.mean(levels), label, colour, linestyle=dashes)
        else:
            canvas.line(axis.edges, np.append(initial, levels), label, colour, linestyle=dashes)
    canvas.value_axis(axis.unit("Energy (MWh)"))
    return canvas.finish()


def _excess(axis: TimeAxis, more: Array, currency: str | None, ax: Axes) -> Axes:
    canvas = Canvas(ax, axis)
    hours = np.linspace(axis.edges[0], axis.edges[-1], len(more) + 1)
    canvas.line(axis.edges, np.interp(axis.edges, hours, np.append(0, np.cumsum(more))), None, BLUE)
    canvas.value_axis(with_unit("Cost", currency))
    return canvas.finish()


def _table(readings: Readings) -> HtmlTable:
    """The assets that strayed furthest from their plans."""
    planned, ran = (readings.energy(readings.assets(key)) for key in ("planned_power", "power"))
    hours = [readings.case.dt * readings.assets(key).sum(axis=(1, 2)) for key in ("planned_on", "on")]
    rows = [
        [
            readings.names[k],
            *(number(mwh, 1) for mwh in (planned[k], ran[k], ran[k] - planned[k])),
            *(NOTHING if np.isnan(on[k]) else f"{on[k]:,g}" for on in hours),
        ]
        for k in sorted(np.argsort(-np.abs(ran - planned), kind="stable")[:_MOST_ASSETS])
    ]
    headers = ["Asset", "Planned (MWh)", "Run (MWh)", "Difference (MWh)"]
    headers += ["Hours on, planned", "Hours on, run"]
    is_cut = len(readings.names) > _MOST_ASSETS
    return HtmlTable(headers, rows, title=f"The {_MOST_ASSETS} assets furthest from their plans" * is_cut)
