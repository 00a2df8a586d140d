"""Random series, in random mixes of the forms that files have, come back with their numbers and times."""

import csv
import io
import os
from datetime import UTC, datetime, timedelta
from random import Random
from zoneinfo import ZoneInfo

import numpy as np
import pytest
import yaml

SEEDS = range(15 * int(os.environ.get("ISLES_SEEDS", 10)))
# Among them the eves of each zone's changes of the clocks, a leap day and the turn of a year.
EVES = [
    (2024, 3, 9),
    (2024, 3, 30),
    (2024, 10, 26),
    (2024, 11, 2),
    (2024, 2, 28),
    (2023, 12, 31),
    (2025, 7, 14),
]
ZONES = ["UTC", "Europe/Lisbon", "Europe/Athens", "America/Chicago", "Asia/Taipei"]
UNITS = {"W": 1e6, "kW": 1e3, "MW": 1, "GW": 1e-3}
SPELLINGS = ["%Y-%m-%d %H:%M:%S", "%d.%m.%Y %H:%M:%S", "%m/%d/%Y %I:%M:%S %p", "%d %b %Y %H:%M:%S"]


def time_cells(rng, starts, step, zone, keys):
    """The time columns of periods that begin at these instants, by their headers."""
    local = [start.astimezone(zone) for start in starts]
    midnights = [t.replace(hour=0, minute=0, fold=0) for t in local]
    numbers = [(start - midnight) // step + 1 for start, midnight in zip(starts, midnights, strict=True)]
    ends = [(start + step).astimezone(zone) for start in starts]
    pieces = {name: [getattr(t, name.lower()) for t in local] for name in ("Year", "Month", "Day")}
    dates, spelling = [f"{t:%Y-%m-%d}" for t in local], rng.choice(SPELLINGS)

    def spelt(times, jitter=0):
        return [f"{t + timedelta(seconds=rng.randint(0, jitter)):{spelling}}" for t in times]

    forms = {
        "starts": lambda: {"time": spelt(local, jitter=3)},
        "offsets": lambda: {"time": [t.isoformat() for t in local]},
        "said ends": lambda: {"Interval End": spelt(ends)},
        "keyed ends": lambda: keys.update(stamps="end") or {"time": spelt(ends)},
        "from and to": lambda: {"Start": spelt(local), "End": spelt(ends)},
        "with UTC": lambda: {"UTC time": spelt(starts), "Local time": spelt(local)},
        "date and clock": lambda: {"Date": dates, "Time": [f"{t:%H:%M}" for t in local]},
        "date and period": lambda: {"Date": dates, "Period": numbers},
        "pieces": lambda: pieces | {"Hour": [t.hour for t in local], "Minute": [t.minute for t in local]},
        "pieces and period": lambda: pieces | {"Period": numbers},
    }
    if step == timedelta(hours=1):
        forms["hour ending"] = lambda: {"Date": dates, "Hour Ending": [t.hour + 1 for t in local]}
        forms["hours to 25"] = lambda: {"Date": dates, "Hour Ending": numbers}
    return forms[rng.choice(list(forms))]()


def rows_of(rng, name, values, times, step, keys):
    unit, is_energy = rng.choice(list(UNITS)), rng.random() < 0.4
    numbers = values * UNITS[unit] * (step / timedelta(hours=1) if is_energy else 1)
    cells, unit = [f"{x:.13e}" for x in numbers], unit + "h" * is_energy
    told = rng.choice(["brackets", "suffix", "row", "note", "key"])
    if list(times) == ["Date", "Period"] and step >= timedelta(minutes=15) and rng.random() < 0.6:
        keys |= {"name": name, "units": {name: unit}}
        days = {}
        for day, cell in zip(times["Date"], cells, strict=True):
            days.setdefault(day, [day]).append(cell)
        return [["Date", *range(1, timedelta(hours=25) // step + 1)], *days.values()]
    header = {"brackets": f"{name} ({unit})", "suffix": f"{name}_{unit}"}.get(told, name)
    rows = [[*times, header], *zip(*times.values(), cells, strict=True)]
    if told == "row":
        rows.insert(1, [""] * len(times) + [unit])
    if told == "key":
        keys["units"] = {name: unit}
    return rows + [[], [f"{name}: what was measured ({unit})"]] * (told == "note")


def saved(rng, rows):
    text, separator = io.StringIO(), rng.choice(",;\t")
    if separator == ";":
        rows = [[c.replace(".", ",") if "e+" in str(c) or "e-" in str(c) else c for c in row] for row in rows]
    csv.writer(text, delimiter=separator, lineterminator=rng.choice(["\n", "\r\n"])).writerows(rows)
    notes = rng.choice(["", "Export of the island\n\n", '# {"site": {"name": "north", "id": 7}}\n'])
    return (notes + text.getvalue()).encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))


@pytest.mark.parametrize("seed", SEEDS)
def test_random_files_come_back(folder, seed):
    rng = Random(seed)
    eve, minutes = datetime(*rng.choice(EVES)), rng.choice([15, 30, 60])
    tables, files, truth = [], {}, {}
    for name in ["load", "sun", "wind"][: rng.randint(1, 3)]:
        zone, step = ZoneInfo(rng.choice(ZONES)), timedelta(minutes=rng.choice([10, 15, 30, 60]))
        first, end = ((eve + timedelta(days=d)).replace(tzinfo=zone).astimezone(UTC) for d in (0, 3))
        starts = [first + k * step for k in range((end - first) // step)]
        values = np.array([rng.uniform(1, 9) for _ in starts])
        keys = {"file": f"{name}.csv", "time_zone": zone.key, "resample": True}
        times = time_cells(rng, starts, step, zone, keys)
        files[f"{name}_csv"] = saved(rng, rows_of(rng, name, values, times, step, keys))
        tables.append(keys)
        truth[name] = first, np.repeat(values, step // timedelta(minutes=5))
    start = max(first for first, _ in truth.values()) + timedelta(hours=(skipped := rng.randint(0, 9)))
    keys = {
        "profiles": tables,
        "step_minutes": minutes,
        "horizon": {"from": rng.choice([skipped, start.isoformat()]), "to": skipped + 40},
        "load": "load",
        "renewables": [{"name": name, "available": name} for name in truth],
    }
    case = folder.read(yaml.safe_dump(keys), **files)
    assert list(case.time) == [start + timedelta(minutes=m) for m in range(0, 40 * 60, minutes)]
    for name, (first, fine) in truth.items():
        lead = (start - first) // timedelta(minutes=5)
        expected = fine[lead : lead + 40 * 12].reshape(-1, minutes // 5).mean(axis=1)
        assert case.by_period(name) == pytest.approx(expected, rel=1e-11)
