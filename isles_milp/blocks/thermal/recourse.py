"""What thermal units declare to the tighter rows for many scenarios."""

from collections.abc import Iterator, Sequence

from isles_milp.blocks.lazy import UnitRecourse
from isles_milp.blocks.thermal.block import ThermalBlock


def offer(blocks: Sequence[ThermalBlock]) -> Iterator[UnitRecourse]:
    """One for each pool of activation. Other formulations of a unit's parts make no promise."""
    if blocks[0].options.parts:
        return
    periods = blocks[0].timeline.periods
    for pool in blocks[0].parent_block().activation.values():
        planned = [sum(member.power[t] for member in pool.members) for t in periods]
        capacity = [sum(member.group.unit.p_max * member.on[t] for member in pool.members) for t in periods]
        yield UnitRecourse(planned, capacity, pool.held_down, pool.up, pool.down)
