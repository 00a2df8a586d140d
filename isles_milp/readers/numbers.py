"""Numbers as people write them. A table has one decimal mark, which its own cells usually show."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from math import isfinite, log
from statistics import median
from typing import cast
from unicodedata import normalize

from isles_milp.errors import CaseError
from isles_milp.readers.headers import Cell, as_text
from isles_milp.readers.tables import Table

_TRUTH = dict.fromkeys(("true", "yes", "on", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar"), True)
_TRUTH |= dict.fromkeys(("false", "no", "off", "falsch", "faux", "falso", "onwaar"), False)
_MARKS = {"point": (".", ","), "comma": (",", ".")}  # decimal, thousands
# Digits with an optional exponent, or grouped in threes, or grouped as in India.
_PATTERNS = {
    name: re.compile(
        rf"([-+]?(?=[{decimal}]?\d)(?:\d*(?:[{decimal}]\d*)?(?:[eE][-+]?\d+)?"
        rf"|(?:[1-9]\d?\d?([{thousands} '’])\d\d\d(?:\2\d\d\d)*|[1-9]\d?(?:,\d\d)+,\d\d\d)"
        rf"(?:[{decimal}]\d*)?)) ?(?P<percent>%?)",
        re.ASCII,
    )
    for name, (decimal, thousands) in _MARKS.items()
}
_BARE = re.compile(r"[-+.\deE]*", re.ASCII)
_PARTS = re.compile(r"[|;:\n]")


def truth(cell: Cell) -> bool | None:
    """TRUE, no and their like, as spreadsheets in several languages write them."""
    return _TRUTH.get(as_text(cell).casefold())


def _reading(text: str, mark: str) -> float | None:
    if not text.isascii():
        # Not NFKC on the whole, which would turn 10² into 102.
        text = "".join(c if c.isdigit() and not c.isdecimal() else normalize("NFKC", c) for c in text)
    match = _PATTERNS[mark].fullmatch(text.replace("−", "-"))
    if not match or match[1].count(_MARKS[mark][0]) > 1:
        return None
    value = float(re.sub(f"[{_MARKS[mark][1]} '’]", "", match[1]).replace(",", "."))
    return float(f"{value / 100:.15g}") if match["percent"] else value


def _all_text(cells: Sequence[Cell]) -> str:
    try:
        return "".join(cast(Sequence[str], cells))
    except TypeError:  # a workbook has numbers too
        return "".join(cell for cell in cells if isinstance(cell, str))


class Numbers:
    """Reads a table's numbers. The `needed` columns settle the decimal mark, else the `others`."""

    def __init__(
        self, table: Table, needed: Iterable[int], others: Iterable[int] = (), *, has_keys: bool = True
    ) -> None:
        """`has_keys` says that a case file names the table, so that an error may advise a key there."""
        self._table = table
        self._mark: str | None = table.source.decimal
        self._needed = needed = list(needed)
        if self._mark:
            return
        shown = self._marks_shown(needed)
        if len(shown) > 1:
            other = shown["comma"].removeprefix(f"{table.place}: ")
            # Only 1.234 can be read with either mark, and only then can a key settle it.
            dotted = [cell for cell in self._texts() if "." in cell]
            fits = all(_reading(cell, "comma") is not None for cell in dotted)
            advice = f", or say which with {table.setting(decimal='comma')}" if fits and has_keys else ""
            raise CaseError(
                f"{shown['point']} has a decimal point, but {other} a decimal comma; "
                f"use one throughout{advice}"
            )
        shown = shown or self._marks_shown(others)
        self._mark = next(iter(shown)) if len(shown) == 1 else None

    def _texts(self) -> list[str]:
        cells = (cell for k in self._needed for cell in dict.fromkeys(self._table.columns[k]))
        return [cell for cell in cells if isinstance(cell, str)]

    @cached_property
    def _likelier_mark(self) -> str:
        """The one that keeps unclear numbers nearer in size to the clear ones of their columns."""
        distance = dict.fromkeys(_MARKS if self._table.separator != ";" else reversed(_MARKS), 0.0)
        for k in self._needed:
            texts = list(dict.fromkeys(map(as_text, self._table.columns[k])))[:10_000]
            pairs = [{mark: abs(_reading(text, mark) or 0) for mark in _MARKS} for text in texts]
            clear = [log(pair["point"]) for pair in pairs if pair["point"] == pair["comma"] > 0]
            for mark in _MARKS if clear else ():
                usual = median(clear)
                distance[mark] += sum(abs(log(pair[mark]) - usual) for pair in pairs if all(pair.values()))
        return min(distance, key=distance.__getitem__)

    def _marks_shown(self, columns: Iterable[int]) -> dict[str, str]:
        """Each mark that some cell can only be read with, and the first such cell."""
        shown: dict[str, str] = {}
        for k in columns:
            cells = self._table.columns[k]
            has_commas = "," in (whole := _all_text(cells))
            distinct = dict.fromkeys(cells) if has_commas else cells if "." in whole else ()
            for text in (cell for cell in distinct if isinstance(cell, str) and cell[:1] not in "[{"):
                if "point" in shown and not has_commas:
                    break
                for part in _PARTS.split(text) if "." in text or "," in text else ():
                    if (mark := self._mark_of(part.strip())) and mark not in shown:
                        shown[mark] = f"{self._table.at(cells.index(text), k)}: {text!r:.40}"
        return shown

    def _mark_of(self, text: str) -> str | None:
        possible = [mark for mark in _MARKS if _reading(text, mark) is not None]
        # Where commas separate the cells, or nothing does, 1.234 is what every program writes for a fraction.
        if len(possible) == 2 and "." in text and self._table.separator not in (";", "\t", None):
            return "point"
        return possible[0] if len(possible) == 1 else None

    def is_number(self, cell: Cell) -> bool:
        return not isinstance(cell, str) or any(_reading(cell, mark) is not None for mark in _MARKS)

    def read(self, cell: Cell) -> float:
        """Raises a CaseError that the caller gives a place."""
        if not isinstance(cell, str):
            return cell
        if not cell:
            raise CaseError("is empty, and should be a number")
        values = {_reading(cell, mark) for mark in ([self._mark] if self._mark else _MARKS)}
        readings = sorted(value for value in values if value is not None and isfinite(value))
        if not readings:
            style = f" with a decimal {self._mark}" if None in values and self.is_number(cell) else ""
            raise CaseError(f"should be a finite number{style}, not {cell!r:.80}")
        if len(readings) > 1:
            mark, other = sorted(_MARKS, key=lambda mark: mark != self._likelier_mark)
            raise CaseError(
                f"{cell!r} may be {readings[0]:g} or {readings[1]:g}, and no other cell shows the decimal "
                f"mark; for {_reading(cell, mark):g}, say {self._table.setting(decimal=mark)} (or {other})"
            )
        return readings[0]

    def read_bare(self, cells: Sequence[Cell]) -> list[float] | None:
        """A whole column at once, if it is as a program writes it; else None."""
        try:
            text = _all_text(cells)
            if _BARE.fullmatch(text) and (self._mark == "point" or "." not in text):
                values = list(map(float, cells))
                return values if isfinite(sum(values)) else None
        except ValueError:
            pass
        return None
