"""The time to read, join and average three files of five-minute rows, and to refuse what is too large."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from targets import at_most, seconds

import isles_milp as im
from isles_milp.readers import limits

CASE = """
step_minutes: 60
profiles:
  - {file: load.csv, resample: true, time_zone: Atlantic/Azores}
  - {file: sun.csv, resample: true}
  - {file: wind.csv, resample: true, time_zone: UTC}
load: load
renewables: [{name: sun, available: sun}, {name: wind, available: wind}]
"""


def write_years(folder: Path, years: int) -> None:
    """A meter's local stamps at the ends of periods, ISO stamps in UTC, and time in pieces."""
    starts = pd.date_range("2015-01-01", periods=years * 365 * 288, freq="5min", tz="UTC")
    load, sun, wind = np.random.default_rng(0).uniform(1, 9, (3, len(starts)))
    ends = (starts + pd.Timedelta("5min")).tz_convert("Atlantic/Azores").tz_localize(None)
    pieces = {name: getattr(starts, name.lower()) for name in ("Year", "Month", "Day", "Hour", "Minute")}
    tables = {
        "load": {"Interval End": ends.strftime("%d/%m/%Y %H:%M"), "load (kWh)": load * 1000 / 12},
        "sun": {"time": starts.strftime("%Y-%m-%dT%H:%M:%SZ"), "sun_kW": sun * 1000},
        "wind": {**pieces, "wind": wind},
    }
    for name, columns in tables.items():
        pd.DataFrame(columns).to_csv(folder / f"{name}.csv", index=False, float_format="%.3f")
    (folder / "case.yaml").write_text(CASE)


def reading(folder: Path, years: int, repeats: int) -> float:
    write_years(folder, years)
    periods = []
    taken = seconds(lambda: periods.append(im.read_case(folder / "case.yaml").periods), repeats)
    assert set(periods) == {years * 8760}
    return taken


def refusing(folder: Path, keys: str, table: str) -> float:
    (folder / "a.csv").write_text(table)
    (folder / "case.yaml").write_text(f"load: load\n{keys}")

    def refuse() -> None:
        try:
            im.read_case(folder / "case.yaml")
        except im.CaseError as error:
            assert "limit" in str(error)
        else:
            raise AssertionError("it was read")

    return seconds(refuse)


def main() -> bool:
    rows = "time,load\n2026-01-01 00:00,1\n2026-01-01 00:01,1\n"
    absurd = {
        "too many cells": ("profiles: a.csv", "x,load\n" + "1,1\n" * (limits.VALUES // 2)),
        "a fill of centuries": ("profiles: {file: a.csv, fill: 1000000}", rows + "2926-01-01 00:00,1\n"),
        "years held to seconds": (
            "profiles: {file: a.csv, resample: true}\nstep_minutes: 0.01",
            "time,load\n2026-01-01,1\n2126-01-01,1\n",
        ),
    }
    with tempfile.TemporaryDirectory() as name:
        year, decade = reading(Path(name), 1, 3), reading(Path(name), 10, 1)
        met = [
            at_most("read three files of a year", year, 3),
            at_most("ten years against one", decade / year, 12, "times"),
            *(at_most(f"refuse {what}", refusing(Path(name), *files), 1) for what, files in absurd.items()),
        ]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
