"""What a result asks of records, to fill its tables and its summary."""

from collections.abc import Mapping
from typing import Any

from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.asset import Asset
from isles_milp.system.hook import hook
from isles_milp.system.rule import Rule, Totals
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array


@hook
def port_values(asset: Asset, run: AssetOutcome, time: Timeline) -> dict[str, Array]:
    """The solved values of the ports that rules read, other than power and reserve."""
    return {}


@hook
def columns(asset: Asset, run: AssetOutcome, time: Timeline) -> dict[str, Array]:
    """The values of the asset's `own_columns`."""
    return {}


@hook
def initial_state(asset: Asset) -> int | None:
    """The state before period 0: 0 for off, 1 for on, or an index of the kind's modes. None if it is free."""
    return None


@hook
def further_columns(rule: Rule) -> tuple[str, ...]:
    """The columns of the system table that these keys add to the kind's `optional` ones."""
    return ()


@hook
def own_tables(rule: Rule, totals: Totals, prices: Mapping[str, Array]) -> dict[str, list[dict[str, Any]]]:
    """The rule's tables by name, in parts. A part has a `period` for each row, and columns that broadcast."""
    return {}


@hook
def names_in_tables(rule: Rule) -> list[str]:
    """The names of the rule's own parts, such as lines, that appear in a result's tables."""
    return []


@hook
def cost_premium(rule: Rule, costs: Array, probabilities: Array) -> tuple[dict[str, float], dict[str, float]]:
    """From each scenario's cost: what the rule adds to the objective by cost part, and its statistics."""
    return {}, {}
