"""A result table as a CSV file that keeps every digit, and in which no name runs as a formula."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from isles_milp.readers.spreadsheet_text import escape


def write_table(table: pd.DataFrame, path: Path) -> None:
    columns = [_cells(table[name], _on_cell if name == "on" else _cell) for name in table.columns]
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(",".join(map(_cell, table.columns)) + "\n")
        file.writelines(",".join(row) + "\n" for row in zip(*columns, strict=True))


def _cells(column: pd.Series, write: Callable[[object], str]) -> NDArray[np.object_]:
    """Each distinct value is worded once: a table repeats most of its values."""
    codes, values = pd.factorize(column)
    return np.array([*map(write, values.tolist()), ""], dtype=object)[codes]


def _cell(value: object) -> str:
    if not isinstance(value, str):
        return str(value)
    text = escape(value)
    plain = text == text.strip() and not any(mark in text for mark in ',;"\t\r\n')
    return text if plain else '"' + text.replace('"', '""') + '"'


def _on_cell(value: object) -> str:
    return _cell(value).removesuffix(".0")
