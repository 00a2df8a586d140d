"""A renewable plant, as the search over the fleet's states takes it."""

from isles_milp.blocks.renewable.block import RenewableBlock
from isles_milp.states.draft import Draft, Offer
from isles_milp.states.statement import Supply


def write(block: RenewableBlock, draft: Draft) -> None:
    least, most = draft.by_period(block.plant.least), draft.by_period(block.plant.available)
    draft.renewables.append(Supply(least, most, price=draft.by_period(0.0)))


OFFER = Offer(write, stated="available minimum curtailable")
