"""Lines lose nothing and only forbid schedules, so the search over the fleet's states can leave them out."""

from isles_milp.blocks.network.data import Network
from isles_milp.states.draft import Offer

OFFER = Offer[Network](lambda network, draft: None, relaxed="buses lines enforce")
