"""From the unit that a table gives a column to the one that its key declares."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache, reduce
from operator import truediv
from typing import NamedTuple

from isles_milp.errors import CaseError
from isles_milp.readers.unit_words import (
    APPARENT,
    HOUR,
    MONEY,
    SHARE,
    YEAR,
    Unit,
    are_different,
    currency_of,
    own_unit,
    read_term,
    stem,
    terms,
)
from isles_milp.readers.units import watts
from isles_milp.system.key import ANY_UNIT, FUEL, Key

_OF_A_FUEL = ("fuel", "th", "lhv", "hhv")  # words that may follow a fuel's unit
_TAKEN_AS = {
    "gallon": "a gallon as the US one",
    "tonne": "a ton as 1,000 kg",
    "metric_ton": "Mt as one tonne, and not as a million",
}
_NO_PRICE_IS_FOR = re.compile("g|ml|btu|kj|kcal", re.I)


class Conversion(NamedTuple):
    """A number is multiplied by `factor`, and by the key's base to the power `base_power`."""

    factor: Fraction = Fraction(1)
    base_power: int = 0
    doubts: tuple[str, ...] = ()  # what had to be assumed
    remarks: tuple[str, ...] = ()  # the words that are no unit, beside a unit that changes nothing
    hours: Fraction = Fraction(1)  # the span over which a share that compounds is given
    is_measured: bool = False  # whether there was a unit, and not just a remark


class _Wanted(NamedTuple):
    """The key of one entry, with all that its unit depends on."""

    name: str
    key: Key
    base_unit: str
    fuel: str
    counted_in: str  # the fuel's unit
    currency: str
    is_multiplied: bool  # whether the entry gives the key that `times` names


@dataclass
class CaseUnits:
    """What the units of a case's keys depend on."""

    currency: str = ""
    fuels: dict[str, str] = field(default_factory=dict)  # the unit of each, or "" while nothing has named one
    headed: dict[str, str] = field(default_factory=dict)  # columns of series named under a header with a unit

    def add_fuel(self, keys: Mapping[str, object]) -> None:
        self.fuels.setdefault(str(keys.get("name")), str(keys.get("unit") or ""))

    def conversion(
        self, unit: str, name: str, key: Key, entry: Mapping[str, object], base_unit: str = ""
    ) -> Conversion:
        """For the key `name` of an entry. Its base counts only if that has a unit."""
        doubts: list[str] = []
        fuel = counted_in = ""
        if named := FUEL.search(key.unit):
            fuel = str(entry.get(named[1]) or "")
            is_pollutant = key.unit == named[0] and fuel not in self.fuels
            counted_in = "kg" if is_pollutant else self.fuels.get(fuel, "")
            if not counted_in:  # then the first header to name one gives the fuel its unit
                counted_in = self.fuels[fuel] = _amount_in(unit, is_below=named.start() > 0)
                if _NO_PRICE_IS_FOR.fullmatch(counted_in):
                    doubts.append(
                        f"fuel {fuel!r} has no `unit`, so its price is taken to be for one {counted_in}"
                    )
        is_multiplied = bool(key.times and entry.get(key.times) is not None)
        wanted = _Wanted(name, key, base_unit, fuel, counted_in, self.currency, is_multiplied)
        found, currencies = _convert_or_shorten(unit, wanted)
        if "RP" in currencies and self.currency.upper() not in ("IDR", "RP"):
            doubts.append("takes Rp for rupiah, and not for the Rappen of a franc")
        self.currency = self.currency or next(iter(currencies), "")
        if are_different([currency_of(self.currency), *currencies]):
            doubts.append(f"other costs are in {self.currency}, and no currency is converted")
        return found._replace(doubts=(*found.doubts, *doubts))


def _amount_in(unit: str, is_below: bool) -> str:
    """The L of L/h, or with `is_below` of €/L. Nothing for a remark, a share, money or a time."""
    term = [*terms(unit), ""][is_below]
    amount = read_term(term, is_below)
    is_remark = not amount.powers and (len(terms(unit)) == 1 or not amount.unknown)
    return "" if is_remark or MONEY in amount.powers or amount.powers == HOUR.powers else term


@lru_cache(maxsize=1000)
def _convert_or_shorten(text: str, wanted: _Wanted) -> tuple[Conversion, tuple[str, ...]]:
    """A remark may follow a unit, as in `kW at 30 °C` or `€/kWh, with tax`."""
    try:
        return _convert(text, wanted)
    except CaseError:
        for gap in reversed([*re.finditer(r"(?<!\bper),? +(?![^/]*(?:/|\bper\b))", text[:100])]):
            head, tail = text[: gap.start()], text[gap.end() :]
            is_remark = "," in gap[0] or tail[:1].isdigit() or read_term(tail, ask_pint=False).unknown
            with suppress(CaseError):
                found, currencies = _convert(head, wanted)
                is_plain = found.is_measured and not (found.remarks or found.base_power or "%" in head)
                if is_remark and is_plain:
                    return found._replace(doubts=(*found.doubts, f"takes {tail!r} for a remark")), currencies
        raise


def _convert(text: str, wanted: _Wanted) -> tuple[Conversion, tuple[str, ...]]:
    """The conversion, and the currencies that the unit names."""
    key = wanted.key
    shown = FUEL.sub(lambda _: wanted.counted_in or "the fuel's unit", key.unit)
    if not text or text == shown or (key.unit == ANY_UNIT and len(terms(text)) == 1):
        return Conversion(is_measured=bool(text)), ()
    declared = _declared(key.unit, wanted.counted_in)
    own = _own_words(wanted, declared)
    # Above seconds, H is the inertia constant. Pint knows no currency, and would take R for something else.
    top, *below = terms(re.sub(r"\bH\b", "", text) if key.unit == "s" else text)
    is_money = MONEY in declared[0].powers
    given = [read_term(top, own=own, ask_pint=not is_money, codes=is_money)]
    given += [read_term(term, True, own=own) for term in below]
    doubts = _complete(given, declared, top)
    whole = reduce(truediv, given)
    is_per_unknown = "," not in text and any(term.unknown and term.is_empty for term in given[1:])
    if re.fullmatch("[abc]", text) and is_money:  # the coefficients of a cost
        return Conversion(remarks=(text,)), ()
    if whole.is_empty and not is_per_unknown:
        return Conversion(remarks=whole.unknown), ()
    if not (key.unit or key.also or (whole.is_share and whole.scale == 1 and not whole.powers)):
        raise CaseError(f"is in {text}, but {wanted.name} declares no unit to convert that to; leave it out")
    advice = "multiply them by the power factor" if "apparent" in whole.powers else "convert the numbers"
    readings = () if is_per_unknown else _readings(text, given, declared, wanted)
    for reading, target, base_power, doubt in readings:
        factor, left = reading.factor_to(target), (reading / target).powers
        # A running cost or a ramp cannot be spread over a month, as an amount of energy can.
        is_spread = "common_year" in left and not (key.compounds or re.search("^MWh|year", key.unit))
        if factor is None or is_spread or (whole.unknown and (factor != 1 or base_power)):
            continue
        doubts += [*doubt, *(f"takes {what}" for word, what in _TAKEN_AS.items() if word in left)]
        # Three capitals by themselves may be no currency, and beside one they are not.
        is_name = len(given) == 1 and read_term(text, ask_pint=False).unknown
        currencies = () if is_name else whole.currencies[-1:]
        hours = given[0].scale / factor if key.compounds else Fraction(1)
        return Conversion(factor, base_power, tuple(doubts), whole.unknown, hours, True), currencies
    expected = f"is in {shown}" if key.unit else "is a plain number"
    raise CaseError(f"is in {text}, but {wanted.name} {expected}; {advice}, and change the unit")


def _own_words(wanted: _Wanted, declared: list[Unit]) -> dict[str, Unit]:
    """Those that mean something for this key alone: its fuel's name, an odd unit, the case's currency."""
    own: dict[str, Unit] = {}
    if wanted.key.fuel_key:
        names = read_term(wanted.fuel.lower(), ask_pint=False).unknown
        own |= {stem(word): Unit() for word in (*_OF_A_FUEL, *names)}
    if read_term(wanted.currency, ask_pint=False, codes=True).unknown:
        own[stem(wanted.currency)] = read_term(MONEY)
    return own | {
        name.strip("'"): Unit({name: 1}) for term in declared for name in term.powers if name[0] == "'"
    }


def _declared(unit: str, counted_in: str = "") -> list[Unit]:
    """The terms of a key's unit. One that nobody knows, such as `drum`, is a unit of its own."""
    found = []
    for k, term in enumerate(unit.split("/")):
        is_fuel = FUEL.fullmatch(term)
        text = terms((counted_in or "amount") if is_fuel else term)[0]
        one = read_term(text, k > 0 or bool(is_fuel), own=dict.fromkeys(_OF_A_FUEL, Unit()))
        found.append(one if one.powers else reduce(Unit.__mul__, map(own_unit, one.unknown), one))
    return [replace(term, unknown=()) for term in found]


def _complete(given: list[Unit], declared: list[Unit], first: str) -> list[str]:
    """Fill in what is counted, for a unit such as `per kWh` or `tala/kWh`. Returns what that assumes."""
    top = given[0]
    if len(given) == 1 or top.powers or top.is_share or first == "1":
        return []
    if not top.unknown:
        given[0] = top * declared[0]
    elif MONEY in declared[0].powers and len(top.unknown) == 1 and top.unknown[0].isalpha():
        given[0] = replace(top, unknown=()) * declared[0]
        return [f"takes {top.unknown[0]} for the case's currency, and not for a part of it"]
    return []


def _readings(
    text: str, given: list[Unit], declared: list[Unit], wanted: _Wanted
) -> Iterator[tuple[Unit, Unit, int, list[str]]]:
    """What a unit may mean, likeliest first: itself, the key's, the power of the base, and the doubts."""
    key, whole, target = wanted.key, reduce(truediv, given), reduce(truediv, declared)
    if given[0].is_share and key.fuel_key:
        return  # an efficiency is no amount of fuel
    for word in ("start", "cycle"):  # these go without saying
        if word not in whole.powers:
            target = replace(target, powers={name: n for name, n in target.powers.items() if name != word})
    yield whole, target, 0, []
    if key.also:
        yield whole, reduce(truediv, _declared(key.also, wanted.counted_in)), 0, []
    if wanted.is_multiplied:
        yield whole, SHARE, 0, []
    if MONEY in declared[0].powers and whole.scale == 1:
        # A currency alone. But in India, a price per unit is for a kWh.
        yield whole, declared[0], 0, [f"is read as {key.shown}"] * (len(given) > 1 and not key.fuel_key)
        if watts(text):
            yield declared[0] / whole, target, 0, []  # as in price_MWh
    readings: list[tuple[Unit, int, list[str]]] = [(whole, 0, [])]
    base = reduce(truediv, _declared(wanted.base_unit))
    if base.powers and not (base == HOUR and len(given) == 1):  # kW for an energy is likelier a mistake
        # pu may be on the system's base, and a standing cost per MWh may be the cost of output.
        top, *below = terms(text)
        is_unclear = "pu" in top.split() or any(per.is_energy for per in map(watts, below) if per)
        doubts = [f"is multiplied by {key.base}"] * is_unclear
        readings.append((whole * base, 1, doubts))
        yield whole * base, target, 1, doubts
        yield whole / base, target, -1, []
    is_hourly = any("hour" in term.powers for term in declared[1:])
    if is_hourly and not any(term.powers.keys() & {"hour", "common_year"} for term in given[1:]):
        for reading, power, doubts in readings:
            yield reading / HOUR, target, power, [*doubts, "is taken to be for each hour"]
    if whole.scale == 1:  # the number is the same either way, so the header is the likelier mistake
        if (watts(text) and watts(key.unit)) or text.lower() == "per unit":
            yield target, target, 0, [f"is read as {key.unit}"]
        yield whole / APPARENT, target, 0, ["is read at a power factor of 1"]
        if key.unit.endswith("/year"):
            yield whole / YEAR, target, 0, ["is taken to be for each year"]
