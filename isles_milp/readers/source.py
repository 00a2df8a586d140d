"""Where a table is, and the keys that settle what its file leaves open."""

from collections.abc import Iterator
from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from pydantic import Field

from isles_milp.system.limits import PERIODS
from isles_milp.system.record import Record
from isles_milp.system.values import Column, FrozenDict, FrozenMapping, Name

Unit = Literal["W", "kW", "MW", "GW", "Wh", "kWh", "MWh", "GWh"]


class TableSource(Record):
    """A CSV or xlsx file, relative to the case file."""

    file: Name
    sheet: Name | None = None
    encoding: Name | None = None
    decimal: Literal["point", "comma"] | None = None
    ignore: Column[Name] = ()
    units: FrozenMapping[Unit] = Field(default_factory=FrozenDict)

    def _problems(self) -> Iterator[str]:
        try:
            b"    ".decode(self.encoding or "utf-8")
        except (LookupError, ValueError):
            yield f"encoding: should be the name of an encoding, such as cp1252, not {self.encoding!r}"


class EventSource(TableSource):
    """A CSV or xlsx file with one row an event, relative to the case file."""

    date_order: Literal["day-first", "month-first", "year-first"] | None = None


class SeriesSource(TableSource):
    """A CSV or xlsx file with one row a period, relative to the case file."""

    date_order: Literal["day-first", "month-first", "year-first"] | None = None
    time_zone: Name | None = None
    stamps: Literal["start", "end"] | None = None
    name: Name | None = None
    resample: bool = False
    fill: Annotated[int, Field(ge=0, le=PERIODS, strict=True)] = 0
    clip: bool = False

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
    enforce: Literal["none", "intact", "n-1"] = "none"
