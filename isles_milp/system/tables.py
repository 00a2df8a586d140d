"""The tables that series are drawn from: profiles and scenarios."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timezone
from itertools import pairwise
from math import fsum
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, model_validator

from isles_milp.errors import CaseError
from isles_milp.system.record import Record
from isles_milp.system.values import Column, FrozenMapping, Name, Positive

PROBABILITY_TOLERANCE = 1e-6


def _even_steps(times: tuple[datetime, ...]) -> tuple[datetime, ...]:
    if len({moment.utcoffset() is None for moment in times}) > 1:
        raise ValueError("some timestamps have a time zone and some have none")
    # Fixed offsets, because Python subtracts two times of one named zone by their wall clocks.
    times = tuple(
        datetime.combine(moment.date(), moment.time(), None if offset is None else timezone(offset))
        for moment in times
        for offset in [moment.utcoffset()]
    )
    for earlier, later in pairwise(times):
        if later <= earlier or later - earlier != times[1] - times[0]:
            raise ValueError(f"timestamps should rise in equal steps, but {later} follows {earlier}")
    return times


Timestamps = Annotated[Column[datetime], AfterValidator(_even_steps)]


def _split_frame(frame: Any) -> tuple[dict[str, list[object]], list[datetime] | None]:
    """A DataFrame's numeric columns, and the timestamps in its index or its one column of them."""
    clocks = [values for values in (frame.index, *(frame[key] for key in frame)) if values.dtype.kind == "M"]
    if len(clocks) > 1:
        raise ValueError("has more than one column of timestamps")
    columns = {str(key): frame[key].tolist() for key in frame if frame[key].dtype.kind != "M"}
    return columns, list(clocks[0]) if clocks else None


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
            columns, time = _split_frame(table)
            return {"columns": columns, "time": time}
        if isinstance(table, Mapping) and not isinstance(table.get("columns"), Mapping):
            time = table.get("time")
            if isinstance(time, list | tuple) and time and isinstance(time[0], datetime | str):
                return {"columns": {key: table[key] for key in table if key != "time"}, "time": time}
            return {"columns": table}
        return table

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
        if {len(set(self.names)), len(self.probabilities), *map(len, self.columns.values())} != {
            len(self.names)
        }:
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
