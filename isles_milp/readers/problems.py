"""Gather the faults of a file, so that the user hears of them all at once."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice

from isles_milp.errors import CaseError, IslesWarning

MOST_LISTED = 100


class Problems(list[str]):
    @contextmanager
    def gather(self, place: str | None = None) -> Iterator[None]:
        """Note a CaseError of the block, under `place` if given, and carry on after the block."""
        try:
            yield
        except CaseError as error:
            self.extend(f"{place}: {problem}" if place else problem for problem in error.problems)

    @property
    def full(self) -> bool:
        return len(self) > MOST_LISTED

    def refuse(self) -> None:
        """Raise what has been gathered, if anything."""
        if distinct := list(dict.fromkeys(self)):
            rest = ["and more; mend these first"] if len(distinct) > MOST_LISTED else []
            raise CaseError(*distinct[:MOST_LISTED], *rest)


def first_few(problems: Sequence[str], place: str, most: int = 5) -> list[str]:
    """One fault in a thousand rows must not bury the others."""
    rest = [f"{place}: and {len(problems) - most} more like these"] if len(problems) > most else []
    return [*problems[:most], *rest]


def listed(names: Iterable[str], most: int = 12) -> str:
    shown = [f"{name!r:.40}" for name in islice(names, most + 1)]
    return ", ".join(shown[:most] + ["…"] * (len(shown) > most))


def warn(message: str) -> None:
    warnings.warn(message, IslesWarning, stacklevel=2)
