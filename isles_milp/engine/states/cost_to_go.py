"""The least that the rest of the horizon costs from each state: one backward pass over the whole lattice.

Here the store buys and sells at its worth, whatever its level, and the timers are left out. In each period
the pass solves the state that looks best, and adds cuts until that state's cost is exact.
"""

from math import inf, prod

import numpy as np

from isles_milp.engine.states.cuts import MOVE, Cuts
from isles_milp.engine.states.fleet import Fleet
from isles_milp.engine.states.problem import Array, Whole
from isles_milp.engine.states.products import product
from isles_milp.engine.states.size import ALL_CHOICES

# Up to so many states, values are kept in double precision.
FEW_STATES = 5000
# Up to so many states times cuts, every cut is used. Beyond, those that matter most in a sample of states.
ALL_CUTS, MOST_CUTS, MOST_LIMITS, SAMPLE = 150_000, 14, 3, 128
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

    def best_path(self) -> Whole:
        """The counts that reach `bound`, by group and period."""
        lattice, counts = self.fleet.lattice, list[Whole]()
        for t in range(self.fleet.periods):
            change = (
                lattice.coming_from(t, lattice.steps.of(counts[-1][:, None])[:, 0])
                if t
                else lattice.opening()
            )
            counts.append(self._with_best_choice(t, int((change + self._cost[t] + self._ahead[t]).argmin())))
        return np.array(counts).T

    def understated(self, t: int, counts: Whole) -> float:
        """By how much the true cost of these counts in period t exceeds the one that this pass has used."""
        fleet, worth = self.fleet, self.fleet.store.worth[t]
        fleet.oracle.tighten(t, *(box := fleet.box(t, counts, counts)), worth)
        costs, limits = fleet.oracle.cuts(t)
        if limits.least(*box).max(initial=0) > 0:
            return inf
        used = self._cost[t, fleet.lattice.state_of(counts[: len(fleet.lattice.groups)])]
        return float(costs.least(*box, worth).max() + fleet.carrying[t] - used)

    def by_choice(self, t: int, states: Whole) -> Array:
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
        used = self._worth_using(t, pools, choices)
        cost = self._of_lattice(pools, used, choices)
        coming = lattice.coming_from(t, self._guide_steps[:, t - 1]) if t else lattice.opening()
        lattice.forbid(t, around := self._ahead[t] + coming)
        for _ in range(MOST_CUTS_A_PERIOD):
            choice, state = divmod(int((cost + around).argmin()), lattice.size)
            if cost[choice, state] + around[state] == inf:
                break
            self._best = np.append(lattice.counts[:, state], fleet.choices(t)[:, choice])
            least, most = self._best.copy(), self._best.copy()
            if not self._is_by_choice:
                loose = slice(len(lattice.groups), None)
                least[loose], most[loose] = fleet.least[t, loose], fleet.most[t, loose]
            low, high = fleet.box(t, least, most)
            if not (more := _unused(pools, used, low[:MOVE], high[:MOVE])):
                if not fleet.oracle.tighten(t, low, high, fleet.store.worth[t]):
                    break
                if not (more := _unused(pools := self._at_worth(t), used, low[:MOVE], high[:MOVE])):
                    break
            used = [np.append(*pair) for pair in zip(used, more, strict=True)]
            np.maximum(cost, self._of_lattice(pools, more, choices), out=cost)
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

    def _worth_using(self, t: int, pools: tuple[Cuts, Cuts], choices: Array) -> list[Whole]:
        """The cuts that are highest most often among states near the guide's, and near the last best one."""
        lattice = self.fleet.lattice
        if lattice.size * len(pools[0].constant) <= ALL_CUTS and len(pools[0].constant) <= SAMPLE:
            return [np.arange(len(cuts.constant)) for cuts in pools]
        inside = len(lattice.groups)
        centres = np.array([self._guide[:, t], self._best if len(self._best) else self._guide[:, t]]).T[
            :inside
        ]
        spread = self._dice.normal(0, np.linspace(0.1, 0.55, SAMPLE), (inside, SAMPLE))
        steps = lattice.steps.of((np.tile(centres, SAMPLE // 2) + spread).round())
        costs, limits = (
            product(cuts.slopes[:, : len(steps)], steps)
            + (cuts.constant + (cuts.slopes[:, len(steps) :] @ choices).min(axis=1))[:, None]
            for cuts in pools
        )
        is_possible = limits.max(axis=0, initial=0) <= 0
        most = max(MOST_CUTS, min(ALL_CUTS // lattice.size, SAMPLE))
        ruling_out = _most_often_highest(limits[:, ~is_possible], max(MOST_LIMITS, most // 4))
        return [_most_often_highest(costs[:, is_possible] if is_possible.any() else costs, most), ruling_out]

    def _of_lattice(self, pools: tuple[Cuts, Cuts], used: list[Whole], choices: Array) -> Array:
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

    def _with_best_choice(self, t: int, state: int) -> Whole:
        counts = self.fleet.lattice.counts[:, state]
        if not self.fleet.loose:
            return counts
        return np.append(counts, self.fleet.choices(t)[:, self.by_choice(t, np.array([state])).argmin()])

    def _rounded_down(self, values: Array) -> Array:
        """So far that single precision cannot round them up again."""
        return np.minimum(values * (1 - 2**-24), values * (1 + 2**-24)) if self._is_large else values


def _unused(pools: tuple[Cuts, Cuts], used: list[Whole], low: Array, high: Array) -> list[Whole]:
    """Of each pool, a cut that says more of a box of counts than those in use. Empty if neither has one."""
    if all(len(which) == len(cuts.constant) for cuts, which in zip(pools, used, strict=True)):
        return []
    more = []
    for cuts, which, floor in zip(pools, used, (-inf, 0.0), strict=True):
        values = cuts.least(low, high)
        is_higher = values.max(initial=floor) > values[which].max(initial=floor)
        more.append(np.array([values.argmax()] if is_higher else [], dtype=np.int64))
    return more if any(map(len, more)) else []


def _most_often_highest(values: Array, most: int) -> Whole:
    if not values.size:
        return np.empty(0, dtype=np.int64)
    wins = np.bincount(values.argmax(axis=0))
    return np.argsort(-wins, kind="stable")[: min(most, np.count_nonzero(wins))]
