"""The windows one after another, and the one result that they make."""

import logging
import warnings
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from os import PathLike
from typing import Any

from isles_milp.engine.budget import Countdown
from isles_milp.errors import Infeasible, IslesWarning, NoSchedule, UsageError
from isles_milp.explain.failure import warn_if_infeasible
from isles_milp.planners.optimise import Optimise
from isles_milp.planners.plan import Context, Plan, Planner, tabled
from isles_milp.planners.rolling.hooks import carries_sums, sums_after
from isles_milp.planners.rolling.horizon import Windows
from isles_milp.planners.rolling.own_state import Extend
from isles_milp.planners.rolling.piece import Piece, check_same_blocks, stitch, stitch_beside
from isles_milp.planners.rolling.slices import window_case
from isles_milp.planners.rolling.state import State
from isles_milp.planners.rolling.window import WindowSolver
from isles_milp.results.assemble import spending
from isles_milp.results.journal import Journal
from isles_milp.results.totals import totals_of
from isles_milp.system.case import Case
from isles_milp.verify.review import review

log = logging.getLogger("isles_milp.progress")


@dataclass(frozen=True)
class Roll(Planner):
    """Each window is planned by `inner`. `window` and `advance` are in hours."""

    inner: Planner
    window: float | None
    advance: float | None = None
    extend: Extend | None = None
    checkpoint: str | PathLike[str] | None = None

    def refuse(self, case: Case, context: Context) -> None:
        if case.scenarios and self.window is not None:
            raise UsageError(
                "a case with scenarios cannot be solved in windows alone: each scenario would leave the next "
                "window a different state. Solve it whole, or give actuals to say which way things went"
            )
        self.refuse_windows(case, context)

    def refuse_windows(self, case: Case, context: Context) -> None:
        self.inner.refuse(case, context)
        Windows(case, self.window, self.advance)
        if self.extend is not None and not callable(self.extend):
            raise UsageError(f"extend should be a function that takes a window's model, not {self.extend!r}")

    def plan(self, case: Case, context: Context) -> Plan:
        return self.through(WindowSolver, case, context)[0]

    def through(
        self, solver: Callable[..., WindowSolver], case: Case, context: Context
    ) -> tuple[Plan, list[Piece]]:
        """`solver` is made as a WindowSolver is, and gives each window's piece."""
        horizon = Windows(case, self.window, self.advance)
        if self.extend is None:
            warn_if_infeasible(case)  # and go on, since the windows before the fault are worth having
        with Journal(self.checkpoint) as journal, Countdown(context.settings.time_limit) as budget:
            run = _Run(horizon, solver(self.inner, case, context, self.extend, journal, budget))
            try:
                run.solve()
            except (Infeasible, NoSchedule) as error:
                raise run.failure(error) from None
        if run.redone:
            warnings.warn(
                f"{len(run.redone)} of {len(horizon.spans)} windows, the first at period {run.redone[0]}, "
                "had no schedule from the state handed to them, and were solved together with earlier ones. "
                "A longer look-ahead (window minus advance) avoids that",
                IslesWarning,
                stacklevel=4,
            )
        return run.plan(), run.pieces


class _Run:
    def __init__(self, horizon: Windows, solver: WindowSolver) -> None:
        self.horizon, self.solver, self.case = horizon, solver, solver.case_of([]) or horizon.case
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

    def plan(self) -> Plan:
        case, horizon = self.case, self.horizon
        stops = [piece.stopped for piece in self.pieces if piece.stopped]
        gaps: list[Any] = [piece.facts.get("gap") for piece in self.pieces]
        facts: dict[str, Any] = {
            "rolling": {
                "window": horizon.window * case.dt,
                "advance": horizon.advance * case.dt,
                "windows": len(self.pieces),
                "reused": self.solver.reused,
                "short_of_gap": len(stops),
                **({"stops": dict(Counter(stops))} if stops else {}),
                "widest_gap": None if None in gaps else max(gaps),
                "floors_lowered": sum(piece.floor_share < 1 for piece in self.pieces),
                "redone": self.redone,
                **({"seasonal": guided} if (guided := self.solver.seasons.guided) else {}),
            }
        }
        of_windows = [piece.facts for piece in self.pieces]
        facts |= {
            key: value
            for key, value in of_windows[0].items()
            if key not in ("solver", "gap", "model_breaches", "missed")
        }
        if breaches := list(dict.fromkeys(breach for one in of_windows for breach in one["model_breaches"])):
            facts["model_breaches"] = breaches
        # Windows that were solved again as one share their facts.
        if missed := {str(miss): miss for one in of_windows for miss in one.get("missed", ())}:
            facts["missed"] = list(missed.values())
        if "repair" in facts:
            facts["repair"] = facts["repair"] | {"rounds": sum(one["repair"]["rounds"] for one in of_windows)}
        stopped = (
            f"{', '.join(dict.fromkeys(stops))}, in {len(stops)} of {len(self.pieces)} windows"
            if stops
            else None
        )
        solver, building = of_windows[0]["solver"], self.solver.build_seconds
        plan = Plan(stitch(self.pieces), solver, stopped=stopped, facts=facts, build_seconds=building)
        return replace(plan, case=self.solver.case_of(self.pieces), beside=stitch_beside(self.pieces))

    def failure(self, error: Infeasible | NoSchedule) -> Exception:
        """The error in the whole case's terms, with what was done before it."""
        number, spans = len(self.pieces), self.horizon.spans
        span = spans[number]
        # Any other planner has given its own reason.
        is_open = isinstance(error, Infeasible) and isinstance(self.solver.inner, Optimise)
        reason = self.solver.explain(span, self.states[number]) if is_open else error
        lines = [
            f"window {number + 1} of {len(spans)}, {self.horizon.describe(span.start, span.stop)}: {reason}"
        ]
        if isinstance(error, Infeasible) and number:
            start = spans[number - self.horizon.steps_back(number)[-1]].start
            lines.append(
                f"Solving again from period {start} gave no schedule either"
                + (". If the cause lies further back, a longer window may find one" if start else "")
            )
        text = "\n".join(lines)
        failure = (
            NoSchedule(text, stopped=error.stopped) if isinstance(error, NoSchedule) else Infeasible(text)
        )
        if number:
            plan = self.plan()
            done = window_case(plan.case or self.case, 0, span.start, State(), 0.0)
            failure.partial = review(tabled(done, replace(plan, case=None), self.solver.settings.gap))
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
        state, start = self.states[-1], self.horizon.spans[len(self.pieces) - 1].start
        self.states.append(replace(state.after(self.case, piece), sums=_sums(self.case, piece, start, state)))
        is_watched = self.solver.settings.progress  # which alone reads the costs
        self.costs.append(self.costs[-1] + (cost_of(self.case, piece, start) if is_watched else 0.0))


def _sums(case: Case, piece: Piece, start: int, state: State) -> dict[str, float]:
    if not any(carries_sums(rule) for _, rule in case.rule_sections):
        return {}
    kept = window_case(case, start, start + piece.periods, state, 0.0, looks_beyond=False).settled
    ran = totals_of(kept, piece.outcome)
    return {key: x for _, rule in kept.rule_sections for key, x in sums_after(rule, ran, state.sums).items()}


def cost_of(case: Case, piece: Piece, start: int) -> float:
    kept = window_case(case, start, start + piece.periods, State(), 0.0)
    parts = spending(kept, piece.outcome, totals_of(kept, piece.outcome))
    return float(sum(amounts.sum() for amounts in parts.values()))
