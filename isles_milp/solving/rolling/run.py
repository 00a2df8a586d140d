"""The windows one after another, and the one result that they make."""

import logging
import warnings
from dataclasses import replace
from os import PathLike
from time import perf_counter
from typing import Any

from isles_milp.checks.review import review
from isles_milp.errors import Infeasible, IslesWarning, NoSchedule, UsageError
from isles_milp.results.assemble import assemble
from isles_milp.results.journal import Journal
from isles_milp.results.result import Result
from isles_milp.solving.budget import Budget
from isles_milp.solving.explain.failure import warn_if_infeasible
from isles_milp.solving.rolling.horizon import Horizon
from isles_milp.solving.rolling.own_state import Extend
from isles_milp.solving.rolling.piece import Piece, check_same_blocks, stitch
from isles_milp.solving.rolling.slices import window_case
from isles_milp.solving.rolling.state import State
from isles_milp.solving.rolling.window import WindowSolver
from isles_milp.solving.settings import Settings
from isles_milp.system import Case

log = logging.getLogger("isles_milp.progress")


def solve_rolling(
    case: Case,
    settings: Settings,
    *,
    group: bool,
    window: float | None,
    advance: float | None,
    extend: Extend | None,
    checkpoint: str | PathLike[str] | None,
) -> Result:
    """A result that is not yet reviewed."""
    began = perf_counter()
    horizon = Horizon(case, window, advance)
    if extend is not None and not callable(extend):
        raise UsageError(f"extend should be a function that takes a window's model, not {extend!r}")
    if extend is None:
        warn_if_infeasible(case)  # and go on, since the windows before the fault are worth having
    with Journal(checkpoint) as journal, Budget(settings.time_limit) as budget:
        run = _Run(horizon, WindowSolver(case, settings, group, extend, journal, budget))
        try:
            run.solve()
        except (Infeasible, NoSchedule) as error:
            raise run.failure(error) from None
    result = run.result(case)
    building = run.solver.build_seconds
    result.summary["seconds"].update(build=building, solve=perf_counter() - began - building)
    if run.redone:
        warnings.warn(
            f"{len(run.redone)} of {len(horizon.spans)} windows, the first at period {run.redone[0]}, had no "
            "schedule from the state handed to them, and were solved together with earlier ones. "
            "A longer look-ahead (window minus advance) avoids that",
            IslesWarning,
            stacklevel=3,
        )
    return result


class _Run:
    def __init__(self, horizon: Horizon, solver: WindowSolver) -> None:
        self.horizon, self.solver, self.case = horizon, solver, horizon.case
        self.pieces: list[Piece] = []  # one for each window
        self.states = [State()]  # before each piece, and after the last
        self.costs = [0.0]  # likewise
        self.redone: list[int] = []

    def solve(self) -> None:
        total = len(self.horizon.spans)
        for number in range(total):
            self._solve_window(number)
            log.info("%d of %d windows", number + 1, total)
            if self.solver.settings.progress:
                self.solver.settings.progress(self.costs[-1], None)

    def result(self, case: Case) -> Result:
        horizon, stops = self.horizon, [piece.stopped for piece in self.pieces if piece.stopped]
        facts: dict[str, Any] = {
            "rolling": {
                "window": horizon.window * case.dt,
                "advance": horizon.advance * case.dt,
                "windows": len(self.pieces),
                "reused": self.solver.reused,
                "short_of_gap": len(stops),
                "floors_lowered": sum(piece.floor_share < 1 for piece in self.pieces),
                "redone": self.redone,
            }
        }
        if breaches := list(dict.fromkeys(breach for piece in self.pieces for breach in piece.breaches)):
            facts["model_breaches"] = breaches
        if stops:
            facts["stopped"] = (
                f"{', '.join(dict.fromkeys(stops))}, in {len(stops)} of {len(self.pieces)} windows"
            )
        return assemble(case, stitch(self.pieces), solver=self.solver.settings.solver, **facts)

    def failure(self, error: Infeasible | NoSchedule) -> Exception:
        """The error in the whole case's terms, with what was done before it."""
        number, spans = len(self.pieces), self.horizon.spans
        span = spans[number]
        reason = self.solver.explain(span, self.states[number]) if isinstance(error, Infeasible) else error
        lines = [
            f"window {number + 1} of {len(spans)}, {self.horizon.describe(span.start, span.stop)}: {reason}"
        ]
        if isinstance(error, Infeasible) and number:
            start = spans[number - self.horizon.steps_back(number)[-1]].start
            lines.append(
                f"Solving again from period {start} gave no schedule either"
                + (". If the cause lies further back, a longer window may find one" if start else "")
            )
        failure = type(error)("\n".join(lines))
        if number:
            failure.partial = review(self.result(window_case(self.case, 0, span.start, State(), 0.0)))
            failure.partial.summary["unfinished"] = True
        return failure

    def _solve_window(self, number: int) -> None:
        """Earlier windows may have left a state from which there is no way on, so it goes back if it must."""
        spans, reasons = self.horizon.spans, []
        for back in self.horizon.steps_back(number):
            first = number - back
            span = replace(spans[number], start=spans[first].start)
            try:
                piece = self.solver.solve(span, self.states[first], len(spans) - number)
            except Infeasible as error:
                reasons.append(error)
                continue
            check_same_blocks(self.pieces[0] if self.pieces else piece, piece)
            del self.pieces[first:], self.states[first + 1 :], self.costs[first + 1 :]
            for part in spans[first : number + 1]:
                self._keep(piece.cut(part.start - span.start, part.keep - span.start))
            if back:
                self.redone.append(spans[number].start)
            return
        raise reasons[0]

    def _keep(self, piece: Piece) -> None:
        self.pieces.append(piece)
        self.states.append(self.states[-1].after(self.case, piece))
        self.costs.append(self.costs[-1] + _cost(self.case, piece))


def _cost(case: Case, piece: Piece) -> float:
    outcome = piece.outcome
    cost = sum(amounts.sum() for asset in outcome.assets for amounts in asset.costs.values())
    for power, price in ((outcome.lost_load, case.lost_load_cost), (outcome.dump, case.dump_cost)):
        if power is not None and price is not None:
            cost += price * case.dt * power.sum()
    return float(cost)
