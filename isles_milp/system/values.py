"""The kinds of value that a case's keys take."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Annotated, Any, Literal, NoReturn, TypeVar

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer, PlainValidator
from pydantic.fields import FieldInfo

from isles_milp.system.key import Key, UsualKey, mark_of
from isles_milp.system.limits import LARGEST, POINTS
from isles_milp.system.stamps import holds_times, levels_of, usual_minutes
from isles_milp.system.wording import key_hint, shown

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
_SERIES = "should be a number, a list with one number a period, or the name of a column"
SeriesQuantity = Literal["power", "price", "switch", "speed"]


@dataclass(frozen=True)
class SeriesOf:
    """Marks a field as a series. A reader lets only prices be negative."""

    quantity: SeriesQuantity


class ListOfNames:
    """Marks a field as a list of names, which a table's cell gives as text."""


@dataclass(frozen=True)
class Scaled:
    """A column of profiles or scenarios, times a number."""

    column: Annotated[str, Field(description="The name of the column.")]
    scale: Annotated[float, Field(description="What its values are multiplied by.")]


@dataclass(frozen=True)
class Summed:
    """The load of a case that leaves it to its buses. Nobody writes one: the case fills it in."""

    parts: tuple["SeriesValue", ...] = ()


class Stamped(tuple[float, ...]):
    """The values of a pandas Series, which remember the steps of its index so that a case can check them."""

    minutes: frozenset[float] = frozenset()


SeriesValue = float | tuple[float, ...] | str | Scaled | Summed


def quantity_of(field: FieldInfo) -> SeriesQuantity | None:
    """What a record's field is a series of, or None if it is no series."""
    return mark.quantity if (mark := mark_of(field, SeriesOf)) else None


def column_of(series: object) -> str | None:
    """The column that a series names, if it names one."""
    return series.column if isinstance(series, Scaled) else series if isinstance(series, str) else None


def _not_boolean(value: object) -> object:
    if isinstance(value, bool | np.bool_):
        raise ValueError(f"should be a number, not {str(value).lower()}")
    return value


def _label(value: object) -> object:
    """Buses and units are often numbered."""
    return str(value) if isinstance(value, int | np.integer) and not isinstance(value, bool) else value


def _names(value: object) -> object:
    if isinstance(text := _label(value), str):
        return [name.strip() for name in re.split(r"[|;,\n]", text) if name.strip()]
    return value


def _scaled(keys: Mapping[str, object]) -> Scaled:
    for key in keys.keys() - {"column", "scale"}:
        raise ValueError(f"{key}: unknown key{key_hint(str(key), ('column', 'scale'))}")
    column, scale = _label(keys.get("column")), keys.get("scale", 1)
    if not isinstance(column, str) or not column:
        raise ValueError("column: should be the name of a column, as in {column: cf, scale: 4}")
    if isinstance(scale, bool) or not isinstance(scale, Real) or not abs(float(scale)) <= LARGEST:
        raise ValueError(f"scale: should be a finite number, not {shown(scale)}")
    return Scaled(column, float(scale))


def _series(value: object) -> SeriesValue:
    if isinstance(value, str | Scaled | Summed):
        return value
    if isinstance(value, Mapping):
        return _scaled(value)
    entries = value if isinstance(value, list | tuple) else [value]
    if any(isinstance(entry, bool | np.bool_) for entry in entries):
        raise ValueError(f"{_SERIES}, not true or false")
    return _numbers(value)


def _switches(value: object) -> SeriesValue:
    return _series(value) if isinstance(value, str | Scaled | Mapping) else _numbers(value)


def _numbers(value: object) -> float | tuple[float, ...]:
    if isinstance(value, list | tuple):
        for t, entry in enumerate(value):
            if type(entry) is not float and not _is_number(entry):
                raise ValueError(f"should be a number in period {t}, not {shown(entry)}")
    try:
        numbers = np.asarray(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(_SERIES) from None
    if value is None or numbers.ndim > 1 or not numbers.size:
        raise ValueError(_SERIES)
    for fault, sound in (
        ("a finite number", np.isfinite(numbers)),
        (f"at most {LARGEST:g}", numbers <= LARGEST),
    ):
        if not sound.all():
            raise ValueError(
                f"should be {fault}" + (f" in period {np.argmin(sound)}" if numbers.ndim else "")
            )
    if steps := _index_minutes(getattr(value, "index", None)):
        value = Stamped(numbers.tolist())
        value.minutes = steps
    if isinstance(value, Stamped):
        return value
    return tuple(numbers.tolist()) if numbers.ndim else float(numbers)


def _index_minutes(index: Any) -> frozenset[float]:
    if hasattr(index, "dtype") and index.dtype.kind in "Mm":
        return frozenset((index[1:] - index[:-1]).total_seconds() / 60)
    usual = (usual_minutes(level) for level in levels_of(index)[-1:] if holds_times(level))
    return frozenset(filter(None, usual))


def _is_number(value: Any) -> bool:
    try:
        float(value)
    except (TypeError, ValueError, OverflowError):
        return False
    return True


def pairs(first: str, second: str) -> Callable[[object], object]:
    """A check that a value is a list of pairs of numbers, which speaks of the two by these names."""

    def check(value: object) -> object:
        value = value.tolist() if isinstance(value, np.ndarray) else value
        if not isinstance(value, list | tuple):
            return value
        if len(value) > POINTS:
            raise ValueError(f"should have at most {POINTS:,} pairs")
        for k, pair in enumerate(value, 1):
            if not isinstance(pair, list | tuple | np.ndarray) or len(pair) != 2:
                raise ValueError(
                    f"should be a list of [{first}, {second}] pairs, but entry {k} is not a pair"
                )
            for name, number in zip((first, second), pair, strict=True):
                if isinstance(number, bool) or not _is_number(number) or not abs(float(number)) <= LARGEST:
                    raise ValueError(f"pair {k}: {name} should be a finite number, not {shown(number)}")
            if float(pair[0]) < 0:
                raise ValueError(f"pair {k}: {first} should be at least 0, not {shown(pair[0])}")
        return value

    return check


class FrozenDict(dict[str, Any]):
    """A dict that cannot change after its case was validated."""

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("a case is frozen; make a changed copy with replace()")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[object, ...]:
        return FrozenDict, (dict(self),)


_Value = TypeVar("_Value")
FrozenMapping = Annotated[Mapping[str, _Value], AfterValidator(FrozenDict)]
# Stops at its first fault, since a long column of them would take minutes to list.
Column = Annotated[tuple[_Value, ...], Field(fail_fast=True)]

Name = Annotated[str, Field(min_length=1), BeforeValidator(_label)]
# A list, or one text with commas, semicolons or bars between the names.
Names = Annotated[tuple[Name, ...], BeforeValidator(_names), ListOfNames()]
Number = Annotated[float, Field(ge=-LARGEST, le=LARGEST), BeforeValidator(_not_boolean)]
NonNegative = Annotated[float, Field(ge=0, le=LARGEST), BeforeValidator(_not_boolean)]
Positive = Annotated[float, Field(gt=0, le=LARGEST), BeforeValidator(_not_boolean)]
Share = Annotated[float, Field(ge=0, le=1), BeforeValidator(_not_boolean), UsualKey("share")]
Efficiency = Annotated[float, Field(gt=0, le=1), BeforeValidator(_not_boolean), UsualKey("share")]
Count = Annotated[int, Field(ge=1, le=LARGEST), BeforeValidator(_not_boolean)]
Points = Annotated[tuple[tuple[float, float], ...], Field(min_length=1)]
_SERIES_FORM = (
    PlainValidator(_series, json_schema_input_type=float | list[float] | str | Scaled),
    PlainSerializer(lambda value: value),
)
Series = Annotated[SeriesValue, _SERIES_FORM[0], _SERIES_FORM[1], SeriesOf("power"), UsualKey("MW")]
# Money for each MWh, MW or unit of fuel.
Prices = Annotated[SeriesValue, _SERIES_FORM[0], _SERIES_FORM[1], SeriesOf("price")]
Speeds = Annotated[SeriesValue, _SERIES_FORM[0], _SERIES_FORM[1], SeriesOf("speed"), Key("m/s")]
# A series of 0 and 1, which may also be written as false and true.
Switches = Annotated[
    SeriesValue,
    PlainValidator(_switches, json_schema_input_type=float | bool | list[float | bool] | str | Scaled),
    PlainSerializer(lambda value: value),
    SeriesOf("switch"),
]
