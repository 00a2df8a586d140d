"""The four parts of a thermal unit, and the formulations that each can have."""

from collections.abc import Callable
from typing import Any

from pyomo.core import Block

from isles_milp.blocks.asset import Options
from isles_milp.blocks.thermal.classic import one_binary_commitment, plain_ramps, stepwise_start_cost
from isles_milp.blocks.thermal.classic_pieces import convex_combination, incremental_pieces
from isles_milp.blocks.thermal.commitment import commitment_block
from isles_milp.blocks.thermal.output import output_block
from isles_milp.blocks.thermal.running_cost import running_cost_block
from isles_milp.blocks.thermal.start_cost import start_cost_block
from isles_milp.errors import UsageError, did_you_mean

PartBuilder = Callable[..., Block]

# The first of each is the default, and the only one that holds for a group.
FORMULATIONS: dict[str, dict[str, PartBuilder]] = {
    "commitment": {"rajan-takriti": commitment_block, "carrion-arroyo": one_binary_commitment},
    "output": {"trajectories": output_block, "plain-ramps": plain_ramps},
    "running_cost": {
        "bends": running_cost_block,
        "incremental": incremental_pieces,
        "convex-combination": convex_combination,
    },
    "start_cost": {"matching": start_cost_block, "stepwise": stepwise_start_cost},
}
# What the other parts, the rules and the result read of each, by period.
OFFERS = {
    "commitment": ("on", "starts", "stops"),
    "output": ("above_min", "power", "reserve_up", "reserve_down"),
    "running_cost": ("cost",),
    "start_cost": ("cost",),
}
for _named in FORMULATIONS.values():
    vars(next(iter(_named.values())))["can_group"] = True


def chosen_parts(options: Options) -> dict[str, PartBuilder]:
    chosen = {}
    for part, named in FORMULATIONS.items():
        given = options.parts.get(part, next(iter(named)))
        if not callable(given) and not (isinstance(given, str) and given in named):
            hint = did_you_mean(given, named) or f"; give a function, or one of {', '.join(named)}"
            raise UsageError(f"there is no formulation {given!r} for {part}{hint}")
        chosen[part] = named[given] if isinstance(given, str) else given
    return chosen


def checked(part: str, block: object, periods: range) -> Block:
    if not isinstance(block, Block):
        raise UsageError(f"the function for {part} should return a Pyomo Block, not {type(block).__name__}")
    for name in OFFERS[part]:
        component: Any = getattr(block, name, None)
        if not hasattr(component, "index_set") or len(component.index_set()) != len(periods):
            raise UsageError(f"the block for {part} should have `{name}`, indexed by group.periods")
    return block
