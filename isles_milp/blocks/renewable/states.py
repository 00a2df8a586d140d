"""A renewable plant, as the search over the fleet's states takes it."""

from isles_milp.blocks.renewable.block import RenewableBlock
from isles_milp.states.draft import Draft, Offer
from isles_milp.states.statement import Supply


def write(block: RenewableBlock, draft: Draft) -> None:
    plant = block.plant
    least, most = (plant.size * draft.by_period(series) for series in (plant.least, plant.available))
    used, unused = draft.dt * draft.by_period(plant.cost), draft.dt * draft.by_period(plant.curtailment_cost)
    draft.renewables.append(Supply(least, most, price=used - unused))
    draft.fixed_cost += float(unused @ most)


OFFER = Offer(write, stated="available minimum curtailable cost curtailment_cost size")
