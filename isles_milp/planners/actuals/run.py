"""The planner that plans each window on the forecast, and goes on from what came of it."""

import warnings
from dataclasses import dataclass, replace
from functools import partial

from isles_milp.engine.run import check_solver
from isles_milp.errors import IslesWarning, UsageError
from isles_milp.planners.actuals.table import ActualsSource, actual_columns, as_it_happened, forgiving
from isles_milp.planners.actuals.window import ActualWindows, eased_in
from isles_milp.planners.hold import HeldCommitment, let_off_text, refuse_units_that_cannot_be_held
from isles_milp.planners.plan import SYSTEM, Context, Plan, Planner, refuse_open_sizes
from isles_milp.planners.rolling.run import Roll
from isles_milp.system.case import Case


@dataclass(frozen=True)
class OnActuals(Planner):
    """`roll` has the windows and their planner. Its plan is what was run, in the case as it happened."""

    roll: Roll
    table: ActualsSource
    held: HeldCommitment | None = None

    def refuse(self, case: Case, context: Context) -> None:
        if self.roll.window is None:
            raise UsageError("actuals need a window: the hours that each plan looks ahead, as in --window 36")
        if case.lost_load_cost is None:
            raise UsageError(
                "actuals need `lost_load_cost` in the case: with the commitment held, load may go unserved"
            )
        refuse_open_sizes(case, "a run on actuals")
        check_solver(context.settings)
        refuse_units_that_cannot_be_held("actuals", case)
        self.roll.refuse_windows(case, context)

    def plan(self, case: Case, context: Context) -> Plan:
        columns = actual_columns(case, self.table)
        real, missed = as_it_happened(case, columns)
        real, facts = forgiving(real), dict[str, object]()
        if self.held:
            if not isinstance(context.options.group, bool):  # it spells out the entries that a list names
                raise UsageError("with both hold and actuals, group should be true or false")
            case, (real, facts["hold"]) = self.held.applied(case, warn=False)[0], self.held.applied(real)
        plan, pieces = self.roll.through(partial(ActualWindows, real=real), case, context)
        if eased := eased_in(pieces):
            message = f"actuals: what happened overruled the case; {let_off_text(eased)}"
            warnings.warn(message, IslesWarning, stacklevel=4)
        planned = plan.beside[SYSTEM]
        facts["actuals"] = {
            "columns": list(columns),
            "planned_cost": float(planned["planned_cost"].sum()),
            "planned_lost_energy": float(planned["planned_lost_load"].sum() * case.dt),
            "scenarios": len(case.scenarios.names) if case.scenarios else 0,
            "let_off": eased,
        }
        if missed:
            facts["missed"] = missed + plan.facts.get("missed", [])
        return replace(plan, facts=plan.facts | facts)
