"""A key whose value the solve chooses: {min: 0, max: 5, cost: 40000}, with the cost of one unit a year."""

from collections.abc import Iterator, Mapping
from math import ceil, floor, inf
from typing import Annotated, Any, NamedTuple, Self

from pydantic import Field, PlainSerializer, ValidatorFunctionWrapHandler, WrapValidator
from pydantic.fields import FieldInfo

from isles_milp.errors import CaseError
from isles_milp.system.economics import Economics
from isles_milp.system.limits import ASSETS
from isles_milp.system.record import Record, out_of_order
from isles_milp.system.values import Count, NonNegative, Number, Positive

HOURS_A_YEAR = 8760
INVESTMENT = "investment"  # the cost part
NEEDS_ECONOMICS = "price needs the case's economics, as in economics: {discount_rate: 0.06, years: 25}"
Chosen = Mapping[str, Mapping[str, float]]  # by asset, then by key
_HAIR = 1e-9


class SizeKeys(Record):
    min: NonNegative = 0.0
    """The least that may be built."""
    max: NonNegative
    """The most that may be built. A size that ends there brings a warning."""
    step: Positive | None = None
    """The size is a whole multiple of this, such as one turbine."""
    price: NonNegative | None = None
    """To buy one MW, MWh or unit. Needs `life_years`, and the case's `economics`."""
    life_years: Annotated[Number, Field(ge=0.1)] | None = None
    """It is bought again at each multiple of this before the project ends."""
    replacement_price: NonNegative | None = None
    """For those later purchases, if it is not `price`."""
    cost: NonNegative = 0.0
    """For each MW, MWh or unit, a year. Beside a `price` it is the upkeep. Without one it is required, and is
    the whole yearly cost."""

    def _problems(self) -> Iterator[str]:
        yield from out_of_order(self, ("min", "max"))
        if self.min <= self.max and (size := Size(self)).min > size.max:
            yield f"step: no multiple of {self.step:g} lies from min ({self.min:g}) to max ({self.max:g})"
        if self.price is None:
            if "cost" not in self.model_fields_set:
                yield "cost: is required, unless there is a price"
            yield from (
                f"{key} needs price" for key in ("life_years", "replacement_price") if getattr(self, key)
            )
        elif self.life_years is None:
            yield "price needs life_years, after which it is bought again"


class Payment(NamedTuple):
    year: float
    part: str  # capital, replacement or salvage
    amount: float


class Size(float):
    """As a number it is its `max`. So one that is settled, with `min` equal to `max`, reads as any rating.

    `min` and `max` are the ends that it can really take: whole steps, `within` what other keys allow.
    One that `follows` another size is no choice of its own.
    """

    given: SizeKeys
    min: float
    max: float
    follows: bool
    step: float | None = None

    def __new__(cls, given: SizeKeys, within: tuple[float, float] = (0, inf), follows: bool = False) -> Self:
        low, high = max(given.min, within[0]), min(given.max, within[1])
        if step := given.step or cls.step:
            low, high = (_tidy(step * n) for n in (ceil(low / step - _HAIR), floor(high / step + _HAIR)))
        size = super().__new__(cls, high)
        size.given, size.follows, size.step, size.max = given, follows, step, high
        size.min = high if abs(high - low) <= _HAIR * high else low
        return size

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.given, (self.min, self.max), self.follows)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Size):
            return self.given == other.given
        return not self.is_open and self.max == other

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = float.__hash__

    def __repr__(self) -> str:
        return repr(self.as_keys())

    def __getattr__(self, key: str) -> Any:
        return getattr(self.given, key) if key in SizeKeys.model_fields else super().__getattribute__(key)

    def as_keys(self) -> dict[str, float]:
        return {key: value for key, value in self.given if value is not None}

    @property
    def is_open(self) -> bool:
        return self.min < self.max

    def nearest(self, value: float) -> float:
        """That it can take. One that is a hair from an end of its range is at that end."""
        value = _tidy(self.step * round(value / self.step)) if self.step else value
        return self.min if value < self.min + _HAIR else self.max if value > self.max - _HAIR else value

    def payments(self, years: int) -> list[Payment]:
        """For one MW, MWh or unit over a project, without its `cost`. The life that is left is credited."""
        if self.price is None:
            return []
        life = self.life_years
        again = self.price if self.replacement_price is None else self.replacement_price
        bought = max(ceil(years / life - _HAIR), 1)
        later = [Payment(k * life, "replacement", again) for k in range(1, bought)]
        left = max(bought - years / life, 0)
        return [Payment(0, "capital", self.price), *later, Payment(years, "salvage", -again * left)]

    def yearly(self, economics: Economics | None) -> float:
        """The whole cost of one MW, MWh or unit, as an equal amount in each year."""
        if self.price is None:
            return self.given.cost
        if economics is None:
            raise CaseError(NEEDS_ECONOMICS)
        present = sum(economics.present(one.amount, one.year) for one in self.payments(economics.years))
        return self.given.cost + present / economics.annuity

    def replace(self, **changes: float | None) -> "Size":
        return Size(self.given.replace(**changes))


class _WholeSize(Size):
    step = 1


def _tidy(multiple: float) -> float:
    """3 × 0.9 is 2.7, and not 2.7000000000000002."""
    return float(f"{multiple:.15g}")


def smallest(value: float) -> float:
    """The least that a key which may be a size can be."""
    return value.min if isinstance(value, Size) else value


def _size_or_number(value: object, number: ValidatorFunctionWrapHandler) -> object:
    if isinstance(value, Mapping):
        return Size(SizeKeys(**{str(key): inner for key, inner in value.items()}))
    return Size(value.given) if isinstance(value, Size) else number(value)


def _size_or_count(value: object, number: ValidatorFunctionWrapHandler) -> object:
    if isinstance(size := _size_or_number(value, number), Size):
        for key in ("min", "max", "step"):
            if (given := getattr(size.given, key) or 0) % 1 or given > ASSETS:
                raise ValueError(f"{key}: should be a whole number of units, up to {ASSETS}, not {given:g}")
        return _WholeSize(size.given)
    return size


_UnitCount = Annotated[Count, Field(le=ASSETS)]
_READS_SIZES = WrapValidator(_size_or_number, json_schema_input_type=NonNegative | SizeKeys)
_READS_COUNTS = WrapValidator(_size_or_count, json_schema_input_type=_UnitCount | SizeKeys)
_AS_KEYS = PlainSerializer(lambda value: value.as_keys() if isinstance(value, Size) else value)
Sizable = Annotated[NonNegative, _READS_SIZES, _AS_KEYS]
SizableCount = Annotated[_UnitCount, _READS_COUNTS, _AS_KEYS]


def is_sizable(field: FieldInfo) -> bool:
    return _READS_SIZES in field.metadata or _READS_COUNTS in field.metadata
