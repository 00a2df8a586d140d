"""What a group declares to the search over states, for as long as its rows are as they were built."""

from collections.abc import Mapping, Sequence

from pyomo.core import Block, Var

from isles_milp.blocks.commitment import WatchedRows
from isles_milp.blocks.lazy import Counts, StartTiers
from isles_milp.blocks.thermal.group import UnitGroup
from isles_milp.blocks.thermal.parts import FORMULATIONS, PartBuilder


class BuiltRows:
    """A group's rows on starts and stops as they were built, to tell whether a user has changed them.

    `starting` has the part for the start cost on each of the group's curves.
    """

    def __init__(
        self, group: UnitGroup, parts: Mapping[str, PartBuilder], block: Block, starting: Sequence[Block]
    ) -> None:
        self.group, self.block = group, block
        is_ours = {name: parts[name] in FORMULATIONS[name].values() for name in ("commitment", "start_cost")}
        # A user's own function may hold anything. The search then treats its rows like any others.
        self.is_known = is_ours["commitment"]
        curves = list(zip(group.curves, starting, strict=True))[not is_ours["start_cost"] :]
        self.tiered = [(curve, part) for curve, part in curves if any(part.component_map(Var).values())]
        self.built = WatchedRows(block, *(part for _, part in self.tiered))
        self.amounts = [[cost.expr for cost in part.cost.values()] for _, part in self.tiered]

    def counts(self) -> Counts | None:
        group, block = self.group, self.block
        if not self.is_known or not (group.is_sealed or self.built.are_unchanged()):
            return None
        tiers = [
            StartTiers(
                amount,
                [(rest / group.dt, cost) for rest, cost in curve.unit.startup_cost],
                curve.unit.shutdown_cost,
            )
            for (curve, _), amount in zip(self.tiered, self.amounts, strict=True)
        ]
        on, starts, stops = (list(variable.values()) for variable in (block.on, block.starts, block.stops))
        times = group.min_up, group.min_down
        return Counts(on, starts, stops, group.count, *times, group.before, tiers, self.built.rows)
