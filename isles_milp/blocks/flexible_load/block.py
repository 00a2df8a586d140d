"""A flexible load's block."""

from collections.abc import Iterator
from math import ceil

from pyomo.core import Binary, Block, Constraint, Expression, Integers, Var, quicksum

from isles_milp.blocks.asset import AssetBlock
from isles_milp.blocks.commitment import WatchedRows, add_minimum_times
from isles_milp.blocks.flexible_load.data import FlexibleLoad, Stretch
from isles_milp.blocks.lazy import Counts, InitialState, Linear, Relation
from isles_milp.system.timeline import Timeline


class FlexibleLoadBlock(AssetBlock):
    """The draw is decided at the nodes, and is up reserve if the load provides any.

        power[n] = −draw[n],   p_min·runs[n] ≤ draw[n] ≤ p_max·available·runs[n]
        Σ dt·draw[n] = owed   along each path through each stretch

    A last stretch that outlasts the horizon may leave what a whole number of its later periods can take:

        p_min·dt·later_runs[leaf] ≤ later[leaf] ≤ p_max·dt·later_runs[leaf]

    With minimum times or a start cost, runs[n] is the planned on[t] of `add_minimum_times`, and
    cost[t] = startup_cost·starts[t]. Of the later periods, it runs and rests in those that it still owes.
    """

    built: WatchedRows | None = None

    def build(self, load: FlexibleLoad, time: Timeline) -> None:
        nodes, available = time.nodes, time.at_nodes(load.available)
        self.load, self.stretches = load, load.stretches(time)
        self.draw = Var(nodes, bounds=lambda _, n: (0, load.p_max * available[n]))
        self.power = Expression(nodes, rule=lambda b, n: -b.draw[n])
        if load.provides_reserve:
            self.reserve_up = Expression(nodes, rule=lambda b, n: b.draw[n])
        if load.is_committed:
            self._commit(load, time)
            self.runs = Expression(nodes, rule=lambda b, n: b.on[time.tree.period[n]])
        elif load.p_min:
            self.runs = Var(nodes, domain=Binary)
        if load.p_min or load.is_committed:
            self.least = Constraint(nodes, rule=lambda b, n: b.draw[n] >= load.p_min * b.runs[n])
            self.most = Constraint(nodes, rule=lambda b, n: b.draw[n] <= load.p_max * b.runs[n])
        if self.stretches[-1].later:
            self._add_later(self.stretches[-1])
        paths = {
            (k, path[-1]): path
            for k, stretch in enumerate(self.stretches)
            for path in time.tree.paths[:, stretch.periods].tolist()
        }

        @self.Constraint(list(paths))
        def owed(b: Block, k: int, last: int) -> Relation:
            drawn, stretch = quicksum(time.dt * b.draw[n] for n in paths[k, last]), b.stretches[k]
            return drawn + (b.later[last] if stretch.later else 0) == stretch.owed

    def _commit(self, load: FlexibleLoad, time: Timeline) -> None:
        def whole(hours: float) -> int:
            return ceil(hours / time.dt - 1e-9)

        self.up, self.down, self.before = max(whole(load.min_up), 1), max(whole(load.min_down), 1), None
        if (hours := load.initial_run_hours) is not None:
            owed = whole(load.min_up if hours > 0 else load.min_down) * time.dt - abs(hours)
            self.before = [InitialState(hours > 0, max(whole(owed), 0), max(-hours, 0) / time.dt)]
        available = time.by_period(load.available).tolist()
        self.commitment = block = Block(concrete=True)
        block.on = Var(time.periods, domain=Binary, bounds=lambda _, t: (0, available[t]))
        block.starts, block.stops = (
            Var(time.periods, bounds=lambda _, t: (0, int(t > 0 or hours is not None))) for _ in range(2)
        )
        add_minimum_times(block, 1, self.up, self.down, self.before)
        self.built = WatchedRows(block)
        self.on = Expression(time.periods, rule=lambda _, t: block.on[t])
        if load.startup_cost:
            self.cost = Expression(time.periods, rule=lambda _, t: load.startup_cost * block.starts[t])

    def counts(self) -> Iterator[Counts]:
        if self.built and self.built.are_unchanged():
            on, starts, stops = (
                list(self.commitment.component(key).values()) for key in ("on", "starts", "stops")
            )
            yield Counts(on, starts, stops, 1, self.up, self.down, self.before, (), self.built.rows)

    def _owed_later(self, is_on: bool, later: int) -> Linear:
        """In how many of the later periods it must still run, or rest."""
        changes, least = (self.commitment.starts, self.up) if is_on else (self.commitment.stops, self.down)
        end = len(changes)
        held = sum(min(max(one.held - end, 0), later) for one in self.before or () if one.is_on == is_on)
        return held + sum(
            min(t + least - end, later) * changes[t] for t in range(max(end - least + 1, 0), end)
        )

    def _add_later(self, stretch: Stretch) -> None:
        leaves = self.timeline.tree.leaves
        self.later = Var(leaves, bounds=(0, stretch.later_most))
        if self.load.p_min:
            least, most = (power * self.timeline.dt for power in (self.load.p_min, self.load.p_max))
            self.later_runs = Var(leaves, domain=Integers, bounds=(0, stretch.later))
            self.later_least = Constraint(leaves, rule=lambda b, n: b.later[n] >= least * b.later_runs[n])
            self.later_most = Constraint(leaves, rule=lambda b, n: b.later[n] <= most * b.later_runs[n])
            if self.built:
                on, off = (self._owed_later(is_on, stretch.later) for is_on in (True, False))
                self.later_up = Constraint(leaves, rule=lambda b, n: b.later_runs[n] >= on)
                self.later_down = Constraint(leaves, rule=lambda b, n: b.later_runs[n] + off <= stretch.later)
