"""The solves of one explanation, which share its time limit."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from time import perf_counter

from isles_milp.blocks.lazy import Linear
from isles_milp.engine.budget import Countdown
from isles_milp.engine.settings import Settings
from isles_milp.errors import Infeasible, NoSchedule, UsageError
from isles_milp.explain import hooks
from isles_milp.model.ports import CaseModel
from isles_milp.model.solution import find_schedule
from isles_milp.results.outcome import Outcome
from isles_milp.system.case import Case
from isles_milp.system.resource_hooks import is_budgeted

GAP = 0.005
# Of the time that is left, so that one hard question does not silence the others.
SHARE = 0.25
# A rough cost of building a model, which no time limit can cut short.
SECONDS_PER_DECISION = 1e-4
# A trial is not begun with less time left than this many builds take.
TRIAL_BUILDS = 5


@dataclass(frozen=True)
class ProbeResult:
    outcome: Outcome
    is_least: bool


class Probes:
    def __init__(self, case: Case, settings: Settings, budget: Countdown) -> None:
        self.settings = replace(settings, gap=GAP, quadratic=None, progress=None, costs_matter=False)
        self.budget = budget
        self.left_open = 0  # questions that got neither a yes nor a no
        self.failure = ""  # the solver's last complaint
        at_nodes = 1 + len(case.assets) - len(case.units)
        decisions = sum(entry.is_unit for entry in case.entries) * case.periods + at_nodes * len(case.tree)
        self._build_seconds = SECONDS_PER_DECISION * decisions

    def ask(
        self, prepare: Callable[[], tuple[CaseModel, Linear]], share: float = SHARE
    ) -> ProbeResult | None:
        """The least of an objective over a model, which `prepare` makes. None if no schedule is found."""
        if self.budget.is_spent or self.budget.left < TRIAL_BUILDS * self._build_seconds:
            self.left_open += 1
            return None
        began = perf_counter()
        model, objective = prepare()
        model.total_cost.set_value(objective)
        self._build_seconds = perf_counter() - began
        if not self.budget.is_spent:
            seconds = max(share * self.budget.left, min(self.budget.left, 1.0), 1e-3)
            try:
                found = find_schedule(model, replace(self.settings, time_limit=seconds))
                return ProbeResult(found.outcome, not found.stopped)
            except Infeasible:
                return None
            except NoSchedule as error:
                self.failure = self.failure if error.stopped else str(error)
            except UsageError as error:
                self.failure = str(error)
        self.left_open += 1
        return None


def without_costs(case: Case) -> Case:
    """The case without costs. It is feasible if the case is, and has a smaller model and larger groups."""
    entries = {
        kind.section: [one if is_budgeted(one, case.timeline) else hooks.without_costs(one) for one in own]
        for kind, own in case.sections
    }
    # A rule that reads no port binds nothing.
    idle = {
        kind.section: None for kind, rule in case.rule_sections if rule.needs_scenarios and rule.reads == []
    }
    return case.replace(**entries, **idle)
