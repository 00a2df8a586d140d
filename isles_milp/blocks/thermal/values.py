"""The kinds of value that only a thermal unit's keys take."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from numbers import Real
from typing import Annotated

import numpy as np
from pydantic import (
    BeforeValidator,
    PlainSerializer,
    PlainValidator,
    TypeAdapter,
    ValidationError,
    ValidationInfo,
)

from isles_milp.system.limits import LARGEST
from isles_milp.system.values import (
    NonNegative,
    Number,
    Points,
    Scaled,
    SeriesOf,
    SeriesValue,
    Switches,
    pairs,
)
from isles_milp.system.wording import messages, shown

Curve = tuple[tuple[float, float], ...]
CostCurve = Annotated[Points, BeforeValidator(pairs("MW", "cost per hour"))]
FuelCurve = Annotated[Points, BeforeValidator(pairs("MW", "fuel per hour"))]
EmissionCurve = Annotated[Points, BeforeValidator(pairs("MW", "kg per hour"))]


def _as_tiers(what: str) -> BeforeValidator:
    def tiers(given: object) -> object:
        if isinstance(given, str):
            with suppress(ValueError):
                given = float(given)
        if isinstance(given, Real) and not isinstance(given, bool):
            if not 0 <= given <= LARGEST:  # type: ignore[operator]
                raise ValueError(
                    f"should be {'at least 0' if given < 0 else 'a finite number'}, not {shown(given)}"
                )
            return [(0.0, given)]
        listed = pairs("hours off", what)(given)
        if not isinstance(listed, list | tuple):
            raise ValueError(
                f"should be a number, or a list of [hours off, {what}] pairs, not {shown(given)}"
            )
        return listed

    return BeforeValidator(tiers, json_schema_input_type=NonNegative | Points)


# Always held as (hours off, amount) tiers; a plain number is one tier.
CostTiers = Annotated[Points, _as_tiers("cost")]
FuelTiers = Annotated[Points, _as_tiers("fuel")]


@cache
def _reader(kind: object) -> Callable[[object], object]:
    return TypeAdapter[object](kind).validate_python  # type: ignore[arg-type]


def _read(kind: object, value: object, place: str = "") -> object:
    try:
        return _reader(kind)(value)
    except ValidationError as error:
        raise ValueError(place + messages(error.errors()[0])[0]) from None


def _flag_or_switches(value: object) -> object:
    """A word such as `yes` is true, and no column's name."""
    with suppress(ValidationError):
        return _reader(bool)(value)
    return _read(Switches, value)


FlagOrSwitches = Annotated[
    bool | SeriesValue,
    PlainValidator(
        _flag_or_switches, json_schema_input_type=float | bool | list[float | bool] | str | Scaled
    ),
    PlainSerializer(lambda value: value),
    SeriesOf("switch"),
]


def _for_each_unit(kind: object) -> PlainValidator:
    """One value for all the units of a `count`, or a list with one for each."""

    def read(value: object, info: ValidationInfo) -> object:
        value = value.tolist() if isinstance(value, np.ndarray) else value
        if not isinstance(value, list | tuple):
            return _read(kind, value)
        if len(value) != (count := max(int((info.data or {}).get("count", len(value))), 1)):
            raise ValueError(
                f"should list one value for each unit, but has {len(value)} and count is {count}"
            )
        each = tuple(_read(kind, one, f"unit {k}: ") for k, one in enumerate(value, 1))
        return each[0] if count == 1 else each

    return PlainValidator(read, json_schema_input_type=kind | list[kind])  # type: ignore[valid-type]


_AS_IT_IS = PlainSerializer(lambda value: value)
HoursOfEach = Annotated[float | tuple[float | None, ...] | None, _for_each_unit(Number | None), _AS_IT_IS]
PowerOfEach = Annotated[
    float | tuple[float | None, ...] | None, _for_each_unit(NonNegative | None), _AS_IT_IS
]
ReserveOfEach = Annotated[float | tuple[float, ...], _for_each_unit(NonNegative), _AS_IT_IS]
