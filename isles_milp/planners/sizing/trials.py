"""A job at each of some sizes: from the checkpoint if it is there, else from a worker."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

from isles_milp.planners.plan import Context, Plan, Planner
from isles_milp.planners.rolling.piece import Piece
from isles_milp.planners.sizing.jobs import Deadline, SizingRun
from isles_milp.planners.sizing.pattern import Point, Space
from isles_milp.planners.workers import DIED, Job, Workers
from isles_milp.results.journal import Journal, fingerprint
from isles_milp.system.case import Case
from isles_milp.system.sizing import sized


@dataclass(frozen=True)
class Trials:
    case: Case
    space: Space
    team: Workers
    journal: Journal
    context: Context
    planner: Planner

    def answers(
        self, what: str, work: Mapping[Point, Callable[[Case], SizingRun]], deadline: Deadline
    ) -> Iterator[tuple[Point, SizingRun, bool]]:
        """Each with whether it was kept from before. `what` tells kinds of job apart in the checkpoint.

        An empty point leaves the sizes open. Raises TimeoutError if the deadline kept a job from its end.
        """
        points, left = dict[str, Point](), dict[str, Job[SizingRun]]()
        for point, job in work.items():
            case = sized(self.case, self.space.chosen(point) if point else {})
            if kept := self._kept(key := self._key(what, case)):
                yield point, kept, True
            else:
                points[key], left[key] = point, (job, case)
        for key, answer in self.team.run(left if deadline.left else {}):
            self._keep(key, answer := answer or SizingRun(note=DIED, is_settled=False))
            yield points[key], answer, False
        if left and not deadline.left:
            raise TimeoutError

    def _key(self, what: str, case: Case) -> str:
        options, settings = self.context.options, replace(self.context.settings, threads=None)
        written = (options.group, dict(options.parts))
        return fingerprint(what, case.model_dump_json(), self.planner, vars(settings), written)

    def _keep(self, key: str, answer: SizingRun) -> None:
        if self.journal.path and answer.is_settled:
            plan = answer.plan
            piece = plan and Piece(plan.outcome, self.case.periods, stopped=plan.stopped, facts=plan.facts)
            self.journal.put(key, vars(answer) | {"plan": piece and piece.to_json()})

    def _kept(self, key: str) -> SizingRun | None:
        if not (kept := self.journal.get(key)):
            return None
        if kept["plan"]:
            piece, solver = Piece.from_json(kept["plan"]), self.context.settings.solver
            kept["plan"] = Plan(piece.outcome, solver, stopped=piece.stopped, facts=piece.facts)
        return SizingRun(**kept)
