"""The report's section on the frequency."""

from functools import partial

from matplotlib.axes import Axes

from isles_milp.errors import UsageError
from isles_milp.report.chart import chart
from isles_milp.report.figures.canvas import Canvas
from isles_milp.report.palette import ALARM, BLUE
from isles_milp.report.readings import Readings
from isles_milp.report.time_axis import TimeAxis
from isles_milp.report.view import Section, View

# By column of the system table.
_QUANTITIES = {"rocof": "Rate of change of frequency (Hz/s)", "drop": "Drop in frequency (Hz)"}


class FrequencyView(View):
    def section(self, readings: Readings, axis: TimeAxis) -> Section | None:
        columns = _limited(readings)
        how = " and how ".join({"rocof": "fast", "drop": "far"}[column] for column in columns)
        lead = f"How {how} the frequency would fall after the worst trip."
        charts = [chart("", partial(draw_frequency, readings, axis, column=column)) for column in columns]
        return Section("Frequency", lead, charts)


def draw_frequency(readings: Readings, axis: TimeAxis, ax: Axes, column: str | None = None) -> Axes:
    """Draw the worst trip's `column`, by default the first quantity that the case limits."""
    limited = _limited(readings)
    if not limited:
        raise UsageError(f"case {readings.case.name!r} has no frequency limit")
    column = column or next(iter(limited))
    if column not in limited:
        raise UsageError(
            f"quantity: should be {' or '.join(map(repr, limited))} in this case, not {column!r}"
        )
    canvas = Canvas(ax, axis)
    canvas.steps(axis.most(readings.system(column).max(axis=0)), "After the worst trip", BLUE)
    canvas.steps(limited[column], "Limit", ALARM, linestyle="--", linewidth=1.2)
    canvas.value_axis(axis.unit(_QUANTITIES[column], "highest"))
    return canvas.finish()


def _limited(readings: Readings) -> dict[str, float]:
    rule = readings.case.frequency
    return {column: limit for column in _QUANTITIES if (limit := getattr(rule, f"max_{column}", None))}
