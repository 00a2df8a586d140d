"""The reserve rules, as rules that give way."""

from typing import Any

import numpy as np
from pyomo.core import value

from isles_milp.blocks.lazy import Linear
from isles_milp.blocks.reserve.data import Reserve
from isles_milp.explain.explanation import KeyPath, Remedy
from isles_milp.explain.reach import SystemReach
from isles_milp.explain.shortfalls import shortfall_findings
from isles_milp.explain.slack import Diagnosis, Slack
from isles_milp.explain.system_slack import AtNodes
from isles_milp.explain.words import figure, listed, rounded_down, rounded_up
from isles_milp.model.ports import CaseModel
from isles_milp.results.outcome import Outcome
from isles_milp.system.values import Array

_TERMS = ("fixed", "load_share", "renewable_share", "charge_share", "discharge_share")


def slacks(reserve: Reserve) -> list[Slack]:
    hard = {side: rule for side, rule in reserve if rule.shortfall_cost is None}
    sides = [side for side, rule in hard.items() if rule.model_dump(exclude_defaults=True, include={*_TERMS})]
    return [*(LargestUnit() for rule in hard.values() if rule.largest_unit), *map(ReserveSlack, sides)]


class ReserveSlack(AtNodes):
    def __init__(self, side: str) -> None:
        self.side, self.cause = side, f"{side} reserve"

    def loosen(self, model: CaseModel, reach: SystemReach) -> Linear:
        self._open(model, len(model.nodes))
        for n, row in getattr(model, f"reserve_{self.side}").required.items():
            self._widen(row, self.block.amount[n])
        return self._leaning(reach, reach.headroom if self.side == "up" else reach.footroom)

    def read(self, reach: SystemReach, outcome: Outcome) -> Diagnosis:
        missing = self._missing(reach)
        if not missing.any():
            return [], []
        return shortfall_findings(self.cause, missing, reach, outcome), [
            self._remedy(reach, missing.max(axis=0))
        ]

    def _remedy(self, reach: SystemReach, missing: Array) -> Remedy:
        rule, place = getattr(reach.case.reserve, self.side), f"reserve.{self.side}"
        fixed = reach.case.by_period(rule.fixed)
        if (missing <= fixed + 1e-9).all():
            cut = rounded_up(missing.max())
            lowered = np.where(missing > 0, np.maximum(fixed - cut, 0), fixed)
            by = f"by {figure(cut)} MW" + ", or to 0," * bool((fixed[missing > 0] < cut).any())
            text = f"lower {place}.fixed {by} {reach.clock.during(missing > 0)}"
            return Remedy(self.cause, text, {("reserve", self.side, "fixed"): lowered.tolist()})
        short = self._amounts()
        total = self.model.totals[f"reserve_{self.side}"]
        held = np.array([max(value(total[n]), 0) for n in np.flatnonzero(short).tolist()])
        share = float((held / (held + short[short > 0])).min())
        edits: dict[KeyPath, Any] = {}
        changes = []
        for key in _TERMS:
            if isinstance(old := getattr(rule, key), float):
                new: Any = rounded_down(old * share)
                change = f"from {figure(old)} to {figure(new)}"
            else:
                new = (fixed * rounded_down(share)).tolist()
                change = f"to {figure(100 * rounded_down(share))}" + "% of what it is" * any(new)
            if old:
                edits["reserve", self.side, key] = new
                changes.append(f"{place}.{key} {change}")
        return Remedy(self.cause, f"lower {listed(changes, len(_TERMS))}", edits)


class LargestUnit(AtNodes):
    cause = "largest unit"

    def loosen(self, model: CaseModel, reach: SystemReach) -> Linear:
        self._open(model, len(model.nodes))
        for n, row in model.reserve_up.largest_unit.items():
            self._widen(row, self.block.amount[n])
        return self._leaning(reach, reach.headroom)

    def read(self, reach: SystemReach, outcome: Outcome) -> Diagnosis:
        findings = shortfall_findings(self.cause, self._missing(reach), reach, outcome)
        edits: dict[KeyPath, object] = {("reserve", "up", "largest_unit"): False}
        return findings, [Remedy(self.cause, "set reserve.up.largest_unit to false", edits)] * bool(findings)
