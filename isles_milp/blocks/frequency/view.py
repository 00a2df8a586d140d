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


class FrequencyView(View):
    def section(self, readings: Readings, axis: TimeAxis) -> Section | None:
        lead = "How fast the frequency would fall if one running unit tripped."
        return Section("Frequency", lead, [chart("", partial(draw_frequency, readings, axis))])


def draw_frequency(readings: Readings, axis: TimeAxis, ax: Axes) -> Axes:
    if (rule := readings.case.frequency) is None:
        raise UsageError(f"case {readings.case.name!r} has no frequency limit")
    canvas = Canvas(ax, axis)
    canvas.steps(axis.most(readings.system("rocof").max(axis=0)), "After the worst trip", BLUE)
    canvas.steps(rule.max_rocof, "Limit", ALARM, linestyle="--", linewidth=1.2)
    canvas.value_axis(axis.unit("Rate of change of frequency (Hz/s)", "highest"))
    return canvas.finish()
