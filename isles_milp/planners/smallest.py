"""A plan with open sizes, and beside it the system with each at its `min`, from which savings count."""

import gc
import warnings
from contextlib import suppress
from dataclasses import dataclass, replace
from time import perf_counter
from typing import Any

from isles_milp.errors import Infeasible, IslesWarning, NoSchedule
from isles_milp.planners.plan import Context, Plan, Planner, tabled
from isles_milp.system.case import Case
from isles_milp.system.sizing import sized_at
from isles_milp.verify.review import review

SHARE = 1 / 4  # of the time limit, at most. It comes first, since the search may take all that it is given


@dataclass(frozen=True)
class BesideSmallest(Planner):
    inner: Planner
    at_given_sizes: Planner | None  # None for a user's model, which cannot be built again

    def refuse(self, case: Case, context: Context) -> None:
        self.inner.refuse(case, context)

    def plan(self, case: Case, context: Context) -> Plan:
        began, settings = perf_counter(), context.settings
        limit = settings.time_limit
        quiet = replace(settings, time_limit=limit and SHARE * limit, progress=None, explain=False)
        baseline = self._baseline(case, replace(context, settings=quiet))
        gc.collect()  # a Pyomo model is full of cycles, and a year's takes hundreds of MB
        plan = self.inner.plan(case, context.after(perf_counter() - began))
        return replace(plan, facts=plan.facts | {"baseline": baseline})

    def _baseline(self, case: Case, context: Context) -> dict[str, Any]:
        if self.at_given_sizes is None:
            return {"note": "is not solved, since it would lack the changes to the model"}
        case, began = sized_at(case, min), perf_counter()
        try:
            return self._appraised(self.at_given_sizes, case, context)
        except Infeasible:
            today, waived = _without_targets(case)
        if waived:
            context = context.after(perf_counter() - began)
            with suppress(Infeasible):
                return self._appraised(self.at_given_sizes, today, context) | {"waived": waived}
        return {"note": "has no schedule that meets the load and the rules"}

    def _appraised(self, planner: Planner, case: Case, context: Context) -> dict[str, Any]:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", IslesWarning)
                plan = planner.plan(case, context)
        except NoSchedule as error:
            if error.stopped != "interrupt":
                return {"note": f"got no schedule in its share of the run ({str(error).splitlines()[0]})"}
            plan = None
        if plan is None or plan.stopped == "interrupt":
            raise NoSchedule("stopped by Ctrl-C before the search for sizes had begun")
        summary = review(tabled(case, plan, context.settings.gap)).summary
        if not summary["verified"]:
            return {"note": f"has a schedule that failed its check ({summary['breaches'][0]})"}
        return summary["economics"] | {key: summary.get(key) for key in ("sizes", "gap", "stopped")}


def _without_targets(case: Case) -> tuple[Case, list[str]]:
    """And their names. A target is a limit on a sum over the whole horizon, such as a cap on fuel."""
    rules = [rule for rule in case.rules if rule.every_hours != "all"]
    waived = [rule.name for rule in case.rules if rule not in rules]
    waived += [f"the budget of {budget.of}" for budget in case.budgets]
    return case.replace(rules=rules, budgets=()), waived
