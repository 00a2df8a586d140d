"""A key whose value the solve chooses: {min: 0, max: 5, cost: 40000}, with the cost of one unit a year."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Self

from pydantic import PlainSerializer, ValidatorFunctionWrapHandler, WrapValidator
from pydantic.fields import FieldInfo

from isles_milp.system.record import Record, out_of_order
from isles_milp.system.values import NonNegative

HOURS_A_YEAR = 8760
INVESTMENT = "investment"  # the cost part
Chosen = Mapping[str, Mapping[str, float]]  # by asset, then by key


class SizeKeys(Record):
    min: NonNegative = 0.0
    """The least that may be built."""
    max: NonNegative
    """The most that may be built. A size that ends there brings a warning."""
    cost: NonNegative
    """For each MW or MWh, a year: the annuity of its price, plus upkeep."""

    def _problems(self) -> Iterator[str]:
        yield from out_of_order(self, ("min", "max"))


class Size(float):
    """As a number it is its `max`. So one that is settled, with `min` equal to `max`, reads as any rating."""

    given: SizeKeys

    def __new__(cls, given: SizeKeys) -> Self:
        size = super().__new__(cls, given.max)
        size.given = given
        return size

    def __reduce__(self) -> tuple[object, ...]:
        return Size, (self.given,)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Size):
            return self.given == other.given
        return not self.is_open and self.max == other

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = float.__hash__

    def __repr__(self) -> str:
        return repr(dict(self.given))

    @property
    def min(self) -> float:
        return self.given.min

    @property
    def max(self) -> float:
        return self.given.max

    @property
    def cost(self) -> float:
        return self.given.cost

    @property
    def is_open(self) -> bool:
        return self.min < self.max

    def replace(self, **changes: float) -> "Size":
        return Size(self.given.replace(**changes))


def smallest(value: float) -> float:
    """The least that a key which may be a size can be."""
    return value.min if isinstance(value, Size) else value


def _size_or_number(value: object, number: ValidatorFunctionWrapHandler) -> object:
    if isinstance(value, Mapping):
        return Size(SizeKeys(**{str(key): inner for key, inner in value.items()}))
    return value if isinstance(value, Size) else number(value)


_READS_SIZES = WrapValidator(_size_or_number, json_schema_input_type=NonNegative | SizeKeys)
Sizable = Annotated[
    NonNegative,
    _READS_SIZES,
    PlainSerializer(lambda value: dict(value.given) if isinstance(value, Size) else value),
]


def is_sizable(field: FieldInfo) -> bool:
    return _READS_SIZES in field.metadata
