"""What a run on actuals asks of records. The commitment is held, and the series differ from the plan's."""

from isles_milp.system.asset import Asset
from isles_milp.system.hook import hook
from isles_milp.system.rule import Rule, Totals
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array


@hook
def lowered_on_actuals(asset: Asset, time: Timeline) -> dict[str, Array]:
    """The asset's lower limits that the actuals in `time` put out of reach, each lowered to fit."""
    return {}


@hook
def on_actuals(rule: Rule, lost_load_cost: float) -> Rule:
    """The rule with a price on missing it. One that stays hard gives way by its slacks."""
    return rule


@hook
def for_kept_part(rule: Rule, planned: Totals, periods: int) -> object:
    """A window's rule as a section for only its first `periods`. None leaves it as it is."""
    return None
