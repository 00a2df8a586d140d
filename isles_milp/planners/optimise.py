"""The planner that proves its plan: the model, searched whole."""

from contextlib import nullcontext
from dataclasses import dataclass, replace

from isles_milp.engine.run import check_solver
from isles_milp.explain.failure import explaining
from isles_milp.model.changes import check_changes
from isles_milp.model.ports import CaseModel, unwatched
from isles_milp.model.solution import find_schedule
from isles_milp.planners.plan import Context, Plan, Planner
from isles_milp.results.outcome import relative_gap
from isles_milp.system.case import Case


@dataclass(frozen=True)
class Optimise(Planner):
    model: CaseModel | None = None  # a user's, in place of the one that the case would build

    def refuse(self, case: Case, context: Context) -> None:
        check_solver(context.settings)
        if self.model is not None:
            with unwatched(self.model):
                check_changes(self.model)

    def plan(self, case: Case, context: Context) -> Plan:
        settings, model = context.settings, self.model
        # A window is explained by the rolling run, once it has tried all else.
        with nullcontext() if context.is_window else explaining(case, model, settings):
            if model is None:
                model = context.build(case)
            if self.model is None and settings.time_limit is not None and not context.is_window:
                settings = replace(settings, time_limit=max(settings.time_limit - model.build_seconds, 1e-9))
            model.seam_period, model.stops_idle = context.seam, not context.keeps_idle
            found = find_schedule(model, settings)
        return Plan(
            found.outcome,
            settings.solver,
            found.bound,
            True,
            found.stopped,
            found.facts,
            found.states,
            model.build_seconds,
            gap=None if found.bound is None else relative_gap(found.objective, found.bound),
        )
