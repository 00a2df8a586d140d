"""Rules as text, as rules that give way."""

from collections import defaultdict
from collections.abc import Collection, Iterator

import numpy as np

from isles_milp.blocks.grid_code.data import GridCode
from isles_milp.blocks.grid_code.linear import LinearRule, RuleRow
from isles_milp.blocks.lazy import Linear
from isles_milp.explain.explanation import Finding, Remedy
from isles_milp.explain.reach import SystemReach
from isles_milp.explain.slack import Diagnosis, Slack
from isles_milp.explain.words import NOISE, about, figure, listed, rounded_up, runs
from isles_milp.model.ports import CaseModel
from isles_milp.results.outcome import Outcome
from isles_milp.system.edits import Edits
from isles_milp.system.values import Array

MOST_APART = 6  # with more hard rules than this, they are loosened all at once and not one by one
Misses = list[tuple[LinearRule, RuleRow, int, float]]  # with the node at which each ends, and its amount


def slacks(code: GridCode) -> list[Slack]:
    hard = [label for label, rule in code.by_label.items() if rule.shortfall_cost is None]
    return [Easing(code, hard)] if len(hard) > MOST_APART else [Easing(code, [label]) for label in hard]


class Easing(Slack):
    """One amount for each row of these rules."""

    cause = "rule"

    def __init__(self, code: GridCode, labels: Collection[str]) -> None:
        self.places, self.labels = {label: k for k, label in enumerate(code.by_label)}, set(labels)

    def loosen(self, model: CaseModel, reach: SystemReach) -> Linear:
        self.rows = [
            (one, *row) for one, rows in model.grid_code.written if one.label in self.labels for row in rows
        ]
        self._open(model, len(self.rows))
        for k, (*_, constraint) in enumerate(self.rows):
            self._widen(constraint, self.block.amount[k])
        return self._total()

    def read(self, reach: SystemReach, outcome: Outcome) -> Diagnosis:
        by_label: dict[str, Misses] = defaultdict(list)
        for (one, row, node, _), amount in zip(self.rows, self._amounts().tolist(), strict=True):
            by_label[one.label] += [(one, row, node, amount)] * bool(amount)
        findings, changes, edits = list[Finding](), [], Edits()
        for label, misses in ((label, misses) for label, misses in by_label.items() if misses):
            findings += self._findings(misses, reach)
            rule, place = misses[0][0].rule, ("rules", self.places[label])
            if rule.parsed.sense == "==":
                changes.append(f"give the rule {label!r} a shortfall_cost, or make it <= or >=")
                edits[*place, "shortfall_cost"] = 0.0
                continue
            by = figure(rounded_up(max(_easing(*miss) for miss in misses)))
            eased = f"{rule.rule} {'+' if rule.parsed.sense == '<=' else '-'} {by}"
            changes.append(f"ease the rule {label!r} by {by}, to {eased}")
            edits |= {(*place, "rule"): eased, (*place, "name"): label}
        return findings, [Remedy(self.cause, listed(changes, MOST_APART), edits)] * bool(changes)

    def _findings(self, misses: Misses, reach: SystemReach) -> Iterator[Finding]:
        paths, amounts = reach.case.tree.paths, dict[LinearRule, Array]()
        for one, row, node, amount in misses:
            own = amounts.setdefault(one, np.zeros(paths.shape))
            own[paths[:, row.periods[-1]] == node, row.periods.start : row.periods.stop] = amount
        for one, own in amounts.items():
            stretches = dict.fromkeys((r.periods.start, r.periods.stop) for it, r, *_ in misses if it is one)
            for start, stop in stretches if one.rule.every_hours else runs(own.any(axis=0)):
                part = own[:, start:stop]
                by = "up to " * bool(np.ptp(part[part > 0]) > NOISE) + about(part.max())
                text = f"the rule {one.label!r}{f' for {one.unit}' * bool(one.unit)} is missed by {by}"
                yield reach.finding(self.cause, start, stop, text + _no_inertia(one, reach), part.any(axis=1))


def _no_inertia(one: LinearRule, reach: SystemReach) -> str:
    """The key is 0 unless it is given, so a floor on inertia is easily written for a fleet that has none."""
    selectors = reach.case.timeline.selectors
    names = [name for quantity in one.factors if quantity.name == "inertia" for name in quantity.of]
    if not names or any(getattr(selectors.units[unit], "inertia", 0) for unit in selectors.select(names)):
        return ""
    return "; its units have no inertia: give them the key inertia, in seconds"


def _easing(one: LinearRule, row: RuleRow, _: int, amount: float) -> float:
    """By how much the plain number has to change. A short stretch may count only its share of it."""
    looser = one.number if one.rule.parsed.sense == "<=" else -one.number
    needed = max(looser, row.share * looser) + amount
    return min(needed, needed / row.share) - looser
