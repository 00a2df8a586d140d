"""A dotted key such as `batteries.pss.power`, and its place in a case."""

import re
from collections.abc import Iterator
from fnmatch import fnmatchcase
from typing import Any, get_origin

import numpy as np

from isles_milp.errors import UsageError, did_you_mean
from isles_milp.report.wording import listed
from isles_milp.system.case import Case
from isles_milp.system.edits import KeyPath
from isles_milp.system.event_targets import name_of, units_of
from isles_milp.system.record import Record, records_in
from isles_milp.system.size import Size
from isles_milp.system.values import Scaled

_WILD = re.compile(r"[*?[]")


def _sections() -> list[str]:
    """The sections of a case that are lists, as of assets, fuels or events."""
    Case.prepare()
    return [key for key, field in Case.model_fields.items() if get_origin(field.annotation) is tuple]


def locate(case: Case, key: str) -> list[KeyPath]:
    """The steps from the case to the key, or to that of each entry whose name fits a pattern.

    An entry's section may be left out.
    """
    if not isinstance(key, str):
        raise UsageError(f"a key should be text such as 'reserve.up.fixed', not {key!r}")
    head, _, rest = key.partition(".")
    named = [section for section in _sections() if all(map(name_of, getattr(case, section)))]
    if head in Case.model_fields and head not in named:
        return [_walk(case, key, key)]
    sections, path = ([head], rest) if head in named else (named, key)
    homes = [section for section in sections if _member(_names(case, section), path) is not None]
    if homes:  # a fuel may share a unit's name, and the key then tells which is meant
        return _in_each(case, [f"{section}.{path}" for section in homes], key)[:1]
    if _WILD.search(path):
        return _in_each(case, list(_fitting(case, sections, path, key)), key)
    if head in named:
        return [_walk(case, key, key)]
    names = [name for section in named for name in _names(case, section)]
    hint = did_you_mean(head, [*names, *Case.model_fields])
    raise UsageError(f"{key}: begins with neither a key of the case nor an asset's name{hint}")


def _fitting(case: Case, sections: list[str], path: str, key: str) -> Iterator[str]:
    """The path from the case for each entry that the pattern at the head of `path` fits."""
    end = path.find(".", max(wild.start() for wild in _WILD.finditer(path)))
    if end < 0:
        raise UsageError(f"{key}: a pattern stands for names only, and is followed by a key, as in g*.p_max")
    pattern, fits_any = path[:end], False
    for section in sections:
        for entry in getattr(case, section):
            fits = [fnmatchcase(name_of(unit), pattern) for unit in units_of(entry)]
            if fnmatchcase(name_of(entry), pattern) or all(fits):
                fits_any = True
                yield f"{section}.{name_of(entry)}{path[end:]}"
            elif any(fits):
                raise UsageError(f"{key}: fits only some units of {entry.name!r}, which share their keys")
    if not fits_any:
        names = [name for section in sections for name in _names(case, section)]
        raise UsageError(f"{key}: no name fits {pattern!r}; the case has {listed(names, 20) or 'none'}")


def _in_each(case: Case, paths: list[str], key: str) -> list[KeyPath]:
    """Of those that have the key. It is an error if none does."""
    places, errors = [], []
    for path in paths:
        try:
            places.append(_walk(case, path, key))
        except UsageError as error:
            errors.append(error)
    if not places:
        raise errors[0]
    return places


def value_at(case: Case, place: KeyPath) -> Any:
    value: Any = case
    for step in place:
        value = value[step] if isinstance(step, int) else getattr(value, step, None)
    return value


def scaled(case: Case, place: KeyPath, factor: float) -> tuple[Any, dict[str, Any]]:
    """The key's value times `factor`, and any new column of the scenarios that it then names.

    Other keys that use the same column are left as they are.
    """
    value = value_at(case, place)
    if isinstance(value, Scaled):
        return Scaled(value.column, factor * value.scale), {}
    if isinstance(value, str) and case.scenarios and value in case.scenarios.columns:
        name = " ".join(map(str, (value, *place)))
        return name, {name: (factor * np.array(case.scenarios.columns[value])).tolist()}
    if isinstance(value, str) and case.profiles and value in case.profiles.columns:
        value = case.profiles.columns[value]
    if isinstance(value, tuple) and value and all(isinstance(pair, tuple) for pair in value):
        return [(x, factor * y) for x, y in value], {}
    numbers = value if isinstance(value, tuple) else (value,)
    if not numbers or not all(type(number) in (int, float) for number in numbers):
        state = "is not set" if value is None else "is no number, series or curve"
        raise UsageError(f"{place[-1]} {state}, so it cannot be scaled; vary it instead")
    return (factor * np.array(value)).tolist(), {}


def _walk(case: Case, rest: str, key: str) -> KeyPath:
    value: Any = case
    known = list(Case.model_fields)
    place: list[str | int] = []
    while True:
        step, dot, rest = rest.partition(".")
        if step not in known:
            hint = did_you_mean(step, known) or (f"; the keys here are {', '.join(known)}" if known else "")
            raise UsageError(f"{key}: there is no key {step!r}" + (hint or f" under {place[-1]}"))
        place.append(step)
        if not dot:
            return tuple(place)
        field = getattr(type(value), "model_fields", {}).get(step)
        value = getattr(value, step, None)
        if step in (*_sections(), "lines", "buses", "products"):
            names = _names(case, step)
            if (k := _member(names, rest)) is None:
                hint = did_you_mean(rest.rpartition(".")[0] or rest, names)
                there = ", ".join(names[:20]) or "none"
                raise UsageError(f"{key}: should be {step}.NAME.KEY" + (hint or f"; the case has {there}"))
            place.append(k)
            value, rest = value[k], rest[len(names[k]) + 1 :]
        # A part that the case lacks, such as `frequency`, can still be given key by key.
        records = records_in(field.annotation if value is None and field else type(value))
        records += [type(value.given)] if isinstance(value, Size) else []
        known = [name for record in records for name in record.model_fields]
        known += list(value.model_extra or ()) if isinstance(value, Record) else []


def _names(case: Case, section: str) -> list[str]:
    if section in _sections():
        # An entry with no name goes by its number.
        return [name_of(entry) or str(k) for k, entry in enumerate(getattr(case, section), 1)]
    if section == "products":
        return [product.name for product in case.reserve.products]
    if case.network is None:
        return []
    return case.network.line_names if section == "lines" else case.network.bus_names


def _member(names: list[str], key: str) -> int | None:
    """Names may hold dots, so the longest that fits is meant."""
    fitting = [k for k, name in enumerate(names) if key.startswith(f"{name}.")]
    return max(fitting, key=lambda k: len(names[k]), default=None)
