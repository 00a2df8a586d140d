"""What the package asks of records about fuels and pollutants, which together are called resources."""

from collections.abc import Iterable, Mapping

import numpy as np

from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.asset import Asset
from isles_milp.system.hook import hook
from isles_milp.system.resources import FullOutput, Resources
from isles_milp.system.rule import Rule
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array


@hook
def resources_used(asset: Asset) -> frozenset[str]:
    """The fuels and pollutants that the asset's own keys name."""
    return frozenset()


@hook
def uses(asset: Asset, run: AssetOutcome, time: Timeline, before: Mapping[str, object]) -> dict[str, Array]:
    """The amount of each resource in each period, after activation. `before` is as in `state_after`."""
    return {}


@hook
def is_budgeted(asset: Asset, time: Timeline) -> bool:
    """Whether a budget counts a resource that the asset uses."""
    known = time.resources
    names = {one for name in resources_used(asset) if name in known for one in (name, *known[name].gives_off)}
    return any(known[name].is_limited for name in names)


@hook
def at_full_output(asset: Asset, time: Timeline) -> FullOutput:
    """The asset's place in the merit order by which a budget is shared among windows."""
    return FullOutput(0.0 if asset.store else np.nan_to_num(asset.reach(time).most, posinf=0.0))


@hook
def resource_problems(asset: Asset, known: Resources) -> Iterable[str]:
    """Errors in the names of resources that the asset gives."""
    return ()


@hook
def resources(rule: Rule, known: Resources) -> Resources:
    """The resources that the rule adds to those `known` from the rules before it, or prices or limits."""
    return {}


@hook
def rule_resource_problems(rule: Rule, known: Resources, used: frozenset[str]) -> Iterable[str]:
    """Errors in the names that the rule gives. `used` are the fuels, and the pollutants that are emitted."""
    return ()


@hook
def resource_warnings(rule: Rule, used: frozenset[str]) -> Iterable[str]:
    """Warnings about names in the rule that nothing uses."""
    return ()
