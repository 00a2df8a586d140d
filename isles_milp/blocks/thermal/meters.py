"""What a group burns and emits, in the model.

A fuel's curve has the shapes of a cost, so the parts for the running and the start cost count it too, on a
group whose "cost" is that curve. Their `cost` is then an amount of fuel.
"""

from collections.abc import Callable
from copy import copy
from types import SimpleNamespace

from pyomo.core import Block, Constraint, Var

from isles_milp.blocks.asset import Options
from isles_milp.blocks.lazy import Linear
from isles_milp.blocks.thermal.group import Meter, UnitGroup
from isles_milp.blocks.thermal.parts import FORMULATIONS, chosen_parts
from isles_milp.blocks.thermal.running_cost import running_cost_block


def meter_block(meter: Meter, commitment: Block, output: Block, options: Options) -> Block:
    """amount[t] = running.cost[t] + starting.cost[t]"""

    def part(name: str) -> Callable[..., Block]:
        """A user's own function may charge for anything, so it counts no fuel."""
        chosen, known = chosen_parts(options)[name], list(FORMULATIONS[name].values())
        return chosen if chosen in known else known[0]

    block = Block(concrete=True)
    block.running = part("running_cost")(meter.group, commitment, output)
    block.starting = part("start_cost")(meter.group, commitment)
    return block


def activated_block(group: UnitGroup, on: Var, above_min: Var, called: list[Linear]) -> Block:
    """A curve at each node n of period t, on the output after activation:  q[n] = q[t] + called[n]"""
    nodes, period = group.time.nodes, group.time.tree.period
    at_nodes = copy(group)
    at_nodes.periods, at_nodes.spans = nodes, [group.spans[t] for t in period]
    # The plan's reserve already keeps within these.
    at_nodes.start_span = at_nodes.stop_span = at_nodes.last_span = group.span
    block = Block(concrete=True)
    block.above_min = Var(nodes, bounds=(0, group.span * group.count))
    block.activated = Constraint(nodes, rule=lambda b, n: b.above_min[n] == above_min[period[n]] + called[n])
    block.running = running_cost_block(at_nodes, SimpleNamespace(on=[on[t] for t in period]), block)
    return block
