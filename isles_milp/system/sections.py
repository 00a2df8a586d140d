"""The keys that a case has for the registered kinds."""

from copy import copy
from typing import Any

from pydantic import Field
from pydantic.fields import FieldInfo

from isles_milp.system.key_docs import own_docstring
from isles_milp.system.kind import Kind
from isles_milp.system.record import Record
from isles_milp.system.registry import REGISTERED, TAKEN_SECTIONS, kinds


class Sections:
    """Keeps the fields of the case's class in step with the registry."""

    def __init__(self, case_class: type[Record]) -> None:
        self._class, self._own = case_class, dict(case_class.model_fields)
        TAKEN_SECTIONS.update(self._own, dir(case_class))
        self._add()

    def update(self) -> None:
        if [*map(id, kinds())] != self._added:
            self._add()

    def _add(self) -> None:
        fields = dict(self._own)
        last = {key: fields.pop(key) for key in ("events", "solve")}
        for kind in sorted(REGISTERED.values(), key=lambda kind: kind.is_rule):
            fields[kind.section] = field = _field_of(kind)
            field.description = " ".join(own_docstring(kind.keys).partition("\n\n")[0].split()) or None
        self._class.__pydantic_fields__ = fields | last
        self._class.model_rebuild(force=True)
        self._added = [*map(id, REGISTERED.values())]


def _field_of(kind: Kind) -> FieldInfo:
    record: Any = kind.keys
    default: object
    if kind.only_key:
        return copy(record.model_fields[kind.only_key])
    if not kind.is_rule:
        annotation, default = tuple[record, ...], Field(default=())
    elif record.is_standing:
        annotation, default = record, Field(default_factory=record)
    else:
        annotation, default = record | None, Field(default=None)
    return FieldInfo.from_annotated_attribute(annotation, default)
