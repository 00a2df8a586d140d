"""The unit that a table gives a column, and the factor that takes it to MW, MWh and hours."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple
from unicodedata import normalize

_PREFIXES = {"": Fraction(1, 10**6), "k": Fraction(1, 1000), "m": Fraction(1), "g": Fraction(1000)}
_HOURS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), Fraction(1, 3600)),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), Fraction(1, 60)),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), Fraction(1)),
    **dict.fromkeys(("d", "day", "days"), Fraction(24)),
    **dict.fromkeys(("week", "weeks"), Fraction(168)),
}
_UNEVEN_SPANS = re.compile(r"mo|months?|a|y|yrs?|years?|annum")  # of no fixed number of hours
WIDE_BRACKETS = str.maketrans("（）［］【】", "()[][]")
_WATTS = r"[kmg]?wh?"
_SPELT_OUT = re.compile(
    r"(?<![a-z])(?:(?P<prefix>kilo|mega|giga)[ _-]?watts?|watts|watt(?=[ _-]?hour)|(?<=[(\[])watt(?=[)\]]))"
    r"(?P<hours>[ _-]?hours?)?(?![a-z])",
    re.I,
)
_IN_BRACKETS = re.compile(rf"\s*[(\[]([^()[\]]*(?<![a-z\d]){_WATTS}(?![a-z])[^()[\]]*)[)\]].*", re.I | re.S)
# A word of its own, or in its proper letter case at the end of another. W and GW count only at the end.
_AS_A_WORD = re.compile(
    r"(?:(?:[\s_]+in)?[\s_,.:-]+|^|(?P<per>[\s_]per[\s_]|\s*/\s*))"
    r"(?P<unit>(?:[km]wh?|kva)(?![a-z\d])(?:(?:/|[\s_]per[\s_])\w+)?|g?wh?$)"
    r"|(?-i:(?<=[a-z])(?P<joined>[kKMG]Wh?)$)",
    re.I,
)
_QUALIFIER = re.compile(
    r"\b(?:in|ac|dc|el|avg|average|mean|net|gross)\b|[()[\],_.]|(?<=[wh])(?:ac|dc|el?)\b", re.I
)
_MONEY = re.compile(
    r"price|cost|tariff?|preis|precio|preço|prix|[$€£¥]|(?<![a-z])(?:eur|usd|gbp)(?![a-z])", re.I
)
_CENTS = re.compile(r"c|cts?|cents?|p|pence|¢|k[$€£¥]|k[a-z]{3}", re.I)
_OTHER_SCALE = re.compile(r"\b(?:[kGT]?(?:Wh?|VA)|min|minutes?|days?)\b|%", re.IGNORECASE)


class Watts(NamedTuple):
    """A unit of power or energy."""

    factor: Fraction
    is_energy: bool


def named_in(header: str) -> tuple[str, str]:
    """'pv_kW' as 'pv' and 'kW', and 'Load [MW] - Crete' as 'Load' and 'MW'. Only units with watts in them."""
    if len(header) >= 200:
        return header, ""
    short = _abbreviated(header)
    if match := _IN_BRACKETS.search(short.translate(WIDE_BRACKETS)):
        return short[: match.start()], match[1]
    if match := _AS_A_WORD.search(short):
        bare = (short[: match.start()] + short[match.end() :]).strip(" _-")
        return bare, ("/" if match["per"] else "") + (match["unit"] or match["joined"])
    return header, ""


def named_in_notes(name: str, notes: Sequence[str]) -> str:
    """From a note such as `P: power (W)`, `pv in kW` or `"time": "UTC"`."""
    unit = r"((?:[kmg] ?)?w(?: ?h)?(?:/\w+)?|utc)"
    forms = rf"""["']?(?:\s*[:=]|\s+in)\s*["']?{unit}(?![\w/])|\s*:[^:]*[(\[]{unit}[)\]](?:\W*$|,)"""
    pattern = re.compile(rf"""(?:^|[,;:{{#])\s*["']?{re.escape(name)}(?:{forms})""", re.I)
    matches = (pattern.search(_abbreviated(note[:5000])) for note in notes if name)
    found = {(match[1] or match[2]).replace(" ", "") for match in matches if match}
    return found.pop() if len(found) == 1 else ""


def watts(unit: str) -> Watts | None:
    words = _QUALIFIER.sub(" ", _abbreviated(normalize("NFKC", unit))).casefold().split()
    text = "".join(dict.fromkeys(words))
    match = re.fullmatch(r"([kmg]?)w(?:[·*-]?(h)(/h)?)?", text)
    return Watts(_PREFIXES[match[1]], bool(match[2]) and not match[3]) if match else None


def factor(unit: str) -> Fraction | None:
    """For a unit such as kW, min, kW/min or $/kWh. None if it is not understood."""
    top, *below = _terms(unit)
    scales = [_scale(part) for part in (top, *below)]
    if below and scales[0] is None and not _CENTS.fullmatch(top) and not is_other_scale(top):
        scales[0] = Fraction(1)  # money, fuel or mass, which stay as they are
    known = [scale for scale in scales if scale is not None]
    if len(known) < len(scales):
        return None
    for scale in known[1:]:
        known[0] /= scale
    return known[0]


def is_other_scale(unit: str) -> bool:
    """Whether numbers in this unit would be misread as MW, MWh, hours or shares."""
    return bool(_OTHER_SCALE.search(_abbreviated(unit)))


def is_time(unit: str) -> bool:
    return unit.strip(" ()[]").casefold() in _HOURS


def is_per_other_span(unit: str) -> bool:
    """Whether it is counted per some time other than the hour."""
    spans = _terms(unit.casefold())[1:]
    return any(_HOURS.get(span, 1) != 1 or _UNEVEN_SPANS.fullmatch(span) for span in spans)


def counts_watts(unit: str) -> bool:
    """Whether it is power or energy, alone or per something that is understood, as in MW/s."""
    return bool(watts(unit) or (watts(_terms(unit)[0]) and factor(unit)))


def is_money(name: str) -> bool:
    """Whether the kWh in a name such as price_kWh is what is paid for, and not what is counted."""
    return bool(_MONEY.search(name))


def _terms(unit: str) -> list[str]:
    """What is counted, and then each thing that it is counted per."""
    return [part.strip() for part in re.split(r"/|\bper\b", unit.strip(" ()[]"))]


def _abbreviated(text: str) -> str:
    """With kWh for kilowatt-hours. A Watt by itself may be someone's name."""

    def short(match: re.Match[str]) -> str:
        prefix = (match["prefix"] or "")[:1].upper().replace("K", "k")
        return prefix + "W" + "h" * bool(match["hours"])

    return _SPELT_OUT.sub(short, text)


def _scale(unit: str) -> Fraction | None:
    if squared := re.fullmatch(r"([kmg]?w)(?:²|\^?2) ?h?", unit, re.I):
        return _PREFIXES[squared[1][:-1].casefold()] ** 2
    if known := watts(unit):
        return known.factor
    return _HOURS.get(unit.casefold())
