"""How full a store is."""

import numpy as np
from matplotlib.axes import Axes

from isles_milp.errors import UsageError, did_you_mean
from isles_milp.report.figures.canvas import Canvas
from isles_milp.report.palette import BLUE, MUTED
from isles_milp.report.readings import Readings
from isles_milp.report.time_axis import TimeAxis
from isles_milp.report.view import views
from isles_milp.system.values import Array


def stores(readings: Readings) -> list[str]:
    has_energy = ~np.isnan(readings.assets("energy")).all(axis=(1, 2))
    return [readings.names[row] for row in np.flatnonzero(has_energy)]


def state_of_charge(readings: Readings, axis: TimeAxis, ax: Axes, asset: str | None) -> Axes:
    names = stores(readings)
    if not names:
        raise UsageError(f"case {readings.case.name!r} has no storage")
    if asset is not None and asset not in names:
        raise UsageError(f"asset: there is no store {asset!r}" + did_you_mean(asset, names))
    chosen = names if asset is None else [asset]
    records = [next((one for one in readings.case.assets if one.name == name), None) for name in chosen]
    # Of a user's block nothing is known but its energy.
    known = [record and record.store for record in records]
    initial = sum(one.initial if one else np.nan for one in known)
    store = known[0] if len(known) == 1 else None
    size = store.size if store else 0
    quantity = store.label if store else "Stored energy" if len(known) == 1 else "All stores"
    scale = 100 / size if size else 1.0
    energy = readings.assets("energy")[[readings.row[name] for name in chosen]].sum(axis=0)
    canvas = Canvas(ax, axis)
    trace(canvas, readings, scale * energy, scale * initial, "Scheduled", BLUE)
    if size and (record := records[0]):
        views(readings)[readings.case.kind_of[record.name]].draw_over_store(canvas, readings, record)
    limits = (store.lowest, store.highest) if store else ()
    for k, limit in enumerate(limit for limit in limits if 0 < scale * limit < 100 - 1e-9):
        canvas.steps(scale * limit, None if k else "Limits", MUTED, linewidth=1, linestyle=":")
    canvas.value_axis(f"{quantity} (% of {size:,g} MWh)" if size else f"{quantity} (MWh)")
    if size:
        ax.set_ylim(min(ax.get_ylim()[0], 0), max(ax.get_ylim()[1], 104))
    return canvas.finish()


def trace(
    canvas: Canvas,
    readings: Readings,
    levels: Array,
    initial: float,
    label: str,
    colour: str,
    linestyle: str = "-",
) -> None:
    """`levels` hold at the end of each period."""
    axis, periods = canvas.axis, canvas.axis.periods
    if axis.binned:
        low, high = axis.least(levels.min(axis=0)), axis.most(levels.max(axis=0))
        mean = axis.mean(readings.expected(levels))
        canvas.steps(mean, axis.unit(label), colour, linestyle=linestyle)
        canvas.area(low, high, axis.unit(label, "range"), colour, alpha=0.2)
        return
    levels = np.insert(levels, 0, initial, axis=1)[:, periods.start : periods.stop + 1]
    if len(levels) == 1:
        canvas.line(axis.edges, levels[0], label, colour, linestyle=linestyle)
        return
    canvas.line(axis.edges, readings.expected(levels), f"{label}, expected", colour, linestyle=linestyle)
    canvas.band(levels.min(axis=0), levels.max(axis=0), f"{label}, range of the scenarios", colour)
