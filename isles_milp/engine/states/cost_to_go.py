"""The least that the rest of the horizon costs from each state: one backward pass over the whole lattice.

Here the store buys and sells at its worth, whatever its level, and the timers are left out. In each period
the pass solves the state that looks best, and adds cuts until that state's cost is exact.
"""

from math import inf, prod

import numpy as np

from isles_milp.engine.states.cuts import MOVE, Cuts
from isles_milp.engine.states.fleet import Fleet
from isles_milp.engine.states.lattice import FEW_STATES
from isles_milp.engine.states.problem import Array, IntArray
from isles_milp.engine.states.products import product
from isles_milp.engine.states.size import ALL_CHOICES

# Up to so many states times cuts, every cut is used. Beyond, those that matter most in a sample of states.
ALL_CUTS, MOST_CUTS, SAMPLE = 1_000_000, 12, 128
# So many more are then added at a time, while one of the cheapest states is understated by over this share.
FEW_CUTS, CHEAPEST, CLOSE = 3, 24, 2e-5
MOST_CUTS_A_PERIOD = 200
LONGEST_TRUST = 16  # periods for which the cuts on the store's moves go unchecked


class CostToGo:
    """`advance` takes it one period back. Once it `is_over`, `bound` holds for the whole horizon.

    `guide` has counts, by group and period, near which the best schedule is expected.
    """

    def __init__(self, fleet: Fleet, guide: Array) -> None:
        self.fleet, self.bound, self._guide = fleet, -inf, guide
        self._is_large = fleet.lattice.size > FEW_STATES
        shape, precision = (fleet.periods, fleet.lattice.size), np.float32 if self._is_large else np.float64
        self._cost, self._ahead = np.zeros(shape, precision), np.zeros(shape, precision)
        self._is_by_choice = (
            fleet.lattice.size * prod(len(group.counts) for group in fleet.loose) <= ALL_CHOICES
        )
        self._used: dict[int, tuple[Cuts, Cuts]] = {}
        self._t = self._next_check = fleet.periods
        self._trust, self.cuts_known = 1, fleet.oracle.cuts_found
        self._guide_steps = fleet.lattice.steps.of(guide)
        self._best = np.empty(0, dtype=np.int64)  # the state that looked best in the period after
        self._dice = np.random.default_rng(0)

    @property
    def is_over(self) -> bool:
        return not self._t

    @property
    def is_exact(self) -> bool:
        """Whether it leaves nothing out that a beam would follow."""
        fleet = self.fleet
        return not (fleet.timers or fleet.has_store or (fleet.loose and not self._is_by_choice))

    def cost(self, t: int) -> Array:
        """Each state's in period t, never overstated."""
        return self._cost[t].astype(float, copy=False)

    def ahead(self, t: int) -> Array:
        """What follows each state of period t, never overstated."""
        return self._ahead[t].astype(float, copy=False)

    def advance(self) -> None:
        self._t = t = self._t - 1
        fleet, lattice = self.fleet, self.fleet.lattice
        self._cost[t] = self._rounded_down(self._period_cost(t) + fleet.carrying[t])
        onward = self.cost(t) + self._ahead[t]
        if t:
            self._ahead[t - 1] = self._rounded_down(lattice.backward(t, onward))
        else:
            self.bound = fleet.fixed_cost + float((lattice.opening() + onward).min())

    def best_path(self) -> IntArray:
        """The counts that reach `bound`, by group and period."""
        lattice, counts = self.fleet.lattice, list[IntArray]()
        for t in range(self.fleet.periods):
            change = (
                lattice.coming_from(t, lattice.steps.of(counts[-1][:, None])[:, 0])
                if t
                else lattice.opening()
            )
            counts.append(self._with_best_choice(t, int((change + self._cost[t] + self._ahead[t]).argmin())))
        return np.array(counts).T

    def understated(self, t: int, counts: IntArray) -> float:
        """By how much the true cost of these counts in period t exceeds the one that this pass has used."""
        fleet, worth = self.fleet, self.fleet.store.worth[t]
        fleet.oracle.tighten(t, *(box := self._box(t, counts)), worth)
        costs, limits = fleet.oracle.cuts(t)
        if limits.least(*box).max(initial=0) > 0:
            return inf
        used = self._cost[t, fleet.lattice.state_of(counts[: len(fleet.lattice.groups)])]
        return float(costs.least(*box, worth).max() + fleet.carrying[t] - used)

    def by_choice(self, t: int, states: IntArray) -> Array:
        """Period t's cost by choice of the loose groups and state, never overstated."""
        fleet = self.fleet
        steps, choices = (
            fleet.lattice.steps.of(fleet.lattice.counts[:, states]),
            fleet.loose_steps.of(fleet.choices(t)),
        )
        tops = []
        for cuts in self._used[t]:
            of_state = product(cuts.slopes[:, : len(steps)], steps) + cuts.constant[:, None]
            top = np.full((choices.shape[1], len(states)), -inf)
            for by_state, by_choice in zip(of_state, cuts.slopes[:, len(steps) :] @ choices, strict=True):
                np.maximum(top, by_choice[:, None] + by_state, out=top)
            tops.append(top)
        return np.where(tops[1] > 0, inf, tops[0])

    def _period_cost(self, t: int) -> Array:
        fleet, lattice = self.fleet, self.fleet.lattice
        if not fleet.has_a_cut(t):
            return np.full(lattice.size, inf)
        choices, pools = fleet.loose_steps.of(fleet.choices(t)), self._at_worth(t)
        is_cheap = (count := len(pools[0].constant)) * lattice.size <= ALL_CUTS and count <= 8 * MOST_CUTS
        used = [np.arange(len(cuts.constant) * is_cheap) for cuts in pools]
        if not is_cheap:
            used = self._lacking(pools, used, self._sample(t), choices, MOST_CUTS)
        cost = self._of_lattice(pools, used, choices)
        coming = lattice.coming_from(t, self._guide_steps[:, t - 1]) if t else lattice.opening()
        lattice.forbid(t, around := self._ahead[t] + coming)
        for _ in range(MOST_CUTS_A_PERIOD):
            if (estimate := cost + around).min() == inf:
                break
            more = self._lacking(pools, used, self._cheapest(pools, used, cost, estimate), choices, FEW_CUTS)
            if not any(map(len, more)):
                best = {int(estimate.argmin()), int(cost.argmin())}
                if not sum(self._solve(t, *divmod(k, lattice.size)) for k in sorted(best)):
                    break
                known, pools = pools, self._at_worth(t)
                more = [
                    np.arange(len(old.constant), len(new.constant))
                    for old, new in zip(known, pools, strict=True)
                ]
            used = [np.append(*pair) for pair in zip(used, more, strict=True)]
            np.maximum(cost, self._of_lattice(pools, more, choices), out=cost)
        self._best = lattice.counts[:, int(estimate.argmin()) % lattice.size]
        self._used[t] = pools[0].take(used[0]), pools[1].take(used[1])
        lattice.forbid(t, cost := cost.min(axis=0))
        if fleet.has_store and (t <= self._next_check or fleet.oracle.is_alone(t)) and cost.min() < inf:
            was_wrong = fleet.make_exact(t, self._with_best_choice(t, int((cost + around).argmin())))
            self._trust = 1 if was_wrong or self._is_large else min(2 * self._trust, LONGEST_TRUST)
            self._next_check = t - self._trust
        return cost

    def _at_worth(self, t: int) -> tuple[Cuts, Cuts]:
        """The period's cuts on the counts alone, with the store doing what suits it best."""
        store, (costs, limits) = self.fleet.store, self.fleet.oracle.cuts(t)
        if not self.fleet.has_store:
            return costs._replace(slopes=costs.slopes[:, :MOVE]), limits._replace(
                slopes=limits.slopes[:, :MOVE]
            )
        low, high = np.array([store.moving(t), store.entering(t)]).T
        return (
            Cuts(costs.least(low, high, store.worth[t]), costs.slopes[:, :MOVE]),
            Cuts(limits.least(low, high), limits.slopes[:, :MOVE]),
        )

    def _box(self, t: int, counts: IntArray) -> tuple[Array, Array]:
        """Of the cuts' arguments, with the loose groups free unless each choice is priced by itself."""
        fleet, held = self.fleet, len(counts) if self._is_by_choice else len(self.fleet.lattice.groups)
        return fleet.box(t, *(np.append(counts[:held], ends[t, held:]) for ends in (fleet.least, fleet.most)))

    def _solve(self, t: int, choice: int, state: int) -> bool:
        """True if that has given a new cut."""
        counts = np.append(self.fleet.lattice.counts[:, state], self.fleet.choices(t)[:, choice])
        return self.fleet.oracle.tighten(t, *self._box(t, counts), self.fleet.store.worth[t])

    def _sample(self, t: int) -> IntArray:
        """Counts near the guide's, and near the state that looked best in the period after."""
        guide = self._guide[: len(self.fleet.lattice.groups), t]
        centres = np.array([guide, self._best if len(self._best) else guide]).T
        spread = self._dice.normal(0, np.linspace(0.1, 0.55, SAMPLE), (len(guide), SAMPLE))
        return np.asarray((np.tile(centres, SAMPLE // 2) + spread).round().astype(np.int64))

    def _cheapest(
        self, pools: tuple[Cuts, Cuts], used: list[IntArray], cost: Array, estimate: Array
    ) -> IntArray:
        """Counts that look cheap, from all over the lattice, unless every cut is in use."""
        lattice, states = self.fleet.lattice, [np.empty(0, dtype=np.int64)]
        if any(len(which) < len(cuts.constant) for cuts, which in zip(pools, used, strict=True)):
            for values in (cost, estimate):
                table = values.reshape(len(values) * lattice.rows, -1)
                best = table.argmin(axis=1) + table.shape[1] * np.arange(len(table))
                best = best[np.argsort(values.ravel()[best])[:CHEAPEST]]
                states.append(best[values.ravel()[best] < inf] % lattice.size)
        return lattice.counts[:, np.concatenate(states)]

    def _lacking(
        self, pools: tuple[Cuts, Cuts], used: list[IntArray], counts: IntArray, choices: Array, most: int
    ) -> list[IntArray]:
        """Of each pool, the cuts that add the most to those in use at these counts."""
        if not counts.size:
            return [np.empty(0, dtype=np.int64)] * 2
        steps = self.fleet.lattice.steps.of(counts)
        costs, limits = (
            product(slopes[:, : len(steps)], steps)
            + (constant + (slopes[:, len(steps) :] @ choices).min(axis=1))[:, None]
            for constant, slopes in pools
        )
        is_possible = limits.max(axis=0, initial=0) <= 0
        is_missed = ~is_possible & (limits[used[1]].max(axis=0, initial=0) <= 0)
        costs = costs[:, is_possible] if is_possible.any() or len(used[0]) else costs
        is_low = costs.max(axis=0) - costs[used[0]].max(axis=0, initial=-inf) > CLOSE * np.abs(
            costs.max(axis=0)
        )
        return [
            _most_often_highest(costs[:, is_low], most),
            _most_often_highest(limits[:, is_missed], FEW_CUTS),
        ]

    def _of_lattice(self, pools: tuple[Cuts, Cuts], used: list[IntArray], choices: Array) -> Array:
        """By choice and state. With many choices there is one row, in which each cut takes its kindest."""
        lattice, tops = self.fleet.lattice, []
        for pool, which in zip(pools, used, strict=True):
            constant, slopes = pool.take(which)
            by_choice = slopes[:, len(lattice.steps) :] @ choices
            each = by_choice.T if self._is_by_choice else [by_choice.min(axis=1)]
            tops.append(
                [lattice.highest_of(constant + more, slopes[:, : len(lattice.steps)]) for more in each]
            )
        return np.where(np.array(tops[1]) > 0, inf, tops[0])

    def _with_best_choice(self, t: int, state: int) -> IntArray:
        counts = self.fleet.lattice.counts[:, state]
        if not self.fleet.loose:
            return counts
        return np.append(counts, self.fleet.choices(t)[:, self.by_choice(t, np.array([state])).argmin()])

    def _rounded_down(self, values: Array) -> Array:
        """So far that single precision cannot round them up again."""
        return np.minimum(values * (1 - 2**-24), values * (1 + 2**-24)) if self._is_large else values


def _most_often_highest(values: Array, most: int) -> IntArray:
    if not values.size:
        return np.empty(0, dtype=np.int64)
    wins = np.bincount(values.argmax(axis=0))
    return np.argsort(-wins, kind="stable")[: min(most, np.count_nonzero(wins))]
