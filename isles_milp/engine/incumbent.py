"""The best schedule so far, made from the solutions of a relaxed model."""

from math import inf

from isles_milp.engine.budget import Countdown
from isles_milp.engine.dispatch import Dispatch
from isles_milp.engine.matrix import Indices
from isles_milp.engine.parts import Parts
from isles_milp.system.values import Array

# A commitment that was found is dispatched, even if the time limit leaves less than this.
GRACE_SECONDS = 5.0


class Incumbent:
    def __init__(self, parts: Parts, gap: float, budget: Countdown) -> None:
        self.parts, self.gap, self.budget = parts, gap, budget
        self.values: Array | None = None
        self.cost = self.first_cost = inf
        self.near_miss: Array | None = None  # a dispatch that fails only with the true squares
        self.dispatch: Dispatch | None = None  # None if the values are the solver's own, which have no prices
        self.held: Indices | None = None  # sizes that a dispatch may not change

    def offer(self, solution: Array) -> tuple[Array | None, float]:
        """The schedule that a solution leads to, and its true cost; None and inf if it leads to none."""
        parts = self.parts
        taken_for = parts.matrix.objective(solution)
        if self.dispatch and taken_for >= self.cost - 1e-9 * abs(self.cost):
            return self.values, self.cost
        breaks_rows = parts.add_broken_rows(solution)
        dispatch, values, cost = None, None, inf
        if parts.can_dispatch:
            dispatch = self._dispatched(solution, taken_for)
            values, cost = dispatch.values, dispatch.cost
            if values is None and dispatch.last is not None and not parts.holds_truly(dispatch.last):
                self.near_miss = dispatch.last
        obeys_all = (
            not breaks_rows and not parts.directions.clashing(solution).any() and parts.holds_truly(solution)
        )
        if values is None and obeys_all and not (dispatch and dispatch.is_infeasible):
            dispatch, values, cost = None, solution, parts.true_cost(solution)
        self._keep(dispatch, values, cost)
        return values, cost

    def offer_commitment(self, values: Array) -> None:
        """Only the decisions in `values` count."""
        dispatch = self._dispatched(values, self.parts.matrix.objective(values))
        self._keep(dispatch, dispatch.values, dispatch.cost)

    def _dispatched(self, values: Array, taken_for: float) -> Dispatch:
        dispatch = Dispatch(self.parts, values, self.held)
        tolerance = self.parts.squares.tolerance(self.gap, taken_for) / 4
        dispatch.solve(max(self.budget.left, GRACE_SECONDS), tolerance)
        return dispatch

    def _keep(self, dispatch: Dispatch | None, values: Array | None, cost: float) -> None:
        if cost < self.cost:
            self.first_cost = cost if self.values is None else self.first_cost
            self.dispatch, self.values, self.cost = dispatch, values, cost

    def polish(self) -> None:
        """Prices need the quadratic terms far more exact than the gap does."""
        if self.dispatch and self.parts.squares.blocks:
            self.dispatch.solve(max(self.budget.left, GRACE_SECONDS / 5))
            self.values, self.cost = self.dispatch.values, self.dispatch.cost
