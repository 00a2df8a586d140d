"""Find the unit that a table gives a column: in its header, or in a note."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple
from unicodedata import normalize

_PREFIXES = {"": Fraction(1, 10**6), "k": Fraction(1, 1000), "m": Fraction(1), "g": Fraction(1000)}
MULTIPLES = {
    "thousands?|tsd|tausend|тыс|千|천": 10**3,
    "万|萬|만": 10**4,
    "lakhs?": 10**5,
    "millions?|mio|mn|млн|百万|百萬": 10**6,
    "crores?": 10**7,
    "億|亿": 10**8,
    "billions?|bn|mrd": 10**9,
}
_MULTIPLE = rf"(?:{'|'.join(MULTIPLES)}|['’]000|x ?1000)"
# Longer spellings come before those that they hold.
_IN_OTHER_SCRIPTS = {
    "kW": r"\bквт|千瓦|瓩|キロワット|킬로와트|كيلو ?وا[طت]|กิโลวัตต์",
    "MW": r"\bмвт|兆瓦|メガワット|메가와트|مي[جغ]ا ?وا[طت]|เมกะวัตต์",
    "GW": r"\bгвт|吉瓦",
    "W": r"\bвт(?=ч?\b)",
    "kVA": r"\bкв[·.]?а\b|千伏安",
    "MVA": r"\bмв[·.]?а\b|兆伏安",
    "kWh": r"(?<=[(（\[/千万萬])度|^度$",
    "h": r"(?<=W)[ ·⋅*.-]?(?:час\b|ч\b|小?[时時]|시|ساعة)",
}
OTHER_BRACKETS = str.maketrans("（）［］【】{}", "()[][]()")
_WATTS = r"[kmgt]?wh?"
_HOURS = r"hours?|hrs?|stunden?|horas?|heures?|uur"
_SPELT_OUT = re.compile(
    r"(?<![a-z])(?:(?P<prefix>kilo|quilo|k|mega|giga)[ _-]?(?:watts?|vatios?)|watts"
    rf"|watt(?=[ _-]?(?:{_HOURS}))|(?<=[(\[])watt(?=[)\]]))(?P<hours>[ _-]?(?:{_HOURS}))?(?![a-z])",
    re.I,
)
# Such as kWhr, kW·h, kWe and kWac.
_HALF_SPELT = re.compile(
    r"(?<![a-z])(?-i:e)?([kmg]w)(?:[ ·⋅*-]?(h)(?:rs?|ours?)?)?(?:el?|ac|dc)?(?![a-z\d])", re.I
)
_IN_BRACKETS = re.compile(rf"\s*[(\[]([^()[\]]*(?<![a-z\d]){_WATTS}(?![a-z])[^()[\]]*)[)\]].*", re.I | re.S)
# A word of its own, or in its proper letter case at the end of another. W and GW count only at the end.
# LOADKW counts, but no shorter word does, since BHKW is German for a kind of plant.
_AS_A_WORD = re.compile(
    r"(?:(?:[\s_]+in)?[\s_,.:-]+|^|(?P<per>[\s_]per[\s_]|\s*/\s*))"
    rf"(?P<unit>(?:{_MULTIPLE}[\s_.]*)?(?:[km]wh?|[km]va[rh]?|(?-i:G?Wh))(?![a-z\d])"
    r"(?:(?:/|[\s_]per[\s_])\w+)?|(?-i:kWh?(?=\d+$|[A-Z][a-z]))|(?:g?wh?|twh)$)"
    r"|(?P<joined>(?:(?-i:(?<=[a-z])[kKMG]Wh?)|(?<=[a-z])[km]wh|(?<=[a-z]{4})kw"
    rf"|{_MULTIPLE}[km]wh?|(?<=[\u3040-\ud7af])[km]wh?)$)",
    re.I,
)
_QUALIFIER = re.compile(
    r"\b(?:in|ac|dc|el|avg|average|mean|net|gross)\b|[()[\],_.]|(?<=[wh])(?:ac|dc|el?)\b", re.I
)
_MONEY = re.compile(
    r"price|cost|tariff?|preis|precio|preço|prix|[$€£¥]|(?<![a-z])(?:eur|usd|gbp)(?![a-z])", re.I
)


class Watts(NamedTuple):
    """A unit of power or energy."""

    factor: Fraction
    is_energy: bool


def named_in(header: str) -> tuple[str, str]:
    """'pv_kW' as 'pv' and 'kW', and 'Load [MW] - Crete' as 'Load' and 'MW'. Only units with watts in them."""
    if len(header) >= 200:
        return header, ""
    short = abbreviated(header)
    if match := _IN_BRACKETS.search(short.translate(OTHER_BRACKETS)):
        return short[: match.start()], match[1]
    if (match := _AS_A_WORD.search(short)) and not re.search(
        r"[(\[（][^)\]）]*$", short[: match.start() + 1]
    ):
        bare = (short[: match.start()] + short[match.end() :]).strip(" _-")
        return bare, ("/" if match["per"] else "") + (match["unit"] or match["joined"])
    return header, ""


def named_in_notes(name: str, notes: Sequence[str]) -> str:
    """From a note such as `P: power (W)`, `pv in kW` or `"time": "UTC"`."""
    unit = r"((?:[kmg] ?)?w(?: ?h)?(?:/\w+)?|utc)"
    forms = rf"""["']?(?:\s*[:=]|\s+in)\s*["']?{unit}(?![\w/])|\s*:[^:]*[(\[]{unit}[)\]](?:\W*$|,)"""
    pattern = re.compile(rf"""(?:^|[,;:{{#])\s*["']?{re.escape(name)}(?:{forms})""", re.I)
    matches = (pattern.search(abbreviated(note[:5000])) for note in notes if name)
    found = {(match[1] or match[2]).replace(" ", "") for match in matches if match}
    return found.pop() if len(found) == 1 else ""


def anywhere_in(note: str) -> str:
    """The kW of `Unit: kW` or `All values in kW`, but not of a size or a price: `5 kW`, `€/kWh`."""
    unit = r"(?<![a-z\d/])(?<!\d )(?<!per )(?:[kg]wh?|mwh)(?![a-z\d/])"
    return found[0] if (found := re.search(unit, abbreviated(note[:5000]), re.I)) else ""


def watts(unit: str) -> Watts | None:
    """For a plain W, kW, MW or GW, or their hours."""
    words = _QUALIFIER.sub(" ", abbreviated(normalize("NFKC", unit))).casefold().split()
    text = "".join(dict.fromkeys(words))
    match = re.fullmatch(r"([kmg]?)w(?:[·*-]?(h)(/h)?)?", text)
    return Watts(_PREFIXES[match[1]], bool(match[2]) and not match[3]) if match else None


def is_money(name: str) -> bool:
    """Whether the kWh in a name such as price_kWh is what is paid for, and not what is counted."""
    return bool(_MONEY.search(name))


def abbreviated(text: str) -> str:
    """With kWh for kilowatt-hours and кВт·ч. A Watt by itself may be someone's name."""

    def short(match: re.Match[str]) -> str:
        prefix = (match["prefix"] or "")[:1].upper().replace("K", "k").replace("Q", "k")
        return prefix + "W" + "h" * bool(match["hours"])

    for latin, spellings in () if text.isascii() else _IN_OTHER_SCRIPTS.items():
        text = re.sub(spellings, latin, text, flags=re.I)
    return _SPELT_OUT.sub(short, _HALF_SPELT.sub(r"\1\2", text))
