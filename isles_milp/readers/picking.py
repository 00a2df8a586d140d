"""The rows that a table's `where` picks, and the columns that its `columns` names."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from unicodedata import normalize

from isles_milp.errors import CaseError, did_you_mean
from isles_milp.readers.headers import Cell, as_text, matching
from isles_milp.readers.problems import listed, warn
from isles_milp.readers.source import SeriesSource, TableSource
from isles_milp.readers.spreadsheet_text import unescape
from isles_milp.readers.tables import Table, read_table


def read_picked(
    folder: Path,
    source: TableSource,
    section: str,
    wanted: Collection[str],
    required: Collection[str] = (),
    siblings: Sequence[TableSource] = (),
) -> Table:
    """As `read_table`, with `where` applied. So is `columns`, except to series, whose times come first."""
    named = list(source.columns.values())
    table = read_table(
        folder, source, section, [*(named or wanted), *source.where], named or required, siblings
    )
    is_series = isinstance(source, SeriesSource)
    if source.where:
        # A column that only picks the rows is no misspelt key.
        keys = {k for key in wanted for k in matching(key, table.header)}
        picking = table.named_by("where", source.where)
        unread = {
            k for name, k in picking.items() if name in source.ignore or not (is_series or named or k in keys)
        }
        table = _picked_rows(table, picking).only([k for k in range(len(table.header)) if k not in unread])
    return named_columns(table) if named and not is_series else table


def _picked_rows(table: Table, picking: Mapping[str, int]) -> Table:
    """The rows that have one of the values of `where` in each of its columns."""
    picked = set(range(len(table.rows)))
    for name, k in picking.items():
        cells = table.columns[k]
        present = {cell: unescape(as_text(cell)) for cell in cells}
        meant: set[Cell] = set()
        for value in table.source.where[name]:
            same = {cell for cell, text in present.items() if _loosely(text) == _loosely(value)}
            if not same:  # a misspelt value would leave rows out in silence
                fault = (
                    f"no row has {value!r} in {table.title(k)}, only {listed(present.values()) or 'a header'}"
                )
                hint = did_you_mean(value, [*present.values()][:1000])
                raise CaseError(f"{table.place}: where: {fault}{hint}")
            meant |= same
        alike = {text for text in map(_letters, table.source.where[name]) if text[:1].isalpha()}
        if near := [text for cell, text in present.items() if cell not in meant and _letters(text) in alike]:
            warn(f"{table.above(k)}: `where` leaves out the rows with {listed(near)}; is that misspelt?")
        picked &= {i for i, cell in enumerate(cells) if cell in meant}
    if not picked:
        raise CaseError(f"{table.place}: where: each of its values is in some row, but no row has them all")
    return table.part(sorted(picked))


def named_columns(table: Table, as_they_are: Collection[int] = ()) -> Table:
    """Each of `columns` under the name that the case gives it. Only `as_they_are` are kept beside them."""
    found = table.named_by("columns", table.source.columns.values())
    named = [(found[header], name) for name, header in table.source.columns.items()]
    kept = [(k, table.header[k]) for k in as_they_are]
    kept += [(k, name) for k, name in named if k not in as_they_are]
    kept.sort(key=lambda pair: pair[0])
    return replace(
        table.only([k for k, _ in kept]),
        header=[name for _, name in kept],
        in_file={name: table.as_in_file(k) for k, name in kept},
    )


def _loosely(text: str) -> str:
    """A spreadsheet may have saved 1 as 1.0, and true as TRUE. But 01 is not 1."""
    return re.sub(r"^(-?\d+)[.,]00?$", r"\1", normalize("NFKC", text)).casefold()


def _letters(text: str) -> str:
    """The same for `Fuel oil`, `fuel-oil` and `Fuel oil.`"""
    return re.sub(r"[\W_]", "", _loosely(text))
