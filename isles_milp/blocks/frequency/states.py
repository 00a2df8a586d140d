"""The limit on frequency, as the search over the fleet's states takes it."""

from dataclasses import replace

from isles_milp.blocks.frequency.data import Frequency
from isles_milp.states.draft import Draft, Offer


def write(frequency: Frequency, draft: Draft) -> None:
    if frequency.max_rocof is not None:
        draft.rules = replace(draft.rules, rocof=2 * frequency.max_rocof / frequency.nominal)


OFFER = Offer(write, stated="nominal max_rocof")
