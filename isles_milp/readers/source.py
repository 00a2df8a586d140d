"""Where a table is, and the keys that settle what its file leaves open."""

from collections.abc import Iterator
from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from pydantic import Field

from isles_milp.system.key import Key
from isles_milp.system.limits import PERIODS
from isles_milp.system.record import Record
from isles_milp.system.values import Column, FrozenDict, FrozenMapping, Name

Unit = Literal["W", "kW", "MW", "GW", "Wh", "kWh", "MWh", "GWh"]
DateOrder = Annotated[Literal["day-first", "month-first", "year-first"] | None, Key(default="found")]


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
    ignore: Column[Name] = ()
    """A list of columns to leave unread."""
    units: Annotated[FrozenMapping[Unit], Key(default="found")] = Field(default_factory=FrozenDict)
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
