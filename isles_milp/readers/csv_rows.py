"""The rows of a text table, whatever separates its cells."""

import csv
import io
import re
from collections.abc import Collection, Iterator
from itertools import islice, repeat

from isles_milp.errors import CaseError
from isles_milp.readers import limits
from isles_milp.readers.headers import Candidate, FileRow, find_header
from isles_milp.readers.table_bounds import header_candidates

_PADDING = " \t\r\n\0\x1a\xa0\u2007\u200b\u202f\u3000\ufeff"
# Stands for the separator of a table with one column, where a comma belongs to the number.
_NO_SEPARATOR = "\x1f"
_FENCE = re.compile(r"(?m)^``` ?\w*(?=\r?$)")  # around a table that was pasted from Markdown


def read_rows(text: str, place: str, wanted: Collection[str]) -> tuple[list[FileRow], str, dict[int, str]]:
    """The rows that have content, the separator, and by row the faults that only a note may have."""
    text = text.replace("\r\r\n", "\n")
    if _FENCE.match(text.lstrip()):
        text = _FENCE.sub("", text)
    if declared := re.match(r'"?sep=([^\w\r\n"])"?(?=[\r\n])', text):
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = _find_separator(text[:200_000], wanted)
    if text.count(separator) + max(text.count("\n"), text.count("\r")) > limits.VALUES:
        raise CaseError(f"{place}: has more than the limit of {limits.VALUES:,} cells")
    faults: dict[int, str] = {}
    return list(_split(text, separator, faults)), separator, faults


def _find_separator(text: str, wanted: Collection[str]) -> str:
    def header_score(separator: str) -> Candidate:
        return find_header(header_candidates(_split(text, separator, {})), wanted)[1]

    scores = {separator: header_score(separator) for separator in ",;\t|" if separator in text}
    best = max(scores, key=scores.__getitem__, default=_NO_SEPARATOR)
    # A lone column whose header is followed by separators is still separated by them.
    if best == "," and scores[best].width == 1 and not re.search(r"(?m)^,|,\s*$", text):
        return _NO_SEPARATOR
    return best


def _split(text: str, separator: str, faults: dict[int, str]) -> Iterator[FileRow]:
    """A line whose quotation marks are not those of CSV is split as if it had none, and noted in `faults`."""
    lines, done, number = io.StringIO(text, newline=None).readlines(), 0, 0
    padding = repeat(_PADDING)
    while done < len(lines) and len(faults) <= limits.HEADER_ROWS:
        first = done
        reader = csv.reader(
            islice(lines, first, None), delimiter=separator, skipinitialspace=True, strict=True
        )
        try:
            for row in reader:
                done, number = first + reader.line_num, number + 1
                # A tuple of text, since the garbage collector would keep going through a million lists.
                cells = tuple(map(str.strip, row, padding))
                if any(cells):
                    yield number, cells
        except csv.Error:
            done, number = done + 1, number + 1
            is_long = max(map(len, lines[done - 1].split(separator))) > csv.field_size_limit()
            faults[number] = "a cell is too long" if is_long else "a quoted cell does not end where it should"
            yield number, [cell.strip(_PADDING) for cell in lines[done - 1].split(separator)]
