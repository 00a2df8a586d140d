"""Files whose columns a standard lays down, as rows under a header: EPW weather and NEM12 meter data."""

import re
from collections import defaultdict
from collections.abc import Sequence
from math import isfinite, lcm

from isles_milp.errors import CaseError
from isles_milp.readers import limits
from isles_milp.readers.headers import Cell, FileRow, as_text

# By the place of its field in a row: the header, and the number from which a reading counts as missing.
_EPW_FIELDS = {
    6: ("temp_air (°C)", 99.9),
    8: ("relative_humidity (%)", 999),
    9: ("pressure (Pa)", 999_999),
    13: ("GHI (W/m²)", 9999),
    14: ("DNI (W/m²)", 9999),
    15: ("DHI (W/m²)", 9999),
    20: ("wind_direction (°)", 999),
    21: ("wind_speed (m/s)", 999),
}
_NEM12_START = re.compile(r"(?:100,NEM12|200,).*\n(?:200,.*\n)?300,\d{8},", re.IGNORECASE)


def with_header(rows: Sequence[FileRow], place: str) -> list[FileRow] | None:
    """An EPW or NEM12 file as rows under one header. None if the file is neither."""
    start = "\n".join(",".join(map(as_text, cells)) for _, cells in rows[:3])
    if start.startswith("LOCATION,") and any(cells[0] == "DATA PERIODS" for _, cells in rows[:8]):
        return _epw(rows, place)
    return _nem12(rows, place) if _NEM12_START.match(start) else None


def _epw(rows: Sequence[FileRow], place: str) -> list[FileRow]:
    top = next(i for i, (_, cells) in enumerate(rows) if cells[0] == "DATA PERIODS")
    table: list[FileRow] = [(rows[top][0], ["Start", *(header for header, _ in _EPW_FIELDS.values())])]
    number, cells = rows[top]
    try:
        per_hour = int(cells[2])
        for i, (number, cells) in enumerate(rows[top + 1 :]):
            # Hour 1 ends at 01:00. Programs differ on the minute, so a row's place within its hour gives it.
            year, month, day, hour = map(int, cells[:4])
            start = f"{year}-{month:02}-{day:02} {hour - 1:02}:{i % per_hour * 60 // per_hour:02}"
            readings = [(float(as_text(cells[k]) or "nan"), gone) for k, (_, gone) in _EPW_FIELDS.items()]
            table.append((number, [start, *(x if abs(x) < gone else "" for x, gone in readings)]))
    except (ValueError, IndexError, ZeroDivisionError):
        raise CaseError(f"{place}: row {number}: does not have the numbers of an EPW weather file") from None
    return table


def _nem12(rows: Sequence[FileRow], place: str) -> list[FileRow]:
    """A column for each channel, at the file's finest step. Meters follow each other, as in a long table."""
    days: dict[tuple[str, str], dict[str, list[Cell]]] = defaultdict(dict)  # by meter and date, then channel
    first_rows: dict[tuple[str, str], int] = {}
    versions: dict[tuple[str, str, str], tuple[str, list[Cell]]] = {}
    meter, channel, count, readings = "", "", 0, list[Cell]()
    for number, cells in rows:
        record = [*map(as_text, cells), *[""] * 9]
        try:
            if record[0] == "200":
                meter, channel, count = record[1], f"{record[4]} ({record[7]})", 1440 // int(record[8])
            elif record[0] == "300":
                day, quality, updated = record[1], record[2 + count], record[5 + count]
                if not quality[:1].isalpha() or count < 1:
                    raise ValueError
                readings = [float(x) if x and quality[0] != "N" else "" for x in record[2 : 2 + count]]
                if not isfinite(sum(x for x in readings if isinstance(x, float))):
                    raise ValueError
                # A day that was sent again counts in its latest version.
                latest, known = versions.setdefault((meter, day, channel), (updated, readings))
                if updated == latest and readings != known:
                    raise CaseError(
                        f"{place}: row {number}: gives other readings of {channel} on {day} again"
                    )
                if updated >= latest:
                    versions[meter, day, channel], days[meter, day][channel] = (updated, readings), readings
                first_rows.setdefault((meter, day), number)
            elif record[0] == "400" and record[3].startswith("N"):  # these intervals have no reading
                for i in range(int(record[1]) - 1, int(record[2])):
                    readings[i] = ""
            elif record[0] not in ("100", "400", "500", "900"):
                raise ValueError
        except CaseError:
            raise
        except (ValueError, IndexError, ZeroDivisionError):
            expected = f", with {count} readings and then their quality" * (record[0] == "300")
            raise CaseError(f"{place}: row {number}: should be a NEM12 record{expected}") from None
    channels = list(dict.fromkeys(channel for _, _, channel in versions))
    count = lcm(*(len(readings) for _, readings in versions.values()))
    if 1440 % count or count * len(days) * (len(channels) + 2) > limits.VALUES:
        raise CaseError(f"{place}: has intervals that do not divide a day, or over {limits.VALUES:,} cells")
    table: list[FileRow] = [(0, ["NMI", "Start", *channels])]
    for (meter, day), found in sorted(days.items()):
        starts = [
            f"{day[:4]}-{day[4:6]}-{day[6:]} {m // 60:02}:{m % 60:02}" for m in range(0, 1440, 1440 // count)
        ]
        columns = [_split(found.get(channel, [""]), count, channel) for channel in channels]
        table += [(first_rows[meter, day], (meter, *row)) for row in zip(starts, *columns, strict=True)]
    return table


def _split(readings: list[Cell], count: int, channel: str) -> list[Cell]:
    """A day's readings as `count` shorter ones, which share an energy and repeat a power."""
    parts = count // len(readings)
    share = parts if channel.casefold().endswith("h)") else 1
    return [x if isinstance(x, str) else x / share for x in readings for _ in range(parts)]
