"""The limit on frequency, as the search over the fleet's states takes it."""

from dataclasses import replace

from isles_milp.blocks.frequency.data import Frequency
from isles_milp.states.draft import Draft, Offer


def write(frequency: Frequency, draft: Draft) -> None:
    if frequency.max_rocof is not None:
        draft.rules = replace(draft.rules, rocof=2 * frequency.max_rocof / frequency.nominal)
    if frequency.ease is not None:  # which also asks the others' reserve to cover each unit
        draft.rules = replace(draft.rules, drop=frequency.ease, largest_unit=True)


OFFER = Offer(write, stated="nominal max_rocof max_drop response_seconds")
