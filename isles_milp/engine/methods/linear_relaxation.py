"""The model with no whole numbers: a first bound, the tangents and lazy rows that matter, and prices."""

from collections.abc import Iterator

from isles_milp.engine.method import Method
from isles_milp.engine.relaxation import solve_relaxation

# Of the time. HiGHS would begin the relaxation anew, and seldom has a schedule before its end.
OWN_SOLVER_SHARE, OTHER_SOLVER_SHARE = 0.8, 1 / 3


class LinearRelaxation(Method):
    name = "linear relaxation"

    def why_left_out(self) -> str:
        parts = self.search.parts
        if parts.matrix.nonlinear:
            return f"{parts.matrix.nonlinear[0]} is not linear"
        # It also shows where tangents and lazy rows are needed, which no solver can find out.
        return "" if parts.lazy or parts.squares.blocks else self._why_only_the_solver()

    def run(self) -> Iterator[float]:
        search = self.search
        share = OWN_SOLVER_SHARE if search.solver.takes_boxes else OTHER_SOLVER_SHARE
        if relaxation := solve_relaxation(search.parts, search.gap, search.budget, share=share):
            search.relaxation = None if self._why_only_the_solver() else relaxation
            yield relaxation.bound
