"""What the explanation of an infeasible case asks of records."""

from isles_milp.system.asset import Asset
from isles_milp.system.hook import hook
from isles_milp.system.rule import Rule, Totals
from isles_milp.system.values import Array


@hook
def without_costs(asset: Asset) -> Asset:
    """The asset with the same feasible schedules, less any costs that make its model slow to solve."""
    return asset


@hook
def least_reserve(rule: Rule, side: str, totals: Totals) -> Array | float:
    """A lower bound on the MW of `up` or `down` reserve that the rule requires at these totals."""
    return 0.0
