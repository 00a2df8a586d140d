"""The planner that chooses sizes by trying whole runs of another planner."""

import logging
import warnings
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from math import inf
from os import PathLike

import numpy as np

from isles_milp.errors import Infeasible, IslesWarning, NoSchedule
from isles_milp.planners.optimise import Optimise
from isles_milp.planners.plan import Context, Plan, Planner, refuse_open_sizes
from isles_milp.planners.rolling.horizon import Windows
from isles_milp.planners.rolling.run import Roll
from isles_milp.planners.sizing import jobs
from isles_milp.planners.sizing.jobs import Deadline, SizingRun
from isles_milp.planners.sizing.pattern import NEAR_STEP, Costs, Point, Space, search
from isles_milp.planners.sizing.screening import RIVAL, dips, has_long_memory, is_borne_out, sample_of, screen
from isles_milp.planners.sizing.trials import Trials
from isles_milp.planners.workers import Workers, check_workers
from isles_milp.results.journal import Journal
from isles_milp.system.case import Case, SolveDefaults
from isles_milp.system.sizing import open_sizes

log = logging.getLogger("isles_milp.progress")
RELAXATION: Point = ()  # its place among the points
SAMPLE_GAP = 1e-3  # a finer one would be lost in the sample's own error
SAMPLE_SHARE = 1 / 3  # of the time left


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
        self.inner, self.space = planner.inner, space
        self.case, self.progress = case.replace(solve=SolveDefaults()), context.settings.progress
        self.deadline = Deadline.after(context.settings.time_limit)
        settings = replace(context.settings, progress=None, time_limit=None, explain=False)
        self.context = replace(context, settings=settings)
        self.spans = sample_of(Windows(case, self.inner.window, self.inner.advance).spans)
        most = 3 * len(space.sizes) + 1  # of the runs in a round
        self.team = Workers(planner.workers, planner.scheduler, most, stay_here=planner.workers == 1)
        self.trials = Trials(self.case, space, self.team, journal, self.context, self.inner)
        self.answers: dict[Point, SizingRun] = {}
        self.sampled: Costs = {}
        self.best: Point | None = None
        self.reused, self._sample_gap = 0, max(settings.gap, SAMPLE_GAP)

    def search(self) -> bool:
        """The smallest sizes are what the savings are counted from. Without a sample the middle is a second
        opinion, since a relaxation that runs a part of a unit sees no gain in stopping a whole one.
        """
        space, gap = self.space, self.context.settings.gap
        self.costs_with([RELAXATION, space.at(0), *([] if self.spans else [space.at(0.5)])])
        relaxed = self.answers[RELAXATION].sizes
        start = space.point(np.array(relaxed)) if relaxed else space.at(0.5)
        if not (promising := self._screen(start)):
            return search(space, start, self.costs_with, gap)
        can_sample_judge = not has_long_memory(self.case)
        rivals = [*promising, *(self._close_to(promising[0]) if can_sample_judge else [start])]
        costs = self.costs_with(rivals)
        best = min(rivals, key=costs.__getitem__)
        if can_sample_judge and best in promising and is_borne_out(self.sampled, costs, best, space.at(0)):
            return True
        return search(space, best, self.costs_with, gap, is_near=best in promising)

    def costs_with(self, points: list[Point]) -> Costs:
        """Raises TimeoutError once the time limit has kept a point from being tried."""
        run = partial(jobs.run, planner=self.inner, context=self.context, deadline=self.deadline)
        relax = partial(jobs.relax, context=self.context, deadline=self.deadline)
        new = {point: run if point else relax for point in points if point not in self.answers}
        total = len(self.answers) + len(new)
        for point, answer, was_kept in self.trials.answers("sizes", new, self.deadline):
            self.reused += was_kept and point != RELAXATION
            self._take(point, answer)
            log.info("%d of %d runs", len(self.answers), total)
        return {point: answer.figures.get("cost", inf) for point, answer in self.answers.items() if point}

    def _screen(self, start: Point) -> list[Point]:
        """Empty if the horizon is too short for a sample, or no point of the sample has a schedule."""
        if self.spans:
            with suppress(TimeoutError):
                screen(
                    self.space,
                    start,
                    partial(self._sample, self.deadline.part(SAMPLE_SHARE)),
                    self._sample_gap,
                )
        return dips(self.space, self.sampled)

    def _close_to(self, point: Point) -> list[Point]:
        """Its neighbours that the sample cannot tell from it."""
        around = [one for pair in self.space.around(point, NEAR_STEP, singly=True) for one in pair]
        costs = self._sample(self.deadline, around)
        return [one for one in around if costs[one] - costs[point] <= RIVAL * abs(costs[point])]

    def _sample(self, deadline: Deadline, points: list[Point]) -> Costs:
        context = replace(self.context, settings=replace(self.context.settings, gap=self._sample_gap))
        work = partial(jobs.sample, spans=self.spans, context=context, deadline=deadline)
        new = {point: work for point in points if point not in self.sampled}
        for point, answer, _ in self.trials.answers(f"sample of {len(self.spans)}", new, deadline):
            self.sampled[point] = answer.figures.get("cost", inf)
        return self.sampled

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
        sizing: dict[str, object] = {"runs": tried, "reused": self.reused}
        if self.sampled:
            sizing["sample"] = {"windows": len(self.spans), "points": len(self.sampled)}
        facts = {"sizes": self.space.chosen(self.best), "sizing": sizing}
        return replace(
            best.plan,
            bound=self._bound,
            stopped=stopped or best.plan.stopped,
            facts=best.plan.facts | facts,
            build_seconds=0.0,  # it was spent by the workers
        )

    @property
    def _bound(self) -> float | None:
        return self.answers.get(RELAXATION, SizingRun()).figures.get("bound")

    def _take(self, point: Point, answer: SizingRun) -> None:
        """Only the cheapest run's schedule stays in memory. A tie goes to the smaller sizes."""
        self.answers[point] = answer
        if answer.plan is None:
            return
        rivals = [point] if self.best is None else [point, self.best]
        self.best, *beaten = sorted(rivals, key=lambda p: (self.answers[p].figures["cost"], p))
        self.answers |= {p: replace(self.answers[p], plan=None) for p in beaten}
        if self.progress:
            self.progress(self.answers[self.best].figures["cost"] * self.case.timeline.years, self._bound)

    def _failure(self, stopped: str | None) -> Exception:
        if stopped:
            cause = "by Ctrl-C" if stopped == "interrupt" else f"at the {stopped}"
            text = f"stopped {cause} before any size had a schedule"
            # A run that the stop itself cut off says nothing of its sizes.
            if judged := {point: one.note for point, one in self.answers.items() if point and one.is_settled}:
                largest_tried = max(judged, key=sum)
                text += (
                    f". Every run that ended was infeasible ({len(judged)} in all). "
                    f"With {self.space.told(largest_tried)}, {judged[largest_tried]}"
                )
            return NoSchedule(text, stopped=stopped)
        largest = self.answers[self.space.at(1)]
        opening = (
            f"none of the {len(self.answers) - 1} sizes that were tried has a schedule. With each at its max"
        )
        return (Infeasible if largest.is_settled else NoSchedule)(f"{opening}, {largest.note}")
