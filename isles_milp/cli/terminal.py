"""Printing. Names come from users' files, so nothing here reads markup or passes on control codes."""

import shutil
import sys
from collections.abc import Iterable, Sequence
from typing import Any

PAGE_WIDTH, COLUMN_GAP = 110, 3  # in characters


def printable(text: object) -> str:
    """Escape control codes and what the terminal cannot encode, early enough for a table to fit them."""
    encoding = sys.stdout.encoding or "utf-8"
    plain = "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in str(text))
    return plain.encode(encoding, "backslashreplace").decode(encoding)


def say(text: str = "") -> None:
    print(printable(text))


def complain(severity: str, text: str) -> None:
    print(f"{severity}: " + printable(text).replace("\n", "\n  "), file=sys.stderr)


def _cell(value: Any, digits: int = 2) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None or value != value:
        return ""
    return f"{value:z,.{digits}f}" if isinstance(value, float) else printable(value)


def print_table(
    headers: Sequence[str], rows: Iterable[Sequence[object]], *, digits: int = 2, figures: bool = False
) -> None:
    """Numbers are set to the right, floats with `digits` decimals; None and NaN leave a cell empty.

    With `figures`, the texts after the first column are numbers too.
    """
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    rows = [list(row) for row in rows]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for k, header in enumerate(headers):
        numeric = any(isinstance(row[k], int | float) and not isinstance(row[k], bool) for row in rows)
        is_right = numeric or (figures and k)
        table.add_column(Text(printable(header)), justify="right" if is_right else "left", overflow="fold")
    for row in rows:
        table.add_row(*(Text(_cell(value, digits)) for value in row))
    # A pipe has no width, and a folded number would mislead whatever reads it.
    Console(width=None if sys.stdout.isatty() else 10_000).print(table)


def print_frame(frame: Any, *, digits: int = 2) -> None:
    """A DataFrame, without its index."""
    cells = frame.astype(object).where(frame.notna(), None)
    print_table(list(map(str, frame.columns)), cells.to_numpy().tolist(), digits=digits)


def print_in_parts(frame: Any, *, repeated: int) -> None:
    """A wide DataFrame as tables that each fit the screen, and each begin with its `repeated` columns."""
    room = (shutil.get_terminal_size().columns if sys.stdout.isatty() else PAGE_WIDTH) + COLUMN_GAP
    widths = [
        max(len(_cell(value)) for value in (name, *cells)) + COLUMN_GAP for name, cells in frame.items()
    ]
    parts = [list(range(repeated + 1))]
    for column in range(repeated + 1, len(widths)):
        if sum(widths[k] for k in (*parts[-1], column)) > room:
            parts.append(list(range(repeated)))
        parts[-1].append(column)
    for k, part in enumerate(parts):
        if k:
            say()
        print_frame(frame.iloc[:, part])
