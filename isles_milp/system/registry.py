"""The kinds of asset and rule: those built in, those installed, and those that a user registers."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from importlib import import_module
from pkgutil import resolve_name
from typing import Any

from pydantic import BaseModel, ConfigDict

from isles_milp.errors import IslesWarning, UsageError
from isles_milp.system.asset import Asset
from isles_milp.system.kind import Kind, PartName
from isles_milp.system.record import Record, records_in
from isles_milp.system.rule import Rule

# Folders of `blocks`, in the order that a case and a schedule list them.
BUILT_IN = (
    "thermal",
    "renewable",
    "battery",
    "pumped_hydro",
    "cable",
    "flexible_load",
    "fuel",
    "emission_prices",
    "budget",
    "reserve",
    "frequency",
    "network",
    "risk",
    "grid_code",
)
ENTRY_POINTS = "isles_milp.kinds"

REGISTERED: dict[str, Kind] = {}  # by section
_RESERVED = {"block", "custom"}
TAKEN_SECTIONS: set[str] = set()  # the names that a Case has for itself


class Unknown(Asset):
    """An asset of a kind that is not installed, as a saved result has it. Its keys are kept as they are."""

    model_config = ConfigDict(extra="allow")


class UnknownRule(Rule):
    """A rule of a kind that is not installed. Its whole section is kept as it is."""

    given: Any = None

    only_key = "given"


def register(kind: Kind) -> Kind:
    """Make a kind known to cases, models, the verifier and the report. Returns it."""
    if not isinstance(kind, Kind):
        raise UsageError(f"expected a Kind, not {type(kind).__name__}")
    if not (isinstance(kind.keys, type) and issubclass(kind.keys, Asset | Rule)):
        raise UsageError(f"the record of kind {kind.name!r} should subclass plugin.Asset or plugin.Rule")
    is_sound = kind.section.isidentifier() and not kind.section.startswith("_")
    if not is_sound or kind.name in _RESERVED or kind.section in TAKEN_SECTIONS:
        raise UsageError(f"a kind cannot be called {kind.name!r} with the section {kind.section!r}")
    if hiding := list(_keys_that_hide_members(kind.keys)):
        raise UsageError(
            f"the kind {kind.name!r} cannot have the key {'; '.join(hiding)}. Give it another name"
        )
    for other in REGISTERED.values():
        # The same record again is a notebook's cell that was run twice, or a worker that was sent it.
        may_replace = other.section == kind.section and (
            is_stand_in(other) or (other.keys.__qualname__ == kind.keys.__qualname__ and is_plugin(other))
        )
        if not may_replace and (other.section == kind.section or other.name == kind.name):
            raise UsageError(f"the kind {other.name!r} already has the name or the section {kind.section!r}")
    if kind.is_rule:  # the default columns are an asset's
        unset = [key for key in ("filled", "optional") if getattr(kind, key) is getattr(Kind, key)]
        kind = replace(kind, **dict.fromkeys(unset, ())) if unset else kind  # type: ignore[arg-type]
    REGISTERED[kind.section] = kind
    return kind


def _keys_that_hide_members(record: type[Record], above: tuple[type, ...] = ()) -> Iterator[str]:
    """Keys and members share one namespace, so the package would read such a key in place of its member."""
    base = next(base for base in (Asset, Rule, Record) if issubclass(record, base))
    members = {*dir(base)} - {*dir(BaseModel)}
    for key, field in record.model_fields.items():
        if key in members:
            yield f"{key!r}, which is a member of every {base.__name__}"
        for inner in records_in(field.annotation):
            yield from () if inner in above else _keys_that_hide_members(inner, (*above, record))


def is_plugin(kind: Kind) -> bool:
    return kind.name not in BUILT_IN


def is_stand_in(kind: Kind) -> bool:
    """Whether it only stands in for a plug-in that a saved result names."""
    return kind.keys in (Unknown, UnknownRule)


def kinds() -> list[Kind]:
    _add_installed()
    return list(REGISTERED.values())


def asset_kinds() -> list[Kind]:
    return [kind for kind in kinds() if not kind.is_rule]


def import_parts(*parts: PartName) -> None:
    """Import these parts of the built-in kinds, ahead of their first use."""
    for kind in REGISTERED.values():
        for part in () if is_plugin(kind) else parts:
            kind.part(part)


def load_plugin(module: str) -> None:
    """Import a module that calls `register`, or that holds a `Kind`."""
    before = kinds()
    try:
        found = import_module(module)
    except ImportError as error:
        raise UsageError(f"the plug-in {module!r} cannot be imported: {error}") from None
    offered = [value for value in vars(found).values() if isinstance(value, Kind)]
    if not offered and kinds() == before:
        raise UsageError(f"the plug-in {module!r} neither holds a Kind nor registers one")
    for kind in offered:
        register(kind)


@cache
def _add_installed() -> None:
    from importlib.metadata import entry_points

    for point in entry_points(group=ENTRY_POINTS):
        try:
            register(point.load())
        except Exception as error:  # a broken package must not stop the cases that do not use it
            warnings.warn(f"the plug-in {point.value!r} is left out: {error}", IslesWarning, stacklevel=2)


for _folder in BUILT_IN:
    register(resolve_name(f"isles_milp.blocks.{_folder}:KIND"))
