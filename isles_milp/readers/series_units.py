"""The unit of a column of series, and the factor that takes it to the unit of the keys that name it."""

import re
from collections.abc import Mapping
from contextlib import suppress
from math import isclose

import numpy as np

from isles_milp.errors import CaseError
from isles_milp.readers import units
from isles_milp.readers.conversion import CaseUnits, Conversion
from isles_milp.readers.headers import folded, is_percent, split_unit
from isles_milp.readers.problems import warn
from isles_milp.readers.series_columns import AS_IT_IS, SeriesColumn
from isles_milp.readers.tables import Table
from isles_milp.readers.undeclared import assumed_factor, is_undeclared
from isles_milp.readers.unit_words import MONEY, is_measure, read_term, terms, unit_at_end
from isles_milp.readers.units import Watts
from isles_milp.readers.uses import SeriesKey
from isles_milp.system.case import Case
from isles_milp.system.key import Key
from isles_milp.system.wording import errors_at

_POWERS = ("MW", "MWh/h")
_ENERGY = Key("MWh/period", also="MWh")
_SURELY_A_UNIT = re.compile(r"\b[kmgt]?(w|va)h?\b|[%/]", re.I)


def settle_unit(table: Table, name: str, column: SeriesColumn, stated: Mapping[int, str]) -> None:
    """Give a column its unit, which `stated` may hold from the table's key."""
    k, use, header = column.index, column.use, table.header[column.index]
    place, keys, is_stated = table.above(k), use.keys if use else (), k in stated
    is_power = use is None or use.quantity == "power"
    if table.is_own or (stated.get(k) == "MW" and not is_power):
        return
    column.unit = unit = stated.get(k) or table.unit(k, shared=use is not None and is_power)
    may_be_watts = is_power and (is_stated or not units.is_money(header))
    if may_be_watts and (watts := units.watts(unit)) and all(key.declared.unit in _POWERS for key in keys):
        column.watts = watts
        is_size = not is_stated and re.search(rf"[\s_][\d.]+[\s_]{re.escape(unit)}$", header)
        if use and is_size and watts.factor != 1:
            advice = table.setting(units={header: "MW"})
            warn(f"{place}: is read as {unit}; if that is only the plant's size, say {advice}")
    elif use and use.quantity == "switch":
        if unit != "MW" and is_measure(unit) and not any(map(is_percent, table.columns[k])):
            raise CaseError(f"{place}: is in {unit}, but is used as a switch of 0 and 1; leave the unit out")
    elif keys:
        # A case that names the column with its unit has seen that unit.
        spelt = f"{header} {units.abbreviated(header)}".replace("_per_", "/")
        is_seen = folded(name) == folded(header) and unit in spelt
        unit = unit if is_stated else _unit_meant(table, column, is_power)
        found = {
            _stated(place, unit, key) if is_stated else _headed(place, unit, key, is_seen) for key in keys
        }
        if len(found) > 1:
            fault = f"is in {unit}, which the keys that name it would convert in different ways"
            raise CaseError(f"{place}: {fault}; give each a column of its own, or each a `scale`")
        column.watts = found.pop()
        if not unit and (above := keys[0].case.headed.get(name)):
            warn(f"{place}: gives no unit, and is not read in the {above} of the header that names it")
        elif not unit and is_power and table.noted_unit and all(key.scale is None for key in keys):
            advice = table.setting(units={header: table.noted_unit})
            warn(f"{place}: gives no unit, and is read as MW; if it is in a note's unit, say {advice}")
    elif may_be_watts and re.search("[kmgt]w", units.abbreviated(unit), re.I):
        with suppress(CaseError):  # no key names it yet, but a power may be named later
            column.watts = _converted(unit, SeriesKey(CaseUnits(), Case, "load", {}))[0]


def _unit_meant(table: Table, column: SeriesColumn, is_power: bool) -> str:
    """With what the cells or the rest of the header add. Cells in per cent are shares already."""
    unit, header, cells = column.unit, table.as_in_file(column.index), table.columns[column.index]
    if not split_unit(header)[1] and unit == units.named_in(header)[1]:
        last = unit_at_end(header)
        top = read_term(terms(last)[0], ask_pint=False, codes=True)
        # Among the names of series, only these are sure to be units.
        if (not unit and (top.is_share or "joule" in top.powers)) if is_power else MONEY in top.powers:
            unit = "/".join(terms(last))
    if "%" in unit and any(are_shares := list(map(is_percent, cells))):
        column.values[~np.array(are_shares)] /= 100
        return unit.replace("%", "share")
    return unit or "share" * is_percent(cells[0])


def _stated(place: str, unit: str, key: SeriesKey) -> Watts:
    with errors_at(place):
        watts, found = _converted(unit, key)
    if found.remarks:
        raise CaseError(f"{place}: `units` says {unit}, but {found.remarks[0]!r} is no unit that is known")
    _doubt(place, unit, *found.doubts)
    return watts


def _headed(place: str, unit: str, key: SeriesKey, is_seen: bool) -> Watts:
    """A `scale` is taken to be there for the unit, unless that is plain watts."""
    try:
        watts, found = _converted(unit, key)
    except CaseError:
        _unconverted(place, unit, key, is_seen)
        return AS_IT_IS
    if watts != AS_IT_IS and key.scale is not None:
        if watts.is_energy or not isinstance(key.scale, int | float) or not isclose(key.scale, watts.factor):
            _doubt(place, unit, "is not converted, so see that its `scale` allows for that")
        return AS_IT_IS
    if watts != AS_IT_IS and unit.startswith("/"):  # price_per_kWh may be in cents
        _unconverted(place, f"money per {unit[1:]}", key, is_seen)
        return AS_IT_IS
    is_size = found.remarks and re.fullmatch(r"(10+|0\.0*1) ?MW", unit)
    _doubt(place, unit, *found.doubts, *["its number is taken for the plant's size"] * bool(is_size))
    return watts


def _unconverted(place: str, unit: str, key: SeriesKey, is_seen: bool) -> None:
    """An error, unless the numbers may well be meant as they stand."""
    stands = is_undeclared(key.kind, key.name) and assumed_factor(unit, key.kind, (key.name,)) == 1
    has_unit = key.declared.unit and not stands
    expected = f"is in {key.declared.shown}" if has_unit else "declares no unit"
    fault = f"{place}: is in {unit}, but {key.name} {expected}"
    is_sure = _SURELY_A_UNIT.search("/".join(terms(unit)))
    words = read_term(unit, ask_pint=False)
    if not is_sure and not words.powers and read_term(unit).unknown:
        return  # such as Site A
    may_be_a_name = not is_sure and words.unknown
    if key.scale is not None:
        if "%" in unit:
            warn(f"{place}: is in {unit}, and 50 is read as 50; see that its `scale` allows for that")
    elif is_seen or may_be_a_name or not has_unit or terms(unit) in (["pu"], ["share"]):
        warn(f"{fault}; it is read as it stands, and a `scale` converts it")
    else:
        raise CaseError(f"{fault}; convert the numbers, or name it with a `scale`")


def _doubt(place: str, unit: str, *doubts: str) -> None:
    if doubts:
        warn(f"{place}: is in {unit}: {'; '.join(doubts)}")


def _converted(unit: str, key: SeriesKey) -> tuple[Watts, Conversion]:
    """A power may also be given as the energy of each period."""
    if key.declared.unit in _POWERS:
        with suppress(CaseError):
            energy = key.case.conversion(unit, key.name, _ENERGY, key.entry)
            if energy.is_measured:
                return Watts(energy.factor, is_energy=True), energy
    found = key.case.conversion(unit, key.name, key.declared, key.entry)
    return Watts(found.factor, is_energy=False) if found.factor != 1 else AS_IT_IS, found
