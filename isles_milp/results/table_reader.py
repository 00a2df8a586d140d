"""A result table from its CSV file, as it was written or as a spreadsheet has saved it again."""

import io
import re
import warnings
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any
from unicodedata import normalize

import numpy as np
import pandas as pd

from isles_milp.errors import CaseError
from isles_milp.readers import tables
from isles_milp.readers.headers import Cell, as_text, split_unit
from isles_milp.readers.numbers import Numbers, truth
from isles_milp.readers.source import TableSource
from isles_milp.readers.spreadsheet_text import unescape
from isles_milp.results.tables import is_text, text_column

_TEXT_COLUMNS = ("scenario", "time", "asset", "kind", "bus", "outage", "line", "relieved_by")
_TELLING_COLUMNS = ("period", "asset", "power", "load", "cost", "price", "loading", "delivered")
_OWN_HEADER = re.compile(rb"([a-z\d_]+(?:,[a-z\d_]+)+)\r?\n")
# From 3.1 on, pandas reads every digit unasked, and warns of this option.
_PANDAS = tuple(map(int, pd.__version__.split(".")[:2]))
_EVERY_DIGIT = {"float_precision": "round_trip"} if _PANDAS < (3, 1) else {}


def read_table(path: Path, names: Collection[str]) -> pd.DataFrame:
    """`names` are those that the case uses. A cell that is no number stays text, for the verifier to name."""
    table = _as_written(path.read_bytes())
    if table is None:
        table = _as_saved_again(path, names)
    spellings = {_loosely(name): name for name in names} | {name: name for name in names}
    for column in filter(_is_text, table.columns):
        codes, cells = pd.factorize(table[column])
        texts = [_name(unescape(cell), spellings) for cell in cells]
        table[column] = text_column([*texts, None])[codes]
    for column, periods in table.filter(["period", "first_period"]).items():
        if periods.dtype == float and ((periods % 1 == 0) & (periods.abs() < 1e15)).all():
            table[column] = periods.astype(np.int64)
    return table


def _is_text(column: str) -> bool:
    return column in _TEXT_COLUMNS or is_text(column)


def _loosely(name: str) -> str:
    """As the tolerant reader sees a name."""
    return normalize("NFC", name).strip()


def _name(cell: str, spellings: Mapping[str, str]) -> str | None:
    return spellings.get(cell) or spellings.get(_loosely(cell)) or cell.strip() or None


def _as_written(data: bytes) -> pd.DataFrame | None:
    """The quick way, which has no limit on size. None if the file is in any other form."""
    header = match[1].decode().split(",") if (match := _OWN_HEADER.match(data)) else []
    if "period" not in header or len(set(header)) < len(header) or b"\0" in data:
        return None
    try:
        with warnings.catch_warnings(action="error", category=pd.errors.ParserWarning):
            table = pd.read_csv(
                io.BytesIO(data),
                dtype={column: object if _is_text(column) else float for column in header},
                index_col=False,
                keep_default_na=False,
                na_values=[""],
                **_EVERY_DIGIT,
            )
    except (ValueError, pd.errors.ParserWarning):
        return None
    return None if table["period"].isna().any() else table


def _as_saved_again(path: Path, names: Collection[str]) -> pd.DataFrame:
    # Names that are not ASCII tell one code page from another.
    wanted = [*_TELLING_COLUMNS, *(name for name in names if not name.isascii())]
    table = tables.read_table(path.parent, TableSource(file=path.name), path.stem, wanted)
    if table.rows and table.ends_in_totals() and not any(cells[-1] in names for cells in table.columns):
        table.drop_last_row()
    header = [re.sub(r"[\s-]+", "_", split_unit(cell)[0].lower()) for cell in table.header]
    if "period" not in header:
        raise CaseError(table.lacks("period"))
    if repeated := [name for name in header if name and header.count(name) > 1]:
        raise CaseError(f"{path}: more than one column is headed {repeated[0]!r}")
    numeric = [k for k, name in enumerate(header) if name and not _is_text(name)]
    numbers = Numbers(table, numeric, has_keys=False)
    columns = {}
    for k, (name, cells) in enumerate(zip(header, table.columns, strict=True)):
        if k in numeric:
            columns[name] = _values(cells, numbers, truths=name == "on")
        elif name:
            columns[name] = np.array([as_text(cell) or None for cell in cells], dtype=object)
            _refuse_guessed_names(table, k, names)
    return pd.DataFrame(columns)


def _values(cells: Sequence[Cell], numbers: Numbers, *, truths: bool) -> Any:
    values: dict[Cell, Cell] = {"": np.nan}
    for cell in set(cells) - {""}:
        try:
            values[cell] = numbers.read(cell)
        except CaseError:
            values[cell] = cell if not truths or (on := truth(cell)) is None else float(on)
    textual = any(isinstance(value, str) for value in values.values())
    return np.array([values[cell] for cell in cells], dtype=object if textual else float)


def _refuse_guessed_names(table: tables.Table, column: int, names: Collection[str]) -> None:
    known = set(map(_loosely, names))
    for row, cell in enumerate(table.columns[column] if table.guessed_page else ()):
        text = unescape(as_text(cell))
        if not text.isascii() and not (text in known or known.issuperset(text.split("; "))):
            raise CaseError(
                f"{table.at(row, column)}: {text!r} is no name of the case, and the file's encoding is a "
                f"guess ({table.guessed_page}); save it as UTF-8"
            )
