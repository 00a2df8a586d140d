"""A case's events in the explanation: which could be dropped, and which fall where the trouble is."""

from collections.abc import Iterator

import numpy as np

from isles_milp.explain.explanation import Explanation
from isles_milp.explain.key_changes import KeyChange
from isles_milp.explain.words import PeriodNames, listed
from isles_milp.system.case import Case
from isles_milp.system.values import Mask

CAUSE = "event"


def event_changes(case: Case, clock: PeriodNames, trouble: Mask) -> list[KeyChange]:
    """For each event, the change that drops it. Events in the periods of `trouble` come first."""
    events = sorted(_binding(case, clock), key=lambda one: not (one[1] & trouble).any())
    return [KeyChange(CAUSE, ("events", k), [(None, f"drop the event for {text}")]) for k, _, text in events]


def with_events_named(explanation: Explanation, case: Case, clock: PeriodNames) -> Explanation:
    """Where no remedy drops an event, a note says which are in force."""
    if not any(path[0] == "events" for remedy in explanation.remedies for path in remedy.edits):
        trouble = [t for finding in explanation.findings for t in finding.periods]
        if texts := [text for _, periods, text in _binding(case, clock) if periods[trouble].any()]:
            explanation.notes.append(f"In force then: the event{'s' * (len(texts) > 1)} for {listed(texts)}.")
    return explanation


def _binding(case: Case, clock: PeriodNames) -> Iterator[tuple[int, Mask, str]]:
    """Each event that can restrict a schedule, as a price cannot: its number, periods and wording."""
    changes = case.calendar.changes if case.events else []
    binding = {c.number: c.periods for c in changes if c.target.entry.series_keys()[c.key] != "price"}
    for k, span in binding.items():
        if span:
            periods, event = np.isin(np.arange(case.periods), span), case.events[k]
            yield k, periods, f"{event.asset} ({event.told()}) {clock.during(periods)}"
