"""A unit as people write it, in the names that pint knows, with the money and the shares that it lacks."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, reduce
from operator import mul, truediv
from typing import Any
from unicodedata import normalize

from isles_milp.readers.units import MULTIPLES, abbreviated, watts

MONEY = "money"
# What converts to nothing else. `heat` marks the MWh of a fuel, which are not those of the grid.
_APART = {MONEY, "start", "cycle", "period", "heat", "apparent"}


@dataclass(frozen=True)
class Unit:
    """`scale` times a product of powers, such as 1000 × money·MW⁻¹·hour⁻¹ for €/kWh."""

    powers: Mapping[str, int] = field(default_factory=dict)
    scale: Fraction = Fraction(1)
    is_share: bool = False
    currencies: tuple[str, ...] = ()
    unknown: tuple[str, ...] = ()  # the words that are no unit

    def __mul__(self, other: "Unit") -> "Unit":
        names = {**self.powers, **other.powers}
        powers = {name: n for name in names if (n := self.powers.get(name, 0) + other.powers.get(name, 0))}
        is_share = self.is_share or other.is_share or bool(names and not powers)
        words = self.currencies + other.currencies, self.unknown + other.unknown
        return Unit(powers, self.scale * other.scale, is_share, *words)

    def __pow__(self, n: int) -> "Unit":
        return replace(self, powers={name: n * m for name, m in self.powers.items()}, scale=self.scale**n)

    def __truediv__(self, other: "Unit") -> "Unit":
        return self * other**-1

    @property
    def is_empty(self) -> bool:
        return not self.powers and self.scale == 1 and not self.is_share

    def factor_to(self, other: "Unit") -> Fraction | None:
        """The factor that converts this unit to the other. None if the two measure different things."""
        ratio = self / other
        if not ratio.powers:
            return ratio.scale
        if any(name in _APART or name.startswith("'") for name in ratio.powers):
            return None
        amount = reduce(mul, (_registry().Quantity(1, name) ** n for name, n in ratio.powers.items()))
        if not amount.dimensionless:
            return None
        return ratio.scale * Fraction(f"{amount.m_as(''):.15g}").limit_denominator(10**13)


def stem(word: str) -> str:
    return word.casefold().removesuffix("s")


def own_unit(word: str) -> Unit:
    """For a word such as `drum`, which converts only to itself."""
    return Unit({repr(stem(word)): 1})


def _of(name: str = "", scale: Fraction | int | str = 1) -> Unit:
    return Unit({name: 1} if name else {}, Fraction(scale))


HOUR, YEAR, APPARENT = _of("hour"), _of("common_year"), _of("apparent")
SHARE = Unit(is_share=True)
# In any letter case. Only what pint lacks, or would take for something else, and the keys' own units.
_SPELLINGS = {
    "s|secs?|seconds?": _of("hour", Fraction(1, 3600)),
    "mins?|minut(?:es?|en|os?|i)|мин": _of("hour", Fraction(1, 60)),
    "h|hrs?|hours?|std|horas?|heures?|ч|час|時間|小时|小時": HOUR,
    "d|days?|daily|tage?|d[ií]as?|jours?": _of("hour", 24),
    "wks?|weeks?": _of("hour", 168),
    "mo|months?": _of("common_year", Fraction(1, 12)),
    "(?-i:a)|y|yrs?|years?|annum|年": YEAR,
    "starts?|startups?|stops?|shutdowns?": _of("start"),
    "cycles?": _of("cycle"),
    "periods?|intervals?|(?:time)?steps?|slots?": _of("period"),
    "%": replace(SHARE, scale=Fraction(1, 100)),
    "‰": replace(SHARE, scale=Fraction(1, 1000)),
    "pu|share|fraction|ratio|cf": SHARE,
    "kgs?|кг": _of("kg"),
    "g|grs?|gms?|gram(?:me)?s?|г": _of("kg", "0.001"),
    "(?-i:Mt)": _of("metric_ton"),
    "m?t|tonnes?|т|吨|噸": _of("kg", 1000),
    "kt|ktonnes?": _of("kg", 10**6),
    "tons?": _of("tonne"),
    "lbs?": _of("pound"),
    "l|ltr?s?|lit(?:er|re|ro)s?|л|升|公升": _of("liter"),
    "kl|公秉": _of("liter", 1000),
    "gals?|gallons?": _of("gallon"),
    "usgal": _of("US_liquid_gallon"),
    "impgal|igal": _of("imperial_gallon"),
    "bbls?|barrels?": _of("oil_barrel"),
    "[ns]m|(?-i:m)": _of("meter"),  # also of Nm³ and Sm³
    **{f"{prefix}j": _of("joule", 1000**n) for n, prefix in enumerate("kmgt", 1)},
    "btu": _of("Btu_it"),
    "mmbtu|dth": _of("Btu_it", 10**6),
    "mbtu": own_unit("MBtu"),  # a thousand to some, and a million to others
    "th": _of("heat"),
    "amps?|amperes?": _of("ampere"),
    "hz": _of("hertz"),
    "(?-i:MU)": Unit({"MW": 1, "hour": 1}, Fraction(1000)),  # India's million units
    "money|currency": _of(MONEY),
    "c|cts?|cents?|cent[aei]\\w+|pence|gbx|[oöø]re|paise|sen|snt|rappen|коп|¢": _of(MONEY, "0.01"),
    "(?-i:p|US¢|GBp|USc|ZAc)": _of(MONEY, "0.01"),
    "mills": _of(MONEY, "0.001"),
    **{words: _of(scale=scale) for words, scale in MULTIPLES.items()},
    "(?-i:k)": _of(scale=1000),
    # What qualifies a unit, and leaves it as it is.
    "in|of|ac|dc|el?|elec|avg|average|mean|net|gross|each|units?|rated|rating|nominal|nameplate|installed|"
    "capacity|mcr|max|pmax|pnom|soc|real|on|off|running|hot|warm|cold|output|us|co2e?q?|nox|so[2x]": Unit(),
}
_CURRENCIES = {"€|euros?": "EUR", "£": "GBP", r"\$|dollars?": "$", "¥|yen|yuan|円|元": "¥"}
_SIGNS = "$€£¥₹₱₩₽₦₺₫฿₪"
_CURRENCY = re.compile(
    rf"(?P<before>[kKM]|T(?=€|EUR|CHF)|ct?|)"
    rf"(?P<name>[A-Z]{{0,3}}[{_SIGNS}]|(?i:eur|usd|gbp|euros?|dollars?|yen|yuan|"
    r"r[sp]|kr|руб|円|元)|(?P<code>[A-Z]{3}))(?P<after>[kKMm]|ct?|cents?|)"
)
_LETTERS = {"": 1, "k": 1000, "t": 1000, "m": 10**6}
_PHRASES = {
    r"per ?cent(?:age)?|\bpct\b": "%",
    r"^per[ -]unit$|\bp\.u\b\.?|^0 ?(?:-|–|\.\.|to) ?1$": "pu",
    r"\bp[ -]?(?:max|nom)\b|\bfull[ -]load": "pmax",
    r"\b(start|shut)[ -](up|down)": r"\1\2",
    r"\bhalf[ -]?hour|\bhh\b": "30 min",
    r"\bquarter[ -]?hour": "15 min",
    r"\bp\.a\b\.?": "/a",
    r"\b(us|imp)(?:erial|\.)? gal(?:lon)?s?": r"\1gal",
    r"\bmetric tons?": "t",
    r"(w|wh)[ -]?(?:th|thermal|fuel|t)\b": r"\1 th",
    r"(w|wh)[ -]?(?:p|peak|ac|dc|el?)\b": r"\1",
    r"(?<=w)(s|sec|min|yr?|a|d)\b|(?<=va)([sh])\b": r" \1\2",
    r"(?<=[gt])(?=co2|nox|so[2x])": " ",
    r"\b([kmg]) (wh?)\b": r"\1\2",
    r"\blph\b": "L/h",
    r"\bgph\b": "gal/h",
    r"^(hot|warm|cold) starts?\b|\bday[ -]ahead": "",
    r" \^": "^",
    r"\b(?:per|por|pro|par|je|every)\b": "/",
}
# At the end of a header, and with nothing to be counted per.
_ALSO_A_WORD = re.compile(
    r"(?:min|start\w*|stop\w*|shut\w*|share|ratio|cf|cycles?|periods?|steps?|[acdmpy])\b(?! ?/| per )", re.I
)
_TOKEN = re.compile(
    rf"(?P<many>(?:[x×*] ?10|10(?=\^)|1e)\^?\d+|(?<![\d.])(?:[x×] ?)?1?0?(?:[,'’ ]?000)+s?(?![\d.]))"
    rf"|(?P<number>\d+(?:\.\d+)?)|(?P<word>[%‰]|(?i:co2e?q?|so2)|[万萬千億亿]|(?:[^\W\d]|[¢{_SIGNS}])+)"
    r"(?:\^?(?P<power>[-−]1|[23])(?!\d))?"
)


def terms(text: str) -> list[str]:
    """What is counted, and then each thing that it is counted per."""
    text = normalize("NFKC", re.sub("(?=[⁰¹²³⁴⁵⁶⁻])(?<!⁻)", "^", text))
    text = " ".join(re.sub(r"[()[\]_]", " ", abbreviated(text)).split())
    text = re.sub(r"^(.+) \1$", r"\1", text)  # a header, and the row below it, may both give the unit
    for phrase, plain in _PHRASES.items():
        text = re.sub(phrase, plain, text, flags=re.I)
    return [term.strip() for term in text.split("/")]


def read_term(
    term: str,
    is_below: bool = False,
    *,
    own: Mapping[str, Unit] = {},
    ask_pint: bool = True,
    codes: bool = False,
) -> Unit:
    """One of `terms`. `own` has the words that only this key knows, by their `stem`.

    With `codes`, any three capitals are a currency.
    """
    unit = Unit()
    for token in _TOKEN.finditer(term):
        if many := token["many"]:
            exponent = re.search(r"[\^e](\d\d?)$", many)
            one = _of(scale=10 ** min(int(exponent[1]) if exponent else many.count("0"), 30))
        elif number := token["number"]:
            is_idle = number == "1" or re.fullmatch(r"(19|20)\d\d", number)  # the year of its prices
            counts = is_below and float(number) and len(number) < 9 and re.search(r"\d\W?[^\W\d]", term)
            one = Unit() if is_idle else _of(scale=number) if counts else Unit(unknown=(number,))
        else:
            one = _word(token["word"], own, ask_pint, codes) ** int((token["power"] or "1").replace("−", "-"))
        unit *= one
    # `euro cents` is money once.
    return replace(unit, powers={**unit.powers, MONEY: 1}) if unit.powers.get(MONEY, 0) > 1 else unit


def is_unit(text: str) -> bool:
    """Whether it is made of units alone, as the end of a header may be."""
    top, *below = terms(text)
    found = [read_term(top, ask_pint=False, codes=bool(below) and " " not in top)]
    found += [read_term(term, True, ask_pint=False) for term in below]
    return not any(term.unknown for term in found) and not all(term.is_empty for term in found)


def unit_at_end(header: str, is_duration: bool = False) -> str:
    """The ct/kWh of `Energy price ct/kWh`, and of `price_ct_kwh`. Not the Min of `P Min`, for a power."""
    words = re.split(r"[\s_]+|(?=%)", header[:200].strip())
    for start in range(1, len(words)):
        tail = " ".join(words[start:])
        is_word = _ALSO_A_WORD.match(tail) and not (is_duration and tail.lower() == "min")
        if not is_word and is_unit(tail):
            is_price = MONEY in read_term(words[start], ask_pint=False).powers and len(terms(tail)) == 1
            return re.sub(r"(?i) (?=[km]wh$)", "/", tail) if is_price else tail
    return ""


def is_measure(text: str) -> bool:
    """Whether it is surely a unit of power, energy or time or a percentage, and no remark such as `T/F`."""
    whole = reduce(truediv, (read_term(term, ask_pint=False) for term in terms(text)))
    return (
        not whole.unknown and bool(whole.powers.keys() & {"MW", "hour"} or whole.is_share) and text != "0-1"
    )


def _word(word: str, own: Mapping[str, Unit], ask_pint: bool, codes: bool) -> Unit:
    if (name := stem(word)) in own:
        return own[name]
    if power := watts(word):
        return Unit({"MW": 1} | ({"hour": 1} if power.is_energy else {}), power.factor)
    if apparent := re.fullmatch("([kmg]?)var?", word, re.I):
        return _word(apparent[1] + "W", {}, False, False) * APPARENT
    for spellings, unit in _SPELLINGS.items():
        if re.fullmatch(spellings, word, re.I):
            return unit
    money = _CURRENCY.fullmatch(word)
    if money and (codes or not money["code"]):
        scale = _LETTERS.get((money["before"] or money["after"]).lower(), Fraction(1, 100))
        return replace(_of(MONEY, scale), currencies=(currency_of(money["name"]),))
    return _of(word) if ask_pint and _is_in_pint(word) else Unit(unknown=(word,))


def currency_of(name: str) -> str:
    """Its code, or the sign that several currencies share."""
    known = (code for spellings, code in _CURRENCIES.items() if re.fullmatch(spellings, name, re.I))
    return next(known, "$" if name.endswith("$") else name.upper())


def are_different(currencies: Collection[str]) -> bool:
    """Only where that is sure, which it is not of $ and AUD."""
    are_codes = all(re.fullmatch("[A-Z]{3}", name) for name in currencies)
    clash = {"EUR", "GBP"} & {*currencies} and {"$", "¥"} & {*currencies}
    return len({*currencies}) > 1 and bool(are_codes or clash)


def _is_in_pint(word: str) -> bool:
    """As a unit that a factor converts, which degrees Celsius and decibels are not."""
    registry = _registry()
    for _, name, _ in registry.parse_unit_name(word)[:1]:
        zero = registry.Quantity(0.0, name)
        return bool(not zero.dimensionless and zero.to_base_units().magnitude == 0)
    return False


@cache
def _registry() -> Any:
    import pint  # takes half a second, which only a unit that needs it should cost

    return pint.UnitRegistry()
