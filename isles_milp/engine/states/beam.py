"""One forward pass that follows the most promising labels.

A *label* is a path through the states so far, with its timers and its cost as a function of the level. Its
*estimate* is that cost plus the cost-to-go from its state, and never falls. In each period only the labels
below a threshold go on, and the threshold is lowered until they fit the beam's width.

A beam for a schedule drops the others. A beam for a bound *forgets* them: it keeps only the least cost of
reaching each state, in an array over the whole lattice, and takes one up again, with no minimum time left and
any level, when its estimate is back below the threshold. That understates its cost once, and it had to
fall behind first. So the width that a proof needs hardly grows with the horizon.
"""

from dataclasses import replace
from math import inf

import numpy as np

from isles_milp.engine.states.cost_to_go import CostToGo
from isles_milp.engine.states.labels import Families, Labels, Threshold
from isles_milp.engine.states.levels import SCATTER, Levels, lines, thin
from isles_milp.engine.states.moves import Moves
from isles_milp.engine.states.problem import Array, IntArray
from isles_milp.engine.states.timers import Timers

# For each label of the width: how many states are looked at, and how many steps are tried.
STATES, STEPS = 0.4, 5
MOST_STATES = 3000
MOST_RANGES = 48  # of a move, where the level limits it


class Beam:
    """Labels that cannot cost less than `cutoff` are of no interest. `advance` takes it one period on."""

    def __init__(self, to_go: CostToGo, width: int, cells: int, cutoff: float, *, for_bound: bool) -> None:
        self.to_go, self.width, self.cutoff, self.for_bound = to_go, width, cutoff, for_bound
        self.fleet = fleet = to_go.fleet
        self.lattice = lattice = fleet.lattice
        self.t = 0
        # What a beam for a bound has shown so far. The counts, by period and group, hold below the cutoff.
        self.bound = min(to_go.bound, cutoff)
        self.least, self.most = lattice.least.copy(), lattice.most.copy()
        # With few states, the width is better spent on telling levels apart.
        fine = cells * (4 if lattice.size <= width / 4 else 1)
        self._cell = max(float(fleet.store.highest.max() - fleet.store.lowest.min()), 1e-6) / fine
        self._ranges, self.prices = min(cells, MOST_RANGES), fleet.price_list()
        # Where each period's worth is on that list. After the horizon, what is stored is worth nothing.
        self._worth = np.searchsorted(self.prices, np.append(fleet.store.worth, 0))
        inside = [g for g in fleet.timers if g < len(lattice.groups)]
        self._timers = Timers([fleet.timers[g] for g in inside])
        self._loose_timers = Timers([timer for g, timer in fleet.timers.items() if g not in inside])
        self._timed, self._loose_timed = (
            inside,
            [g - len(lattice.groups) for g in fleet.timers if g not in inside],
        )
        self._threshold = Threshold(cutoff, sticks=for_bound)
        self._ahead = to_go.ahead(0)
        self._forgotten: Array | None = None
        self._trail: list[tuple[IntArray, IntArray, IntArray]] = []
        start = lines(self.prices, np.array([fleet.fixed_cost]), 0, 0, 0)
        origin = np.zeros(1, dtype=np.int64)
        self._labels = Labels(
            origin, self._timers.first[:, None], self._loose_timers.first[:, None], start, origin
        )

    @property
    def is_over(self) -> bool:
        return self.t == self.fleet.periods or (not self._labels and self._forgotten is None)

    def advance(self) -> None:
        t, fleet = self.t, self.fleet
        self._threshold, self._ahead = Threshold(self.cutoff, sticks=self.for_bound), self.to_go.ahead(t)
        returning = None if self._forgotten is None else self.lattice.forward(t, self._forgotten)
        reached = self._reached() if returning is None else np.minimum(self._reached(), returning)
        through = reached + self.to_go.cost(t)  # the least cost up to the end of this period, by state
        estimate = through + self._ahead
        states = self._threshold.best(estimate, min(int(STATES * self.width) + 8, MOST_STATES))
        if t and not self.for_bound:  # their timers may let the labels go nowhere else
            states = np.union1d(states, self._labels.state[estimate[self._labels.state] < self.cutoff])
        beside = fleet.carrying[t] + self._ahead[states]  # what an estimate has besides the period's move
        moves, place, choice = self._moves(states, reached[states] + beside)
        onward = np.full(len(states), inf)
        np.minimum.at(onward, place, moves.levels.heights[self._worth[t]])
        arrivals = self._arrivals(states, onward + beside, returning)
        self._labels, taken = self._moved(arrivals, moves, states[place], choice)
        if self.for_bound:
            self.least[t], self.most[t] = self.lattice.count_range(estimate < self.cutoff)
            self._forget(through)
        else:
            self._trail.append((self._labels.parent, self._labels.state, choice[taken]))
        self.t += 1

    def schedule(self) -> tuple[float, IntArray] | None:
        """The best label of a finished beam for a schedule: its cost, and its counts by group and period."""
        if not self._labels:
            return None
        costs = self._values(self.t)
        label, counts = int(costs.argmin()), []
        for t, (parent, state, choice) in reversed(list(enumerate(self._trail))):
            counts.append([*self.lattice.counts[:, state[label]], *self.fleet.choices(t)[:, choice[label]]])
            label = parent[label]
        return float(costs.min()), np.array(counts[::-1], dtype=np.int64).T

    def _values(self, t: int) -> Array:
        """Each label's cost before period t, less the worth of what it has stored."""
        return np.asarray(self._labels.levels.heights[self._worth[t]])

    def _reached(self) -> Array:
        if not self.t:
            return self.fleet.fixed_cost + self.lattice.opening()
        values = np.full(self.lattice.size, inf)
        np.minimum.at(values, self._labels.state, self._values(self.t))
        return self.lattice.forward(self.t, values)

    def _moves(self, states: IntArray, around: Array) -> tuple[Moves, IntArray, IntArray]:
        """What these states can do, with each move's place in `states` and choice of the loose groups."""
        fleet, t = self.fleet, self.t
        counts, choices = self.lattice.counts[:, states], fleet.choices(t)
        place, choice = np.arange(len(states)), np.zeros(len(states), dtype=np.int64)
        if fleet.loose and len(states):
            estimate = (self.to_go.by_choice(t, states) + around).T.ravel()
            place, choice = np.divmod(self._threshold.best(estimate, STEPS * self.width), choices.shape[1])
        envelope = fleet.envelope(t, np.vstack([counts[:, place], choices[:, choice]]))
        moves = envelope.limited_moves(self.prices, self._ranges, for_bound=self.for_bound)
        if fleet.loose and not envelope.reads_level:
            # Choices that no timer tells apart compete as labels do.
            seen = np.unique(choices[self._loose_timed], axis=1, return_inverse=True)[1].ravel()
            kept, levels = self._thin(
                moves.levels, (place * len(seen) + seen[choice])[moves.rows] * SCATTER[0], t
            )
            moves = moves.take(kept, levels)
        return moves, place[moves.rows], choice[moves.rows]

    def _steps(self, states: IntArray, onward: Array) -> tuple[IntArray, IntArray, Array]:
        """The most promising pairs of a label and a place in `states`, and the cost of the change."""
        if not self.t:
            return np.zeros_like(states), np.arange(len(states)), self.lattice.opening()[states]
        sources, most = Families(self._labels.state, self._values(self.t)), STEPS * self.width
        # Pairs of states come first, since they are far fewer.
        estimate = self.lattice.changes(self.t, sources.keys, states)
        estimate += sources.least[:, None]
        estimate += onward
        source, place = np.divmod(self._threshold.best(estimate.ravel(), most), max(len(states), 1))
        estimate = estimate[source, place]
        pair, label = self._threshold.best_sums(estimate, source, sources, 2 * most)
        return label, place[pair], (estimate - sources.least[source] - onward[place])[pair]

    def _arrivals(self, states: IntArray, onward: Array, returning: Array | None) -> Labels:
        """The labels as they enter the period, with their changes paid."""
        t, labels = self.t, self._labels
        label, place, change = self._steps(states, onward)
        counts = self.lattice.counts[:, states][self._timed]
        timer_values, cooling = self._timers.step(
            labels.timer_values.take(label, axis=1), counts.take(place, axis=1)
        )
        change = change + cooling
        kept = self._threshold.best(self._values(t)[label] + change + onward[place], STEPS * self.width)
        label = label[kept]
        levels = labels.levels.take(label).dearer_by(change[kept])
        arrivals = Labels(
            states[place[kept]],
            timer_values.take(kept, axis=1),
            labels.loose_timer_values[:, label],
            levels,
            label,
        )
        if returning is not None:
            back = self._threshold.below(returning[states] + onward)
            arrivals = arrivals.followed_by(self._taken_up(states[back], counts[:, back], returning))
        return arrivals.take(*self._thin(arrivals.levels, self._tags(arrivals), t))

    def _taken_up(self, states: IntArray, counts: IntArray, values: Array) -> Labels:
        fleet, t = self.fleet, self.t
        return Labels(
            states,
            self._timers.step(self._timers.forgotten[:, None], counts)[0],
            np.repeat(self._loose_timers.forgotten[:, None], len(states), axis=1),
            lines(self.prices, values[states], fleet.store.worth[t], *fleet.store.entering(t)),
            np.full(len(states), -1),
        )

    def _moved(
        self, arrivals: Labels, moves: Moves, state: IntArray, choice: IntArray
    ) -> tuple[Labels, IntArray]:
        """The labels as they leave the period, and the move that each took. `state` is each move's."""
        fleet, t, now, then = self.fleet, self.t, self._worth[self.t], self._worth[self.t + 1]
        options = Families(state, moves.levels.heights[now])
        family, beside = (
            np.searchsorted(options.keys, arrivals.state),
            fleet.carrying[t] + self._ahead[arrivals.state],
        )
        estimate = arrivals.levels.heights[now] + options.least[family] + beside
        label, move = self._threshold.best_sums(estimate, family, options, 2 * STEPS * self.width)
        counts = fleet.choices(t)[self._loose_timed].take(choice[move], axis=1)
        timer_values, changing = self._loose_timers.step(
            arrivals.loose_timer_values.take(label, axis=1), counts
        )
        estimate = arrivals.levels.heights[now, label] + changing + moves.levels.heights[now, move]
        kept = self._threshold.best(estimate + beside[label], STEPS * self.width)
        labels, move = arrivals.take(label[kept]), move[kept]
        levels = labels.levels.dearer_by(changing[kept]) if len(timer_values) else labels.levels
        if moves.floor.max(initial=-inf) > -inf or moves.ceiling.min(initial=inf) < inf:
            levels = levels.within(self.prices, moves.floor[move], moves.ceiling[move])
        levels = levels.plus(moves.levels.take(move))
        levels = levels.within(self.prices, fleet.store.lowest[t], fleet.store.highest[t])
        labels = replace(labels, loose_timer_values=timer_values.take(kept, axis=1), levels=levels)
        if t + 1 < fleet.periods and fleet.has_store and fleet.store.kept[t + 1] < 1:
            alive = np.flatnonzero(np.isfinite(levels.heights[0]))
            levels = levels.take(alive).scaled(self.prices, fleet.store.kept[t + 1])
            labels, move = labels.take(alive, levels), move[alive]
        if len(self.prices) > 1 or fleet.loose:
            alive = self._threshold.below(levels.heights[then] + self._ahead[labels.state])
            kept, levels = self._thin(levels.take(alive), self._tags(labels)[alive], t + 1)
            labels, move = labels.take(alive[kept], levels), move[alive[kept]]
        kept = self._threshold.best(labels.levels.heights[then] + self._ahead[labels.state], self.width)
        return labels.take(kept), move[kept]

    def _forget(self, through: Array) -> None:
        limit = self._threshold.lowest
        estimate = self._values(self.t + 1) + self._ahead[self._labels.state]
        self.bound = max(self.bound, float(estimate.min(initial=limit)))
        self._forgotten = np.maximum(through, limit - self._ahead) if limit < self.cutoff else None

    def _tags(self, labels: Labels) -> IntArray:
        """Hashes that are equal for labels with the same state and timers, and so the same future."""
        tags = (
            self._timers.tags(labels.timer_values)
            + self._loose_timers.tags(labels.loose_timer_values) * SCATTER[-1]
        )
        return np.asarray(tags + labels.state * SCATTER[0])

    def _thin(self, levels: Levels, tags: IntArray, t: int) -> tuple[IntArray, Levels]:
        return thin(levels, tags, self.prices, int(self._worth[t]), self._cell, merge=self.for_bound)
