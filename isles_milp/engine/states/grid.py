"""With few states, the cost-to-go on a grid of the store's level: a bound for a long horizon.

A cell stands for every level in it. Going from one cell to another costs the least of any move that could do
so, which keeps the bound valid. Such rounding would give energy away, so each move is paid at the store's
worth λ, and what is held for a cell is a line:

    cost-to-go(state, level) ≥ ahead[state, cell] − λ·level
"""

from collections.abc import Iterator
from math import inf

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from isles_milp.engine.states.fleet import Fleet
from isles_milp.engine.states.problem import TOLERANCE, Array
from isles_milp.engine.states.transitions import Transitions


class Grid:
    """Run `backward` for `bound`, which is infinite if there is no schedule. It adds no cuts."""

    def __init__(self, fleet: Fleet, transitions: Transitions, cells: int) -> None:
        self.fleet, self.transitions, self.bound, store = fleet, transitions, -inf, fleet.store
        self._cells = cells = cells if fleet.has_store else 1
        bottom = min(store.lowest.min(), (store.kept[1:] * store.lowest[:-1]).min(initial=inf))
        top = max(store.highest.max(), (store.kept[1:] * store.highest[:-1]).max(initial=-inf))
        self._cell = max(top - bottom, TOLERANCE) / cells
        self._edges = bottom + self._cell * np.arange(cells + 1)
        self._offset = fleet.fixed_cost  # what has been taken out of the cost-to-go, to keep it small
        padded = np.full((len(transitions.leads_to), 3 * cells + 2), inf, dtype=np.float32)
        self._ahead = padded[:, cells + 1 : 2 * cells + 1]
        self._shifted = sliding_window_view(padded, cells, axis=1)
        self._reached = [list(dict.fromkeys(own)) for own in transitions.reached.tolist()]
        self._keep(fleet.periods - 1, np.zeros(self._ahead.shape), 0.0)

    def backward(self) -> Iterator[None]:
        for t in reversed(range(self.fleet.periods)):
            if self.bound < inf:
                self._step_back(t)
                yield

    def _step_back(self, t: int) -> None:
        fleet, table, cell, cells = self.fleet, self.transitions, self._cell, self._cells
        choices, worth = table.allowed(t), fleet.store.worth[t]
        if not fleet.has_a_cut(t) or not len((envelope := fleet.envelope(t, table.counts[:, choices])).rows):
            self.bound = inf
            return
        choices = choices[envelope.rows]
        if not t:
            cost = envelope.least_between(self._edges[:-1], self._edges[1:], worth)[0]
            cost += self._ahead[table.reached[choices, table.leads_to[0, choices]]]
            self.bound = self._offset + (cost + table.costs(0)[0, choices, None]).min()
            return
        ends = np.floor(envelope.low.min() / cell), np.ceil(envelope.high.max() / cell)
        shifts = np.arange(max(int(ends[0]), -cells), min(int(ends[1]), cells) + 1)
        cost, floor, ceiling = envelope.least_between((shifts - 1) * cell, (shifts + 1) * cell, worth)
        if (least := cost.min(initial=inf)) == inf:
            self.bound = inf
            return
        best = np.full((*table.reached.shape, cells), inf, dtype=np.float32)
        cost, places = (cost - least).astype(np.float32), np.arange(cells, dtype=np.int16)
        # A move cannot begin in the cells below `first`, nor in those from `end` on.
        first = np.searchsorted(self._edges[1:], floor - TOLERANCE).astype(np.int16)
        end = np.searchsorted(self._edges[:-1], ceiling + TOLERANCE, side="right").astype(np.int16)
        for row, choice in enumerate(choices.tolist()):
            if not len(used := np.flatnonzero(cost[row] < inf)):
                continue
            own, begin = slice(used[0], used[-1] + 1), cells + 1 + shifts[used[0]]
            low, high = int(first[row, own].max()), int(end[row, own].min())
            too_low, too_high = places[:low] < first[row, own, None], places[high:] >= end[row, own, None]
            for k, state in enumerate(self._reached[choice]):
                total = self._shifted[state, begin : begin + own.stop - own.start] + cost[row, own, None]
                np.copyto(total[:, :low], inf, where=too_low)
                np.copyto(total[:, high:], inf, where=too_high)
                total.min(axis=0, out=best[choice, k])
        self._offset += least
        following = best[choices, table.leads_to[:, choices]] * (1 - 2.0**-22)
        entering = (following + table.costs(t)[:, choices, None]).min(axis=1)
        self._keep(t - 1, entering, worth * fleet.store.kept[t])

    def _keep(self, t: int, entering: Array, next_worth: float) -> None:
        """The cost-to-go after period t, from that by the level on entering the next."""
        store, edges = self.fleet.store, self._edges
        if t + 1 < len(store.kept) and store.kept[t + 1] < 1:
            cells = np.clip((store.kept[t + 1] * edges - edges[0]) // self._cell, 0, self._cells - 1).astype(
                int
            )
            entering = np.minimum(entering[:, cells[:-1]], entering[:, cells[1:]])
        tilt = (store.worth[t] - next_worth) * edges
        is_outside = (edges[1:] < store.lowest[t] - TOLERANCE) | (edges[:-1] > store.highest[t] + TOLERANCE)
        ahead = entering + np.where(is_outside, inf, np.minimum(tilt[:-1], tilt[1:]))
        if (least := ahead.min()) == inf:
            self.bound = inf
            return
        self._offset += least
        self._ahead[:] = (ahead - least) * (1 - 2.0**-23)
