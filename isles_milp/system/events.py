"""One entry of a case's calendar: some series keys of one asset, set for a span of time."""

from collections.abc import Mapping
from datetime import datetime
from math import ceil, floor
from typing import TYPE_CHECKING, Annotated, Self

import numpy as np
from pydantic import (
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    TypeAdapter,
    ValidationError,
    create_model,
    model_validator,
)

from isles_milp.errors import CaseError
from isles_milp.system.horizon import Moment, hours_from_start, moment
from isles_milp.system.key import Key
from isles_milp.system.record import Record
from isles_milp.system.stamps import with_fixed_offset
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Name, Scaled, SeriesValue, Switches
from isles_milp.system.wording import errors_at, messages

ENDS = ("from", "to")
OWN_KEYS = ("asset", *ENDS)
_HAIR = 1e-6  # of a period: an overlap this short is rounding
_SERIES: TypeAdapter[SeriesValue] = TypeAdapter(Switches)


def _end(value: object) -> Moment | None:
    when = None if value is None else moment(value)
    return with_fixed_offset(when) if isinstance(when, datetime) else when


End = Annotated[
    Moment | None,
    PlainValidator(_end, json_schema_input_type=float | str | None),
    PlainSerializer(lambda value: value),
]
if TYPE_CHECKING:

    class Span(Record):
        asset: str

else:  # no class body can spell a key `from`
    _ASSET = Field(
        description="An entry of any kind, one unit of a `count` such as `diesel_2`, a fuel or a rule."
    )
    _FROM = Field(
        None, description="A timestamp, or hours from the start of the series, before `horizon` cuts them."
    )
    _TO = Field(
        None, description="Likewise, and not included. A date alone is the midnight that begins that day."
    )
    _ENDS = {
        "from": (Annotated[End, Key(default="the beginning")], _FROM),
        "to": (Annotated[End, Key(default="the end")], _TO),
    }
    Span = create_model("Span", __base__=Record, asset=(Name, _ASSET), **_ENDS)


class Event(Span):
    """Its further keys are series keys of its asset. It sets them in every period that it overlaps."""

    model_config = ConfigDict(extra="allow")

    if TYPE_CHECKING:

        def __init__(self, **keys: object) -> None: ...

    @model_validator(mode="before")
    @classmethod
    def _as_series(cls, keys: object) -> object:
        if not isinstance(keys, Mapping):
            return keys
        return {key: value if key in OWN_KEYS else _series(key, value) for key, value in keys.items()}

    @property
    def sets(self) -> dict[str, SeriesValue]:
        return self.model_extra or {}

    def replace(self, **changes: object) -> Self:
        return type(self)(**self.span_keys() | self.sets | changes)

    def span_keys(self) -> dict[str, object]:
        return {key: value for key in OWN_KEYS if (value := getattr(self, key)) is not None}

    def hours(self, time: Timeline) -> tuple[float, float]:
        """When it begins and ends, from the start of the series."""
        ends = [-np.inf, np.inf]
        for side, key in enumerate(ENDS):
            if (when := getattr(self, key)) is not None:
                with errors_at(key):
                    ends[side] = hours_from_start(when, time.time)
        return ends[0], ends[1]

    def periods(self, time: Timeline) -> range:
        """The periods that the event overlaps."""
        begins, ends = (min(max(hours / time.dt, 0), len(time.periods)) for hours in self.hours(time))
        return range(floor(begins + _HAIR), ceil(ends - _HAIR))

    def within(self, periods: range, time: Timeline) -> "Event":
        """The same event, for a case that has only these periods of `time`."""
        keys: dict[str, object] = dict(cut(self.sets, periods))
        shift, times = periods.start * time.dt, time.time and time.time[periods.start : periods.stop]
        for key, hours in zip(ENDS, self.hours(time), strict=True):
            when = getattr(self, key)
            # An hour that comes twice may be left with only its second coming.
            is_lost = (
                isinstance(when, datetime) and abs(hours_from_start(when, times) + shift - hours) > _HAIR
            )
            if isinstance(when, float) or is_lost:
                keys[key] = round(hours - shift, 9)
        return self.replace(**keys) if keys != self.sets else self

    def told(self) -> str:
        """What it sets, as its author would write it."""
        return ", ".join(f"{key}: {_told(value)}" for key, value in self.sets.items())


def cut(sets: Mapping[str, SeriesValue], periods: range) -> dict[str, SeriesValue]:
    span = slice(periods.start, periods.stop)
    return {key: value[span] if isinstance(value, tuple) else value for key, value in sets.items()}


def _series(key: object, value: object) -> SeriesValue:
    """True and false stay as they are, since only some keys take them."""
    if isinstance(value, bool | np.bool_):
        return bool(value)
    try:
        return _SERIES.validate_python(value)
    except ValidationError as error:
        raise CaseError(*(f"{key}: {text}" for fault in error.errors() for text in messages(fault))) from None


def _told(value: SeriesValue) -> str:
    if isinstance(value, Scaled):
        return f"{value.scale:g} × {value.column}"
    if isinstance(value, tuple):
        return "a list"
    if isinstance(value, bool):
        return str(value).lower()
    return value if isinstance(value, str) else f"{value:.10g}"


def _rows(events: object) -> object:
    """A DataFrame has one event a row, and no value where a key does not apply."""
    if not (hasattr(events, "dtypes") and hasattr(events, "to_dict") and hasattr(events, "notna")):
        return events
    rows = zip(events.to_dict("records"), events.notna().to_dict("records"), strict=True)
    return [{key: value for key, value in row.items() if filled[key]} for row, filled in rows]


Events = Annotated[tuple[Event, ...], BeforeValidator(_rows)]
