"""The frequency limit, as a rule that gives way."""

import numpy as np

from isles_milp.blocks.frequency.data import IDLE_MW, Frequency
from isles_milp.blocks.lazy import Linear
from isles_milp.explain.explanation import Remedy
from isles_milp.explain.reach import SystemReach
from isles_milp.explain.reasons import with_reasons
from isles_milp.explain.shortfalls import worst_spot
from isles_milp.explain.slack import Diagnosis, Slack
from isles_milp.explain.words import about, figure, rounded_up, runs
from isles_milp.model.ports import CaseModel
from isles_milp.results.outcome import Outcome
from isles_milp.results.totals import totals_of
from isles_milp.system.edits import Edits

# A drop that is only too deep has a milder remedy than one that nothing stops.
UNCOVERED_WEIGHT = 10.0


def slacks(rule: Frequency) -> list[Slack]:
    return [*[Rocof()] * bool(rule.max_rocof), *[Drop()] * bool(rule.max_drop)]


class Rocof(Slack):
    """One amount for each period: the MW by which a unit gives more than the inertia left can bear."""

    cause = "frequency"
    weight = 3.0

    def loosen(self, model: CaseModel, reach: SystemReach) -> Linear:
        self._open(model, len(model.periods))
        for (_, t, running), row in model.frequency.trip.items():
            self._widen(row, running * self.block.amount[t])
        return self._total()

    def read(self, reach: SystemReach, outcome: Outcome) -> Diagnosis:
        case, excess = reach.case, self._amounts()
        if not excess.any():
            return [], []
        assert case.frequency and case.frequency.max_rocof
        totals, limit = totals_of(case, outcome), case.frequency.max_rocof
        names, rates = list(totals.ports["trip"]), case.frequency.rates(totals)
        findings = []
        for start, stop in runs(excess > 0):
            k, t = worst_spot(rates, start, stop)
            rate = rates[k, t]
            effect = (
                f"the frequency falls at {about(rate)} Hz/s, and max_rocof is {figure(limit)}"
                if np.isfinite(rate)
                else "nothing with inertia is left to hold the frequency (max_rocof)"
            )
            text = with_reasons(
                f"if {names[k]} trips, {effect}", self.cause, reach, range(start, stop), (0, t)
            )
            findings.append(reach.finding(self.cause, start, stop, text))
        if not np.isfinite(worst := rates[:, excess > 0].max()):
            return findings, [_taken_out(self.cause)]
        needed = rounded_up(worst)
        text = f"raise frequency.max_rocof from {figure(limit)} to {figure(needed)} Hz/s"
        return findings, [Remedy(self.cause, text, {("frequency", "max_rocof"): needed})]


class Drop(Slack):
    """Two amounts for each node: the MW of a trip beyond what max_drop allows, and beyond all the reserve."""

    cause = "frequency drop"
    weight = 3.0

    def loosen(self, model: CaseModel, reach: SystemReach) -> Linear:
        limit, count = model.frequency.drop, len(model.nodes)
        self._open(model, 2 * count)
        for first, rows in ((0, limit.lost), (count, limit.covered)):
            for (_, n, _), row in rows.items():
                row.set_value(row.body - self.block.amount[first + n] <= row.upper)
        return self._total([1.0] * count + [UNCOVERED_WEIGHT] * count)

    def read(self, reach: SystemReach, outcome: Outcome) -> Diagnosis:
        case, rule = reach.case, reach.case.frequency
        is_broken = (self._amounts().reshape(2, -1).sum(axis=0) > 0)[case.tree.paths]
        if not is_broken.any():
            return [], []
        totals = totals_of(case, outcome)
        names, (deficit, relief) = list(totals.ports["trip"]), rule.balances(totals)
        uncovered = deficit - relief
        drops = np.where(uncovered > IDLE_MW, np.inf, rule.drops(totals))
        findings = []
        for start, stop in runs(is_broken.any(axis=0)):
            k, s, t = worst_spot(drops, start, stop)
            if uncovered[k, s, t] > IDLE_MW:
                short = f"the up reserve that is left is {about(uncovered[k, s, t])} MW short of its output"
                effect = f"{short}, so nothing stops the frequency's drop (max_drop)"
            elif np.isinf(drops[k, s, t]):
                effect = "nothing with inertia is left to slow the frequency's drop (max_drop)"
            else:
                limit = f"max_drop is {figure(rule.max_drop)}"
                effect = f"the frequency drops by {about(drops[k, s, t])} Hz, and {limit}"
            text = with_reasons(
                f"if {names[k]} trips, {effect}", self.cause, reach, range(start, stop), (s, t)
            )
            findings.append(
                reach.finding(self.cause, start, stop, text, is_broken[:, start:stop].any(axis=1))
            )
        return findings, [self._remedy(rule, float(drops.max()))]

    def _remedy(self, rule: Frequency, worst: float) -> Remedy:
        if worst < rule.nominal and rule.max_drop:
            needed = rounded_up(worst)
            text = f"raise frequency.max_drop from {figure(rule.max_drop)} to {figure(needed)} Hz"
            return Remedy(self.cause, text, {("frequency", "max_drop"): needed})
        if rule.max_rocof is None:
            return _taken_out(self.cause)
        edits: Edits = {("frequency", key): None for key in ("max_drop", "response_seconds")}
        return Remedy(self.cause, "take out frequency.max_drop and response_seconds", edits)


def _taken_out(cause: str) -> Remedy:
    return Remedy(cause, "take out the frequency limit (frequency)", {("frequency",): None})
