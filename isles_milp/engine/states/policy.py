"""A schedule for a long horizon, from the cost-to-go at some levels of the store, interpolated between.

Going backward, that is an estimate of the least cost, and proves nothing. Going forward, it moves the true
level, so the path is a schedule as far as the cuts are right.
"""

from collections.abc import Iterator
from math import ceil, inf

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from isles_milp.engine.states.fleet import Fleet
from isles_milp.engine.states.problem import TOLERANCE, Array
from isles_milp.engine.states.transitions import Transitions
from isles_milp.engine.states.tried_moves import TriedMoves, tried_moves

BATCH = 240  # periods
NEVER = 1e30  # for infinity, which cannot be interpolated
PENALTY = 3000  # for a miss of one MW or MWh, against the dearest thing in a period


class Policy:
    """Run `backward` for `estimate`, and then `forward` for `path`. Each pauses after a batch of periods."""

    def __init__(self, fleet: Fleet, transitions: Transitions, cells: int) -> None:
        self.fleet, self.transitions, store = fleet, transitions, fleet.store
        self.estimate = inf
        self.path = np.zeros((len(fleet.groups), fleet.periods), dtype=np.int64)
        self.moves, self.entering = np.zeros((2, fleet.periods))
        bottom, top = store.lowest.min(), store.highest.max()
        cells = cells if top - bottom > TOLERANCE else 1
        self._cell = max(top - bottom, TOLERANCE) / cells
        # A store that leaks enters a period below its least level.
        below = min(ceil((1 - store.kept[1:].min(initial=1)) * max(bottom, 0) / self._cell), cells)
        self._cells, self._levels = cells + below, bottom + self._cell * np.arange(-below, cells + 1)
        dearest = max(np.abs(one.cost).max(initial=TOLERANCE) for one in fleet.oracle.programmes)
        self._penalty, states, width = PENALTY * dearest, len(transitions.leads_to), self._cells + 1
        self._ahead = np.zeros((fleet.periods, states, width), dtype=np.float32)
        # One period's cost-to-go, with room for any move beyond the first and the last level.
        self._padded = np.zeros((states, 3 * width + 2), dtype=np.float32)
        self._shifted = sliding_window_view(self._padded, width + 1, axis=1)
        self._beyond = (self._penalty * self._cell * np.arange(1, width + 2)).astype(np.float32)
        self._above_first = (self._levels - self._levels[0]).astype(np.float32)

    def backward(self) -> Iterator[None]:
        table, store, levels = self.transitions, self.fleet.store, self._levels
        choices = np.arange(len(table.reached))
        is_narrowed = np.maximum(store.lowest - levels[0], levels[-1] - store.highest) > TOLERANCE
        ahead, offset = self._ahead[-1], self.fleet.fixed_cost
        for t, tried in self._periods(backward=True):
            self._ahead[t] = ahead + self._outside(t) if is_narrowed[t] else ahead
            if not t:
                self.estimate = offset + self._best_step(0, tried, 0, 0.0)[0]
                return
            by_choice = self._best_moves(self._ahead[t], tried)
            entering = (by_choice[choices, table.leads_to] + table.costs(t)[..., None]).min(axis=1)
            offset += (least := entering.min())
            ahead = self._before_losses(t, np.minimum(entering - least, NEVER))
            if not t % BATCH:
                yield

    def forward(self) -> Iterator[None]:
        state, level, store = 0, 0.0, self.fleet.store
        for t, tried in self._periods(backward=False):
            self.entering[t] = store.kept[t] * level
            _, choice, state, self.moves[t] = self._best_step(t, tried, state, self.entering[t])
            level = min(max(self.entering[t] + self.moves[t], store.lowest[t]), store.highest[t])
            self.path[:, t] = self.transitions.counts[:, choice]
            if not t % BATCH:
                yield

    def _best_moves(self, ahead: Array, tried: TriedMoves) -> Array:
        """The least cost of a period and of all after it: by choice, state reached and level on entering."""
        table, margin, (choice, move, lines, slopes) = self.transitions, len(self._beyond), tried
        self._padded[:, margin:-margin] = ahead
        np.add(ahead[:, :1], self._beyond[::-1], out=self._padded[:, :margin])
        np.add(ahead[:, -1:], self._beyond, out=self._padded[:, -margin:])
        # A move shifts all levels alike: by whole cells, and by a share of the next.
        share, shift = np.modf(np.clip(move / self._cell, -self._cells, self._cells) + margin)
        near = self._shifted[table.reached[choice], shift.astype(np.intp)[:, None]]
        total = near[..., 1:] - near[..., :-1]
        total *= share.astype(np.float32)[:, None, None]
        total += near[..., :-1]
        at_first = (lines + slopes[:, None] * self._levels[0]).astype(np.float32)
        rises = slopes.astype(np.float32)[:, None] * self._above_first
        total += (at_first[..., None] + rises[:, None]).max(axis=0)[:, None]
        best = np.full((*table.reached.shape, self._cells + 1), inf, dtype=np.float32)
        firsts = np.flatnonzero(np.diff(choice, prepend=-1))
        best[choice[firsts]] = np.minimum.reduceat(total, firsts)
        return np.asarray(best)

    def _best_step(
        self, t: int, tried: TriedMoves, state: int, level: float
    ) -> tuple[float, int, int, float]:
        """The cost-to-go from this state and level, and the choice, next state and move that give it."""
        table, (choice, move, lines, slopes) = self.transitions, tried
        following = table.reached[choice, table.leads_to[state, choice]]
        place = (level + move - self._levels[0]) / self._cell
        within = np.minimum(np.maximum(place, 0), self._cells)
        below = np.minimum(within.astype(np.intp), self._cells - 1)
        low, high = self._ahead[t][following, below], self._ahead[t][following, below + 1]
        total = (lines + (slopes * level)[:, None]).max(axis=0) + table.costs(t)[state, choice]
        total += low + (within - below) * (high - low) + self._penalty * self._cell * np.abs(place - within)
        best = total.argmin()
        return total[best], choice[best], following[best], move[best]

    def _periods(self, *, backward: bool) -> Iterator[tuple[int, TriedMoves]]:
        fleet, order = self.fleet, -1 if backward else 1
        programme = np.array([k for k, _ in fleet.oracle.places])
        for first in range(0, fleet.periods, BATCH)[::order]:
            batch, found = np.arange(first, min(first + BATCH, fleet.periods)), dict[int, TriedMoves]()
            for k in np.unique(programme[batch]):
                own = batch[programme[batch] == k]
                tried = tried_moves(fleet, self.transitions.counts, own, self._cell, self._penalty)
                found.update(zip(own.tolist(), tried, strict=True))
            yield from ((t, found[t]) for t in batch.tolist()[::order])

    def _outside(self, t: int) -> Array:
        store, levels = self.fleet.store, self._levels
        return np.asarray(self._penalty * np.abs(levels - np.clip(levels, store.lowest[t], store.highest[t])))

    def _before_losses(self, t: int, entering: Array) -> Array:
        """By the level at the end of the period before, of which the store keeps only a share."""
        if (kept := self.fleet.store.kept[t]) == 1 or not self.fleet.has_store:
            return entering
        place = (kept * self._levels - self._levels[0]) / self._cell
        below = np.clip(place, 0, self._cells - 1).astype(np.intp)
        return np.asarray(entering[:, below] + np.maximum(place - below, 0) * np.diff(entering)[:, below])
