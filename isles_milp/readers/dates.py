"""One cell as a date, a time of day, or both."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta, timezone
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

ORDERS = ("day-first", "month-first", "year-first")
YEARS = range(1000, 9000)  # clear of the ends of the calendar, where sums of times overflow
NO_YEAR = 1004  # stands in where a date names none; a leap year, so that every day exists
_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3}
_CLOCK = re.compile(
    r"(?:(?P<date>.*?)(?:[\s,_]+|(?<=\d)t))??(?P<half>上午|下午)?\s*"
    r"(?P<hour>\d{1,3})(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?|(?=\s*[ap]\.?m))"
    r"\s*(?:(?P<noon>[ap])\.?\s?m\.?)?\s*"
    # Other abbreviations, such as CST, each stand for several zones, and leave a time as on the wall.
    rf"\(?(?:(?P<zone>{'|'.join(_ZONE_HOURS)})|[a-z]{{1,3}}[sd]t(?=\)?$))?"
    r"\s*(?:(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?\)?"
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s*")
_DATE = re.compile(r"(\d{1,4}|[a-z]{3,9})[-/.,\s年]+(\d\d?|[a-z]{3,9})[-/.,\s月]+(\d{1,4})[.日]?")
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:[:t ]?(\d\d)(\d\d)?(\d\d)?)?")
_NO_YEAR = re.compile(r"(\d\d?|[a-z]{3,9})[-/.\s]+(\d\d?|[a-z]{3,9})\.?")
_SPAN = re.compile(
    r"(.*\d:\d\d.*?)\s+(?:-|–|~|to|bis)\s+.*\d:\d\d.*|(\d\d?:\d\d)[-–~]\d\d?:\d\d"
    # As in ISO 8601, with an end or a duration.
    r"|(.*?\d:\d\d[^/]*?|\d{4}-\d\d-\d\d(?=/[p\d]))\s*(?:/|--)\s*(?:.*\d[-:]\d\d.*|pt?\d\w+)"
    r"|(\d{8}t\d[^/]*)/\w.*"
)


class Stamp(NamedTuple):
    days: dict[str, date] | None  # by the order of day and month, for each order that gives a real date
    clock: timedelta | None
    zone: timezone | None = None


def month_named(text: str) -> int | None:
    return next((k for k, name in enumerate(_MONTHS, 1) if name.startswith(text)), None)


def parse(text: str) -> Stamp | None:
    """None if the text is neither a date nor a time. Of a span such as 00:00 - 01:00, its beginning."""
    stamp = _parse(text) if len(text) <= 80 else None
    return stamp if stamp and all(day.year in YEARS for day in (stamp.days or {}).values()) else None


def is_span(text: str) -> bool:
    return bool(_SPAN.fullmatch(text[:80].casefold()))


def _parse(text: str) -> Stamp | None:
    # The hour may stand alone, as in 2026-01-15T18.
    if text[10:11] in (" ", "T") and text[4] == text[7] == "-" and (text[13:14] == ":" or text[10] == "T"):
        with suppress(ValueError):
            return _of(datetime.fromisoformat(text))
    text = normalize("NFKC", text).casefold()
    text = re.sub(r"(?<=\d{4} )\d\d?(?:\.\d\d){1,2}$", lambda clock: clock[0].replace(".", ":"), text)
    if span := _SPAN.fullmatch(text):
        text = next(filter(None, span.groups()))
    try:
        if re.match(r"\d{8}t\d+[-+z]", text):  # with a zone
            return _of(datetime.fromisoformat(text.upper()))
        if compact := _COMPACT.fullmatch(text):
            year, month, day, hour, minute, second = (int(part or 0) for part in compact.groups())
            return _of(datetime(year, month, day, hour, minute, second))
        if not (match := _CLOCK.fullmatch(text)):
            return Stamp(_days(text), None)
        named = match["date"]
        if named and _NO_YEAR.fullmatch(named):
            named = f"{named.rstrip('.')} {NO_YEAR}"
        return Stamp(_days(named) if named else None, _clock(match), _zone(match))
    except ValueError:
        return None


def from_number(number: float) -> Stamp | None:
    """A spreadsheet's serial day, digits such as 202601151800, or seconds or milliseconds since 1970."""
    if 26_000 < number < 73_000:
        return _of(datetime(1899, 12, 30) + timedelta(seconds=round(number * 86_400)))
    if number.is_integer() and (compact := parse(str(int(number)))):
        return compact
    seconds = number / 1000 if number > 1e12 else number
    return _of(datetime.fromtimestamp(seconds, UTC)) if 1e9 < seconds < 4e9 else None


def _of(moment: datetime) -> Stamp:
    offset = moment.utcoffset()
    clock = datetime.combine(date.min, moment.time()) - datetime.min
    return Stamp(dict.fromkeys(ORDERS, moment.date()), clock, None if offset is None else timezone(offset))


def _clock(match: re.Match[str]) -> timedelta:
    hour, minute = int(match["hour"]), int(match["minute"] or 0)
    second = float((match["second"] or "0").replace(",", "."))
    half = match["noon"] or match["half"]
    if minute > 59 or second >= 60 or (half and hour > 12) or (match["date"] and hour > 24):
        raise ValueError
    if half:
        hour = hour % 12 + (12 if half in ("p", "下午") else 0)
    return timedelta(hours=hour, minutes=minute, seconds=second)


def _zone(match: re.Match[str]) -> timezone | None:
    if not match["zone"] and not match["sign"]:
        return None
    shift = timedelta(hours=int(match["hours"] or 0), minutes=int(match["minutes"] or 0))
    return timezone(
        timedelta(hours=_ZONE_HOURS.get(match["zone"], 0)) + (-shift if match["sign"] == "-" else shift)
    )


@lru_cache(maxsize=1024)
def _days(text: str) -> dict[str, date]:
    match = _DATE.fullmatch(re.sub(r"(?<=\d)(?:st|nd|rd|th)\b", "", _WEEKDAY.sub("", text)))
    if not match:
        raise ValueError
    a, b, c = match.groups()
    readings = {"day-first": (c, b, a), "month-first": (c, a, b), "year-first": (a, b, c)}
    if a.isalpha():
        readings = dict.fromkeys(ORDERS, readings["month-first"])
    elif len(a) == 4:
        readings = dict.fromkeys(ORDERS, readings["year-first"])
    elif b.isalpha():
        readings = dict.fromkeys(ORDERS, readings["day-first"])
    days = {}
    for order, (year, month, day) in readings.items():
        with suppress(ValueError):
            if len(day) <= 2 and len(year) in (2, 4):
                days[order] = date(_year(year), _month(month), int(day))
    if not days:
        raise ValueError
    return days


def _year(text: str) -> int:
    return int(text) + (0 if len(text) == 4 else 2000 if int(text) < 70 else 1900)


def _month(text: str) -> int:
    return month_named(text) or int(text)
