"""What lies around a table's data: notes above its header, a row of units, and a legend below."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice

from isles_milp.readers import dates, limits, units
from isles_milp.readers.headers import Cell, FileRow, as_text, folded
from isles_milp.readers.problems import warn
from isles_milp.readers.unit_words import is_unit

_UNIT = re.compile(
    r"\(.*\)|\[.*\]|(?:[kMG]?(?:Wh?|VA)|h|hrs?|hours?|min|minutes?|s|days?|p\.?u\.?|kg|ohms?|%|-|–|"
    r"k?[$€£¥]|(?-i:k?[A-Z]{3})|/| per | )+",
    re.IGNORECASE,
)
_TITLED = re.compile(r"[#*]+\s|\D[^:]*:(?:\s|$)")
_BLANKS = ("", "-", "–", "--", "NA", "N/A", "#N/A", "n/e", "NaN", "Null", "None")
NO_READING: set[Cell] = {spelt for blank in _BLANKS for spelt in (blank, blank.lower(), blank.upper())}
_WORD = re.compile(r"[^\W\d]{5}")
_STAMPED = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[ T]\d\d?:\d\d")
_NUMBER = re.compile(r"[-+−]?[\d.,'’\s]*\d[.,]?(?:e[-+]?\d+)?\s?%?", re.IGNORECASE)


def is_units_row(cells: Sequence[Cell]) -> bool:
    """Beside a unit of power or energy any word will do, since there are too many units to know."""
    texts = [as_text(cell) for cell in cells if cell != ""]
    if any(len(text) >= 25 or is_data(text) for text in texts):
        return False
    is_watts = [len(text) > 1 and bool(units.watts(text)) for text in texts]
    return (
        all(_UNIT.fullmatch(text) or ("/" in text and is_unit(text)) for text in texts)
        or any(is_watts)
        or ("W" in texts[1:] and cells[0] == "")
    )


def legend_start(body: Sequence[FileRow], width: int, needs_gap: bool) -> int:
    """The index of the first row of notes below the data, which hold words and no numbers.

    In a table of names, or of one column, only an empty row above a phrase tells it from a faulty row.
    """
    start, has_data = len(body), False
    for index in range(len(body) - 1, 0, -1):
        texts = [as_text(cell) for cell in body[index][1] if cell != ""]
        is_titled, is_short = bool(_TITLED.match(texts[0])), len(texts) < width
        if any(map(is_data, texts)):
            # A comma in a note may cut off a number, as in "Source: the utility, 2024".
            if needs_gap or not (is_titled and is_short):
                break
            has_data = True
        is_phrase = is_titled or (len(texts[0].split()) > 2 and (len(texts) == 1 or not needs_gap))
        if body[index][0] > body[index - 1][0] + 1:
            start = index if is_phrase or (is_short and not needs_gap) else start
        elif is_phrase and (is_titled or is_short) and not (needs_gap or has_data):
            start = index
    return start


def doubt_rows_above(place: str, above: list[FileRow], header: list[str], body: list[FileRow]) -> None:
    """Sorting a sheet can move its header into the middle."""
    for index, (number, cells) in enumerate(above):
        numbers = sum(as_text(cell)[:1].isdigit() for cell in cells)
        # Details of a site may come as a small table, with a header of their own.
        titles = [as_text(cell) for cell in above[index - 1][1] if cell != ""] if index else []
        is_headed = len(titles) > numbers and all(title[0].isalpha() for title in titles)
        # Nor are serial numbers data, which leave the time empty or run past the table's edge.
        is_headed |= any(cells[len(header) :]) or (cells[0] == "" and any(row[0] for _, row in body[:20]))
        if numbers >= max(2, len([cell for cell in header if cell]) / 2) and not is_headed:
            warn(f"{place}: row {number}: looks like data, but lies above the header and is not read")
            return


def header_candidates(rows: Iterable[FileRow]) -> list[FileRow]:
    """The first rows, and as many more as there are notes among them. A timestamped reading is blanked."""
    found: list[FileRow] = []
    readings = 0
    for number, cells in islice(rows, limits.NOTE_ROWS):
        numeric = [text for cell in cells if (text := as_text(cell))[:1].isdigit() and not _WORD.search(text)]
        found.append((number, () if len(numeric) > 1 and any(map(_STAMPED.match, numeric)) else cells))
        if not found[-1][1] and len(found) > 1 and (last := found[-2][1]):  # a comment may be the header
            found[-2] = found[-2][0], (as_text(last[0]).removeprefix("# "), *last[1:])
        readings += 2 * len(numeric) > len(cells) - cells.count("") or not found[-1][1]
        if readings == limits.HEADER_ROWS:
            break
    return found


def heads_units(header: str) -> bool:
    return folded(header) in ("unit", "units", "valueunits", "uom", "unitofmeasure", "einheit")


def is_time(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(dates.parse(cell))


def is_data(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text[:80]) or dates.parse(text))
