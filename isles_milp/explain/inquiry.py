"""The questions put to the solver: which one kind of rule, or failing that which several, must give way."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import islice

import numpy as np

from isles_milp.blocks.lazy import Linear
from isles_milp.errors import CaseError
from isles_milp.explain import events
from isles_milp.explain.explanation import Explanation, Finding, Remedy
from isles_milp.explain.key_changes import ChosenSteps, edits_of, fewest, mildest, remedy_of
from isles_milp.explain.own_slack import asset_slacks, rule_slacks
from isles_milp.explain.probes import SHARE, ProbeResult, Probes, without_costs
from isles_milp.explain.reach import SystemReach, explainers
from isles_milp.explain.slack import Diagnosis, Slack
from isles_milp.explain.sums import quick_findings
from isles_milp.explain.system_slack import Balance, FinalLevels
from isles_milp.explain.words import PeriodNames, listed
from isles_milp.model.ports import CaseModel
from isles_milp.system.case import Case
from isles_milp.system.edits import Edits, edited

# Objectives are in hundredths, since below 1 a solve's gap is absolute.
SCALE = 100.0
MOST_SINGLE_EVENTS = 12


class Inquiry:
    """The search for the cause of one infeasible case. `make` builds a model that may be changed at will.

    With `own`, that is a copy of a user's model and `own` has the slacks on the user's rows. Neither the
    quick sums nor a change to the case prove anything about such a model.
    """

    def __init__(
        self,
        case: Case,
        make: Callable[[Case], CaseModel],
        probes: Probes,
        clock: PeriodNames,
        own: list[Slack] | None = None,
    ) -> None:
        self.given, self.make, self.probes, self.clock = case, make, probes, clock
        self.case = without_costs(case)
        self.is_plain = own is None
        self.singly = [*(own or []), *_slacks_of(case)]
        self.slacks = [slack for slack in self.singly if not slack.only_locates]
        self.certain = quick_findings(case, clock) if self.is_plain else []

    def run(self) -> Explanation:
        readings: list[Diagnosis] = []
        for slack in filter(self._may_cure, self.singly):
            if reading := self._least([slack], share=SHARE / 2 if readings else SHARE):
                readings.append(reading)
        if readings and not readings[0][0]:
            return Explanation(
                self.certain, notes=["The case misses by no more than the solver's tolerances."]
            )
        remedies = [_as_one(own) for _, own in readings if own]
        joint = None if readings else self._least(self.slacks, share=2 * SHARE)
        findings = readings[0][0] if readings else joint[0] if joint else self.certain
        # Of a user's constraints that clash, each is as much the cause as the other.
        findings = findings + [f for more, _ in readings[1:] for f in more if f.cause == "own constraint"]
        curing = self._single_kinds_of_key(findings)
        remedies += map(remedy_of, curing)
        if curing and not findings:
            findings = _own_findings(curing[0])
        if remedies:
            return Explanation(findings, remedies)
        if joint:
            return Explanation(*joint, needs_all=True)
        rest = self._keys_and_rules()
        return rest if rest.findings else replace(rest, findings=findings)

    def _may_cure(self, slack: Slack) -> bool:
        """Whether this slack alone could lift everything that the quick sums have found."""
        causes = {finding.cause for finding in self.certain} - {slack.cause}
        return causes <= {"load": {"up reserve"}, "surplus": {"down reserve"}}.get(slack.cause, set())

    def _least(
        self, slacks: list[Slack], edits: Edits | None = None, share: float = SHARE
    ) -> Diagnosis | None:
        """What the nearest schedule breaks, if there is one that breaks only these rules."""
        if not slacks or (not edits and any(finding.cause == "unit" for finding in self.certain)):
            return None
        reach = SystemReach(edited(self.case, edits or {}), self.clock)
        if not (answer := self._ask(reach, slacks, SCALE, share)):
            return None
        self.probes.left_open += not answer.is_least
        readings = [slack.read(reach, answer.outcome) for slack in slacks]
        findings = sorted((f for own, _ in readings for f in own), key=lambda finding: finding.periods.start)
        return findings, [remedy for _, own in readings for remedy in own]

    def _ask(
        self, reach: SystemReach, slacks: list[Slack], scale: float, share: float = SHARE
    ) -> ProbeResult | None:
        def prepare() -> tuple[CaseModel, Linear]:
            model = self.make(reach.case)
            broken = sum(slack.weight * slack.loosen(model, reach) for slack in slacks)
            return model, scale * broken

        return self.probes.ask(prepare, share)

    def _cures(self, edits: Edits, slacks: list[Slack] | None = None) -> bool:
        if self.probes.budget.is_spent:
            self.probes.left_open += 1
            return False
        try:
            case = edited(self.case, edits)
        except CaseError:  # one event may be sound only beside another
            return False
        if any(not slacks or finding.cause == "unit" for finding in quick_findings(case)):
            return False
        return self._ask(SystemReach(case, self.clock), slacks or [], 0) is not None

    def _boldest(self, findings: list[Finding]) -> ChosenSteps:
        """Every change to a key or an event that may help, at its boldest step."""
        trouble = np.isin(np.arange(self.case.periods), [t for finding in findings for t in finding.periods])
        if not self.is_plain:
            return []
        # These are of the entries as they were written, which is where a user can make the change.
        changes = [
            change for one in explainers(self.given, self.clock) for change in one.key_changes(trouble)
        ]
        return [(change, 0) for change in (*events.event_changes(self.given, self.clock, trouble), *changes)]

    def _single_kinds_of_key(self, findings: list[Finding]) -> list[ChosenSteps]:
        kinds: dict[str, ChosenSteps] = defaultdict(list)
        for change, step in self._boldest(findings):
            kinds[change.cause].append((change, step))
        # Every kind gets its answer before time goes into making any of them smaller.
        curing = [chosen for chosen in kinds.values() if self._cures(edits_of(chosen))]
        dated = kinds.get(events.CAUSE, [])
        if len(dated) > 1 and not any(chosen is dated for chosen in curing):  # some events are a help
            alone = ([one] for one in dated[:MOST_SINGLE_EVENTS] if self._cures(edits_of([one])))
            curing[:0] = islice(alone, 1)
        curing = [fewest(chosen, self._cures) for chosen in curing]
        return [mildest(chosen, self._cures) for chosen in curing]

    def _keys_and_rules(self) -> Explanation:
        """Change keys and loosen rules together: an asset's keys clash, and that is not the only fault."""

        def cures(edits: Edits) -> bool:
            return self._cures(edits, self.slacks)

        chosen = self._boldest(self.certain)
        if not chosen or not cures(edits_of(chosen)):
            return Explanation(self.certain)
        chosen = mildest(fewest(chosen, cures), cures)
        rest = self._least(self.slacks, edits_of(chosen)) if self.slacks else ([], [])
        if rest is None:
            return Explanation(self.certain)
        remedies = [remedy_of([one]) for one in chosen] + rest[1]
        return Explanation(self.certain + _own_findings(chosen) + rest[0], remedies, needs_all=True)


def _slacks_of(case: Case) -> list[Slack]:
    """The slacks to try. The balance is last: if another alone cures the case, that is the better answer."""
    slacks = [slack for kind, own in case.sections for slack in asset_slacks(kind, own)]
    slacks += [slack for kind, rule in reversed(case.rule_sections) for slack in rule_slacks(kind, rule)]
    for applies, slack in (
        (any(entry.store for entry in case.entries), FinalLevels()),
        (case.lost_load_cost is None, Balance("load")),
        (case.dump_cost is None, Balance("surplus")),
    ):
        slacks += [slack] * applies
    return [slack for slack in slacks if not slack.only_on_actuals]


def _own_findings(chosen: ChosenSteps) -> list[Finding]:
    return list(dict.fromkeys(change.finding for change, _ in chosen if change.finding))


def _as_one(remedies: list[Remedy]) -> Remedy:
    edits = {path: value for remedy in remedies for path, value in remedy.edits.items()}
    return Remedy(remedies[0].cause, listed([remedy.text for remedy in remedies], len(remedies)), edits)
