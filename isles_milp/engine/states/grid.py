"""With few states, the cost-to-go on a grid of the store's level: a bound and a schedule for a long horizon.

A cell stands for every level in it. Going from one cell to another costs the least of any move that could do
so, which keeps the bound valid. Such rounding would give energy away, so each move is paid at the store's
worth λ, and what is held for a cell is a line:

    cost-to-go(state, level) ≥ ahead[state, cell] − λ·level
"""

from math import inf

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from isles_milp.engine.states.fleet import Fleet
from isles_milp.engine.states.problem import TOLERANCE, Array, IntArray

CELLS = 320
MOST_COUNTS, FEWEST_PERIODS = 40, 1000
PERIODS_A_PROGRAMME = 20  # at least, since each needs cuts of its own
ENOUGH_EXACT = 60  # periods in a row, drawn at random, after which the cuts are taken to be complete
TRIED_MOVES = 8  # between the least and the most, beside those at a kink
CAUTION = 3  # cells. The cost-to-go errs on the kind side, so a schedule counts on a lower level than it has


def may_suit_a_grid(states: int, periods: int) -> bool:
    return states <= MOST_COUNTS and periods >= FEWEST_PERIODS


def suits_a_grid(fleet: Fleet) -> bool:
    if not may_suit_a_grid(fleet.lattice.size * fleet.choices(0).shape[1], fleet.periods):
        return False
    are_alike = fleet.periods >= PERIODS_A_PROGRAMME * len(fleet.oracle.programmes)
    return are_alike and fleet.has_store and not fleet.timers and bool(fleet.store.kept[1:].all())


class Grid:
    """`advance` finds cuts, and goes back and then forward. Once it `is_over`, it has `bound` and `path`."""

    def __init__(self, fleet: Fleet) -> None:
        self.fleet, self.bound, store, lattice = fleet, -inf, fleet.store, fleet.lattice
        self.path: list[IntArray] = []
        bottom = min(store.lowest.min(), (store.kept[1:] * store.lowest[:-1]).min(initial=inf))
        top = max(store.highest.max(), (store.kept[1:] * store.highest[:-1]).max(initial=-inf))
        self._cell = max(top - bottom, TOLERANCE) / CELLS
        self._edges = bottom + self._cell * np.arange(CELLS + 1)
        self._ahead = np.zeros((fleet.periods, lattice.size, CELLS), dtype=np.float32)
        self._offset = fleet.fixed_cost  # what has been taken out of them, to keep them small
        self._padded = np.full((lattice.size, 3 * CELLS + 2), inf, dtype=np.float32)
        self._shifted = sliding_window_view(self._padded, CELLS, axis=1)
        self._distance = (
            lattice.counts[:, None].astype(float) - lattice.counts[:, :, None]
        )  # by group, from and to
        self._counts_by_limits: dict[bytes, tuple[IntArray, IntArray]] = {}
        self._t, self._exact_in_a_row = fleet.periods, 0
        self._unchecked = np.random.default_rng(0).permutation(fleet.periods).tolist()
        self._state, self._level = 0, 0.0
        self._keep(fleet.periods - 1, np.zeros((lattice.size, CELLS)), 0.0)

    @property
    def is_over(self) -> bool:
        return len(self.path) == self.fleet.periods or self.bound == inf

    def advance(self) -> None:
        if self._unchecked and self._exact_in_a_row < ENOUGH_EXACT:
            self._exact_in_a_row = 0 if self._took_cuts(self._unchecked.pop()) else self._exact_in_a_row + 1
        elif self._t:
            self._t -= 1
            self._step_back(self._t)
        else:
            self._step_forward(len(self.path))

    def _took_cuts(self, t: int) -> bool:
        return (
            self.fleet.has_a_cut(t) and sum(self.fleet.make_exact(t, one) for one in self._counts(t)[1].T) > 0
        )

    def _step_back(self, t: int) -> None:
        fleet, worth, cell = self.fleet, self.fleet.store.worth[t], self._cell
        if not fleet.has_a_cut(t):
            self.bound = inf
            return
        state, counts = self._counts(t)
        if fleet.oracle.is_alone(t):
            self._took_cuts(t)
        envelope = fleet.envelope(t, counts)
        state = state[envelope.rows]
        if not t or not len(state):
            cost = envelope.least_between(self._edges[:-1], self._edges[1:], worth)[0] + self._ahead[t, state]
            self.bound = self._offset + (cost + fleet.lattice.opening()[state, None]).min(initial=inf)
            return
        ends = np.floor(envelope.low.min() / cell), np.ceil(envelope.high.max() / cell)
        shifts = np.arange(max(int(ends[0]), -CELLS), min(int(ends[1]), CELLS) + 1)
        cost, floor, ceiling = envelope.least_between((shifts - 1) * cell, (shifts + 1) * cell, worth)
        if (least := cost.min(initial=inf)) == inf:
            self.bound = inf
            return
        self._padded[:, CELLS + 1 : 2 * CELLS + 1] = self._ahead[t]
        best, cost = (
            np.full((fleet.lattice.size, CELLS), inf, dtype=np.float32),
            (cost - least).astype(np.float32),
        )
        # A move cannot begin in the cells below `first`, nor in those from `end` on.
        first = np.searchsorted(self._edges[1:], floor - TOLERANCE).astype(np.int16)
        end = np.searchsorted(self._edges[:-1], ceiling + TOLERANCE, side="right").astype(np.int16)
        places = np.arange(CELLS, dtype=np.int16)
        for row, k in enumerate(state.tolist()):
            if not len(used := np.flatnonzero(cost[row] < inf)):
                continue
            own, begin = slice(used[0], used[-1] + 1), CELLS + 1 + shifts[used[0]]
            total = self._shifted[k, begin : begin + own.stop - own.start] + cost[row, own, None]
            if low := int(first[row, own].max()):
                np.copyto(total[:, :low], inf, where=places[:low] < first[row, own, None])
            if (high := int(end[row, own].min())) < CELLS:
                np.copyto(total[:, high:], inf, where=places[high:] >= end[row, own, None])
            np.minimum(best[k], total.min(axis=0), out=best[k])
        self._offset += least
        changes = self._changes(t)
        self._keep(
            t - 1, (changes[:, :, None] + best * (1 - 2.0**-22)).min(axis=1), worth * fleet.store.kept[t]
        )

    def _keep(self, t: int, entering: Array, next_worth: float) -> None:
        """The cost-to-go after period t, from that by the level on entering the next."""
        store, edges = self.fleet.store, self._edges
        if t + 1 < len(store.kept) and store.kept[t + 1] < 1:
            cells = np.clip((store.kept[t + 1] * edges - edges[0]) // self._cell, 0, CELLS - 1).astype(int)
            entering = np.minimum(entering[:, cells[:-1]], entering[:, cells[1:]])
        tilt = (store.worth[t] - next_worth) * edges
        is_outside = (edges[1:] < store.lowest[t] - TOLERANCE) | (edges[:-1] > store.highest[t] + TOLERANCE)
        ahead = entering + np.where(is_outside, inf, np.minimum(tilt[:-1], tilt[1:]))
        if (least := ahead.min()) == inf:
            self.bound = inf
            return
        self._offset += least
        self._ahead[t] = (ahead - least) * (1 - 2.0**-23)

    def _step_forward(self, t: int) -> None:
        """It moves the true level, so the path is a schedule as far as the cuts are right."""
        fleet, store, level = self.fleet, self.fleet.store, self.fleet.store.kept[t] * self._level
        state, counts = self._counts(t)
        limits = (level, level), (store.lowest[t] - level, store.highest[t] - level)
        if not len((envelope := fleet.envelope(t, counts, limits)).rows):
            envelope = fleet.envelope(t, counts)  # a dead end, which the dispatch may get round
        row, move, cost = envelope.tried_moves(TRIED_MOVES)
        row, reached = envelope.rows[row], np.clip(level + move, store.lowest[t], store.highest[t])
        cell = np.clip((reached - self._edges[0]) // self._cell, 0, CELLS - 1).astype(int)
        ahead = np.maximum(self._ahead[t, state[row], cell], self._cautious(t, state[row], cell))
        change = self._changes(t)[self._state] if t else fleet.lattice.opening()
        total = cost + change[state[row]] + ahead - store.worth[t] * reached
        best = int(total.argmin() if total.min() < inf else reached.argmax())
        self._state, self._level = state[row[best]], reached[best]
        self.path.append(counts[:, row[best]])

    def _cautious(self, t: int, state: IntArray, cell: IntArray) -> Array:
        lowest = max(int((self.fleet.store.lowest[t] - self._edges[0]) // self._cell), 0)
        return np.asarray(self._ahead[t, state, np.clip(cell - CAUTION, min(lowest, CELLS - 1), None)])

    def _changes(self, t: int) -> Array:
        start, stop = (
            self.fleet.lattice.start_cost[t, :, None, None],
            self.fleet.lattice.stop_cost[t, :, None, None],
        )
        return np.asarray(np.maximum(start * self._distance, -stop * self._distance).sum(axis=0))

    def _counts(self, t: int) -> tuple[IntArray, IntArray]:
        """Each state that period t allows with each choice of the loose groups, and their counts."""
        fleet, lattice, known = self.fleet, self.fleet.lattice, self._counts_by_limits
        if (limits := fleet.least[t].tobytes() + fleet.most[t].tobytes()) not in known:
            lattice.forbid(t, barred := np.zeros(lattice.size))
            states, choices = np.flatnonzero(barred == 0), fleet.choices(t)
            state = states.repeat(choices.shape[1])
            known[limits] = state, np.vstack([lattice.counts[:, state], np.tile(choices, len(states))])
        return known[limits]
