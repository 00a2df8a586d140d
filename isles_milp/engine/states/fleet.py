"""A model at given prices, laid out for the passes."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from isles_milp.engine.states.cuts import MOVE
from isles_milp.engine.states.lattice import Lattice
from isles_milp.engine.states.moves import Envelope
from isles_milp.engine.states.oracle import NoBoundError, Oracle
from isles_milp.engine.states.problem import Array, Group, IntArray, Steps, StoreLevel
from isles_milp.engine.states.size import LatticeSize
from isles_milp.engine.states.timers import Timer

MOST_WORTHS, MOST_PRICES = 16, 40
HAIR = 3e-5
MOST_PROBES = 12  # rounds of solves that make one state's cost exact


class Fleet:
    """The first groups span the lattice. The others are *loose*: their counts are chosen in each period."""

    def __init__(
        self,
        groups: Sequence[Group],
        size: LatticeSize,
        store: StoreLevel,
        oracle: Oracle,
        fixed_cost: float,
    ) -> None:
        self.groups, self.oracle, self.fixed_cost = groups, oracle, fixed_cost
        self.periods, self.steps, inside = len(store.kept), Steps(groups), len(groups) - len(size.loose)
        self.lattice, self.loose = Lattice(groups[:inside], self.periods), groups[inside:]
        self.negligible = [inside + size.loose.index(g) for g in size.negligible]
        self.loose_steps = Steps(self.loose)
        self.all_choices = np.array(list(product(*(group.counts for group in self.loose))), dtype=np.int64).T
        self.least, self.most = np.array([(group.least, group.most) for group in groups]).transpose(1, 2, 0)
        is_whole = (self.least == self.least.min(axis=0)) & (self.most == self.most.max(axis=0))
        self._has_every_choice = (is_whole & (self.least <= self.most))[:, inside:].all(axis=1)
        timers = {g: Timer(group, is_loose=g >= inside) for g, group in enumerate(groups)}
        self.timers = {g: timer for g, timer in timers.items() if timer.matters and g not in self.negligible}
        self.has_store = bool((store.lowest < store.highest).any() or store.highest.any())
        # Each worth has to be on the list of prices, which is short.
        worths = _thinned(np.unique(store.worth * self.has_store), MOST_WORTHS, np.empty(0))
        self.store = store = replace(
            store, worth=worths[np.abs(store.worth[:, None] - worths).argmin(axis=1)]
        )
        # With each move paid at its period's worth λ, what is left is (λ[t] − kept[t+1]·λ[t+1])·level[t].
        fall = store.worth - np.append((store.kept * store.worth)[1:], 0)
        self.carrying = np.minimum(fall * store.lowest, fall * store.highest)

    def choices(self, t: int) -> IntArray:
        """The loose groups' possible counts, by group and choice."""
        inside = len(self.lattice.groups)
        if self._has_every_choice[t]:
            return self.all_choices
        least, most = self.least[t, inside:, None], self.most[t, inside:, None]
        return self.all_choices[:, ((self.all_choices >= least) & (self.all_choices <= most)).all(axis=0)]

    def box(self, t: int, least: IntArray, most: IntArray) -> tuple[Array, Array]:
        """The limits of the cuts' arguments for counts between these, with any move and any level."""
        steps = self.steps.of(np.array([least, most]).T)
        low, high = np.concatenate([steps, [self.store.moving(t), self.store.entering(t)]]).T
        return low, high

    def has_a_cut(self, t: int) -> bool:
        """Sees to a first cut on the period's cost. False if no counts can serve it."""
        if (self.least[t] > self.most[t]).any():
            return False
        if self.oracle.cuts(t)[0].constant.max(initial=-np.inf) == -np.inf:
            anything, worth = self.box(t, self.least[t], self.most[t]), self.store.worth[t]
            if not self.oracle.solve(t, *anything, worth):
                return False
            if not self.oracle.tighten(t, *anything, worth):
                raise NoBoundError
        return True

    def envelope(self, t: int, counts: IntArray) -> Envelope:
        return Envelope(*self.oracle.cuts(t), self.steps.of(counts), self.store, t)

    def make_exact(self, t: int, counts: IntArray) -> bool:
        """Add cuts until they give the true cost of these counts for each move. True if any were needed.

        The true cost is convex, so it is enough that they do at the vertices of their envelope.
        """
        low, high = self.box(t, counts, counts)
        if not self.has_store:
            return self.oracle.tighten(t, low, high)
        tried: set[tuple[float, ...]] = set()
        found = self.oracle.cuts_found
        for _ in range(MOST_PROBES):
            before, envelope = self.oracle.cuts_found, self.envelope(t, counts[:, None])
            if not len(envelope.rows):
                break
            moves = _inside(envelope.vertices()[1], envelope.low, envelope.high)
            probes = [(move, *self.store.entering(t)) for move in moves]
            if self.oracle.reads_level(t):
                floor, ceiling = (ends[0] for ends in envelope.free_levels(moves[None]))
                for level in (floor, ceiling):
                    level = _inside(level, floor, ceiling)
                    probes += list(zip(*(x[floor <= ceiling] for x in (moves, level, level)), strict=True))
            for probe in probes:
                if (key := tuple(round(float(x), 7) for x in probe)) not in tried:
                    tried.add(key)
                    low[MOVE:], high[MOVE:] = probe[:2], probe[::2]
                    self.oracle.tighten(t, low, high)
            if self.oracle.cuts_found == before:
                break
        return self.oracle.cuts_found > found

    def price_list(self) -> Array:
        """At which costs by the level are held: the worths, the cuts' slopes and some steep ones."""
        if not self.has_store:
            return np.zeros(1)
        slopes, worths = self.oracle.slopes_in_move(), np.append(self.store.worth, 0)
        if len(slopes) > 500:
            slopes = np.quantile(slopes, np.linspace(0, 1, 500), method="nearest")
        usual = float(np.abs(worths).mean()) or float(np.abs(slopes).mean()) or 1.0
        # The hull of two labels has slopes of its own, as steep as a start is dear.
        steep = usual * np.array([-4, -1, 0.5, 1.25, 1.5, 2, 3, 6]) * (1 if worths.sum() >= 0 else -1)
        others = np.unique(np.append(slopes, steep).round(7))
        is_apart = np.abs(others[:, None] - np.unique(worths)).min(axis=1) > 1e-6 * usual
        return _thinned(np.union1d(others[is_apart], worths), MOST_PRICES, worths)


def _inside(values: Array, low: Array, high: Array) -> Array:
    """A feasibility cut errs on the side of allowing, so a point right on it has no dispatch."""
    margin = np.minimum(HAIR * (1 + np.abs(high - low)), (high - low) / 2)
    return np.asarray(np.minimum(np.maximum(values, low + margin), high - margin))


def _thinned(values: Array, most: int, needed: Array) -> Array:
    """Sorted values, less the most crowded of those that are not needed."""
    may_go = ~np.isin(values, needed)
    while len(values) > most:
        steps = np.diff(values)
        crowded = 1 + np.where(may_go[1:-1], steps[:-1] * steps[1:], np.inf).argmin()
        values, may_go = np.delete(values, crowded), np.delete(may_go, crowded)
    return values
