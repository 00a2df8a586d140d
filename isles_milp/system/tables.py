"""The tables that series are drawn from: profiles and scenarios."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from itertools import pairwise
from math import fsum
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, model_validator

from isles_milp.errors import CaseError, IslesWarning
from isles_milp.system.record import Record
from isles_milp.system.stamps import (
    holds_times,
    is_even,
    levels_of,
    readings_of,
    usual_minutes,
    with_fixed_offset,
)
from isles_milp.system.values import Column, FrozenMapping, Name, Positive

PROBABILITY_TOLERANCE = 1e-6


def _even_steps(times: tuple[datetime, ...]) -> tuple[datetime, ...]:
    if len({moment.utcoffset() is None for moment in times}) > 1:
        raise ValueError("some timestamps have a time zone and some have none")
    times = tuple(map(with_fixed_offset, times))
    for earlier, later in pairwise(times):
        if later <= earlier or later - earlier != times[1] - times[0]:
            raise ValueError(f"timestamps should rise in equal steps, but {later} follows {earlier}")
    return times


Timestamps = Annotated[Column[datetime], AfterValidator(_even_steps)]


def time_columns(frame: Any) -> list[Any]:
    """Those of a DataFrame that hold its timestamps: of pandas' own type, or else the first that can."""
    typed = [key for key in frame if frame[key].dtype.kind == "M"]
    # One that is called so is meant to, and its faults are named.
    return typed or [key for key in frame if _is_clock(frame[key], is_meant=key == "time")][:1]


def _is_clock(values: Any, *, is_meant: bool) -> bool:
    return holds_times(values) and (is_meant or any(map(is_even, readings_of(values))))


def _split_frame(frame: Any) -> tuple[dict[str, list[object]], list[datetime] | None]:
    """A DataFrame's numeric columns, and the timestamps in its index or its one column of them."""
    keys = time_columns(frame)
    columns = {str(key): frame[key].tolist() for key in frame if key not in keys}
    clocks = [values for values in (frame.index, *(frame[key] for key in keys)) if values.dtype.kind == "M"]
    if len(clocks) > 1:
        raise ValueError("has more than one column of timestamps")
    if clocks:
        return columns, list(clocks[0])
    return columns, _column_times(frame[keys[0]]) if keys else _index_times(frame.index)


def _column_times(values: Any) -> list[datetime]:
    readings = readings_of(values)
    if len(readings := [times for times in readings if is_even(times)] or readings[:1]) != 1:
        fault = "could have the day or the month first" if readings else "should hold timestamps"
        raise ValueError(f"column {values.name!r} {fault}; convert it with pandas.to_datetime")
    return readings[0]


def _index_times(index: Any) -> list[datetime] | None:
    """An index may be only labels, so one whose times cannot be used brings a warning, and no error."""
    levels = [level for level in levels_of(index) if holds_times(level)]
    readings = [times for level in levels for times in readings_of(level)]
    if len(even := [times for times in readings if is_even(times)]) == 1:
        return even[0]
    if levels:
        fault = "are no whole timestamps"
        if readings:
            fault = "could have the day or the month first" if even else "do not rise in equal steps"
        minutes = usual_minutes(levels[-1])
        if readings or minutes != 60:  # hours with no date have nothing more to say
            step = f", or set step_minutes to {minutes:g}" if minutes not in (None, 60) else ""
            _warn_of_unused(f"the times in a table's index {fault}", f"give it a DatetimeIndex{step}")
    return None


def _series_times(columns: Mapping[str, Any]) -> list[datetime] | None:
    """Those of the columns that are pandas Series, if they agree."""
    found = [times for one in columns.values() if (times := _index_times(getattr(one, "index", None)))]
    if found and all(times == found[0] for times in found):
        return found[0]
    if found:
        _warn_of_unused("the Series of a table have different times", "join them in one DataFrame")
    return None


def _warn_of_unused(fault: str, remedy: str) -> None:
    text = f"{fault}, so they are not used: its rows are taken in order, a period each; {remedy}"
    warnings.warn(text, IslesWarning, stacklevel=2)


def sum_problems(names: Sequence[str], probabilities: Sequence[float]) -> Iterator[str]:
    # The slack is for the rounding of the sum itself: 0.333333 three times is within the tolerance.
    if abs(fsum(probabilities) - 1) > PROBABILITY_TOLERANCE + 1e-15:
        pairs = [f"{name!r} {p:g}" for name, p in zip(names, probabilities, strict=True)]
        listed = ", ".join(pairs if len(pairs) <= 8 else [*pairs[:7], f"and {len(pairs) - 7} more"])
        yield f"probabilities sum to {fsum(probabilities):.9g}, not 1 (scenario {listed})"


class Profiles(Record):
    """One value a period in each column. Also made from a DataFrame or a dict of columns, or a list."""

    columns: FrozenMapping[Column[float]]
    """The values of each series, by its name."""
    time: Timestamps | None = None
    """The start of each period."""

    @model_validator(mode="before")
    @classmethod
    def _from_table(cls, table: object) -> object:
        if isinstance(table, list | tuple) and table:
            return _side_by_side([cls.model_validate(part) for part in table])
        if hasattr(table, "dtypes"):
            columns, time = _split_frame(table.to_frame() if hasattr(table, "to_frame") else table)
            return {"columns": columns, "time": time}
        if not isinstance(table, Mapping):
            return table
        if not isinstance(table.get("columns"), Mapping):
            table = _with_time_apart(table)
        return {**table, "time": _series_times(table["columns"])} if table.get("time") is None else table

    @property
    def periods(self) -> int:
        return len(next(iter(self.columns.values()), self.time or ()))

    def part(self, span: slice) -> Self:
        columns = {name: values[span] for name, values in self.columns.items()}
        return self.replace(columns=columns, time=self.time and self.time[span])

    def _problems(self) -> Iterator[str]:
        if not self.periods:
            yield "has no rows"
        for name, values in [*self.columns.items(), ("time", self.time)]:
            if values is not None and len(values) != self.periods:
                yield f"column {name!r} has {len(values)} values, and the first has {self.periods}"


def _with_time_apart(table: Mapping[str, Any]) -> dict[str, Any]:
    time: Any = table.get("time")
    if hasattr(time, "nunique") and holds_times(time):  # an Index or a Series
        time = _column_times(time)
    if isinstance(time, list | tuple) and time and isinstance(time[0], datetime | str):
        return {"columns": {key: table[key] for key in table if key != "time"}, "time": time}
    return {"columns": table}


def _side_by_side(tables: Sequence[Profiles]) -> dict[str, object]:
    """Tables of one step, over the timestamps that they share."""
    clocks = [table.time for table in tables if table.time]
    if len({times[1] - times[0] for times in clocks if len(times) > 1}) > 1:
        raise ValueError("the tables have different steps; resample them to one")
    shared = set.intersection(*map(set, clocks)) if clocks else set()
    if clocks and not shared:
        raise ValueError("the tables share no timestamp")
    parts = []
    for table in tables:
        first = table.time.index(min(shared)) if table.time else 0
        parts.append(table.part(slice(first, first + len(shared))) if table.time else table)
    columns: dict[str, tuple[float, ...]] = {}
    for name, values in (pair for part in parts for pair in part.columns.items()):
        if columns.setdefault(name, values) != values:
            raise ValueError(f"column {name!r} is in two of the tables; keep one")
    return {"columns": columns, "time": next((part.time for part in parts if part.time), None)}


class Scenarios(Record):
    """Each column holds one row of values a scenario. Also made from a DataFrame laid out as the file is."""

    names: Annotated[Column[Name], Field(min_length=1)]
    """The name of each scenario."""
    probabilities: Column[Positive]
    """The probability of each scenario. They sum to 1."""
    columns: Annotated[FrozenMapping[Column[Column[float]]], Field(min_length=1)]
    """For each series, one list of values a scenario."""
    time: Timestamps | None = None
    """The start of each period."""

    @model_validator(mode="before")
    @classmethod
    def _from_table(cls, table: Any) -> Any:
        if not hasattr(table, "dtypes"):
            return table
        if missing := [key for key in ("scenario", "probability") if key not in table]:
            raise CaseError(*(f"has no column {key!r}" for key in missing))
        if table["scenario"].isna().any():
            raise ValueError("a row names no scenario")
        groups = {str(name): _split_frame(rows) for name, rows in table.groupby("scenario", sort=False)}
        time = next((time for _, time in groups.values()), None)
        for name, (columns, own_time) in groups.items():
            if len(set(columns["probability"])) > 1:
                raise ValueError(f"scenario {name!r} has more than one probability")
            if own_time != time:
                raise ValueError(f"scenario {name!r} has other timestamps than the first scenario")
        rows = [columns for columns, _ in groups.values()]
        series = [key for key in next(iter(rows), ()) if key not in ("scenario", "probability")]
        return {
            "names": list(groups),
            "probabilities": [row["probability"][0] for row in rows],
            "columns": {key: [row[key] for row in rows] for key in series},
            "time": time,
        }

    @property
    def periods(self) -> int:
        return len(next(iter(self.columns.values()))[0])

    def part(self, span: slice) -> Self:
        columns = {name: [row[span] for row in rows] for name, rows in self.columns.items()}
        return self.replace(columns=columns, time=self.time and self.time[span])

    def _problems(self) -> Iterator[str]:
        counts = {len(set(self.names)), len(self.probabilities), *map(len, self.columns.values())}
        if counts != {len(self.names)}:
            yield "each scenario needs a name of its own, a probability and a row in every column"
            return
        yield from sum_problems(self.names, self.probabilities)
        if not self.periods:
            yield "has no periods"
        for s, name in enumerate(self.names):
            if lengths := {len(rows[s]) for rows in self.columns.values()} - {self.periods}:
                first = f"{self.names[0]!r} has {self.periods}"
                yield f"scenario {name!r} has {min(lengths)} periods, and {first}"
        if self.time is not None and len(self.time) != self.periods:
            yield f"has {len(self.time)} timestamps for {self.periods} periods"
