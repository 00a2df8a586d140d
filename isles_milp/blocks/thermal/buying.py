"""A `count` that the solve chooses: the units beyond its `min` run only as far as they are built."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from pyomo.core import Binary, Block, ConstraintList, Var

from isles_milp.blocks.thermal.data import Thermal
from isles_milp.system.size import smallest


def optional_units(entries: Sequence[Thermal]) -> Mapping[str, Thermal]:
    """The entry of each unit that may or may not be built."""
    return {
        unit.name: entry
        for entry in entries
        if smallest(entry.count) < float(entry.count)
        for unit in entry.units()[int(smallest(entry.count)) :]
    }


def limit_to_built(blocks: Sequence[Block]) -> None:
    """`blocks` hold one entry's optional units, and the first has its size. With n = size − min,

    one group:     on[t] + Σ_{t − min_down < τ ≤ t} stops[τ] ≤ n
    single units:  on_k[t] ≤ built[k] ≤ built[k − 1],   Σ built[k] = n
    """
    first, group = blocks[0], blocks[0].group
    added = first.size["count"] - smallest(first.asset.count)
    first.within_count = rows = ConstraintList()
    if group.count > 1:
        first.units_built = [added]  # in a list, which Pyomo leaves alone
        for t in group.periods:
            resting = sum(first.commitment.stops[k] for k in range(max(t - group.min_down + 1, 0), t + 1))
            rows.add(first.on[t] + resting <= added)
        return
    first.built = Var(range(len(blocks)), domain=Binary)
    rows.add(sum(first.built.values()) == added)
    for earlier, later in pairwise(first.built.values()):
        rows.add(later <= earlier)
    for block, built in zip(blocks, first.built.values(), strict=True):
        block.units_built = [built]
        for t in group.periods:
            rows.add(block.on[t] <= built)
