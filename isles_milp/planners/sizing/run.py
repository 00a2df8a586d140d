"""The planner that chooses sizes by trying whole runs of another planner."""

import logging
import warnings
from dataclasses import dataclass, replace
from functools import partial
from math import inf
from os import PathLike

import numpy as np

from isles_milp.errors import Infeasible, IslesWarning, NoSchedule
from isles_milp.planners.optimise import Optimise
from isles_milp.planners.plan import Context, Plan, Planner, refuse_open_sizes
from isles_milp.planners.rolling.piece import Piece
from isles_milp.planners.rolling.run import Roll
from isles_milp.planners.sizing import jobs
from isles_milp.planners.sizing.jobs import Answer, Deadline
from isles_milp.planners.sizing.pattern import Point, Space, search
from isles_milp.planners.workers import DIED, Job, Workers, check_workers
from isles_milp.results.journal import Journal, fingerprint
from isles_milp.system.case import Case, SolveDefaults
from isles_milp.system.sizing import open_sizes, sized

log = logging.getLogger("isles_milp.progress")
RELAXATION: Point = ()  # its place among the points


@dataclass(frozen=True)
class SearchSizes(Planner):
    """The plan is the cheapest run that was tried, and the bound is that of the linear relaxation."""

    inner: Roll
    checkpoint: str | PathLike[str] | None = None
    workers: int | None = None
    scheduler: str | None = None

    def refuse(self, case: Case, context: Context) -> None:
        check_workers(self.workers, self.scheduler)
        self.inner.refuse(case, context)
        # The relaxation bounds the case as it is written, and nothing else.
        if self.inner.extend is not None:
            refuse_open_sizes(case, "windows with `extend`")
        if any(map(callable, context.options.parts.values())):
            refuse_open_sizes(case, "windows with a function in `parts`")
        if not isinstance(self.inner.inner, Optimise):
            refuse_open_sizes(case, "windows that are not planned by the optimiser alone")

    def plan(self, case: Case, context: Context) -> Plan:
        space = Space(open_sizes(case))
        with Journal(self.checkpoint) as journal:
            runs = _Runs(self, case, space, context, journal)
            try:
                with runs.team:
                    stopped = None if runs.search() else "the limit on rounds"
            except TimeoutError:
                stopped = "time limit"
            except KeyboardInterrupt:
                stopped = "interrupt"
        return runs.plan(stopped)


class _Runs:
    def __init__(
        self, planner: SearchSizes, case: Case, space: Space, context: Context, journal: Journal
    ) -> None:
        self.planner, self.space, self.journal = planner, space, journal
        self.case, self.progress = case.replace(solve=SolveDefaults()), context.settings.progress
        self.deadline = Deadline.after(context.settings.time_limit)
        settings = replace(context.settings, progress=None, time_limit=None, explain=False)
        self.context = replace(context, settings=settings)
        most = 3 * len(space.sizes) + 1  # of the runs in a round
        self.team = Workers(planner.workers, planner.scheduler, most, stay_here=planner.workers == 1)
        self.answers: dict[Point, Answer] = {}
        self.best: Point | None = None
        self.reused = 0

    def search(self) -> bool:
        """The smallest sizes are what the savings are counted from. The middle is a second opinion, since a
        relaxation that runs a part of a unit sees no gain in stopping a whole one.
        """
        space = self.space
        self.costs_with([RELAXATION, space.at(0), space.at(0.5)])
        relaxed = self.answers[RELAXATION].sizes
        start = space.point(np.array(relaxed)) if relaxed else space.at(0.5)
        return search(space, start, self.costs_with, self.context.settings.gap)

    def costs_with(self, points: list[Point]) -> dict[Point, float]:
        """Raises TimeoutError once the time limit has kept a point from being tried."""
        cases = {
            p: sized(self.case, self.space.chosen(p) if p else {}) for p in points if p not in self.answers
        }
        keys = {self._key(case): point for point, case in cases.items()}
        total, left = len(self.answers) + len(keys), dict[str, Job[Answer]]()
        for key, point in keys.items():
            if kept := self._kept(key):
                self.reused += point != RELAXATION
                self._take(point, kept)
            else:
                work = partial(jobs.run, planner=self.planner.inner) if point else jobs.relax
                left[key] = partial(work, context=self.context, deadline=self.deadline), cases[point]
        if left and self.deadline.left:
            for key, answer in self.team.run(left):
                self._keep(key, answer := answer or Answer(note=DIED, is_settled=False))
                self._take(keys[key], answer)
                log.info("%d of %d runs", len(self.answers), total)
        if left and not self.deadline.left:
            raise TimeoutError
        return {point: answer.figures.get("cost", inf) for point, answer in self.answers.items() if point}

    def plan(self, stopped: str | None) -> Plan:
        if self.best is None:
            raise self._failure(stopped)
        best = self.answers[self.best]
        # A run that the stop itself cut off says nothing of its sizes.
        runs = {
            p: one for p, one in self.answers.items() if p and (one.figures or one.is_settled or not stopped)
        }
        assert best.plan
        for text in best.warnings:
            warnings.warn(text, IslesWarning, stacklevel=4)
        if failed := [one.note for one in runs.values() if one.note and not one.is_settled]:
            text = f"{len(failed)} of {len(runs)} sizes could not be judged; the first: {failed[0]}"
            warnings.warn(text, IslesWarning, stacklevel=4)
        tried = [
            {"sizes": self.space.chosen(point), **one.figures}
            | ({"fuel_used": one.fuel_used} if one.fuel_used else {})
            | ({"note": one.note} if one.note else {})
            for point, one in sorted(runs.items())
        ]
        facts = {"sizes": self.space.chosen(self.best), "sizing": {"runs": tried, "reused": self.reused}}
        return replace(
            best.plan,
            bound=self._bound,
            stopped=stopped or best.plan.stopped,
            facts=best.plan.facts | facts,
            build_seconds=0.0,  # it was spent by the workers
        )

    @property
    def _bound(self) -> float | None:
        return self.answers.get(RELAXATION, Answer()).figures.get("bound")

    def _take(self, point: Point, answer: Answer) -> None:
        """Only the cheapest run's schedule stays in memory. A tie goes to the smaller sizes."""
        self.answers[point] = answer
        if answer.plan is None:
            return
        rivals = [point] if self.best is None else [point, self.best]
        self.best, *beaten = sorted(rivals, key=lambda p: (self.answers[p].figures["cost"], p))
        self.answers |= {p: replace(self.answers[p], plan=None) for p in beaten}
        if self.progress:
            self.progress(self.answers[self.best].figures["cost"] * self.case.timeline.years, self._bound)

    def _key(self, case: Case) -> str:
        options, settings = self.context.options, replace(self.context.settings, threads=None)
        written = (options.group, dict(options.parts))
        return fingerprint("sizes", case.model_dump_json(), self.planner.inner, vars(settings), written)

    def _keep(self, key: str, answer: Answer) -> None:
        if self.journal.path and answer.is_settled:
            plan = answer.plan
            piece = plan and Piece(plan.outcome, self.case.periods, stopped=plan.stopped, facts=plan.facts)
            self.journal.put(key, vars(answer) | {"plan": piece and piece.to_json()})

    def _kept(self, key: str) -> Answer | None:
        if not (kept := self.journal.get(key)):
            return None
        if kept["plan"]:
            piece, solver = Piece.from_json(kept["plan"]), self.context.settings.solver
            kept["plan"] = Plan(piece.outcome, solver, stopped=piece.stopped, facts=piece.facts)
        return Answer(**kept)

    def _failure(self, stopped: str | None) -> Exception:
        if stopped:
            cause = "by Ctrl-C" if stopped == "interrupt" else f"at the {stopped}"
            return NoSchedule(f"stopped {cause} before any size had a schedule")
        largest = self.answers[self.space.at(1)]
        opening = (
            f"none of the {len(self.answers) - 1} sizes that were tried has a schedule. With each at its max"
        )
        return (Infeasible if largest.is_settled else NoSchedule)(f"{opening}, {largest.note}")
