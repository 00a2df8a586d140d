"""The reserve rules."""

from collections.abc import Iterator
from typing import Any

from pyomo.core import Binary, Block, Constraint, ConstraintList, NonNegativeReals, Var
from pyomo.core.base.block import ScalarBlock

from isles_milp.blocks.lazy import Shortcut, TakesShortcuts
from isles_milp.system import ReserveRule

# The port that each share of a rule looks at.
SHARE_PORTS = {"renewable_share": "renewable_power", "charge_share": "charge", "discharge_share": "discharge"}


class ReserveBlock(ScalarBlock, TakesShortcuts):
    def shortcuts(self) -> Iterator[Shortcut]:
        """A group's units hold all their headroom, unless something holds their reserve down."""
        for name in getattr(self, "group_rows", ()):
            thermal = self.model().thermal[name]
            if not thermal.group.is_sealed:
                reserve, most = list(thermal.reserve_up.values()), thermal.group.span * thermal.group.count
                yield Shortcut(
                    reserve, thermal, thermal.spell_out, if_lowered=True, needs_cost=False, most=most
                )

    def connect(self) -> None:
        """Cover the units of each group that has been spelt out since."""
        for name in list(getattr(self, "group_rows", ())):
            if singles := self.model().thermal[name].singles:
                for t, row in enumerate(self.group_rows.pop(name)):
                    row.deactivate()
                    for unit in singles:
                        self.unit_loss.add(self.largest[t] >= unit.power[t] + unit.reserve_up[t])


def reserve_block(model: Any, rule: ReserveRule, held: Any, totals: dict[str, Any]) -> Block:
    """held[n] ≥ fixed + load_share·load + renewable_share·renewables + charge_share·c + discharge_share·d

    `totals` has the system's sum at each node for the ports of SHARE_PORTS that the rule uses.
    """
    case = model.case
    given = case.tree.at_nodes(case.by_scenario(rule.fixed) + rule.load_share * case.by_scenario(case.load))
    shares = [(getattr(rule, key), totals[port]) for key, port in SHARE_PORTS.items() if getattr(rule, key)]
    block = ReserveBlock(concrete=True)

    @block.Constraint(model.nodes)
    def required(_: Any, n: int) -> Any:
        return held[n] - sum(share * total[n] for share, total in shares) >= given[n]

    if rule.largest_unit:
        _cover_largest_unit(block, model, held)
    return block


def _cover_largest_unit(block: Block, model: Any, held: Any) -> None:
    """The others' reserve covers any one unit's output. With its own reserve on both sides:

        held[n] ≥ largest[t] ≥ power[t] + reserve_up[t]   for each unit

    A unit in a group holds all its headroom, so the right side is p_max whenever any of the group runs.
    """
    grouped = [name for name, thermal in model.thermal.items() if thermal.group.count > 1]
    block.largest = Var(model.periods, domain=NonNegativeReals)
    block.any_on = Var(grouped, model.periods, domain=Binary)
    block.unit_loss = ConstraintList()
    block.group_rows = {name: [] for name in grouped}
    for name, thermal in model.thermal.items():
        for t in model.periods:
            if thermal.group.count == 1:
                block.unit_loss.add(block.largest[t] >= thermal.power[t] + thermal.reserve_up[t])
            else:
                block.unit_loss.add(thermal.on[t] <= thermal.group.count * block.any_on[name, t])
                block.unit_loss.add(thermal.on[t] >= block.any_on[name, t])
                row = block.unit_loss.add(
                    block.largest[t] >= thermal.group.unit.p_max * block.any_on[name, t]
                )
                block.group_rows[name].append(row)
    period = model.case.tree.period
    block.largest_unit = Constraint(model.nodes, rule=lambda b, n: held[n] - b.largest[period[n]] >= 0)
