"""A header of one row or several, as a name and a unit for each column."""

from collections.abc import Collection, Sequence
from itertools import accumulate, combinations, takewhile

from isles_milp.readers import headers, table_bounds, units
from isles_milp.readers.headers import Cell, FileRow, as_text

_MOST_ROWS = 10  # above the row of names, and again below it


class HeaderRows:
    """The row of `names`, with those rows `above` it and of the `body` that also head the columns.

    Only a table of series `may_stack` them. Any other can have a row of units below its names.
    """

    def __init__(
        self, above: Sequence[FileRow], names: list[str], body: Sequence[FileRow], may_stack: bool
    ) -> None:
        def texts(row: FileRow) -> list[str]:
            return [*map(as_text, row[1]), *[""] * len(names)][: len(names)]

        may_stack = may_stack and len(names) > 1
        self.in_body = int(len(body) > 1 and table_bounds.is_units_row(body[0][1]))
        self.in_body = (may_stack and _rows_before_first_time(body)) or self.in_body
        upper: list[list[str]] = []
        for row in reversed(above[-_MOST_ROWS:] if may_stack else ()):
            # A title or a comment does not have a cell for each column.
            if len(row[1]) != len(names) or not any(row[1][1:]) or as_text(row[1][0]).startswith("#"):
                break
            upper.insert(0, texts(row))
        lower = [texts(row) for row in body[: self.in_body]]
        # Above the names, a unit could as well be a note's.
        labelled = [row for row in upper if not row[0] or table_bounds.heads_units(row[0])]
        self._units = next((row for row in (*lower, *labelled) if _has_units(row)), None)
        self._names = names
        self._upper, self._lower = (
            [row for row in rows if row is not self._units] for rows in (upper, lower)
        )

    def units(self) -> list[str]:
        """From the row of units, or else from a description such as `Power at the meter (kW)`."""
        described = ([units.named_in(cell)[1] for cell in cells] for cells in zip(*self._lower, strict=True))
        return self._units or [next(filter(None, found), "") for found in described]

    def titles(self) -> list[str]:
        """For messages: each name with what stands below it."""
        return [" / ".join(_distinct(cells)) for cells in zip(self._names, *self._lower, strict=True)]

    def names(self, wanted: Collection[str]) -> list[str]:
        """A column also goes by one, two or all of its cells, from the top down, if no other does."""
        if not self._upper and not self._lower:
            return self._names
        nearest = zip(self._names, *self._lower, *reversed(self._upper), strict=True)
        given = [next(filter(None, cells), "") for cells in nearest]
        # A merged cell stands for all the columns that it spans.
        upper = [[row[0], *accumulate(row[1:], _or_left)] for row in self._upper]
        stacks = [_distinct(cells) for cells in zip(*upper, self._names, *self._lower, strict=True)]
        names = list(given)
        for k in [k for k, name in enumerate(given) if name and given.count(name) > 1]:
            shared = {
                cell for j, cells in enumerate(stacks) if j != k and given[j] == given[k] for cell in cells
            }
            own = next(([cell, given[k]] for cell in stacks[k] if cell not in shared), stacks[k])
            names[k] = " ".join(cell for cell in stacks[k] if cell in own)
        found = {name: headers.matching(name, names) for name in wanted}
        taken = {k for columns in found.values() for k in columns}
        forms = [
            (k, " ".join(part))
            for k, cells in enumerate(stacks)
            for part in (*combinations(cells, 1), *combinations(cells, 2), cells)
        ]
        for name in [name for name in found if not found[name]]:
            fitting = dict(forms[n] for n in headers.matching(name, [form for _, form in forms]))
            if len(fitting) == 1 and taken.isdisjoint(fitting):
                k, names[k] = fitting.popitem()
        return names


def _rows_before_first_time(body: Sequence[FileRow]) -> int:
    """Up to the last one that has only words. A later one with numbers is a reading that lacks its time."""
    count = 0
    for n, (_, cells) in enumerate(body[: _MOST_ROWS + 1], 1):
        if any(map(table_bounds.is_time, cells)):
            return count
        if _has_only_words(cells):
            count = n
    # Without timestamps, only a row of units among them tells such rows from faulty readings.
    wordy = list(takewhile(lambda row: _has_only_words(row[1]), body[: min(_MOST_ROWS, len(body) - 1)]))
    return len(wordy) if any(units.watts(as_text(cell)) for _, cells in wordy for cell in cells) else 0


def _has_only_words(cells: Sequence[Cell]) -> bool:
    """And one at least that does not stand for a missing reading."""
    texts = [as_text(cell) for cell in cells]
    return not any(map(table_bounds.is_data, texts)) and not table_bounds.NO_READING.issuperset(texts)


def _has_units(row: list[str]) -> bool:
    return table_bounds.is_units_row(row) or any(cell.casefold().startswith(("w/m", "wh/m")) for cell in row)


def _or_left(left: str, cell: str) -> str:
    return cell or left


def _distinct(cells: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, cells)))
