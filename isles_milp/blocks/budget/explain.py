"""Budgets, as rules that give way."""

from isles_milp.blocks.budget.data import Budget, Budgets, Remainder
from isles_milp.blocks.lazy import Linear
from isles_milp.explain.explanation import Remedy
from isles_milp.explain.reach import SystemReach
from isles_milp.explain.slack import Diagnosis, Slack
from isles_milp.explain.words import about, figure, listed, rounded_up
from isles_milp.model.ports import CaseModel
from isles_milp.results.outcome import Outcome


def slacks(rule: Budgets) -> list[Slack]:
    return [Overspending(rule.budgets)]


class Overspending(Slack):
    """One amount for each budget: the per cent by which its worst scenario exceeds it."""

    cause = "budget"

    def __init__(self, budgets: tuple[Budget, ...]) -> None:
        self.budgets = budgets
        self.per_cent = [max(budget.max / 100, 1.0) for budget in budgets]

    def loosen(self, model: CaseModel, reach: SystemReach) -> Linear:
        self._open(model, len(self.budgets))
        for k, (_, rows) in enumerate(model.budgets.written):
            for *_, row in rows:
                self._widen(row, self.per_cent[k] * self.block.amount[k])
        return self._total()

    def read(self, reach: SystemReach, outcome: Outcome) -> Diagnosis:
        case, findings, changes, eased = reach.case, [], [], []
        for budget, excess in zip(self.budgets, (self._amounts() * self.per_cent).tolist(), strict=True):
            needed = rounded_up(budget.max + excess) if excess else budget.max
            eased.append(Budget(of=budget.of, max=needed))
            if not excess:
                continue
            unit = f" {case.timeline.resources[budget.of].unit}".rstrip()
            is_rest = isinstance(budget, Remainder)
            name = f"{'what is left of ' * is_rest}the budget of {budget.of}"
            worst = " in the worst scenario" * bool(case.scenarios)
            text = f"{name} is {about(excess)}{unit} too small{worst} (budgets)"
            findings.append(reach.finding(self.cause, 0, case.periods, text))
            changes.append(f"raise {name} from {figure(budget.max)} to {figure(needed)}{unit}")
        if not changes:
            return [], []
        return findings, [Remedy(self.cause, listed(changes, len(changes)), {("budgets",): eased})]
