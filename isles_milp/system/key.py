"""What a key declares beside its type. Its meaning is the docstring below its field."""

import re
from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass
from types import NoneType, UnionType
from typing import Annotated, Literal, TypeVar, Union, get_args, get_origin

from pydantic.fields import FieldInfo

ANY_UNIT = "any"  # for a key whose entries matter only in proportion to each other
FUEL = re.compile(r"\{(\w+)\}")
_Mark = TypeVar("_Mark")


@dataclass(frozen=True)
class Key:
    """A key's unit, as in `p_min: Annotated[NonNegative, Key("MW", base="p_max")]`.

    unit       such as MW/h, share or money/MWh; empty for a plain number. `{fuel}` stands for the unit of
               the fuel that the entry's key `fuel` names
    base       another key, of which a table may give this one as a share, or for each unit
    times      another key that multiplies this one, so that a series of shares will do once that is given
    against    for a list of pairs, the unit of each first number. `unit` is that of the second
    or_number  whether one number may stand for the pairs
    also       another unit that counts as `unit`, as MVA does for a line's rating
    compounds  whether it is a share that is lost each hour, of what the hour before has left
    unless     another key that takes its place, so that a table may then leave this one empty
    default    its default in words, where the field's own does not say it
    """

    unit: str = ""
    _: KW_ONLY
    base: str = ""
    times: str = ""
    against: str = ""
    or_number: bool = False
    also: str = ""
    compounds: bool = False
    unless: str = ""
    default: str = ""

    @property
    def fuel_key(self) -> str:
        """The key that its unit names in braces, if any."""
        return "".join(FUEL.findall(self.unit))

    @property
    def shown(self) -> str:
        return FUEL.sub("fuel", self.unit)


class UsualKey(Key):
    """The unit that a type such as `Series` implies, for a key that declares none of its own."""


def mark_of(field: FieldInfo, kind: type[_Mark]) -> _Mark | None:
    """The annotation of this kind on a field. The field's own overrides that of its type."""

    def within(annotation: object) -> Iterator[object]:
        for argument in reversed(get_args(annotation)):
            yield from (argument, *within(argument))

    marks = (*reversed(field.metadata), *within(field.annotation))
    return next((mark for mark in marks if isinstance(mark, kind)), None)


def types_in(annotation: object) -> set[object]:
    """The plain types that an annotation allows besides None, such as {float, tuple}."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        return set(map(type, arguments))
    if origin in (Annotated, Union, UnionType):
        options = arguments[:1] if origin is Annotated else arguments
        return {found for option in options for found in types_in(option)}
    return {origin or annotation} - {NoneType}
