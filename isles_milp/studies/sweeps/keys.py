"""A dotted key such as `batteries.pss.power`, and a case with some such keys changed."""

from collections.abc import Mapping
from typing import Any, get_args

import numpy as np

from isles_milp.errors import UsageError, did_you_mean
from isles_milp.system.case import Case
from isles_milp.system.record import Record
from isles_milp.system.registry import asset_kinds
from isles_milp.system.size import Size
from isles_milp.system.values import Scaled

Place = tuple[str | int, ...]


def _sections() -> list[str]:
    Case.prepare()
    return [kind.section for kind in asset_kinds()]


def locate(case: Case, key: str) -> Place:
    """The steps from the case to the key. An asset's section may be left out."""
    if not isinstance(key, str):
        raise UsageError(f"a key should be text such as 'reserve.up.fixed', not {key!r}")
    if key.partition(".")[0] not in Case.model_fields:
        homes = [section for section in _sections() if _member(getattr(case, section), key) is not None]
        if not homes:
            assets = [asset.name for section in _sections() for asset in getattr(case, section)]
            hint = did_you_mean(key.partition(".")[0], [*assets, *Case.model_fields])
            raise UsageError(f"{key}: begins with neither a key of the case nor an asset's name{hint}")
        return _walk(case, f"{homes[0]}.{key}", key)
    return _walk(case, key, key)


def value_at(case: Case, place: Place) -> Any:
    value: Any = case
    for step in place:
        value = value[step] if isinstance(step, int) else getattr(value, step, None)
    return value


def scaled(case: Case, place: Place, factor: float) -> tuple[Any, dict[str, Any]]:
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


def changed(value: Any, changes: Mapping[Place, Any]) -> Any:
    """All changes to a record are made at once, since one alone may leave it unsound."""
    if () in changes:
        return changes[()]
    inner: dict[Any, dict[Place, Any]] = {}
    for (step, *rest), new in changes.items():
        inner.setdefault(step, {})[tuple(rest)] = new
    if isinstance(value, tuple):
        # No units at all is a natural end of a range of counts, and a case says that by leaving them out.
        kept = [k for k in range(len(value)) if inner.get(k, {}).get(("count",)) != 0]
        return [changed(value[k], inner[k]) if k in inner else value[k] for k in kept]
    keys = {step: changed(getattr(value, step, None), deeper) for step, deeper in inner.items()}
    return keys if value is None else value.replace(**keys)


def _walk(case: Case, rest: str, key: str) -> Place:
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
        kinds = get_args(type(value).model_fields[step].annotation) if isinstance(value, Record) else ()
        value = getattr(value, step, None)
        if step in (*_sections(), "lines", "buses"):
            names = _names(case, step)
            if (k := _member(names, rest)) is None:
                hint = did_you_mean(rest.rpartition(".")[0] or rest, names)
                there = ", ".join(names[:20]) or "none"
                raise UsageError(f"{key}: should be {step}.NAME.KEY" + (hint or f"; the case has {there}"))
            place.append(k)
            value, rest = value[k], rest[len(names[k]) + 1 :]
        # A part that the case lacks, such as `frequency`, can still be given key by key.
        records = [kind for kind in ([type(value)] if value is not None else kinds) if _is_record(kind)]
        records += [type(value.given)] if isinstance(value, Size) else []
        known = [name for record in records for name in record.model_fields]


def _names(case: Case, section: str) -> list[str]:
    if section in _sections():
        return [asset.name for asset in getattr(case, section)]
    if case.network is None:
        return []
    return case.network.line_names if section == "lines" else case.network.bus_names


def _member(members: Any, key: str) -> int | None:
    """Names may hold dots, so the longest that fits is meant."""
    names = [getattr(member, "name", member) for member in members]
    fitting = [k for k, name in enumerate(names) if key.startswith(f"{name}.")]
    return max(fitting, key=lambda k: len(names[k]), default=None)


def _is_record(kind: object) -> bool:
    return isinstance(kind, type) and issubclass(kind, Record)
