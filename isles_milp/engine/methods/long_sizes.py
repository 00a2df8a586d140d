"""Open sizes over a long horizon. See `engine/sizes/`."""

from collections.abc import Iterator
from contextlib import suppress

from isles_milp.engine.methods.long_horizon import LongHorizon
from isles_milp.engine.sizes.benders import Benders
from isles_milp.engine.sizes.descent import Descent
from isles_milp.engine.states.judge import StoppedError
from isles_milp.engine.states.oracle import NoBoundError

RELAXATION_GAP = 1e-4
RELAXATION_SHARE = 0.6  # of the time


class LongSizes(LongHorizon):
    name = "sizes in passes"

    def why_left_out(self) -> str:
        if reason := self._why_not_long():
            return reason
        if self.search.matrix.nonlinear:
            return f"{self.search.matrix.nonlinear[0]} is not linear"
        return "" if self.search.periods.has_sizes else "no size is open"

    def run(self) -> Iterator[float]:
        search, lowest = self.search, None
        benders = Benders(search.parts, search.periods.of_column)
        enough = (1 - RELAXATION_SHARE) * search.budget.left
        for lowest in benders.rounds(RELAXATION_GAP, search.budget):
            search.bound_from = "relaxation"
            yield lowest.bound
            if search.budget.left < enough:
                search.stopped = "time limit"
                break
        if lowest:
            with suppress(StoppedError, NoBoundError):
                Descent(search, benders, lowest).run()
        search.best.held = None
        if search.best.values is not None:
            search.end_long_horizon()
        else:
            search.give_up_long_horizon()
