"""Find the header among a file's first rows, and match its cells to the names that a case uses."""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

from isles_milp.readers import units

Cell = str | float  # text, or a workbook's number; an empty cell is ""
FileRow = tuple[int, Sequence[Cell]]  # with the number that a spreadsheet shows beside it

_WITH_UNIT = re.compile(r"(.*?\S)\s*(?:\(([^()]*)\)|\[([^][]*)\])", re.DOTALL)
_CLOCK_LABEL = re.compile(r"(?:[a-z ]+[ _])?(\d\d?:\d\d(?::00)?(?: ?[ap]m)?)(?: ?[-–] ?\d\d?:\d\d.*)?")
_NUMBER_LABEL = re.compile(
    r"(?:h|he|hr|hh|hour|hour ending|p|period|sp|interval)?[ _]?0*(\d{1,3})(?:[.,]0+)?"
)


class Percent(float):
    """A workbook's number that is shown in per cent: 0.2 where the sheet shows 20%."""


class Candidate(NamedTuple):
    """How much a row looks like the header; compared field by field."""

    matches: int
    words: int
    width: int


def as_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return normalize("NFC", cell).replace("\xa0", " ")
    return repr(cell).removesuffix(".0")


def is_percent(cell: Cell) -> bool:
    """Whether a cell says per cent itself, so that its number is a share already."""
    return cell.endswith(("%", "％")) if isinstance(cell, str) else isinstance(cell, Percent)


@lru_cache(maxsize=65_536)
def folded(name: str) -> str:
    """A name without its letter case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_-]+", "", normalize("NFKC", name).casefold())


def split_unit(header: str) -> tuple[str, str]:
    """'Load (MW)' as 'Load' and 'MW'."""
    match = _WITH_UNIT.fullmatch(header.translate(units.OTHER_BRACKETS)) if len(header) < 200 else None
    return (match[1], match[2] or match[3] or "") if match else (header, "")


def unit_in(header: str) -> str:
    """What a reader would take for the unit in a column's name."""
    return units.named_in(header)[1] or split_unit(header)[1]


def words(header: str) -> list[str]:
    """The words of a header: the same for 'Hour Ending', 'hour_ending' and 'HourEnding'."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).casefold())


def period_labels(header: Sequence[str]) -> dict[int, str]:
    """The time of day or the number of each column that heads a period, if they make up a day."""
    texts = {k: split_unit(cell)[0].casefold() for k, cell in enumerate(header)}
    clocks = {k: match[1] for k, text in texts.items() if (match := _CLOCK_LABEL.fullmatch(text))}
    if len(clocks) >= 4 and len(set(clocks.values())) > len(clocks) / 2:
        return clocks
    numbers = {k: match[1] for k, text in texts.items() if (match := _NUMBER_LABEL.fullmatch(text))}
    numbers = dict(sorted(numbers.items(), key=lambda pair: int(pair[1])))
    run = list(map(int, numbers.values()))
    is_day = len(run) in (24, 25, 48, 50, 96, 100, 144, 288)
    return numbers if is_day and run[0] < 2 and run == list(range(run[0], run[0] + len(run))) else {}


def matching(name: str, header: Sequence[str]) -> list[int]:
    """The columns that `name` means: spelt exactly, else loosely, else without its unit."""
    loose = folded(name)
    return (
        [k for k, cell in enumerate(header) if cell == name]
        or [k for k, cell in enumerate(header) if cell and folded(cell) == loose]
        or [k for k, cell in enumerate(header) if cell and folded(split_unit(cell)[0]) == loose]
        or [k for k, cell in enumerate(header) if loose and folded(units.named_in(cell)[0]) == loose]
    )


def find_header(rows: Sequence[FileRow], wanted: Collection[str]) -> tuple[int, Candidate]:
    """The index of the row that has most of the `wanted` names, or failing that most words."""
    names = {folded(name) for name in wanted} - {""}
    best, best_score = 0, Candidate(0, 0, 0)
    for index, (_, cells) in enumerate(rows):
        texts = [as_text(cell) for cell in cells if cell != ""]
        worded = texts if period_labels(texts) else [text for text in texts if text[0].isalpha()]
        spelt = {
            folded(form) for text in texts for form in (text, split_unit(text)[0], units.named_in(text)[0])
        }
        score = Candidate(len(names & spelt), len(worded), len(texts))
        below_a_title = index == best + 1 and score.matches == best_score.matches > 0 and worded == texts
        if score > best_score or below_a_title:
            best, best_score = index, score
        if len(names) == best_score.matches > 0 and not worded:
            break
    return best, best_score
