"""What lies around a table's data: a row of units below its header, and a legend below its last row."""

import re
from collections.abc import Sequence

from isles_milp.readers import dates, units
from isles_milp.readers.headers import Cell, Row, as_text

_UNIT = re.compile(
    r"\(.*\)|\[.*\]|(?:[kMG]?(?:Wh?|VA)|h|hrs?|hours?|min|minutes?|s|days?|p\.?u\.?|kg|ohms?|%|-|–|"
    r"k?[$€£¥]|(?-i:k?[A-Z]{3})|/| per | )+",
    re.IGNORECASE,
)
_TITLED = re.compile(r"[#*]+\s|\D[^:]*:(?:\s|$)")
_NUMBER = re.compile(r"[-+−]?[\d.,'’\s]*\d[.,]?(?:e[-+]?\d+)?\s?%?", re.IGNORECASE)


def is_units_row(cells: Sequence[Cell]) -> bool:
    """Beside a unit of power or energy any word will do, since there are too many units to know."""
    texts = [as_text(cell) for cell in cells if cell != ""]
    if any(len(text) >= 25 or _is_data(text) for text in texts):
        return False
    is_watts = [len(text) > 1 and bool(units.watts(text)) for text in texts]
    return all(map(_UNIT.fullmatch, texts)) or any(is_watts) or ("W" in texts[1:] and cells[0] == "")


def legend_start(body: Sequence[Row], width: int, needs_gap: bool) -> int:
    """The index of the first row of notes below the data, which hold words and no numbers.

    In a table of names, or of one column, only an empty row above a phrase tells it from a faulty row.
    """
    start, has_data = len(body), False
    for index in range(len(body) - 1, 0, -1):
        texts = [as_text(cell) for cell in body[index][1] if cell != ""]
        is_titled, is_short = bool(_TITLED.match(texts[0])), len(texts) < width
        if any(map(_is_data, texts)):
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


def _is_data(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text[:80]) or dates.parse(text))
