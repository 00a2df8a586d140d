"""The cost of running: a straight line, a curve of straight pieces, or a quadratic."""

from functools import partial
from itertools import pairwise
from math import inf

from pyomo.core import Block, Expression, NonNegativeIntegers, NonNegativeReals, Var

from isles_milp.blocks.lazy import Linear, Relation, Shortcut
from isles_milp.blocks.square import Square
from isles_milp.blocks.thermal.ceilings import ceilings
from isles_milp.blocks.thermal.curve import Segment
from isles_milp.blocks.thermal.group import SLACK, UnitGroup


def running_cost_block(group: UnitGroup, commitment: Block, output: Block) -> Block:
    """`cost[t]` is the money for period t. Below, q is the output above p_min."""
    block = Block(concrete=True)
    if group.pieces is None:
        hourly = _polynomial(block, group, commitment.on, output.above_min)
    elif group.is_convex:
        hourly = _convex_curve(block, group, group.pieces, commitment, output.above_min)
    else:
        hourly = _any_curve(block, group, group.pieces, commitment.on, output.above_min)
    block.cost = Expression(group.periods, rule=lambda _, t: group.dt * hourly[t])
    if hasattr(block, "beyond"):
        exact = partial(_choose_pieces, block, group, commitment, output)
        block.shortcut = Shortcut(list(block.beyond.values()), block, exact, if_raised=True)
    return block


def _choose_pieces(block: Block, group: UnitGroup, commitment: Block, output: Block) -> None:
    """Restate a convex curve with integers, after which no row can make it dearer than it is."""
    block.shortcut = None
    block.del_component("bend")
    block.del_component("beyond")
    hourly = _any_curve(block, group, group.pieces or [], commitment.on, output.above_min)
    for t in group.periods:
        block.cost[t].set_value(group.dt * hourly[t])


def _polynomial(block: Block, group: UnitGroup, on: Var, q: Var) -> list[Linear]:
    """a + b·p + c·p² about p_min:   cost(p_min)·on[t] + slope(p_min)·q[t] + c·q[t]²/on[t]"""
    unit = group.unit
    a, b, c = unit.no_load_cost, unit.linear_cost, unit.quadratic_cost
    at_min, slope = a + b * unit.p_min + c * unit.p_min**2, b + 2 * c * unit.p_min
    if not group.is_quadratic:
        return [at_min * on[t] + slope * q[t] for t in group.periods]
    block.quadratic = Square(on, q, span=group.span, count=group.count, price=c * group.span * group.dt)
    return [at_min * on[t] + slope * q[t] + c * group.span * block.quadratic.term[t] for t in group.periods]


def _convex_curve(
    block: Block, group: UnitGroup, pieces: list[Segment], commitment: Block, q: Var
) -> list[Linear]:
    """The first piece's line, and the rise in slope on what lies beyond each bend k. It needs no binaries.

    cost(p_min)·on[t] + slope[0]·q[t] + Σ_k (slope[k] − slope[k−1])·beyond[t, k]
    beyond[t, k] ≥ q[t] − ceiling[t] at the level of bend k
    """
    rises = {k: right.slope - left.slope for k, (left, right) in enumerate(pairwise(pieces), start=1)}
    tops = {
        (t, k, row): top
        for t in group.periods
        for k in rises
        for row, top in enumerate(ceilings(group, commitment, t, pieces[k].low - group.unit.p_min))
    }
    block.beyond = Var(group.periods, list(rises), bounds=(0, group.span * group.count))

    @block.Constraint(list(tops))
    def bend(b: Block, t: int, k: int, row: int) -> Relation:
        return b.beyond[t, k] >= q[t] - tops[t, k, row]

    return [
        pieces[0].cost_at_low * commitment.on[t]
        + pieces[0].slope * q[t]
        + sum(rise * block.beyond[t, k] for k, rise in rises.items())
        for t in group.periods
    ]


def _any_curve(block: Block, group: UnitGroup, pieces: list[Segment], on: Var, q: Var) -> list[Linear]:
    """An integer count of the units on each piece k, and how far along it they are in all.

    Σ_k units[t, k] = on[t],   0 ≤ along[t, k] ≤ width[k]·units[t, k]
    q[t] = Σ_k (low[k] − p_min)·units[t, k] + along[t, k]
    Σ_k cost(low[k])·units[t, k] + slope[k]·along[t, k]
    """
    periods, numbered = group.periods, dict(enumerate(pieces))
    block.units = Var(periods, list(numbered), domain=NonNegativeIntegers, bounds=(0, group.count))
    block.along = Var(periods, list(numbered), domain=NonNegativeReals)

    @block.Constraint(periods)
    def all_units(b: Block, t: int) -> Relation:
        return sum(b.units[t, k] for k in numbered) == on[t]

    @block.Constraint(periods)
    def all_output(b: Block, t: int) -> Relation:
        return q[t] == sum(
            (p.low - group.unit.p_min) * b.units[t, k] + b.along[t, k] for k, p in numbered.items()
        )

    @block.Constraint(periods, list(numbered))
    def width(b: Block, t: int, k: int) -> Relation:
        # A piece that begins above a derating has a negative width, so no unit can be on it.
        derated = group.unit.p_min + group.spans[t] if group.spans[t] < group.span else inf
        high = pieces[k].high if pieces[k].high <= derated + SLACK else derated
        width = 0.0 if -SLACK < high - pieces[k].low < 0 else high - pieces[k].low
        return b.along[t, k] <= width * b.units[t, k]

    return [
        sum(p.cost_at_low * block.units[t, k] + p.slope * block.along[t, k] for k, p in numbered.items())
        for t in periods
    ]
