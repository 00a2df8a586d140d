"""The report's section on the lines."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from isles_milp.blocks.network.check import line_loadings
from isles_milp.blocks.network.data import OVERLOAD
from isles_milp.errors import UsageError
from isles_milp.report.chart import chart
from isles_milp.report.figures.canvas import Canvas
from isles_milp.report.figures.grids import cells, name_rows
from isles_milp.report.markup import HtmlTable
from isles_milp.report.palette import LOADINGS
from isles_milp.report.readings import Readings
from isles_milp.report.time_axis import TimeAxis, when
from isles_milp.report.view import Section, View
from isles_milp.report.wording import listed, percent, shortened
from isles_milp.system.case import Case

MOST_LINES, _MOST_OVERLOADS = 30, 10


class NetworkView(View):
    def section(self, readings: Readings, axis: TimeAxis) -> Section | None:
        case, summary = readings.case, readings.result.summary
        # The screening leaves its figures only where the tables are whole.
        if not (case.network and case.network.lines and "worst_loading" in summary):
            return None
        draw = partial(draw_loadings, readings, axis, loadings=line_loadings(readings.result))
        charts = [
            chart("With the grid intact", partial(draw, outages=False)),
            chart("After the worst outage of one circuit", partial(draw, outages=True)),
        ]
        lead = {
            "none": "The schedule is screened against the lines' ratings, but not held to them.",
            "intact": "The schedule is held to the lines' ratings in the intact grid, "
            "and screened for outages.",
            "n-1": "The schedule is held to the lines' ratings with any one circuit out.",
        }[case.network.enforce]
        if case.scenarios:
            lead += " Each loading is the highest over the scenarios."
        if splitting := summary.get("splitting_outages"):
            lead += f" Outages that would split the grid are left out: {listed(splitting)}."
        outages = readings.result.outages
        found = [] if outages is None or outages.empty else [_overload_table(case, outages)]
        return Section("Lines", lead, charts, found)


def draw_loadings(
    readings: Readings, axis: TimeAxis, ax: Axes, loadings: pd.DataFrame, outages: bool
) -> Axes:
    """`loadings` is the table that the screening gives."""
    names = readings.case.network.line_names if readings.case.network else []
    if not names:
        raise UsageError(f"case {readings.case.name!r} has no lines")
    column = "worst_loading" if outages else "loading"
    highest = axis.most(readings.spread(loadings, column, "line", names).max(axis=1))
    peaks = np.nan_to_num(highest).max(axis=1)
    order = np.argsort(-peaks.round(9), kind="stable")[:MOST_LINES]
    labels = ("Up to 25% of rating", "25–50%", "50–75%", "75–100%", "Overloaded")
    shade = np.digitize(highest[order], [0.25, 0.5, 0.75, OVERLOAD], right=True)
    canvas = Canvas(ax, axis)
    cells(
        canvas,
        np.where(np.isnan(highest[order]), -1, shade),
        {label: {"facecolor": colour} for label, colour in zip(labels, LOADINGS, strict=True)},
        whole_key=True,
    )
    tags = {float(k): f"{shortened(names[line])} · {peaks[line]:.0%}" for k, line in enumerate(order)}
    name_rows(ax, tags, len(order))
    title = "Lines" if len(names) == len(order) else f"The {len(order)} most loaded of {len(names):,} lines"
    ax.set_ylabel(axis.unit(f"{title}, with peak loading (% of rating)", "highest"))
    return canvas.finish()


def _overload_table(case: Case, outages: pd.DataFrame) -> HtmlTable:
    """The worst of each pair of a line and an outage."""
    pairs = outages.fillna({"outage": "none"}).sort_values("loading", ascending=False, kind="stable")
    periods = pairs.groupby(["line", "outage"])["period"].nunique()
    worst = pairs.drop_duplicates(["line", "outage"])
    rows = []
    for row in worst.head(_MOST_OVERLOADS).itertuples():
        count = f"{periods[row.line, row.outage]:,}"
        rows.append([row.line, row.outage, when(case, row.period), percent(row.loading), count])
    title = "Overloads" if len(worst) == len(rows) else f"The {len(rows)} worst of {len(worst):,} overloads"
    return HtmlTable(["Line", "Outage", "Worst at", "Loading", "Periods"], rows, texts=3, title=title)
