"""Which key each column of a table of assets, buses or lines holds, from its header."""

import re
from collections.abc import Mapping

from isles_milp.errors import CaseError
from isles_milp.readers import units
from isles_milp.readers.entry_units import KeyPath, declared_at
from isles_milp.readers.headers import folded, split_unit, unit_in
from isles_milp.readers.problems import Problems, warn
from isles_milp.readers.tables import Table
from isles_milp.readers.unit_words import is_unit, unit_at_end
from isles_milp.system.key import types_in
from isles_milp.system.record import Record, records_in
from isles_milp.system.size import SizeKeys, is_sizable
from isles_milp.system.wording import key_hint

_NOTES = re.compile(r"#.*|(?:note|remark|comment|description)s?", re.DOTALL)


def key_paths(table: Table, kind: type[Record], problems: Problems) -> dict[int, KeyPath]:
    """The key of each column: a word, or two for a header such as physics.model."""
    known = {folded(key): key for key in kind.model_fields}
    paths: dict[int, KeyPath] = {}
    for k, header in enumerate(table.header):
        name, bare = split_unit(header)[0], units.named_in(header)[0]
        if folded(name) not in known and folded(bare) in known:
            name = bare
        elif not known.keys() & {folded(header), folded(name)} and (split := _key_and_unit(header, kind)):
            name = split[0]
            _set_unit(table, k, split[1])
        outer, _, inner = (part.strip() for part in name.partition("."))
        if not header:
            warn(f"{table.above(k)} has no header, and is not read")
        elif inner and (key := known.get(folded(outer))) and _is_nested(kind, key):
            paths[k] = (key, inner if _is_mapping(kind, key) else re.sub(r"[\s-]+", "_", inner.lower()))
        elif folded(name) in known:
            paths[k] = (known[folded(name)],)
        elif not _NOTES.fullmatch(folded(name)):
            hint = key_hint(name, kind.model_fields)
            hint += "." * (not hint.endswith("?")) + " To keep it as a note, begin its header with #"
            problems.append(f"{table.above(k)}: unknown key{hint}")
        if k in paths and table.source.columns:
            # A header in an export's own words, such as `Min Up Time Hr`.
            own, wanted = table.as_in_file(k), declared_at(kind, paths[k]).unit
            if wanted and not split_unit(own)[1] and (unit := unit_at_end(own, wanted in ("h", "s"))):
                _set_unit(table, k, unit)
        elif k in paths and header == name:  # the kw of a key such as stack_kw is its own
            table.units[k] = table.units[k].removeprefix(units.named_in(header)[1]).strip()
    given = list(paths.values())
    faults = [
        f"{table.place}: {'.'.join(path)}: is the header of more than one column"
        for path in dict.fromkeys(given)
        if given.count(path) > 1 or (len(path) > 1 and path[:1] in given)
    ]
    there = {path[0] for path in given}
    faults += [
        table.lacks(key) for key in kind.required_keys() if not there & {key, kind.declared(key).unless}
    ]
    if faults:
        raise CaseError(*faults)
    return paths


def _set_unit(table: Table, k: int, unit: str) -> None:
    """In place of what the header seemed to give. What a row of units adds is kept."""
    below = table.units[k].removeprefix(unit_in(table.as_in_file(k)))
    table.units[k] = f"{unit} {below}".strip()


def _key_and_unit(header: str, kind: type[Record]) -> tuple[str, str] | None:
    """For a header with no brackets, such as `min_up_h`, `soc_min %` or `power.max kW`."""
    numbers = {folded(key): key for key in kind.model_fields if not is_text(kind, key)}
    for gap in reversed(list(re.finditer(r"[\s_,]+|(?=%)", header[:200]))):
        name, unit = header[: gap.start()], header[gap.end() :]
        outer, dot, inner = name.partition(".")
        if (key := numbers.get(folded(outer))) and is_unit(unit):
            if not dot:
                return name, unit
            whole = f"{inner}_{split_unit(unit)[0]}".lower()
            if not _is_mapping(kind, key) and _is_inner_key(kind, key, whole):
                return None  # the kw of physics.stack_kw is its own
            if " " not in inner and "_" not in inner:
                return name, unit
    return None


def _is_inner_key(kind: type[Record], key: str, inner: str) -> bool:
    if is_sizable(kind.model_fields[key]):
        return inner in SizeKeys.model_fields
    return bool(declared_at(kind, (key, inner)).unit)


def is_text(kind: type[Record], key: str) -> bool:
    return types_in(kind.model_fields[key].annotation) == {str}


def _is_mapping(kind: type[Record], key: str) -> bool:
    """Whether its inner keys are the user's own words, as pollutants are."""
    return bool(types_in(kind.model_fields[key].annotation) & {Mapping, dict})


def _is_nested(kind: type[Record], key: str) -> bool:
    field = kind.model_fields[key]
    return _is_mapping(kind, key) or is_sizable(field) or bool(records_in(field.annotation))
