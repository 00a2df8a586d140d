"""The frequency limit, as a rule that gives way."""

import numpy as np

from isles_milp.blocks.frequency.data import Frequency
from isles_milp.blocks.lazy import Linear
from isles_milp.explain.explanation import Finding, Remedy
from isles_milp.explain.reach import Reach
from isles_milp.explain.reasons import reasons
from isles_milp.explain.shortfalls import where
from isles_milp.explain.slack import Reading, Slack
from isles_milp.explain.words import about, figure, rounded_up, runs
from isles_milp.model.ports import CaseModel
from isles_milp.results.outcome import Outcome
from isles_milp.results.totals import totals_of


def slacks(rule: Frequency) -> list[Slack]:
    return [Rocof()]


class Rocof(Slack):
    """One amount for each period: the MW by which a unit gives more than the inertia left can bear."""

    cause = "frequency"
    weight = 3.0

    def loosen(self, model: CaseModel, reach: Reach) -> Linear:
        self._open(model, len(model.periods))
        for (_, t, running), row in model.frequency.trip.items():
            self._widen(row, running * self.block.amount[t])
        return self._total()

    def read(self, reach: Reach, outcome: Outcome) -> Reading:
        case, excess = reach.case, self._amounts()
        if not excess.any():
            return [], []
        assert case.frequency
        totals = totals_of(case, outcome)
        names, rates, limit = (
            list(totals.ports["trip"]),
            case.frequency.rates(totals),
            case.frequency.max_rocof,
        )
        findings = []
        for start, stop in runs(excess > 0):
            k, t = np.argwhere(rates[:, start:stop] == rates[:, start:stop].max())[0].tolist()
            rate = rates[k, start + t]
            effect = (
                f"the frequency falls at {about(rate)} Hz/s, and max_rocof is {figure(limit)}"
                if np.isfinite(rate)
                else "nothing with inertia is left to hold the frequency (max_rocof)"
            )
            text = f"{where(reach, start, stop)}: if {names[k]} trips, {effect}"
            holds = reasons(self.cause, True, reach, range(start, stop), (0, start + t), None)
            findings.append(Finding(self.cause, range(start, stop), "; ".join([text, *holds])))
        if not np.isfinite(worst := rates[:, excess > 0].max()):
            return findings, [
                Remedy(self.cause, "take out the frequency limit (frequency)", {("frequency",): None})
            ]
        needed = rounded_up(worst)
        text = f"raise frequency.max_rocof from {figure(limit)} to {figure(needed)} Hz/s"
        return findings, [Remedy(self.cause, text, {("frequency", "max_rocof"): needed})]
