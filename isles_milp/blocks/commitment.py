"""The rows on starts, stops and minimum times, for every kind that has them."""

from collections.abc import Sequence

from pyomo.core import Block, Constraint

from isles_milp.blocks.lazy import InitialState, Relation


def add_minimum_times(
    block: Block, count: int, up: int, down: int, before: Sequence[InitialState] | None
) -> None:
    """The block's `on`, `starts` and `stops` count its units. A stop falls in the first period off.

        on[t] − on[t−1] = starts[t] − stops[t]
        Σ_{t − up < τ ≤ t} starts[τ]   + held_on[t]  ≤ on[t]
        Σ_{t − down < τ ≤ t} stops[τ] + held_off[t] ≤ count − on[t]

    The windows are those of Rajan and Takriti (2005). `held_on` and `held_off` count the units that their
    state `before` period 0 still binds.
    """
    periods, units = range(len(block.on)), before or ()

    @block.Constraint(periods if before else periods[1:])
    def transition(b: Block, t: int) -> Relation:
        was_on = b.on[t - 1] if t else sum(unit.is_on for unit in units)
        return b.on[t] - was_on == b.starts[t] - b.stops[t]

    @block.Constraint(periods)
    def min_up(b: Block, t: int) -> Relation:
        held_on = sum(unit.is_on and t < unit.held for unit in units)
        return sum(b.starts[k] for k in _window(t, up)) - b.on[t] <= -held_on

    @block.Constraint(periods)
    def min_down(b: Block, t: int) -> Relation:
        held_off = sum(not unit.is_on and t < unit.held for unit in units)
        return sum(b.stops[k] for k in _window(t, down)) + b.on[t] <= count - held_off


def _window(t: int, length: int) -> range:
    return range(max(t - length + 1, 0), t + 1)


class WatchedRows:
    """Some blocks' rows as they were built. A block declares its counts only while they are unchanged."""

    def __init__(self, *blocks: Block) -> None:
        self.blocks = blocks
        self.rows = [
            row for b in blocks for rows in b.component_map(Constraint).values() for row in rows.values()
        ]
        self.relations = [row.expr for row in self.rows]

    def are_unchanged(self) -> bool:
        active = {
            id(row)
            for one in self.blocks
            if one.active and one.parent_block() is not None
            for row in one.component_data_objects(Constraint, active=True)
        }
        pairs = zip(self.rows, self.relations, strict=True)
        return all(id(row) in active and row.expr is built for row, built in pairs)
