"""The assets that emit a pollutant offer its price to the search over the fleet's states."""

from isles_milp.blocks.emission_prices.data import EmissionPrices
from isles_milp.states.draft import Offer

OFFER = Offer[EmissionPrices](lambda rule, draft: None, stated="prices")
