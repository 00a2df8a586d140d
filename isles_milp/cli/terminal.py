"""Printing. Names come from users' files, so nothing here reads markup or passes on control codes."""

import sys
from collections.abc import Iterable, Sequence
from typing import Any


def printable(text: object) -> str:
    """What the terminal's code page lacks is spelt out here, so that a table can allow for its width."""
    encoding = sys.stdout.encoding or "utf-8"
    plain = "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in str(text))
    return plain.encode(encoding, "backslashreplace").decode(encoding)


def say(text: str = "") -> None:
    print(printable(text))


def complain(severity: str, text: str) -> None:
    print(f"{severity}: " + printable(text).replace("\n", "\n  "), file=sys.stderr)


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

    def cell(value: Any) -> Text:
        if isinstance(value, bool):
            return Text("yes" if value else "no")
        if value is None or value != value:
            return Text("")
        return Text(f"{value:z,.{digits}f}" if isinstance(value, float) else printable(value))

    rows = [list(row) for row in rows]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for k, header in enumerate(headers):
        numeric = any(isinstance(row[k], int | float) and not isinstance(row[k], bool) for row in rows)
        table.add_column(
            Text(printable(header)),
            justify="right" if numeric or (figures and k) else "left",
            overflow="fold",
        )
    for row in rows:
        table.add_row(*map(cell, row))
    # A pipe has no width, and a folded number would mislead whatever reads it.
    Console(width=None if sys.stdout.isatty() else 10_000).print(table)


def print_frame(frame: Any, *, digits: int = 2) -> None:
    """A DataFrame, without its index."""
    print_table(
        [str(column) for column in frame.columns], frame.astype(object).to_numpy().tolist(), digits=digits
    )
