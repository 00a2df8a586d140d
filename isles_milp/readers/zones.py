"""Between a place's clocks and UTC, in microseconds."""

from collections import Counter
from datetime import datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from isles_milp.readers.time_columns import DAY, HOUR, MINUTE
from isles_milp.system.values import Array

# One zone for each common rule of summer time, of which a hint names the first that fits the file.
EXAMPLES = (
    *("Europe/Brussels", "Europe/London", "Europe/Athens", "Atlantic/Azores", "America/New_York"),
    *("America/Havana", "America/Santiago", "Australia/Sydney", "Pacific/Auckland"),
)


def offsets_at(instants: Array, zone: str) -> Array:
    local = _index(instants).tz_localize("UTC").tz_convert(ZoneInfo(zone)).tz_localize(None)
    return _floats(local) - instants


def instants_of(wall: Array, known: Array, zone: str) -> tuple[Array, NDArray[np.bool_]]:
    """The instant of each clock time whose offset is not `known`, and which of them the clocks skip."""
    readings = [
        _floats(_index(wall).tz_localize(ZoneInfo(zone), np.full(len(wall), is_summer), "NaT"))
        for is_summer in (True, False)
    ]
    first, second = np.minimum(*readings), np.maximum(*readings)
    skipped = np.isnan(first) & np.isnan(known)
    first[skipped] = wall[skipped] - offsets_at(wall[skipped] - DAY, zone)
    instants = np.where(np.isnan(known), first, wall - known)
    # The hour that the end of summer time repeats has two readings.
    unclear, seen = np.flatnonzero((second > first) & np.isnan(known)).tolist(), set()
    counts = Counter(wall[unclear].tolist())
    for i in unclear:
        # Of a time that is given twice the second is the later. A lone one follows the row above.
        if wall[i] in seen if counts[wall[i]] == 2 else i and first[i] <= instants[i - 1] < second[i]:
            instants[i] = second[i]
        seen.add(wall[i])
    return instants, skipped


def could_be_offsets(offsets: Array, wall: Array) -> bool:
    """Whether some place's clocks might differ so from UTC: by quarter hours, and changing only at night."""
    if not (np.abs(offsets) <= 14 * HOUR).all() or (offsets % (15 * MINUTE)).any() or np.ptp(offsets) > HOUR:
        return False
    changes = wall[1:][np.diff(offsets) != 0]
    return bool(((changes + 2 * HOUR) % DAY <= 7 * HOUR).all() and (np.diff(changes) > 20 * DAY).all())


def as_datetimes(instants: Array, offsets: Array | None) -> list[datetime]:
    if offsets is None:
        return list(instants.astype(np.int64).astype("datetime64[us]").tolist())
    zones = {offset: timezone(timedelta(microseconds=offset)) for offset in set(offsets.tolist())}
    pairs = zip(as_datetimes(instants + offsets, None), offsets.tolist(), strict=True)
    return [wall.replace(tzinfo=zones[offset]) for wall, offset in pairs]


def _index(times: Array) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(times.astype(np.int64).astype("datetime64[us]"))


def _floats(index: pd.DatetimeIndex) -> Array:
    return np.where(index.isna(), np.nan, index.as_unit("us").asi8)
