"""One forward pass over the most promising paths, each with its clocks and its cost by the store's level.

A path's *promise* is its cost so far plus the outlook from its state, and never falls. In each period only
the paths below a limit go on, and the limit is lowered until they fit the sweep's width.

A sweep for a schedule drops the others. A sweep for a bound *forgets* them: it keeps only the least cost of
reaching each state, in an array over the whole lattice, and takes one up again, with the kindest clocks and
any level, when its promise is back below the limit. Forgetting gains a path a little, once, and it had to
fall behind by the limit first. So the width that a proof needs hardly grows with the horizon.
"""

from dataclasses import replace
from math import inf

import numpy as np

from isles_milp.states.backing import Moves, Ranges
from isles_milp.states.clocks import Clocks
from isles_milp.states.levels import SCATTER, Levels, lines, thin
from isles_milp.states.outlook import Outlook
from isles_milp.states.paths import Families, Limit, Paths
from isles_milp.states.statement import Array, Whole

# For each path of the width: how many states are looked at, and how many steps are tried.
STATES, STEPS = 0.4, 5
MOST_STATES = 3000


class Sweep:
    """Paths that cannot cost less than `cutoff` are of no interest. `advance` takes it one period on."""

    def __init__(self, outlook: Outlook, width: int, cells: int, cutoff: float, *, for_bound: bool) -> None:
        self.outlook, self.width, self.cutoff, self.for_bound = outlook, width, cutoff, for_bound
        self.fleet = fleet = outlook.fleet
        self.lattice = lattice = fleet.lattice
        self.t = 0
        self.was_narrow = False  # whether the width has ever lowered the limit
        # What a sweep for a bound has shown so far. The counts, by period and group, hold below the cutoff.
        self.bound = min(outlook.bound, cutoff)
        self.least, self.most = lattice.least.copy(), lattice.most.copy()
        self._cell = max(float(fleet.store.highest.max() - fleet.store.lowest.min()), 1e-6) / cells
        self._ranges = Ranges(cells // 3, kind=for_bound)
        inside = [g for g in fleet.clocks if g < len(lattice.groups)]
        self._clocks = Clocks([fleet.clocks[g] for g in inside])
        self._loose_clocks = Clocks([clock for g, clock in fleet.clocks.items() if g not in inside])
        self._clocked, self._loose_clocked = (
            inside,
            [g - len(lattice.groups) for g in fleet.clocks if g not in inside],
        )
        self._limit = Limit(cutoff, sticks=for_bound)
        self._ahead = outlook.ahead(0)
        self._forgotten: Array | None = None
        self._trail: list[tuple[Whole, Whole, Whole]] = []
        start = lines(fleet.prices, np.array([fleet.fixed_cost]), 0, fleet.store.initial, fleet.store.initial)
        origin = np.zeros(1, dtype=np.int64)
        self._paths = Paths(
            origin, self._clocks.first[:, None], self._loose_clocks.first[:, None], start, origin
        )

    @property
    def is_over(self) -> bool:
        return self.t == self.fleet.periods or (not self._paths and self._forgotten is None)

    def advance(self) -> None:
        t, fleet = self.t, self.fleet
        self._limit, self._ahead = Limit(self.cutoff, sticks=self.for_bound), self.outlook.ahead(t)
        returning = None if self._forgotten is None else self.lattice.forward(t, self._forgotten)
        reached = self._reached() if returning is None else np.minimum(self._reached(), returning)
        through = reached + self.outlook.cost(t)
        promise = through + self._ahead
        states = self._limit.best(promise, min(int(STATES * self.width) + 8, MOST_STATES))
        if t and not self.for_bound:  # their clocks may let the paths go nowhere else
            states = np.union1d(states, self._paths.state[promise[self._paths.state] < self.cutoff])
        beside = fleet.carrying[t] + self._ahead[states]
        moves, place, choice = self._moves(states, reached[states] + beside)
        onward = np.full(len(states), inf)
        np.minimum.at(onward, place, moves.levels.heights[fleet.worth[t]])
        arrivals = self._arrivals(states, onward + beside, returning)
        self._paths, taken = self._moved(arrivals, moves, states[place], choice)
        if self.for_bound:
            self.least[t], self.most[t] = self.lattice.count_range(promise < self.cutoff)
            self._forget(through)
        else:
            self._trail.append((self._paths.parent, self._paths.state, choice[taken]))
        self.was_narrow |= self._limit.lowest < self.cutoff
        self.t += 1

    def schedule(self) -> tuple[float, Whole] | None:
        """The best path of a finished sweep for a schedule: its cost, and its counts by group and period."""
        if not self._paths:
            return None
        costs = self._values(self.t)
        path, counts = int(costs.argmin()), []
        for t, (parent, state, choice) in reversed(list(enumerate(self._trail))):
            counts.append([*self.lattice.counts[:, state[path]], *self.fleet.choices(t)[:, choice[path]]])
            path = parent[path]
        return float(costs.min()), np.array(counts[::-1], dtype=np.int64).T

    def _values(self, t: int) -> Array:
        """Each path's cost before period t, less the worth of what it has stored."""
        return np.asarray(self._paths.levels.heights[self.fleet.worth[t]])

    def _reached(self) -> Array:
        if not self.t:
            return self.outlook.opening_value + self.lattice.opening()
        values = np.full(self.lattice.size, inf)
        np.minimum.at(values, self._paths.state, self._values(self.t))
        return self.lattice.forward(self.t, values)

    def _moves(self, states: Whole, around: Array) -> tuple[Moves, Whole, Whole]:
        """What these states can do, with each move's place in `states` and choice of the loose groups."""
        fleet, t = self.fleet, self.t
        counts, choices = self.lattice.counts[:, states], fleet.choices(t)
        place, choice = np.arange(len(states)), np.zeros(len(states), dtype=np.int64)
        if fleet.loose and len(states):
            promise = (self.outlook.duals[t].of_choices(counts) + around).T.ravel()
            place, choice = np.divmod(self._limit.best(promise, STEPS * self.width), choices.shape[1])
        counts = np.vstack([counts[:, place], choices[:, choice]])
        moves = self.outlook.periods[t].backed_moves(counts, fleet.prices, self._ranges)
        if fleet.loose and not fleet.store.reserve:
            # Choices that no clock tells apart compete as paths do.
            seen = np.unique(choices[self._loose_clocked], axis=1, return_inverse=True)[1].ravel()
            kept, levels = self._thin(
                moves.levels, (place * len(seen) + seen[choice])[moves.rows] * SCATTER[0], t
            )
            moves = moves.take(kept, levels)
        return moves, place[moves.rows], choice[moves.rows]

    def _steps(self, states: Whole, onward: Array) -> tuple[Whole, Whole, Array]:
        """The most promising pairs of a path and a place in `states`, and the cost of the change."""
        if not self.t:
            return np.zeros_like(states), np.arange(len(states)), self.lattice.opening()[states]
        sources, most = Families(self._paths.state, self._values(self.t)), STEPS * self.width
        # Pairs of states come first, since they are far fewer.
        promise = self.lattice.changes(self.t, sources.keys, states)
        promise += sources.least[:, None]
        promise += onward
        source, place = np.divmod(self._limit.best(promise.ravel(), most), max(len(states), 1))
        promise = promise[source, place]
        pair, path = self._limit.best_sums(promise, source, sources, 2 * most)
        return path, place[pair], (promise - sources.least[source] - onward[place])[pair]

    def _arrivals(self, states: Whole, onward: Array, returning: Array | None) -> Paths:
        """The paths as they enter the period, with their changes paid."""
        t, paths = self.t, self._paths
        path, place, change = self._steps(states, onward)
        counts = self.lattice.counts[:, states][self._clocked]
        readings, cooling = self._clocks.step(paths.readings.take(path, axis=1), counts.take(place, axis=1))
        change = change + cooling
        kept = self._limit.best(self._values(t)[path] + change + onward[place], STEPS * self.width)
        path = path[kept]
        levels = paths.levels.take(path).dearer_by(change[kept])
        arrivals = Paths(
            states[place[kept]], readings.take(kept, axis=1), paths.loose_readings[:, path], levels, path
        )
        if returning is not None:
            back = self._limit.below(returning[states] + onward)
            arrivals = arrivals.followed_by(self._taken_up(states[back], counts[:, back], returning))
        return arrivals.take(*self._thin(arrivals.levels, self._tags(arrivals), t))

    def _taken_up(self, states: Whole, counts: Whole, values: Array) -> Paths:
        fleet, t = self.fleet, self.t
        worth, lowest, highest = (
            fleet.prices[fleet.worth[t]],
            fleet.store.lowest[t - 1],
            fleet.store.highest[t - 1],
        )
        return Paths(
            states,
            self._clocks.step(self._clocks.forgotten[:, None], counts)[0],
            np.repeat(self._loose_clocks.forgotten[:, None], len(states), axis=1),
            lines(fleet.prices, values[states], worth, lowest, highest),
            np.full(len(states), -1),
        )

    def _moved(self, arrivals: Paths, moves: Moves, state: Whole, choice: Whole) -> tuple[Paths, Whole]:
        """The paths as they leave the period, and the move that each took. `state` is each move's."""
        fleet, t, now, then = self.fleet, self.t, self.fleet.worth[self.t], self.fleet.worth[self.t + 1]
        options = Families(state, moves.levels.heights[now])
        family, beside = (
            np.searchsorted(options.keys, arrivals.state),
            fleet.carrying[t] + self._ahead[arrivals.state],
        )
        promise = arrivals.levels.heights[now] + options.least[family] + beside
        path, move = self._limit.best_sums(promise, family, options, 2 * STEPS * self.width)
        counts = fleet.choices(t)[self._loose_clocked].take(choice[move], axis=1)
        readings, changing = self._loose_clocks.step(arrivals.loose_readings.take(path, axis=1), counts)
        promise = arrivals.levels.heights[now, path] + changing + moves.levels.heights[now, move]
        kept = self._limit.best(promise + beside[path], STEPS * self.width)
        paths, move = arrivals.take(path[kept]), move[kept]
        levels = paths.levels.dearer_by(changing[kept]) if len(readings) else paths.levels
        if fleet.store.reserve:
            levels = levels.within(fleet.prices, moves.floor[move], moves.ceiling[move])
        levels = levels.plus(moves.levels.take(move))
        levels = levels.within(fleet.prices, fleet.store.lowest[t], fleet.store.highest[t])
        paths = replace(paths, loose_readings=readings.take(kept, axis=1), levels=levels)
        if len(fleet.prices) > 1 or fleet.loose:
            alive = self._limit.below(levels.heights[then] + self._ahead[paths.state])
            kept, levels = self._thin(levels.take(alive), self._tags(paths)[alive], t + 1)
            paths, move = paths.take(alive[kept], levels), move[alive[kept]]
        kept = self._limit.best(paths.levels.heights[then] + self._ahead[paths.state], self.width)
        return paths.take(kept), move[kept]

    def _forget(self, through: Array) -> None:
        limit = self._limit.lowest
        promise = self._values(self.t + 1) + self._ahead[self._paths.state]
        self.bound = max(self.bound, float(promise.min(initial=limit)))
        self._forgotten = np.maximum(through, limit - self._ahead) if limit < self.cutoff else None

    def _tags(self, paths: Paths) -> Whole:
        """Equal for paths that have the same future."""
        tags = self._clocks.tags(paths.readings) + self._loose_clocks.tags(paths.loose_readings) * SCATTER[-1]
        return np.asarray(tags + paths.state * SCATTER[0])

    def _thin(self, levels: Levels, tags: Whole, t: int) -> tuple[Whole, Levels]:
        return thin(
            levels, tags, self.fleet.prices, int(self.fleet.worth[t]), self._cell, merge=self.for_bound
        )
