"""What every method of the search has, and the account that is kept of it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from isles_milp.engine.search import Search

NEEDS_HIGHS = "it needs HiGHS as the solver"
NO_RELAXATION = "the linear relaxation was not solved"
PLAIN = "a plain search was asked for"


class Method:
    """One way to better schedules or a higher bound. It may get several turns."""

    name: ClassVar[str]
    hindrance: str | None = None  # what in the model has weakened it, once it has run

    def __init__(self, search: Search) -> None:
        self.search = search

    def why_left_out(self) -> str:
        """Why it should not take this turn; empty if it should."""
        raise NotImplementedError

    def run(self) -> Iterator[float]:
        """Yields proven bounds as it goes, and offers its schedules to `search.best`."""
        raise NotImplementedError

    def _why_only_the_solver(self) -> str:
        """Why no method may work beside the solver; empty if they may."""
        if self.search.settings.plain_search:
            return PLAIN
        return "" if self.search.solver.takes_boxes else NEEDS_HIGHS

    def _why_not_by_states(self) -> str:
        if reason := self._why_only_the_solver():
            return reason
        if not self.search.settings.costs_matter:
            return "any schedule will do"
        return "" if self.search.parts.counts else "no block declares counts of running units"


@dataclass
class Account:
    """A method's line in the summary. Its gains are in money, and count from the first bound and schedule."""

    name: str
    seconds: float = 0.0
    bound_raised: float = 0.0
    cost_lowered: float = 0.0
    left_out: str | None = "the search had ended before its turn"
    hindrance: str | None = None
