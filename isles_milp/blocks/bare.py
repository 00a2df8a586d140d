"""An asset as a block for a Pyomo model of one's own."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from pyomo.core import Block, Expression, quicksum
from pyomo.core.base.block import ScalarBlock

from isles_milp.blocks.asset import AssetBlock, Options
from isles_milp.blocks.device import PORTS, DeviceData, Total, blocks_of
from isles_milp.blocks.square import state_squares
from isles_milp.errors import CaseError, IslesWarning, UsageError, did_you_mean
from isles_milp.system.asset import Asset
from isles_milp.system.hook import hook
from isles_milp.system.hooks import series_problems
from isles_milp.system.kind import Kind
from isles_milp.system.registry import asset_kinds
from isles_milp.system.resource_hooks import resource_problems
from isles_milp.system.series import first, series_of, value_problems
from isles_milp.system.shape import index_problems
from isles_milp.system.timeline import Timeline


class Standalone(ScalarBlock):
    """The ports at each node, and `total_cost`. Any other name is that of the asset's own component."""

    def __getattr__(self, name: str) -> Any:
        members = [] if name.startswith("_") else list(vars(self).get("members", {}).values())
        if not members or not hasattr(members[0], name):
            return super().__getattr__(name)
        return getattr(members[0] if len(members) == 1 else Total(members), name)


def block(
    asset: Asset,
    time: Timeline,
    *,
    group: bool = True,
    parts: Mapping[str, str | Callable[..., Block]] | None = None,
) -> Standalone:
    """The asset's variables and rows, whole and true for any Pyomo solver.

    `power`, `reserve_up`, `reserve_down` and `cost` are indexed by `time.nodes`, and are zero where the asset
    has none. With scenarios, `power` and `cost` include the reserve that is called on. `total_cost` is the
    expected cost. `group` and `parts` are as in `build`.
    """
    kind = _kind_of(asset, time)
    options = Options(group, {} if parts is None else parts, is_sealed=False, is_watched=False)
    refuse_unknown_parts(options, [kind])
    for key in keys_for_a_case(asset):
        message = f"{asset.name!r}: the block leaves out `{key}`, which takes effect only in a Case"
        warnings.warn(message, IslesWarning, stacklevel=2)
    whole = Standalone(concrete=True)
    whole._timeline = time
    kind.part("block").add_all(whole, kind.name, "members", [asset], time, options)
    state_squares(whole, truly=True)
    devices = blocks_of(whole, DeviceData)
    for port in PORTS:
        own = [device for device in devices if hasattr(device, port)]
        # A port that is already one component by node stays that, so that it can be bounded or fixed.
        is_own_port = len(own) == 1 and own[0] in whole.members.values()
        if not is_own_port or len(getattr(own[0], port)) != len(time.nodes):
            terms = [device.port_at_nodes(port) or [] for device in own]
            sums = {n: quicksum(term[n] for term in terms) for n in time.nodes}
            whole.add_component(port, Expression(time.nodes, initialize=sums))
    whole.total_cost = Expression(
        expr=quicksum(p * whole.cost[n] for n, p in enumerate(time.tree.probability))
    )
    return whole


@hook
def keys_for_a_case(asset: Asset) -> Iterable[str]:
    """The keys that the asset has set, and that its block ignores outside a case."""
    return ()


def refuse_unknown_parts(options: Options, kinds: list[Kind]) -> None:
    if not isinstance(options.parts, Mapping):
        raise UsageError(f"parts should map each part to a name or a function, not {options.parts!r}")
    blocks: list[type[AssetBlock]] = [kind.part("block") for kind in kinds if options.parts]
    known = [name for one in blocks for name in one.part_names]
    for name in options.parts.keys() - known:
        hint = did_you_mean(name, known) or f"; the parts here are {', '.join(known) or 'none'}"
        raise UsageError(f"there is no part {name!r} to swap{hint}")


def _kind_of(asset: object, time: object) -> Kind:
    if not isinstance(time, Timeline):
        raise UsageError(f"expected a Timeline, or a case's `timeline`, not {type(time).__name__}")
    kind = next((kind for kind in asset_kinds() if isinstance(asset, kind.keys) and kind.block), None)
    if kind is None or not isinstance(asset, Asset):
        raise UsageError(
            f"expected an asset of a registered kind, such as a Battery, not {type(asset).__name__}"
        )
    problems = [f"{asset.name!r}: {fault}" for fault in resource_problems(asset, time.resources)]
    for one in series_of(asset, f"{asset.name!r}: "):
        try:
            problems += value_problems(one, time)
        except CaseError as error:
            raise CaseError(f"{one.place}: {error}") from None
    problems += index_problems(series_of(asset, f"{asset.name!r}: "), time.dt)
    for key, fault, faulty in series_problems(asset, time):
        problems += first(time, f"{asset.name!r}: {key}", fault, faulty)
    if problems:
        raise CaseError(*problems)
    return kind
