"""The numbers of one row of a table, converted to the units that their keys declare."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from isles_milp.errors import CaseError
from isles_milp.readers.conversion import CaseUnits, Conversion
from isles_milp.readers.headers import Percent
from isles_milp.readers.undeclared import assumed_factor, is_undeclared
from isles_milp.readers.unit_words import is_measure, read_term, terms
from isles_milp.system.key import Key, types_in
from isles_milp.system.record import UNREADABLE, Record, records_in
from isles_milp.system.size import is_sizable

KeyPath = tuple[str, ...]  # a key, or a key and one within it
_OF_A_SIZE = {
    "cost": "money/{}/year",
    "price": "money/{}",
    "replacement_price": "money/{}",
    "life_years": "year",
}
_TWO_UNITS = re.compile(r"\s*(?:[:;@→]|,\s|,(?!\d)|\bvs\b\.?)\s*")


def declared_at(kind: type[Record], path: KeyPath) -> Key:
    """A size's `min` and `max` are in the unit of its key. A key that is not known declares nothing."""
    field, key = kind.model_fields[path[0]], kind.declared(path[0])
    if is_sizable(field) and (unit := _OF_A_SIZE.get(path[-1]) if path[1:] else None):
        own = unit.format(key.unit).replace("//", "/").removesuffix("/")
        return Key(own, also=key.also and unit.format(key.also))
    if len(path) > 1 and (inner := records_in(field.annotation)):
        return next((one.declared(path[1]) for one in inner if path[1] in one.model_fields), Key())
    return key


def is_counted(kind: type[Record], key: str) -> bool:
    """Whether it is a count or a yes or no, beside which a header has remarks such as 0/1 and no unit."""
    is_whole = types_in(kind.model_fields[key].annotation) in ({int}, {bool})
    return (is_whole and not kind.declared(key).unit) or kind.series_keys().get(key) == "switch"


class UnitFault(CaseError):
    """A fault of a column's unit, which is told once and not for each row."""


@dataclass
class Converter:
    """For one cell. `entry` has the other keys of its asset, with its base converted already."""

    case: CaseUnits
    kind: type[Record]
    path: KeyPath
    entry: Mapping[str, object]
    doubts: list[str]
    is_stated: bool = False  # whether the unit is from the table's key `units`, where nothing is a remark

    def value(self, value: object, unit: str) -> object:
        try:
            return self._as_declared(value, unit)
        except UnitFault:
            may_assume = is_undeclared(self.kind, self.path[0]) and not self.is_stated
            if not may_assume or (factor := assumed_factor(unit, self.kind, self.path)) is None:
                raise
            return value if factor == 1 else self._as_assumed(value, factor)

    def _as_assumed(self, value: object, factor: Fraction) -> object:
        """Of a curve, the first number of each pair. The column that a series names has its own unit."""
        if isinstance(value, list):
            return [
                [self._as_assumed(one[0], factor), *one[1:]]
                if one and isinstance(one, list)
                else self._as_assumed(one, factor)
                for one in value
            ]
        if isinstance(value, dict) and value.keys() & {"scale", "max"}:
            raise CaseError(
                "has keys of its own, to which the unit in its header may not apply; leave it out"
            )
        if isinstance(value, bool | Percent) or not isinstance(value, int | float):
            return value
        assumption = "declares no unit, so it is taken to be in MW, MWh and hours"
        self.doubts.append(f"{self.path[0]} {assumption}, and is multiplied by {float(factor):g}")
        return self._number(value, Conversion(factor), Key())

    def _as_declared(self, value: object, unit: str) -> object:
        key = declared_at(self.kind, self.path)
        if is_counted(self.kind, self.path[0]) and not key.unit:
            # In a table of events, one `available (MW)` serves renewables and the switches of other assets.
            if (
                value not in (0, None)
                and not isinstance(value, bool | str)
                and unit != "MW"
                and is_measure(unit)
            ):
                raise UnitFault(f"is in {unit}, but {self.path[0]} has no unit; leave it out")
            return value
        if not isinstance(value, dict):
            return self._value(value, unit, key)
        if "column" in value:
            if "scale" in value and self._changes(unit, key):
                raise CaseError(
                    "has a `scale`, to which the unit in its header may or may not apply; leave it out"
                )
            self._value(str(value["column"]), unit, key)
            return value
        if "max" in value and is_sizable(self.kind.model_fields[self.path[0]]):
            if self._changes(unit, key):
                raise CaseError(
                    "is a size, with a cost for each MW or MWh; give it in those, and leave the unit out"
                )
            return value
        return {name: self._value(inner, unit, key) for name, inner in value.items()}

    def _changes(self, unit: str, key: Key) -> bool:
        return self._conversion(unit, key)[:2] != (1, 0)

    def _value(self, value: object, unit: str, key: Key) -> object:
        if isinstance(value, list):
            is_pairs = all(isinstance(pair, list) and len(pair) == 2 for pair in value)
            if key.against and is_pairs:
                return self._pairs(value, unit, key)
            return [self._value(one, unit, key) for one in value]
        if isinstance(value, str) and self.path[0] in self.kind.series_keys() and self._changes(unit, key):
            self.case.headed[value] = unit
        if isinstance(value, bool) or not isinstance(value, int | float):
            return value
        if isinstance(value, Percent):
            unit = _unit_of_a_share(unit, float(value))
        return self._number(float(value), self._conversion(unit, key), key) if unit else value

    def _pairs(self, pairs: list[list[object]], unit: str, key: Key) -> list[list[object]]:
        """A header may give the unit of the first numbers, of the second, or of both."""
        is_curve = key.against == self._base_unit(key)
        across = Key(key.against, base=key.base * is_curve)
        up = replace(key, against="", base=key.base * (not is_curve))
        first, *rest = _TWO_UNITS.split(unit, maxsplit=1)
        if rest and self._fits(first, across):
            second = rest[0]
        elif self._fits(unit, across) and is_measure(unit):
            first, second = unit, unit * (key.against == key.unit)
        else:
            first, second = "", unit
        xs = [self._value(x, first, across) for x, _ in pairs]
        specific = Key(re.sub("/h$", "/MWh", key.unit))
        if (
            is_curve
            and "money" not in key.unit
            and not self._fits(second, up)
            and self._fits(second, specific)
        ):
            self.doubts.append("is taken as the average at each output, and not as the increment")
            ys = [self._value(y, second, specific) for _, y in pairs]
            return [[x, _rounded(x * y) if _are_numbers(x, y) else y] for x, y in zip(xs, ys, strict=True)]  # type: ignore[operator]
        return [[x, self._value(y, second, up)] for x, (_, y) in zip(xs, pairs, strict=True)]

    def _base_unit(self, key: Key) -> str:
        return self.kind.declared(key.base).unit if key.base else ""

    def _fits(self, unit: str, key: Key) -> bool:
        try:
            self.case.conversion(unit, "", key, self.entry, self._base_unit(key))
        except CaseError:
            return False
        return True

    def _conversion(self, unit: str, key: Key) -> Conversion:
        try:
            found = self.case.conversion(unit, ".".join(self.path), key, self.entry, self._base_unit(key))
        except CaseError as error:
            raise UnitFault(*error.problems) from None
        self.doubts += found.doubts
        if found.remarks and self.is_stated:
            raise UnitFault(f"`units` says {unit}, but {found.remarks[0]!r} is no unit that is known")
        if found.remarks:
            self.doubts.append(
                f"{found.remarks[0]!r} is no unit that is known, so the numbers are read as they stand"
            )
        return found

    def _number(self, number: float, conversion: Conversion, key: Key) -> object:
        if conversion[:2] == (1, 0):
            return number
        factor = conversion.factor
        if conversion.base_power:
            base = self.entry.get(key.base, self.kind.model_fields[key.base].default)
            if base is UNREADABLE:
                return base
            if not _are_numbers(base) or not base or getattr(base, "is_open", False):
                raise CaseError(f"is given in terms of {key.base}, which has to be a number above 0 for that")
            factor *= Fraction(str(float(base))) ** conversion.base_power  # type: ignore[arg-type]
        number = number * factor.numerator / factor.denominator
        if conversion.hours != 1 and 0 < (lost := number * conversion.hours) <= 1:
            number = 1 - (1 - lost) ** float(1 / conversion.hours)
        return _rounded(number)


def _unit_of_a_share(unit: str, share: float) -> str:
    """For a cell that says per cent itself, and so has been divided by 100 already."""
    top, *below = terms(unit)
    if read_term(top, ask_pint=False).is_share or top in ("", "1"):
        return "/".join([re.sub(r"%|\bpu\b|^1?$", "share", top), *below])
    if below:
        raise CaseError(f"is {share * 100:g}%, but its column is in {unit}; keep to one unit")
    return "share"


def _are_numbers(*values: object) -> bool:
    return all(isinstance(x, int | float) and not isinstance(x, bool) and abs(x) < 1e300 for x in values)


def _rounded(number: float) -> float:
    """To the digits that were typed."""
    return float(f"{number:.15g}")
