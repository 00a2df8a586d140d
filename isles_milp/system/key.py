"""What a key declares beside its type. Its meaning is the docstring below its field."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass
from typing import TypeVar, get_args

from pydantic.fields import FieldInfo

ANY_UNIT = "any"  # for a key whose entries matter only in proportion to each other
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
    default: str = ""


def mark_of(field: FieldInfo, kind: type[_Mark]) -> _Mark | None:
    """The annotation of this kind on a field. The field's own overrides that of its type."""

    def within(annotation: object) -> Iterator[object]:
        for argument in reversed(get_args(annotation)):
            yield from (argument, *within(argument))

    marks = (*reversed(field.metadata), *within(field.annotation))
    return next((mark for mark in marks if isinstance(mark, kind)), None)
