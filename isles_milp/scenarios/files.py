"""Forecasts and scenario tables as files of their own, with no case to say which columns matter."""

from collections.abc import Collection
from pathlib import Path

import pandas as pd

from isles_milp.readers.series_files import read_series
from isles_milp.readers.spreadsheet_text import escape
from isles_milp.readers.uses import Use
from isles_milp.system.tables import Profiles, Scenarios


def read_forecast(path: Path, wanted: Collection[str]) -> tuple[Profiles, float | None]:
    """The table, and its step in minutes if times of day give one."""
    read = read_series(path, dict.fromkeys(wanted, Use(scaled=True)), keep_named_units=True)
    assert read.profiles is not None
    return read.profiles, read.step_minutes


def read_scenarios(path: Path, wanted: Collection[str] = ()) -> tuple[Scenarios, float | None]:
    """The table, and its step in minutes if times of day give one. For a case's `wanted` it is in MW."""
    uses = dict.fromkeys(wanted, Use(scaled=True))
    read = read_series(path, uses, section="scenarios", keep_named_units=not wanted)
    assert read.scenarios is not None
    return read.scenarios, read.step_minutes


def csv_text(table: pd.DataFrame) -> str:
    """A table with a `scenario` column, safe to open in a spreadsheet."""
    safe = table.assign(scenario=table["scenario"].map(escape)).rename(columns=escape)
    return str(safe.to_csv(index=False, lineterminator="\n"))
