"""A table with one asset, bus or line a row, as the keys that a case file would give."""

import re
from collections.abc import Callable, Iterator, Mapping

from pydantic.fields import FieldInfo

from isles_milp.blocks.fuel.data import Fuel
from isles_milp.errors import CaseError
from isles_milp.readers import limits, yaml_values
from isles_milp.readers.conversion import CaseUnits
from isles_milp.readers.entry_units import Converter, KeyPath, UnitFault
from isles_milp.readers.headers import Cell, Percent, as_text, is_percent
from isles_milp.readers.key_columns import is_text, key_paths
from isles_milp.readers.numbers import Numbers, truth
from isles_milp.readers.problems import Problems, warn
from isles_milp.readers.tables import Table
from isles_milp.system.key import mark_of, types_in
from isles_milp.system.record import UNREADABLE, Record
from isles_milp.system.values import ListOfNames

_LIST_SEPARATOR = re.compile(r"[|;\n]")
# For a row's keys and one of them: the record that has that key, if it is not the row's own.
Owner = Callable[[Mapping[str, object], str], Record | None]


def read_entries(
    table: Table, kind: type[Record], problems: Problems, case: CaseUnits, owner: Owner | None = None
) -> Iterator[tuple[str, dict[str, object]]]:
    """Each row's place and keys. An unreadable cell is noted in `problems`, and left as UNREADABLE."""
    paths = key_paths(table, kind, problems)
    if len(table.rows) > limits.ENTRIES:
        raise CaseError(f"{table.place}: has more than the limit of {limits.ENTRIES:,} rows")
    if not table.rows:
        warn(f"{table.place}: has a header, but no rows below it")
    elif table.ends_in_totals():
        fault = "looks like a row of totals; delete or rename it"
        problems.append(f"{table.place}: row {table.rows[-1]}: {fault}")
        table.drop_last_row()
    texts = {k: table.texts(k) for k, path in paths.items() if is_text(kind, path[0])}
    for k in [k for k in texts if paths[k][0].endswith("bus")]:
        # A program that holds bus numbers as floats writes 4.0 for bus 4.
        texts[k] = [re.sub(r"^(\d+)[.,]0$", r"\1", text) for text in texts[k]]
    numbers = Numbers(table, paths.keys() - texts.keys())
    names = next((texts[k] for k, path in paths.items() if path == ("name",)), None)
    defaulted: dict[str, list[int]] = {}
    stated = table.stated_units()
    headed = {k: stated.get(k) or table.units[k] for k in paths}
    doubts: dict[int, list[str]] = {k: [] for k in paths if k not in texts}
    bases_first = sorted(doubts, key=lambda k: _depth(kind, paths[k][0]))
    for i, row in enumerate(table.rows):
        place = f"{table.place}: row {row}"
        asset = f"{place}: {table.section} {names[i]!r}" if names and names[i] else place
        keys: dict[str, object] = {}
        cells = {k: table.columns[k][i] for k in paths if table.columns[k][i] != ""}
        for k, cell in cells.items():
            value: object = UNREADABLE
            with problems.gather(f"{asset}: {'.'.join(paths[k])}"):
                value = texts[k][i] if k in texts else _value(cell, paths[k], kind, numbers)
            _put(keys, paths[k], value)
        if issubclass(kind, Fuel):
            case.add_fuel(keys)
        for k in (k for k in bases_first if k in cells and (headed[k] or _has_percent(cells[k]))):
            path, other = paths[k], owner(keys, paths[k][0]) if owner else None
            given, value = keys[path[0]], UNREADABLE
            if given is UNREADABLE or (owner and other is None):
                continue
            whose, entry = (kind, keys) if other is None else (type(other), other.given_keys())
            converter = Converter(case, whose, path, entry, doubts[k], is_stated=k in stated)
            try:
                given = given[path[1]] if isinstance(given, dict) and len(path) > 1 else given
                value = converter.value(given, headed[k])
            except UnitFault as error:
                fault = f"{table.above(k)}: {error}"
                problems += [fault] * (fault not in problems)
            except CaseError as error:
                problems.append(f"{asset}: {'.'.join(path)}: {error}")
            _put(keys, path, value)
        for key, *_ in paths.values():
            if key not in keys and _has_own_default(kind, key, keys):
                defaulted.setdefault(key, []).append(row)
        yield place, keys
    for k in (k for k in doubts if doubts[k]):
        unit = headed[k] or "%"
        warn(f"{table.above(k)}: is in {unit}: {'; '.join(dict.fromkeys(doubts[k]))}")
    for key, rows in defaulted.items():
        listed = ", ".join(map(str, rows[:8])) + (", …" if len(rows) > 8 else "")
        default = kind.model_fields[key].default
        shown = str(default).lower() if isinstance(default, bool | str) else as_text(_number_in(default))
        warn(f"{table.place}: row{'s' * (len(rows) > 1)} {listed}: {key}: is empty, and is taken as {shown}")


def _put(keys: dict[str, object], path: KeyPath, value: object) -> None:
    if len(path) == 1 or value is UNREADABLE:
        keys[path[0]] = value
    elif isinstance(inner := keys.setdefault(path[0], {}), dict):
        inner[path[1]] = value


def _has_percent(cell: Cell) -> bool:
    return is_percent(cell) or "%" in str(cell)


def _depth(kind: type[Record], key: str) -> int:
    """How many bases lie below a key, each of which is converted before the one above it."""
    chain = [key]
    while (base := kind.declared(chain[-1]).base) and base not in chain:
        chain.append(base)
    return len(chain) - 1


def _number_in(default: object) -> float:
    return _number_in(default[-1]) if isinstance(default, tuple) else float(str(default))


def _has_own_default(kind: type[Record], key: str, keys: dict[str, object]) -> bool:
    """Whether an empty cell would stand for a value, and not just for a key that does not apply."""
    field = kind.model_fields[key]
    declared = kind.declared(key)
    lacks_fuel = declared.fuel_key and declared.fuel_key not in keys
    if field.default_factory or declared.unless in keys or lacks_fuel:
        return False
    # Marking only the rows where a thing holds is the usual way to fill in a yes-or-no column.
    return not field.is_required() and field.default not in (None, "", ()) and field.default is not False


def _value(cell: Cell, path: KeyPath, kind: type[Record], numbers: Numbers) -> object:
    key, text, field = path[0], as_text(cell), kind.model_fields[path[0]]
    if text[0] in "[{":
        faults = Problems()
        value = yaml_values.parse(text, "in the cell", faults)
        faults.refuse()
        return value
    if field.default is None and len(path) == 1 and text.lower() in ("none", "-", "–"):
        return None
    if mark_of(field, ListOfNames):
        return text
    is_flag = bool in types_in(field.annotation)
    if (is_flag or kind.series_keys().get(key) == "switch") and (said := truth(cell)) is not None:
        return said

    def number(cell: Cell) -> float:
        return Percent(numbers.read(cell)) if is_percent(cell) else numbers.read(cell)

    parts, declared = [part.strip() for part in _LIST_SEPARATOR.split(text.rstrip("|; "))], kind.declared(key)
    if declared.against and (":" in text or not declared.or_number):
        if any(part.count(":") != 1 for part in parts):
            raise CaseError(f"should be pairs written as in '2: 410 | 3.5: 690', not {text!r:.60}")
        return [[number(half.strip()) for half in part.split(":")] for part in parts]
    if len(parts) > 1 and tuple in types_in(field.annotation) and not declared.against:
        return list(map(number, parts))
    if numbers.is_number(cell):
        return number(cell)
    tag = mark_of(field, FieldInfo)  # a word alone picks one of several records
    return {tag.discriminator: text} if len(path) == 1 and tag and tag.discriminator else text
