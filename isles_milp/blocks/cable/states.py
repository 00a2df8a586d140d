"""A cable, as the search over the fleet's states takes it: a supply and a sink, which cannot trip."""

from isles_milp.blocks.cable.block import CableBlock
from isles_milp.states.draft import Draft, Offer
from isles_milp.states.statement import Supply


def write(block: CableBlock, draft: Draft) -> None:
    cable, nothing = block.cable, draft.by_period(0.0)
    paid, earned = cable.prices_at_island(block.timeline)
    draft.supplies.append(Supply(nothing, draft.by_period(cable.import_max), draft.dt * paid))
    draft.supplies.append(Supply(-draft.by_period(cable.export_max), nothing, draft.dt * earned))


OFFER = Offer(write, stated="import_max export_max import_price export_price loss")
