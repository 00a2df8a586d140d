"""The report's figures, each as a function that returns matplotlib axes.

Each draws on `ax`, or else on a new pyplot figure. `periods`, such as `range(0, 168)`, picks a part of the
horizon. The x axis counts hours from the start of period 0, whatever its labels say. A figure that the result
has nothing for raises UsageError.
"""

from collections.abc import Callable
from typing import Any, Literal

from matplotlib.axes import Axes

from isles_milp.blocks.frequency.view import draw_frequency
from isles_milp.errors import UsageError
from isles_milp.report.economics import draw_cash_flow
from isles_milp.report.figures import bars, grids, series, stacks, storage
from isles_milp.report.readings import Readings
from isles_milp.report.time_axis import TimeAxis
from isles_milp.results.tables import ResultTables

__all__ = [
    "cash_flow",
    "commitment",
    "costs",
    "dispatch",
    "frequency",
    "line_loadings",
    "prices",
    "reserve",
    "scenario_fan",
    "state_of_charge",
]


def dispatch(result: ResultTables, *, periods: range | None = None, ax: Axes | None = None) -> Axes:
    """Power stacked by asset against the load, with curtailment above and charging below zero."""
    return _draw(stacks.dispatch, result, periods, ax)


def commitment(result: ResultTables, *, periods: range | None = None, ax: Axes | None = None) -> Axes:
    """When each unit runs, and how hard."""
    return _draw(grids.commitment, result, periods, ax)


def reserve(
    result: ResultTables,
    side: Literal["up", "down"] = "up",
    *,
    periods: range | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The reserve held, stacked by provider, against the reserve required."""
    return _draw(stacks.reserve, result, periods, ax, side=side)


def state_of_charge(
    result: ResultTables, asset: str | None = None, *, periods: range | None = None, ax: Axes | None = None
) -> Axes:
    """How full a store is, with its replay if it has one. Without `asset`, all the stores together."""
    return _draw(storage.state_of_charge, result, periods, ax, asset=asset)


def costs(result: ResultTables, *, ax: Axes | None = None) -> Axes:
    """The parts of the cost, as bars."""
    return _draw(lambda readings, _, axes: bars.costs(readings.result, axes), result, None, ax)


def prices(result: ResultTables, *, periods: range | None = None, ax: Axes | None = None) -> Axes:
    """The prices of energy and of reserve."""
    return _draw(series.prices, result, periods, ax)


def scenario_fan(result: ResultTables, *, periods: range | None = None, ax: Axes | None = None) -> Axes:
    """The spread over the scenarios of the load less the renewables available."""
    return _draw(series.scenario_fan, result, periods, ax)


def line_loadings(
    result: ResultTables, *, outages: bool = False, periods: range | None = None, ax: Axes | None = None
) -> Axes:
    """The most loaded lines: in the intact grid, or with `outages` after the worst outage of one circuit."""
    from isles_milp.blocks.network.check import line_loadings as loadings
    from isles_milp.blocks.network.view import draw_loadings

    def draw(readings: Readings, axis: TimeAxis, axes: Axes) -> None:
        draw_loadings(readings, axis, axes, loadings(result), outages)

    return _draw(draw, result, periods, ax)


def frequency(
    result: ResultTables, *, quantity: str | None = None, periods: range | None = None, ax: Axes | None = None
) -> Axes:
    """The worst trip's "rocof" or "drop", against its limit. By default the first that the case limits."""
    return _draw(draw_frequency, result, periods, ax, column=quantity)


def cash_flow(result: ResultTables, *, ax: Axes | None = None) -> Axes:
    """What is spent in each year of the project, for a case with `economics`."""
    return _draw(lambda readings, _, axes: draw_cash_flow(result, axes), result, None, ax)


def _draw(
    draw: Callable[..., Any], result: ResultTables, periods: range | None, ax: Axes | None, **more: Any
) -> Axes:
    if not isinstance(result, ResultTables):
        raise UsageError(f"expected a Result, as solve() and read_result() give, not {type(result).__name__}")
    readings, axis = Readings(result), TimeAxis(result.case, periods)
    if ax is not None:
        draw(readings, axis, ax, **more)
        return ax
    from matplotlib import pyplot

    figure, ax = pyplot.subplots(figsize=(10, 4), layout="constrained")
    try:
        draw(readings, axis, ax, **more)
    except UsageError:
        pyplot.close(figure)  # or a notebook would show it empty
        raise
    if ax.yaxis_inverted():
        figure.set_figheight(max(1.6 + 0.16 * len(ax.get_yticks()), 3, min(0.06 * ax.get_ylim()[0], 8)))
    return ax
