"""The base of all case data: frozen, closed to unknown keys, and with readable errors."""

import re
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from functools import cache
from inspect import Parameter, Signature
from itertools import islice
from keyword import iskeyword
from typing import TYPE_CHECKING, Any, ClassVar, Self, get_args
from weakref import WeakSet

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from isles_milp.errors import CaseError
from isles_milp.system.former_members import is_former
from isles_milp.system.hook import hook
from isles_milp.system.key import Key, mark_of
from isles_milp.system.key_docs import help_text
from isles_milp.system.values import SeriesQuantity, quantity_of
from isles_milp.system.wording import key_hint, messages

# Stands for a value whose fault a reader has already reported. It is refused, but not reported again.
UNREADABLE = object()
_MOST_FAULTS = 200
# The kinds of asset. `help` shows their keys, and not what the package asks of them.
KEYS_ONLY: WeakSet[type] = WeakSet()


class _Readable(type(BaseModel)):  # type: ignore[misc]
    # On the metaclass, since an __init__ of our own would also run for nested records.
    def __call__(cls, /, **keys: Any) -> Any:
        try:
            cls._before_each()
            return super().__call__(**keys)
        except ValidationError as error:
            raise CaseError(*_describe(error, cls, keys), *_among_the_rest(error, cls, keys)) from None

    def __dir__(cls) -> list[str]:
        if cls in KEYS_ONLY:
            return ["replace", *cls.model_fields]
        return [name for name in super().__dir__() if not is_former(cls, name)]

    def _signature(cls) -> Signature:
        """Without the annotations, which would fill a screen."""
        defaults = {
            key: None if field.default_factory else field.default for key, field in cls.model_fields.items()
        }
        defaults |= dict.fromkeys(cls.required_keys(), Parameter.empty)
        names = [key for key in defaults if not iskeyword(key)]
        return Signature([Parameter(key, Parameter.KEYWORD_ONLY, default=defaults[key]) for key in names])

    # Made when they are asked for, since the meanings have to be read from the source.
    __doc__ = property(help_text, vars(type)["__doc__"].__set__)
    __signature__ = property(_signature, lambda *_: None)


if TYPE_CHECKING:
    _Base = BaseModel
else:

    class _Base(BaseModel, metaclass=_Readable):
        pass


class Record(_Base):
    # Most records are only ever validated within a case, so their own validators are built on first use.
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    uncertain: ClassVar[tuple[str, ...]] = ()  # the series that may differ between scenarios
    signed: ClassVar[tuple[str, ...]] = ()  # those that may be negative
    # What a series that is None stands for outside its events: a number, or the name of another key.
    when_unset: ClassVar[Mapping[str, float | str]] = {}

    @classmethod
    def _before_each(cls) -> None:
        """Called before each record is made."""

    @classmethod
    @cache
    def series_keys(cls) -> dict[str, SeriesQuantity]:
        return {key: found for key, field in cls.model_fields.items() if (found := quantity_of(field))}

    @classmethod
    @cache
    def declared(cls, key: str) -> Key:
        """A key's unit and what goes with it, which is nothing if it declares none."""
        return mark_of(cls.model_fields[key], Key) or Key()

    def given_keys(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in self.model_fields_set}

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some keys changed. Defaults that follow other keys follow the change."""
        return type(self)(**self.given_keys() | changes)

    def model_copy(self, *, update: Mapping[str, object] | None = None, deep: bool = False) -> Self:
        """Pydantic's own would skip validation, and keep what was cached from the old keys."""
        return self.replace(**update) if update else super().model_copy(deep=deep)

    @classmethod
    def required_keys(cls) -> list[str]:
        return [key for key, field in cls.model_fields.items() if field.is_required()]

    def _problems(self) -> Iterator[str]:
        """Faults that involve more than one key."""
        yield from ()

    @model_validator(mode="after")
    def _refuse_problems(self) -> Self:
        if problems := list(islice(self._problems(), _MOST_FAULTS)):
            raise CaseError(*problems)
        return self


@hook
def as_typed(record: Record, key: str, value: object) -> object:
    """A key's value in the form that a person would write."""
    return value


@hook
def keys_within(record: Record, periods: range) -> dict[str, object]:
    """The record's keys that are no series, and change when only these periods are kept."""
    return {}


def list_key(record: object) -> str | None:
    """The key under which a rule lists named entries that events may change, such as `products`."""
    return vars(type(record)).get("list_key")


def out_of_order(record: Record, *pairs: tuple[str, str]) -> Iterator[str]:
    for lower, upper in pairs:
        low, high = getattr(record, lower), getattr(record, upper)
        if low is not None and high is not None and low > high:
            yield f"{lower} ({low:g}) is above {upper} ({high:g})"


def _describe(error: ValidationError, root: type[Record], keys: Mapping[str, object]) -> Iterator[str]:
    faults = error.errors(include_url=False)[:_MOST_FAULTS]
    # A list whose entries are all faulty is also reported as empty.
    outer = {fault["loc"][:length] for fault in faults for length in range(len(fault["loc"]))}
    for fault in faults:
        location = fault["loc"]
        if fault["input"] is UNREADABLE or (fault["type"] == "too_short" and location in outer):
            continue
        if fault["type"] == "extra_forbidden":
            texts = [_unknown(str(location[-1]), fault["input"], _keys_at(root, location[:-1]))]
            if len(location) == 1 and (advice := getattr(root, "unknown_key_advice", "")):
                texts[0] += f"{'' if texts[0].endswith('?') else '.'} {advice}"
        else:
            texts = messages(fault)
        yield from (": ".join([*_place(root, location, keys), text]) for text in texts)


def _unknown(key: str, value: object, known: list[str]) -> str:
    if value is None and key[:1].isdigit():
        return "unknown key; if it is the end of a number, write that with a decimal point and no comma"
    if value is None and ":" in key:
        return "unknown key; put a space after the colon"
    return "unknown key" + key_hint(key, known)


def _among_the_rest(error: ValidationError, root: type[Record], keys: Mapping[str, object]) -> Iterator[str]:
    """Faults between keys, which pydantic does not look for until each key by itself is sound."""
    faulty = {str(fault["loc"][0]) for fault in error.errors(include_url=False) if fault["loc"]}
    if not 0 < len(faulty) <= _MOST_FAULTS:
        return
    meant = {
        near
        for key in faulty - root.model_fields.keys()
        for near in get_close_matches(key, root.model_fields)
    }
    # With these keys at their defaults, a fault that mentions one of them may be none.
    absent = re.compile("|".join(rf"\b{re.escape(key)}\b" for key in faulty | meant))
    try:
        root.model_validate({key: value for key, value in keys.items() if key not in faulty})
    except ValidationError as rest:
        if not rest.errors()[0]["loc"]:
            yield from (problem for problem in _describe(rest, root, keys) if not absent.search(problem))


def _place(root: type[Record], location: tuple[int | str, ...], keys: Any) -> list[str]:
    """The path to a fault, with assets called by their names."""
    is_asset = "name" in root.model_fields and "load" not in root.model_fields
    words = [label] if is_asset and (label := _label(keys)) else []
    for step in location:
        if isinstance(keys, Mapping) and step == keys.get("model"):
            continue  # the tag of a union, and no key
        try:
            keys = keys[step]
        except (LookupError, TypeError):
            keys = None
        if isinstance(step, int) and words:
            words[-1] += f" {_label(keys) or f'entry {step + 1}'}"
        else:
            words.append(str(step))
    return words


def _label(keys: object) -> str | None:
    name = keys.get("name") if isinstance(keys, Mapping) else None
    return repr(str(name)) if isinstance(name, str | int) and name != "" else None


def _keys_at(root: type[Record], location: tuple[int | str, ...]) -> list[str]:
    records = [root]
    for step in location:
        fields = [record.model_fields[step] for record in records if step in record.model_fields]
        records = [inner for field in fields for inner in records_in(field.annotation)] or records
    return [key for record in records for key in record.model_fields]


def records_within(*roots: type[Record]) -> list[type[Record]]:
    """These, and the records of their keys at any depth."""
    found = list(roots)
    for record in found:
        inner = (one for field in record.model_fields.values() for one in records_in(field.annotation))
        found += [one for one in dict.fromkeys(inner) if one not in found]
    return found


def records_in(annotation: object) -> list[type[Record]]:
    if isinstance(annotation, type) and issubclass(annotation, Record):
        return [annotation]
    return [record for argument in get_args(annotation) for record in records_in(argument)]
