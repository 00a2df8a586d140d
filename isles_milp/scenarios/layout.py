"""Between a scenario table and arrays of scenarios × periods."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from isles_milp.errors import UsageError
from isles_milp.system.record import Record
from isles_milp.system.tables import Profiles, Scenarios
from isles_milp.system.values import Array

MOST_ROWS = 20_000_000


class _ScenarioInput(Record):
    """Validates a table as a case would, with the same readable errors."""

    forecast: Profiles | None = None
    scenarios: Scenarios | None = None


def as_profiles(table: Any) -> Profiles:
    if (profiles := _ScenarioInput(forecast=table).forecast) is None:
        raise UsageError("the forecast should be a table, not None")
    return profiles


def as_scenarios(table: Any) -> Scenarios:
    if (scenarios := _ScenarioInput(scenarios=table).scenarios) is None:
        raise UsageError("the scenarios should be a table, not None")
    return scenarios


def arrays(scenarios: Scenarios) -> dict[str, Array]:
    return {name: np.array(rows, dtype=float) for name, rows in scenarios.columns.items()}


def varies(values: Array) -> bool:
    return bool((values != values[0]).any())


def to_frame(
    names: Sequence[str], weights: Array, columns: Mapping[str, Array], time: Sequence[datetime] | None
) -> pd.DataFrame:
    """One row per scenario and period, with the weights scaled to sum to 1."""
    periods = next(iter(columns.values())).shape[1]
    labels = {
        "scenario": np.repeat(names, periods),
        "probability": np.repeat(weights / weights.sum(), periods),
    }
    if time:
        # A pandas column has one offset, and a day on which the clocks change has two.
        stamps = pd.to_datetime(list(time), utc=len({moment.utcoffset() for moment in time}) > 1)
        labels["time"] = stamps[np.tile(np.arange(periods), len(names))]
    if taken := [name for name in columns if name in labels]:
        raise UsageError(f"a scenario table has its own use for the column {taken[0]!r}; rename that series")
    return pd.DataFrame(labels | {name: values.ravel() for name, values in columns.items()})


def require_whole(what: str, number: object, least: int) -> None:
    if isinstance(number, bool) or not isinstance(number, Integral) or int(number) < least:
        raise UsageError(f"{what} should be a whole number of at least {least}, not {number!r}")


def require_room(count: int, periods: int) -> None:
    if count * periods > MOST_ROWS:
        raise UsageError(f"{count:,} scenarios of {periods} periods would make more than {MOST_ROWS:,} rows")
