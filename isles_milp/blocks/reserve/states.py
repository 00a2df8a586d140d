"""The reserve rules, as the search over the fleet's states takes them."""

from dataclasses import replace

from isles_milp.blocks.reserve.data import Reserve
from isles_milp.states.draft import Draft, Offer


def write(reserve: Reserve, draft: Draft) -> None:
    up, down = (draft.by_period(r.fixed) + r.load_share * draft.load for r in (reserve.up, reserve.down))
    draft.rules = replace(draft.rules, up=up, down=down, largest_unit=reserve.up.largest_unit)
    draft.renewable_share = reserve.up.renewable_share


OFFER = Offer(
    write,
    stated="up.fixed up.load_share up.renewable_share up.largest_unit down.fixed down.load_share",
    relaxed="up.charge_share up.discharge_share down.renewable_share down.charge_share down.discharge_share",
)
