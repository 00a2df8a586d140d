"""The rows of the right sheet of an xlsx workbook, as the CSV of that sheet would have them."""

import io
import re
import warnings
import zipfile
from collections.abc import Collection, Iterator
from datetime import datetime, time, timedelta
from functools import lru_cache
from itertools import islice

from openpyxl import load_workbook
from openpyxl.worksheet.worksheet import Worksheet

from isles_milp.errors import CaseError, did_you_mean
from isles_milp.readers import limits
from isles_milp.readers.headers import Cell, FileRow, Percent, find_header, folded

_UNCOMPUTED = "(a formula that was never computed; open the workbook and save it)"
_LAST_ROW = 1_048_576


def read_rows(
    data: bytes, place: str, sheet: str | None, section: str, telling: Collection[str]
) -> tuple[list[FileRow], str]:
    """The rows that have content, and the title of their sheet.

    Unless `sheet` names it, that is the one called as the `section`, or the one with most `telling` headers.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.FILE_BYTES:
                raise CaseError(f"{place}: unpacks to more than the limit of {limits.FILE_BYTES // 10**6} MB")
            if "xl/workbook.xml" not in archive.namelist():
                raise CaseError(f"{place}: is not an xlsx workbook; save it as xlsx or CSV")
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions, not values
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            chosen = _choose(book.worksheets, place, sheet, section, telling)
            blanks: set[tuple[int, int]] = set()
            rows = {number: list(cells) for number, cells in _rows(chosen, place, blanks)}
            if blanks:
                _mark_formulas(load_workbook(io.BytesIO(data), read_only=True)[chosen.title], blanks, rows)
            return sorted(rows.items()), chosen.title
    except CaseError:
        raise
    except Exception as error:  # a damaged workbook fails in openpyxl with an error of almost any type
        raise CaseError(f"{place}: is a damaged workbook ({error!s:.80}); save it again") from error


def _choose(
    sheets: list[Worksheet], place: str, title: str | None, section: str, telling: Collection[str]
) -> Worksheet:
    titles = [sheet.title for sheet in sheets]
    named = [sheet for sheet in sheets if sheet.title == title] or [
        sheet for sheet in sheets if folded(sheet.title) == folded(title or section)
    ]
    if named:
        return named[0]
    if title:
        raise CaseError(f"{place}: has no sheet {title!r}, only {titles}" + did_you_mean(title, titles))
    shown = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    if len(shown) == 1:
        return shown[0]
    scores = [
        find_header(list(islice(_rows(s, place, set()), limits.HEADER_ROWS)), telling)[1] for s in shown
    ]
    most = max(score.matches for score in scores)
    best = [
        sheet for sheet, score in zip(shown, scores, strict=True) if score.width and score.matches == most
    ]
    if len(best) > 1:
        choice = ", ".join(repr(sheet.title) for sheet in best)
        raise CaseError(
            f"{place}: any of the sheets {choice} may be meant; say which, as in "
            f"{section}: {{file: …, sheet: {best[0].title}}}"
        )
    return (best or shown)[0]


def _rows(sheet: Worksheet, place: str, blanks: set[tuple[int, int]]) -> Iterator[FileRow]:
    """Adds to `blanks` the cells that are stored with no value: styled ones, or formulas."""
    sheet.reset_dimensions()  # some programs state them wrongly, which would cut the table short
    size = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        size += len(row)
        if size > limits.VALUES or number > _LAST_ROW:
            raise CaseError(
                f"{place}: has more than the limit of {limits.VALUES:,} cells or {_LAST_ROW:,} rows"
            )
        cells = [_cell(cell.value, cell.number_format) for cell in row]
        if "" in cells:
            stored = (cell for cell in row if cell.value is None and hasattr(cell, "row"))
            blanks.update((number, cell.column - 1) for cell in stored if cell.data_type == "n")
        if cells.count("") < len(cells):
            yield number, cells


def _mark_formulas(sheet: Worksheet, blanks: set[tuple[int, int]], rows: dict[int, list[Cell]]) -> None:
    """A formula with no stored result must not pass for an empty cell."""
    sheet.reset_dimensions()
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        for k, value in enumerate(row):
            if value is not None and (number, k) in blanks:
                rows.setdefault(number, [""] * len(row))[k] = _UNCOMPUTED


@lru_cache(maxsize=1000)
def _shown_as_whole(number_format: str | None) -> int | None:
    """The stored number that this format shows as 100%, if it shows per cent. A quoted % scales nothing."""
    positive = re.sub(r"\[[^]]*\]|[_*].", "", number_format or "").split(";")[0]
    if "%" in re.sub(r'"[^"]*"|\\.', "", positive):
        return 1
    return 100 if "%" in positive else None


def _cell(value: object, number_format: str | None) -> Cell:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        whole = _shown_as_whole(number_format)
        return Percent(value / whole) if whole else float(value)
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, datetime) and value.year <= 1900:
        value -= datetime(1899, 12, 31)  # how 24:00 and later times of day arrive
    # Times are stored as fractions of a day, and drift by milliseconds when a column is filled down.
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime):
        return str((value + timedelta(seconds=0.5)).replace(microsecond=0)).removesuffix(" 00:00:00")
    return str(value).strip()
