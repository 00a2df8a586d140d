"""The assets that burn a fuel offer its price to the search over the fleet's states."""

from isles_milp.blocks.fuel.data import Fuels
from isles_milp.states.draft import Offer

OFFER = Offer[Fuels](lambda rule, draft: None, stated="fuels")
