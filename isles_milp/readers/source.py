"""Where a table is, and the keys that settle what its file leaves open."""

import re
from collections.abc import Iterator, Mapping
from datetime import date
from os import PathLike, fspath
from typing import Annotated, Literal, Self, TypeVar
from zoneinfo import ZoneInfo

from pydantic import BeforeValidator, Field

from isles_milp.readers import yaml_values
from isles_milp.readers.problems import Problems
from isles_milp.system.key import Key
from isles_milp.system.limits import PERIODS
from isles_milp.system.record import Record
from isles_milp.system.values import Column, FrozenDict, FrozenMapping, Name

_Source = TypeVar("_Source", bound=Record)
DateOrder = Annotated[Literal["day-first", "month-first", "year-first"] | None, Key(default="found")]


def _as_cells(values: object) -> object:
    """One value or several, each as the text of a cell."""
    several = values if isinstance(values, list | tuple) else [values]
    return ["" if x is None else str(x) if isinstance(x, int | float | date) else x for x in several]


_Typed = str | float | bool | None
_PickedValues = Annotated[
    Column[str],
    Field(min_length=1),
    BeforeValidator(_as_cells, json_schema_input_type=_Typed | list[_Typed]),
]


class TableSource(Record):
    """A CSV or xlsx file, relative to the case file."""

    file: Name
    """The file's name, relative to the case file."""
    sheet: Annotated[Name | None, Key(default="found")] = None
    """The workbook's sheet. Otherwise it is the one named like the key (`thermal`, `profiles`, …), or the
    only one with the right headers."""
    encoding: Annotated[Name | None, Key(default="found")] = None
    """The code page of a text file, such as `cp1252` or `cp950`. A byte-order mark overrides it."""
    decimal: Annotated[Literal["point", "comma"] | None, Key(default="found")] = None
    """The decimal mark: `point` or `comma`."""
    columns: FrozenMapping[Name] = Field(default_factory=FrozenDict)
    """The header of each key or series, as in `{p_max: PMax MW}`. Other columns are then left unread."""
    where: FrozenMapping[_PickedValues] = Field(default_factory=FrozenDict)
    """The rows to read: those with a value, or one of a list, in a column, as in `{Fuel: [Oil, Coal]}`."""
    ignore: Column[Name] = ()
    """A list of columns to leave unread."""
    units: Annotated[FrozenMapping[Name], Key(default="found")] = Field(default_factory=FrozenDict)
    """The unit of some columns, as in `{P: W}`. It overrides what the file says."""

    def _problems(self) -> Iterator[str]:
        try:
            b"    ".decode(self.encoding or "utf-8")
        except (LookupError, ValueError):
            yield f"encoding: should be the name of an encoding, such as cp1252, not {self.encoding!r}"


class EventSource(TableSource):
    """A CSV or xlsx file with one row an event, relative to the case file."""

    date_order: DateOrder = None
    """`day-first`, `month-first` or `year-first`."""


class SeriesSource(TableSource):
    """A CSV or xlsx file with one row a period, relative to the case file."""

    date_order: DateOrder = None
    """`day-first`, `month-first` or `year-first`."""
    time_zone: Name | None = None
    """The zone of the timestamps, such as `Atlantic/Azores`."""
    stamps: Annotated[Literal["start", "end"] | None, Key(default="found")] = None
    """Whether a timestamp labels the `start` or the `end` of its period."""
    name: Annotated[Name | None, Key(default="the file's stem")] = None
    """What to call the series of a table with a day a row."""
    resample: bool = False
    """Average or hold the readings to the case's step."""
    fill: Annotated[int, Field(ge=0, le=PERIODS, strict=True)] = 0
    """Interpolate up to this many missing periods in a row."""
    clip: bool = False
    """Take negative readings as 0."""
    cumulative: Annotated[bool | Column[Name] | None, Key(default="found")] = None
    """A list of the columns that are a meter's running total, or `true` for all and `false` for none."""

    @classmethod
    def given_as(cls, table: object, place: str) -> Self | None:
        """From a path, a dict of keys, or that as YAML in braces. None for a table that is in no file."""
        problems = Problems()
        if isinstance(table, str) and re.fullmatch(r"\{.*:.*\}", table.strip(), re.DOTALL):
            table = yaml_values.parse(table, place, problems)
        elif isinstance(table, str | PathLike):
            table = {"file": table}
        if not isinstance(table, Mapping) or not isinstance(table.get("file"), str | PathLike):
            return None
        with problems.gather(place):
            source = cls(**{**table, "file": fspath(table["file"])})
        problems.refuse()
        return source

    def _problems(self) -> Iterator[str]:
        yield from super()._problems()
        try:
            if self.time_zone:
                ZoneInfo(self.time_zone)
        except (LookupError, ValueError, OSError):
            yield f"time_zone: should be a name such as Atlantic/Azores, not {self.time_zone!r}"


class NetworkSource(Record):
    """A MATPOWER file, relative to the case file."""

    file: Name
    """The file's name, relative to the case file."""
    enforce: Literal["none", "intact", "n-1"] = "none"
    """Which overloads are forbidden: `none`, `intact` or `n-1`."""


def names_a_file(value: object) -> bool:
    return isinstance(value, str) or (isinstance(value, dict) and isinstance(value.get("file"), str))


def source_of(kind: type[_Source], value: object) -> _Source:
    """From a file's name alone, or with further keys."""
    return kind(**(value if isinstance(value, dict) else {"file": value}))
