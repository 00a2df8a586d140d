"""Prices, and the fan of the scenarios."""

import numpy as np
from matplotlib.axes import Axes

from isles_milp.errors import UsageError
from isles_milp.report.figures.canvas import Canvas
from isles_milp.report.palette import BLUE, INK, LEVELS, ORANGE
from isles_milp.report.readings import Readings
from isles_milp.report.time_axis import TimeAxis
from isles_milp.system.values import Array

_MOST_PATHS = 12


def has_prices(readings: Readings) -> bool:
    return bool(np.isfinite(readings.system("price")).any())


def prices(readings: Readings, axis: TimeAxis, ax: Axes) -> Axes:
    case, price = readings.case, readings.system("price")
    if not has_prices(readings):
        raise UsageError(f"the result of {case.name!r} has no prices")
    canvas = Canvas(ax, axis)
    energy = readings.expected(price)
    canvas.steps(axis.mean(energy), axis.unit("Energy"), BLUE, zorder=3)
    # Expected values only: one scenario at the price of lost load would flatten all the rest.
    spread, over = energy[None], "range"
    if (table := readings.result.bus_prices) is not None and "bus" in table:
        at_buses = readings.spread(table, "price", "bus", table["bus"].dropna().unique().tolist())
        spread, over = readings.expected(at_buses), "range over the buses"
    low, high = axis.least(spread.min(axis=0)), axis.most(spread.max(axis=0))
    if not np.allclose(low, high, equal_nan=True):
        canvas.area(low, high, f"Energy, {axis.binned or ''} {over}".replace("  ", " "), BLUE, alpha=0.2)
    for side, colour, dashes in (("up", ORANGE, "--"), ("down", INK, ":")):
        reserve = readings.expected(readings.system(f"reserve_{side}_price"))
        if (np.abs(reserve) > 1e-9).any():
            label = axis.unit(f"{side.capitalize()} reserve, per MW and hour")
            canvas.steps(axis.mean(reserve), label, colour, linestyle=dashes)
    unit = f"{case.currency}/MWh" if case.currency else "per MWh"
    canvas.value_axis(f"{'Expected price' if case.scenarios else 'Price'} ({unit})")
    return canvas.finish()


def scenario_fan(readings: Readings, axis: TimeAxis, ax: Axes) -> Axes:
    case = readings.case
    if not case.scenarios:
        raise UsageError(f"case {case.name!r} has no scenarios")
    plants = [entry for entry in case.assets if entry.is_renewable]
    available = sum(plant.reach(case.timeline).most for plant in plants)
    net = axis.mean(case.by_scenario(case.load) - available)
    canvas = Canvas(ax, axis)
    canvas.area(net.min(axis=0), net.max(axis=0), f"All {len(net):,} scenarios", "#e0ecf7")
    if len(net) <= _MOST_PATHS:
        for k, path in enumerate(net):
            canvas.steps(path, None if k else "Each scenario", LEVELS[2], linewidth=0.8)
    else:
        for tail, colour in ((0.05, "#b3d1ea"), (0.25, "#74a9d6")):
            low, high = (_quantile(net, readings.weights, level) for level in (tail, 1 - tail))
            canvas.area(low, high, f"Middle {1 - 2 * tail:.0%} of probability", colour)
    canvas.steps(readings.expected(net), "Expected", INK)
    quantity = "Load less available renewables" if plants else "Load"
    canvas.value_axis(axis.unit(f"{quantity} (MW)"), from_zero=False)
    return canvas.finish()


def _quantile(values: Array, weights: Array, level: float) -> Array:
    return np.asarray(np.quantile(values, level, axis=0, weights=weights, method="inverted_cdf"))
