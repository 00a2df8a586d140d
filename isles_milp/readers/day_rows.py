"""A table with a day a row and a period a column, as one with a period a row."""

import re
from collections.abc import Collection
from dataclasses import replace
from pathlib import PureWindowsPath

from isles_milp.errors import CaseError
from isles_milp.readers import headers, time_pieces, units
from isles_milp.readers.headers import Cell
from isles_milp.readers.series_tables import SCENARIO_COLUMNS
from isles_milp.readers.source import SeriesSource
from isles_milp.readers.tables import Table
from isles_milp.readers.time_columns import holds_times, says_ending


def by_period(table: Table, source: SeriesSource, wanted: Collection[str]) -> Table:
    """The table itself if it has a period a row already."""
    labels = headers.period_labels(table.header)
    others = [k for k in range(len(table.header)) if k not in labels]
    pieces = time_pieces.find_pieces(table, others)
    is_dated = time_pieces.has_dates(pieces) or any(holds_times(table, k) for k in others)
    series = [name for name in wanted if name not in SCENARIO_COLUMNS and name != source.name]
    is_named = any(headers.matching(name, table.header) for name in series) if labels else False
    if not labels or not is_dated or is_named or table.is_own or {"hour", "period"} & pieces.keys():
        if source.name:
            raise CaseError(
                f"{table.place}: name: is only for a table with a day a row and a period a column"
            )
        return table
    name, times = source.name or PureWindowsPath(source.file).stem, list(labels.values())
    if ":" in times[0]:
        heading = "end time" if says_ending(table.header[next(iter(labels))]) else "time"
        times[-1] = re.sub(r"^0?0:00(:00)?$|^12:00(:00)? ?am$", "24:00", times[-1])
    else:
        # In a day of 24 columns, hours are read by the clock; 25 count the hours of the longest day.
        heading = "period" if len(times) > 25 else "hour" if times[0] == "0" else "hour ending"
    spare = len(times) // 25 if len(times) in (25, 50, 100) else 0
    cells: list[tuple[int, int]] = []
    for i in range(len(table.rows)):
        day = list(labels)
        # The columns that only the longest day needs are empty, and on the shortest so is its last hour.
        for count in (spare, len(times) // 24 if source.time_zone and ":" not in times[0] else 0):
            if count and all(table.columns[k][i] == "" for k in day[-count:]):
                del day[-count:]
        cells += [(i, k) for k in day]
    time_of: dict[int, Cell] = dict(zip(labels, times, strict=True))
    # What else a row holds, such as its day's total, is no series.
    named = {k for label in SCENARIO_COLUMNS for k in headers.matching(label, table.header)}
    kept = [
        k
        for k in others
        if not headers.matching(name, [table.header[k]])
        and (k in pieces.values() or holds_times(table, k) or k in named or table.is_unit_column(k))
    ]
    unit = next((table.units[k] for k in labels if table.units[k]), units.named_in(name)[1])
    return replace(
        table,
        header=[*(table.header[k] for k in kept), heading, name],
        units=[*(table.units[k] for k in kept), "", unit],
        rows=[table.rows[i] for i, _ in cells],
        columns=[
            *([table.columns[k][i] for i, _ in cells] for k in kept),
            [time_of[k] for _, k in cells],
            [table.columns[k][i] for i, k in cells],
        ],
        last_headers=[table.header[k] for _, k in cells],
    )
