"""The two textbook forms of a cost curve, for a single unit. A polynomial cost is written as by default.

A convex curve needs no integers in either, unless something gains by a higher cost.
"""

from collections.abc import Sequence
from functools import partial

from pyomo.core import Binary, Block, ConstraintList, Expression, UnitInterval, Var

from isles_milp.blocks.lazy import Linear, Shortcut
from isles_milp.blocks.thermal.group import UnitGroup
from isles_milp.blocks.thermal.running_cost import running_cost_block


def incremental_pieces(group: UnitGroup, commitment: Block, output: Block) -> Block:
    """Each piece k is filled by a share, and entered only once the one before is full.

    fill[k] ≤ entered[k] ≤ fill[k−1],   entered[0] = on,   q = Σ width[k]·fill[k]
    cost = Σ jump[k]·entered[k] + slope[k]·width[k]·fill[k]
    """
    if not (pieces := group.pieces):
        return running_cost_block(group, commitment, output)
    block, numbered = _begun(group, len(pieces)), list(enumerate(pieces))
    block.fill = Var(group.periods, range(len(pieces)), domain=UnitInterval)
    ends = [0.0, *(piece.cost(piece.high) for piece in pieces)]
    hourly = []
    for t in group.periods:
        block.rows.add(block.chosen[t, 0] == commitment.on[t])
        for k, _ in numbered:
            block.rows.add(block.fill[t, k] <= block.chosen[t, k])
            if k:
                block.rows.add(block.chosen[t, k] <= block.fill[t, k - 1])
        block.rows.add(output.above_min[t] == sum((p.high - p.low) * block.fill[t, k] for k, p in numbered))
        jumps = sum((p.cost_at_low - ends[k]) * block.chosen[t, k] for k, p in numbered)
        hourly.append(jumps + sum((ends[k + 1] - p.cost_at_low) * block.fill[t, k] for k, p in numbered))
    return _priced(block, group, hourly)


def convex_combination(group: UnitGroup, commitment: Block, output: Block) -> Block:
    """Output and cost are one blend of the curve's points j, of which only a chosen piece's two may count.

    Σ weight[j] = Σ chosen[k] = on,   weight[j] ≤ Σ_{k that end at j} chosen[k]
    """
    if not (pieces := group.pieces):
        return running_cost_block(group, commitment, output)
    touching: dict[tuple[float, float], set[int]] = {}
    for k, piece in enumerate(pieces):
        for end in (piece.low, piece.high):
            touching.setdefault((end, round(piece.cost(end), 9)), set()).add(k)
    block, points = _begun(group, len(pieces)), list(enumerate(touching))
    block.weight = weight = Var(group.periods, range(len(points)), domain=UnitInterval)
    hourly = []
    for t in group.periods:
        block.rows.add(sum(weight[t, j] for j, _ in points) == commitment.on[t])
        block.rows.add(sum(block.chosen[t, k] for k in range(len(pieces))) == commitment.on[t])
        for j, point in points:
            block.rows.add(weight[t, j] <= sum(block.chosen[t, k] for k in sorted(touching[point])))
        block.rows.add(
            output.above_min[t] == sum((p - group.unit.p_min) * weight[t, j] for j, (p, _) in points)
        )
        hourly.append(sum(cost * weight[t, j] for j, (_, cost) in points))
    return _priced(block, group, hourly)


def _begun(group: UnitGroup, pieces: int) -> Block:
    block = Block(concrete=True)
    block.chosen = Var(group.periods, range(pieces), domain=UnitInterval if group.is_convex else Binary)
    block.rows = ConstraintList()
    return block


def _priced(block: Block, group: UnitGroup, hourly: Sequence[Linear]) -> Block:
    """The cost is a variable of its own, so that the search sees which way other rows press on it."""
    block.hourly = Var(group.periods)
    for t, cost in enumerate(hourly):
        block.rows.add(block.hourly[t] == cost)
    block.cost = Expression(group.periods, rule=lambda b, t: group.dt * b.hourly[t])
    if group.is_convex:
        block.shortcut = Shortcut(list(block.hourly.values()), block, partial(_choose, block), if_raised=True)
    return block


def _choose(block: Block) -> None:
    block.shortcut, block.chosen.domain = None, Binary
