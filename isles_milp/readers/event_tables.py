"""A table with one event a row, as the keys that a case file would give."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import datetime, time, timedelta
from pathlib import Path

from pydantic import create_model

from isles_milp.blocks.reserve.keys import Product
from isles_milp.errors import CaseError
from isles_milp.readers import dates
from isles_milp.readers.asset_tables import read_entries
from isles_milp.readers.conversion import CaseUnits
from isles_milp.readers.headers import as_text
from isles_milp.readers.picking import read_picked
from isles_milp.readers.problems import Problems, warn
from isles_milp.readers.source import EventSource
from isles_milp.readers.tables import Table
from isles_milp.system.event_targets import Targets
from isles_milp.system.events import ENDS, OWN_KEYS, Span
from isles_milp.system.record import Record
from isles_milp.system.registry import kinds
from isles_milp.system.values import Switches

EventRows = list[tuple[str, dict[str, object]]]  # each with its place
# A spreadsheet's number for 1 January 2000. As hours, that is over four years.
_FIRST_SERIAL = 36_526


def read_events(
    folder: Path, source: EventSource, problems: Problems, case: CaseUnits, targets: Targets
) -> EventRows:
    def owner(event: Mapping[str, object], key: str) -> Record | None:
        return next((target.entry for target in targets.having(str(event.get("asset")), key)), None)

    row = _row_of_any_kind()
    table = read_picked(folder, source, "events", row.model_fields, OWN_KEYS)
    rows = [
        (place, {key: value for key, value in keys.items() if value is not None})
        for place, keys in read_entries(table, row, problems, case, owner)
    ]
    stamps = {(k, key): stamp for k, key, stamp in _stamps(table, rows, problems)}
    order = source.date_order or _date_order(table, rows, stamps)
    for (k, key), stamp in stamps.items():
        place, keys = rows[k]
        assert stamp.days
        if order in stamp.days:
            midnight = datetime.combine(stamp.days[order], time(), stamp.zone)
            keys[key] = midnight + (stamp.clock or timedelta())
        else:
            problems.append(f"{place}: {key}: {keys[key]!r} is no date, if dates are {order}")
    return rows


def _row_of_any_kind() -> type[Record]:
    """Which keys a row's own asset has is for the case to check."""
    records: list[type[Record]] = [*(kind.entry for kind in kinds() if kind.entry), Product]
    series = [key for record in records for key in record.series_keys() if key not in OWN_KEYS]
    # As switches, they take a yes or a no as well as numbers.
    keys = dict.fromkeys(series, (Switches | None, None))
    return create_model("EventRow", __base__=Span, **keys)  # type: ignore[call-overload]


def _stamps(table: Table, rows: EventRows, problems: Problems) -> Iterator[tuple[int, str, dates.Stamp]]:
    """The ends that are no hours from the start."""
    has_warned = False
    for k, (place, keys) in enumerate(rows):
        for key in ENDS:
            value, stamp = keys.get(key), None
            if isinstance(value, str):
                stamp = dates.parse(value)
            elif isinstance(value, float) and value >= _FIRST_SERIAL:
                with suppress(ValueError, OverflowError):
                    stamp = dates.from_number(value)
            else:
                continue
            days = list(((stamp and stamp.days) or {}).values())
            if stamp and days and days[0].year != dates.NO_YEAR:
                if isinstance(value, float) and not has_warned:
                    warn(f"{place}: {key}: {as_text(value)} is read as a time on {days[0]}, and not as hours")
                    has_warned = True
                yield k, key, stamp
            else:
                fault = "should be a date with its year, such as 2026-01-15 18:00, or hours from the start"
                problems.append(f"{place}: {key}: {fault}, not {value!r:.60}")


def _date_order(table: Table, rows: EventRows, stamps: dict[tuple[int, str], dates.Stamp]) -> str:
    """The one order that reads every date. A calendar's dates follow no step that could tell."""
    days = {cell: stamp.days or {} for cell, stamp in stamps.items()}
    orders = [order for order in dates.ORDERS if all(order in read for read in days.values())]
    if not orders:
        return max(dates.ORDERS, key=lambda order: sum(order in read for read in days.values()))
    for (k, key), read in days.items():
        if other := next((order for order in orders if read[order] != read[orders[0]]), None):
            place, keys = rows[k]
            raise CaseError(
                f"{place}: {key}: {keys[key]!r} may be {read[orders[0]]} or {read[other]}; for the first, "
                f"say {table.setting(date_order=orders[0])} (or {other})"
            )
    return orders[0]
