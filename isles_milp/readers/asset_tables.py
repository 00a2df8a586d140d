"""A table with one asset, bus or line a row, as the keys that a case file would give."""

import re
from collections.abc import Iterator
from fractions import Fraction

from isles_milp.errors import CaseError
from isles_milp.readers import limits, units, yaml_values
from isles_milp.readers.headers import Cell, as_text, folded, is_percent, split_unit
from isles_milp.readers.numbers import Numbers, truth
from isles_milp.readers.problems import Problems, warn
from isles_milp.readers.tables import Table
from isles_milp.system.asset import Asset
from isles_milp.system.record import UNREADABLE, Record
from isles_milp.system.size import is_sizable
from isles_milp.system.values import quantity_of
from isles_milp.system.wording import key_hint

_NESTED_KEYS = ("emissions", "physics")
_DEPTH_KEYS = ("wear_curve", "wear_initial")
_POINTS_KEYS = (*_DEPTH_KEYS, "cost_curve", "fuel_curve", "startup_cost", "startup_fuel", "emissions")
_TIERS_KEYS = ("startup_cost", "startup_fuel")
_BURN_KEYS = ("no_load_fuel", "linear_fuel", "quadratic_fuel")
_POLYNOMIAL_KEYS = ("no_load_cost", "linear_cost", "quadratic_cost")
_HOURLY_KEYS = (*_POLYNOMIAL_KEYS, *_BURN_KEYS, "cost_curve", "fuel_curve", "ramp_up", "ramp_down")
_PER_UNIT_KEYS = ("initial_hours", "initial_power", "initial_reserve_up")
_DURATION_KEY = re.compile(r"min_up|min_down|.*hours")
_NOTES = re.compile(r"#.*|(?:note|remark|comment|description)s?", re.DOTALL)
_LIST_SEPARATOR = re.compile(r"[|;\n]")


def read_entries(
    table: Table, kind: type[Record], problems: Problems
) -> Iterator[tuple[str, dict[str, object]]]:
    """Each row's place and keys. An unreadable cell is noted in `problems`, and left as UNREADABLE."""
    paths = _key_paths(table, kind, problems)
    stated, factors = table.stated_units(), dict.fromkeys(paths, Fraction(1))
    for k, path in paths.items():
        with problems.gather(f"{table.place}: {table.title(k)}"):
            factors[k] = _factor(stated.get(k) or table.units[k], path, kind)
    if len(table.rows) > limits.ENTRIES:
        raise CaseError(f"{table.place}: has more than the limit of {limits.ENTRIES:,} rows")
    if not table.rows:
        warn(f"{table.place}: has a header, but no rows below it")
    elif table.ends_in_totals():
        problems.append(
            f"{table.place}: row {table.rows[-1]}: looks like a row of totals; delete or rename it"
        )
        table.drop_last_row()
    texts = {k: table.texts(k) for k, path in paths.items() if path[0] in yaml_values.TEXT_KEYS}
    for k in [k for k in texts if paths[k][0].endswith("bus")]:
        # A program that holds bus numbers as floats writes 4.0 for bus 4.
        texts[k] = [re.sub(r"^(\d+)[.,]0$", r"\1", text) for text in texts[k]]
    numbers = Numbers(table, paths.keys() - texts.keys())
    names = next((texts[k] for k, path in paths.items() if path == ("name",)), None)
    defaulted: dict[str, list[int]] = {}
    for i, row in enumerate(table.rows):
        place = f"{table.place}: row {row}"
        asset = f"{place}: {table.section} {names[i]!r}" if names and names[i] else place
        keys: dict[str, object] = {}
        for k, path in paths.items():
            if (cell := table.columns[k][i]) == "":
                continue
            value: object = UNREADABLE
            with problems.gather(f"{asset}: {'.'.join(path)}"):
                value = texts[k][i] if k in texts else _value(cell, path, kind, numbers)
                if k not in texts and factors[k] != 1 and not is_percent(cell):
                    value = _converted(value, factors[k])
            if len(path) == 1 or value is UNREADABLE:
                keys[path[0]] = value
            elif isinstance(inner := keys.setdefault(path[0], {}), dict):
                inner[path[1]] = value
        for key, *_ in paths.values():
            if key not in keys and _has_own_default(kind, key, keys):
                defaulted.setdefault(key, []).append(row)
        yield place, keys
    for key, rows in defaulted.items():
        listed = ", ".join(map(str, rows[:8])) + (", …" if len(rows) > 8 else "")
        default = kind.model_fields[key].default
        shown = str(default).lower() if isinstance(default, bool | str) else as_text(_number_in(default))
        warn(f"{table.place}: row{'s' * (len(rows) > 1)} {listed}: {key}: is empty, and is taken as {shown}")


def _number_in(default: object) -> float:
    return _number_in(default[-1]) if isinstance(default, tuple) else float(str(default))


def _has_own_default(kind: type[Record], key: str, keys: dict[str, object]) -> bool:
    """Whether an empty cell would stand for a value, and not just for a key that does not apply."""
    field = kind.model_fields[key]
    if key in _NESTED_KEYS or (key in _POLYNOMIAL_KEYS and "cost_curve" in keys):
        return False
    if key in (*_BURN_KEYS, "startup_fuel") and (
        "fuel" not in keys or (key in _BURN_KEYS and "fuel_curve" in keys)
    ):
        return False
    # Marking only the rows where a thing holds is the usual way to fill in a yes-or-no column.
    return not field.is_required() and field.default not in (None, "") and field.default is not False


def _key_paths(table: Table, kind: type[Record], problems: Problems) -> dict[int, tuple[str, ...]]:
    """The key of each column: a word, or two for a header such as physics.model."""
    known = {folded(key): key for key in kind.model_fields}
    nested = {*_NESTED_KEYS, *(key for key, field in kind.model_fields.items() if is_sizable(field))}
    paths: dict[int, tuple[str, ...]] = {}
    for k, header in enumerate(table.header):
        name = split_unit(header)[0]
        if folded(name) not in known and folded(bare := units.named_in(header)[0]) in known:
            name = bare
        outer, _, inner = (part.strip() for part in name.partition("."))
        if not header:
            warn(f"{table.place}: {table.title(k)} has no header, and is not read")
        elif inner and known.get(folded(outer)) in nested:
            is_pollutant = folded(outer) == "emissions"
            paths[k] = (folded(outer), inner if is_pollutant else re.sub(r"[\s-]+", "_", inner.lower()))
        elif folded(name) in known:
            paths[k] = (known[folded(name)],)
        elif not _NOTES.fullmatch(folded(name)):
            hint = key_hint(name, kind.model_fields)
            hint += "." * (not hint.endswith("?")) + " To keep it as a note, begin its header with #"
            problems.append(f"{table.place}: {table.title(k)}: unknown key{hint}")
        if k in paths and header == name:  # the kw of a key such as stack_kw is its own
            table.units[k] = table.units[k].removeprefix(units.named_in(header)[1]).strip()
    given = list(paths.values())
    faults = [
        f"{table.place}: {'.'.join(path)}: is the header of more than one column"
        for path in dict.fromkeys(given)
        if given.count(path) > 1 or (len(path) > 1 and path[:1] in given)
    ]
    faults += [table.lacks(key) for key in kind.required_keys() if all(key != path[0] for path in given)]
    if faults:
        raise CaseError(*faults)
    return paths


def _factor(unit: str, path: tuple[str, ...], kind: type[Record]) -> Fraction:
    """Every key of an asset is in MW, MWh, hours and shares of 1, so a unit alone gives its factor."""
    if path[0] in yaml_values.TEXT_KEYS:  # the s of name(s) is no unit
        return Fraction(1)
    field, watts = kind.model_fields[path[0]], units.watts(unit)
    is_share = any(getattr(bound, "le", None) == 1 for bound in field.metadata)
    if unit.strip("()[] ") == "%" and is_share:
        return Fraction(1, 100)
    factor = units.factor(unit) if unit else None
    # Only a key that is known to be hourly: a plug-in's speed in m/s stays as it is.
    is_rate = path[0] in _HOURLY_KEYS and units.is_per_other_span(unit)
    is_scaled = is_rate or units.is_other_scale(unit) or units.counts_watts(unit) or units.is_time(unit)
    if factor == 1 or not is_scaled:
        return Fraction(1)
    if (is_duration := bool(_DURATION_KEY.fullmatch(path[0]))) != units.is_time(unit):
        raise CaseError(f"is in {unit}, but is {'a' if is_duration else 'no'} duration; change the unit")
    if _is_points(path[0], kind):
        fits = bool(watts and not watts.is_energy and path[0] not in (*_TIERS_KEYS, *_DEPTH_KEYS))
    else:
        is_counted = is_share or field.annotation in (int, bool) or quantity_of(field) == "switch"
        is_amount = units.is_money(path[0]) or path[0] in (*_BURN_KEYS, "max")
        fits = len(path) == 1 and not is_counted and not (watts and is_amount)
    if factor is None or not fits:
        fault = f"is in {unit}, but a case is in MW, MWh, hours and shares of 1"
        raise CaseError(f"{fault}; convert the numbers, and change the unit")
    return factor


def _is_points(key: str, kind: type[Record]) -> bool:
    """A fuel's emissions are plain numbers."""
    return key in _POINTS_KEYS and issubclass(kind, Asset)


def _converted(value: object, factor: Fraction) -> object:
    """Of a curve, the powers. The column that a series names has a unit of its own."""
    if isinstance(value, list):
        return [
            [_converted(entry[0], factor), *entry[1:]]
            if isinstance(entry, list) and entry
            else _converted(entry, factor)
            for entry in value
        ]
    if isinstance(value, dict) and "scale" in value:
        raise CaseError(
            "has a `scale`, to which the unit in its header may or may not apply; leave the unit out"
        )
    if isinstance(value, dict) and "max" in value:
        raise CaseError("is a size, with a cost for each MW or MWh; give it in those, and leave the unit out")
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(f"{value * factor.numerator / factor.denominator:.15g}")
    return value


def _value(cell: Cell, path: tuple[str, ...], kind: type[Record], numbers: Numbers) -> object:
    key, text, field = path[0], as_text(cell), kind.model_fields[path[0]]
    if text[0] in "[{":
        faults = Problems()
        value = yaml_values.parse(text, "in the cell", faults)
        faults.refuse()
        return value
    if field.default is None and len(path) == 1 and text.lower() in ("none", "-", "–"):
        return None
    if field.annotation is bool or quantity_of(field) == "switch":
        said = truth(cell)
        if said is not None:
            return said
        if field.annotation is bool:
            return numbers.read(cell) if numbers.is_number(cell) else text
    parts = [part.strip() for part in _LIST_SEPARATOR.split(text.rstrip("|; "))]
    if _is_points(key, kind) and (key not in _TIERS_KEYS or ":" in text):
        if any(part.count(":") != 1 for part in parts):
            raise CaseError(f"should be pairs written as in '2: 410 | 3.5: 690', not {text!r:.60}")
        return [[numbers.read(half.strip()) for half in part.split(":")] for part in parts]
    if (quantity_of(field) or key in _PER_UNIT_KEYS) and len(parts) > 1:
        return [numbers.read(part) for part in parts]
    if not numbers.is_number(cell):
        return {"model": text} if path == ("physics",) else text
    return numbers.read(cell)
