"""The events within a result's horizon, as a figure and a table."""

from datetime import datetime
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from isles_milp.report.chart import chart
from isles_milp.report.figures.canvas import Canvas
from isles_milp.report.figures.grids import cells, name_rows
from isles_milp.report.markup import HtmlTable
from isles_milp.report.palette import BLUE, INK, OFF, ORANGE
from isles_milp.report.readings import Readings
from isles_milp.report.time_axis import TimeAxis, stamp
from isles_milp.report.view import Section
from isles_milp.report.wording import NOTHING, counted, shortened
from isles_milp.system.case import Case
from isles_milp.system.events import ENDS

_MOST_ROWS, _MOST_ASSETS = 200, 40
# Where two meet, the later one here shows.
_SHADES: dict[str, dict[str, object]] = {
    "No event": {"facecolor": OFF},
    "A price is set": {"facecolor": BLUE},
    "A limit or duty is set": {"facecolor": ORANGE},
    "Unavailable": {"facecolor": INK},
}


def events_section(readings: Readings, axis: TimeAxis) -> Section | None:
    case = readings.case
    if not case.events:
        return None
    current = case.calendar.current()
    lead = f"{counted(len(current), 'event')} within the horizon"
    if outside := len(case.events) - len(current):
        lead += f", and {outside:,} outside it"
    if not current:
        return Section("Events", f"{lead}.")
    rows = [
        [
            event.asset,
            *(_end(case, getattr(event, key)) for key in ENDS),
            event.told(),
            f"{len(span) * case.dt:g}",
        ]
        for _, event, span in current[:_MOST_ROWS]
    ]
    lead += ". Each sets every period that it overlaps, and overrides those above it."
    lead += f" The table has the first {_MOST_ROWS}." * (len(current) > _MOST_ROWS)
    table = HtmlTable(["Asset", "From", "To", "Sets", "Hours here"], rows, texts=4)
    return Section("Events", lead, [chart("", partial(timeline, case, axis))], [table])


def timeline(case: Case, axis: TimeAxis, ax: Axes) -> Axes:
    """A row for each name that an event has. A bin shows whatever falls within it."""
    by_key: dict[str, dict[str, np.ndarray]] = {event.asset: {} for _, event, _ in case.calendar.current()}
    for number, target, key, value, span in case.calendar.changes:
        if span:
            shades = by_key[case.events[number].asset].setdefault(key, np.zeros(case.periods))
            is_out = (case.by_scenario(value) == 0).all(axis=0) & (key == "available")
            level = 1 if target.entry.series_keys()[key] == "price" else 2
            shades[span.start : span.stop] = np.where(is_out, 3, level)[span.start : span.stop]
    names = list(by_key)[:_MOST_ASSETS]
    rows = [np.max([np.zeros(case.periods), *by_key[name].values()], axis=0) for name in names]
    canvas = Canvas(ax, axis)
    cells(canvas, axis.most(rows), _SHADES)
    name_rows(ax, dict(enumerate(map(shortened, names))), len(names))
    ax.set_ylabel(
        "Events" + f", the first {len(names)} of {len(by_key):,} assets" * (len(by_key) > len(names))
    )
    return canvas.finish()


def _end(case: Case, when: datetime | float | None) -> str:
    if when is None:
        return NOTHING
    return stamp(case, when) if isinstance(when, datetime) else f"hour {when:g}"
