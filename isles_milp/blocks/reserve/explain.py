"""The reserve rules, as rules that give way."""

from functools import reduce
from typing import Any

import numpy as np
from pyomo.core import value

from isles_milp.blocks.lazy import Linear
from isles_milp.blocks.reserve.data import Reserve
from isles_milp.blocks.reserve.keys import TERMS, Product, ReserveRule
from isles_milp.explain.explanation import Remedy
from isles_milp.explain.reach import SystemReach
from isles_milp.explain.shortfalls import shortfall_findings
from isles_milp.explain.slack import Diagnosis, Slack
from isles_milp.explain.system_slack import AtNodes
from isles_milp.explain.words import figure, listed, rounded_down, rounded_up
from isles_milp.model.ports import CaseModel
from isles_milp.results.outcome import Outcome
from isles_milp.system.edits import Edits
from isles_milp.system.values import Array


def slacks(reserve: Reserve) -> list[Slack]:
    hard = [(side, rule) for side, rule in reserve.requirements if rule.shortfall_cost is None]
    return [
        *(LargestUnit(side, rule) for side, rule in hard if rule.largest_unit),
        *(ReserveSlack(side, rule) for side, rule in hard if any(getattr(rule, key) for key in TERMS)),
    ]


class ReserveSlack(AtNodes):
    """The terms of one direction's rule, or of one product."""

    rows, lacks = "required", "short"

    def __init__(self, side: str, rule: ReserveRule) -> None:
        self.side, self.rule, self.cause = side, rule, f"{side} reserve"
        self.path: tuple[str, ...] = ("reserve", side)
        self.component, self.sentence = f"reserve_{side}", None
        if isinstance(rule, Product):
            self.path, self.cause = ("reserve", "products", rule.name), f"{rule.name!r} reserve"
            self.component = f"reserve_products.{rule.stem}"
            limits = [key for key in ("from", "max_share", "minutes") if getattr(rule, key) is not None]
            within = f", within its {listed(limits)}" if limits else ""
            self.sentence = (f"the product {rule.name} is {{}} {self.lacks}{within}", side == "up")

    def loosen(self, model: CaseModel, reach: SystemReach) -> Linear:
        self._open(model, len(model.nodes))
        self.requirement = reduce(getattr, self.component.split("."), model)
        for n, row in getattr(self.requirement, self.rows).items():
            self._widen(row, self.block.amount[n])
        return self._leaning(reach, reach.headroom if self.side == "up" else reach.footroom)

    def read(self, reach: SystemReach, outcome: Outcome) -> Diagnosis:
        missing = self._missing(reach)
        if not missing.any():
            return [], []
        findings = shortfall_findings(self.cause, missing, reach, outcome, self.sentence)
        return findings, [self._remedy(reach, missing.max(axis=0))]

    def _remedy(self, reach: SystemReach, missing: Array) -> Remedy:
        rule, place = self.rule, ".".join(self.path)
        fixed = reach.case.by_period(rule.fixed)
        if (missing <= fixed + 1e-9).all():
            cut = rounded_up(missing.max())
            lowered = np.where(missing > 0, np.maximum(fixed - cut, 0), fixed)
            by = f"by {figure(cut)} MW" + ", or to 0," * bool((fixed[missing > 0] < cut).any())
            text = f"lower {place}.fixed {by} {reach.clock.during(missing > 0)}"
            return Remedy(self.cause, text, {(*self.path, "fixed"): lowered.tolist()})
        short = self._amounts()
        total = self.requirement.counted
        held = np.array([max(value(total[n]), 0) for n in np.flatnonzero(short).tolist()])
        share = float((held / (held + short[short > 0])).min())
        edits: Edits = {}
        changes = []
        for key in TERMS:
            if isinstance(old := getattr(rule, key), float):
                new: Any = rounded_down(old * share)
                change = f"from {figure(old)} to {figure(new)}"
            else:
                new = (fixed * rounded_down(share)).tolist()
                change = f"to {figure(100 * rounded_down(share))}" + "% of what it is" * any(new)
            if old:
                edits[*self.path, key] = new
                changes.append(f"{place}.{key} {change}")
        return Remedy(self.cause, f"lower {listed(changes, len(TERMS))}", edits)


class LargestUnit(ReserveSlack):
    rows, lacks = "largest_unit", "short of covering the loss of the largest running unit"

    def __init__(self, side: str, rule: ReserveRule) -> None:
        super().__init__(side, rule)
        self.cause = f"{rule.name!r} largest unit" if isinstance(rule, Product) else "largest unit"

    def _remedy(self, reach: SystemReach, missing: Array) -> Remedy:
        path = (*self.path, "largest_unit")
        return Remedy(self.cause, f"set {'.'.join(path)} to false", {path: False})
