"""Solves single periods. Their duals give cuts on the cost of every state.

With the counts and the store as arguments x, a period is: minimise c·y + d·x, with L ≤ A·y + B·x ≤ U and
l ≤ y ≤ u. For any duals π whatever, its cost is at least

    Σ_rows min(π·L, π·U) + Σ_columns min(r·l, r·u) + (d − Bᵀπ)·x,   where r = c − Aᵀπ

So a cut is valid however its duals were found, and in every period that differs only in L, U, l and u.
With c and d at zero, a dual ray gives a feasibility cut in the same way.
"""

from math import inf

import highspy
import numpy as np

from isles_milp.engine import highs as engine
from isles_milp.engine.states.cuts import MOVE, Cuts
from isles_milp.engine.states.problem import TOLERANCE, Array, IntArray
from isles_milp.engine.states.programmes import Programme

# A reduced cost below this share of the terms that it is the sum of is a rounding error.
NOISE = 1e-9
# A cut is kept if it raises the bound by this share of the cost.
LEAST_GAIN = 1e-9
MOST_INHERITED = 40
SECONDS = 10.0  # for one solve, which usually takes 0.1 ms


class NoBoundError(Exception):
    """A period's cost has no least value at these prices, or HiGHS has not found it."""


def cuts_from(one: Programme, duals: Array, *, are_rays: bool) -> tuple[Array, Array]:
    """For duals by cut and row: constants by period and cut, and slopes by cut and argument."""
    count, width, first = len(duals), len(one.cost), len(one.at_least_counts)
    terms = (np.repeat(duals, np.diff(one.row_starts), axis=1) * one.entries).ravel()
    places = (one.columns + width * np.arange(count)[:, None]).ravel()
    paid, size = (np.bincount(places, x, count * width).reshape(-1, width) for x in (terms, np.abs(terms)))
    reduced = (0.0 if are_rays else 1.0) * one.cost - paid
    reduced[np.abs(reduced) <= NOISE * size] = 0
    constant = _least(duals, one.row_lower, one.row_upper) + reduced[:, :first] @ one.at_least_counts
    constant += _least(reduced[:, first:], one.lower[:, first:], one.upper[:, first:])
    if are_rays:
        constant -= TOLERANCE * np.abs(duals).sum(axis=1)
    return constant, reduced[:, :first] @ one.per_argument


class Pool:
    """The cuts of one kind that have been found for a programme."""

    def __init__(self, programme: Programme, *, are_rays: bool) -> None:
        self._programme, self._are_rays = programme, are_rays
        self.duals = np.empty((0, programme.row_lower.shape[1]))
        self._constant, self._slopes = cuts_from(programme, self.duals, are_rays=are_rays)

    def at(self, place: int | list[int]) -> Cuts:
        return Cuts(self._constant[place], self._slopes)

    def add(self, duals: Array) -> None:
        self._keep(duals, *cuts_from(self._programme, duals, are_rays=self._are_rays))

    def add_if_above(self, duals: Array, place: int, box: tuple[Array, Array, float], known: float) -> bool:
        constant, slopes = cuts_from(self._programme, duals[None], are_rays=self._are_rays)
        if is_above := bool(Cuts(constant[place], slopes).least(*box)[0] > known):
            self._keep(duals[None], constant, slopes)
        return is_above

    def _keep(self, duals: Array, constant: Array, slopes: Array) -> None:
        self.duals = np.concatenate([self.duals, duals])
        self._constant = np.concatenate([self._constant, constant], axis=1)
        self._slopes = np.concatenate([self._slopes, slopes])


class Oracle:
    """Solves single periods, and keeps the cuts that they give. `places` is each period's programme, and its
    place among the periods that share it."""

    def __init__(self, programmes: list[Programme], places: list[tuple[int, int]]) -> None:
        self.programmes, self.places = programmes, places
        self.solves = self.cuts_found = 0
        self.raised = 0.0  # by how much new cuts have raised the costs that they were found at
        self._pools: dict[int, tuple[Pool, Pool]] = {}
        self._elders: dict[int, tuple[Pool, Pool]] = {}  # by period, from an oracle at other prices
        self._highs = engine.silent()
        for option, value in (("presolve", "off"), ("solver", "simplex")):
            self._highs.setOptionValue(option, value)
        self._loaded, self._price = (-1, -1), 0.0

    def inherit(self, earlier: "Oracle") -> None:
        self._elders = {
            t: earlier._pools[k] for t, (k, _) in enumerate(earlier.places) if k in earlier._pools
        }

    def cuts(self, t: int) -> tuple[Cuts, Cuts]:
        """The optimality cuts and the feasibility cuts. A constant may be −inf."""
        costs, limits = self._pools_of(t)
        return costs.at(self.places[t][1]), limits.at(self.places[t][1])

    def cuts_in(self, periods: IntArray) -> tuple[Cuts, Cuts]:
        """The same for periods that share a programme, with their constants by period and cut."""
        (costs, limits), places = self._pools_of(periods[0]), [self.places[t][1] for t in periods]
        return costs.at(places), limits.at(places)

    def is_alone(self, t: int) -> bool:
        """Whether no other period shares its programme."""
        return len(self.programmes[self.places[t][0]].lower) == 1

    def extremes(self) -> list[int]:
        """The periods in which a limit of a programme is at its least or its most, as at the peak load."""
        period_at, found = {place: t for t, place in enumerate(self.places)}, set[int]()
        for k, one in enumerate(self.programmes):
            limits = np.hstack([one.row_lower, one.row_upper, one.lower, one.upper])
            places = np.union1d(limits.argmin(axis=0), limits.argmax(axis=0))
            found.update(period_at[k, place] for place in places.tolist())
        return sorted(found)

    def reads_level(self, t: int) -> bool:
        return self.programmes[self.places[t][0]].reads_level

    def slopes_in_move(self) -> Array:
        slopes = [costs.at(0).slopes[:, MOVE] for costs, _ in self._pools.values()]
        return np.unique(np.concatenate(slopes).round(7))

    def tighten(self, t: int, low: Array, high: Array, price: float = 0.0) -> bool:
        """Make the cuts exact for the least cost with the arguments in a box, and the move paid `price`.

        True if that took a new cut.
        """
        costs, limits = self.cuts(t)
        if limits.least(low, high).max(initial=0) > 0:
            return False
        known, place = float(costs.least(low, high, price).max(initial=-inf)), self.places[t][1]
        if self.solve(t, low, high, price):
            cost = self._highs.getObjectiveValue()
            if cost - known <= (gain := LEAST_GAIN * max(abs(cost), 1)):
                return False
            duals = np.array(self._highs.getSolution().row_dual)
            duals[np.abs(duals) < 1e-13 * np.abs(duals).max(initial=0)] = 0
            is_new = self._pools_of(t)[0].add_if_above(duals, place, (low, high, price), known + gain / 2)
        else:
            cost, ray = inf, np.array(self._highs.getDualRay()[2])
            ray /= max(np.abs(ray).max(initial=0), NOISE)
            ray[np.abs(ray) < NOISE] = 0
            is_new = self._pools_of(t)[1].add_if_above(ray, place, (low, high, 0.0), 0.0)
        self.cuts_found += is_new
        self.raised += cost - known if is_new else 0.0
        return is_new

    def solve(self, t: int, low: Array, high: Array, price: float = 0.0) -> bool:
        """Whether the period has a dispatch with its arguments in this box."""
        highs, programme = self._highs, self._load(t)
        ends = programme.per_argument * low, programme.per_argument * high
        first = len(programme.at_least_counts)
        lower, upper = (
            programme.at_least_counts + end(*ends).sum(axis=1) for end in (np.minimum, np.maximum)
        )
        highs.changeColsBounds(first, np.arange(first, dtype=np.int32), lower, upper)
        if price != self._price:
            highs.changeColCost(first + MOVE, programme.cost[first + MOVE] - price)
            self._price = price
        self.solves += 1
        status = engine.run(highs, SECONDS)
        if status not in (engine.Status.kOptimal, engine.Status.kInfeasible):
            highs.clearSolver()  # a basis from far away can leave it undecided
            status = engine.run(highs, SECONDS)
        if status not in (engine.Status.kOptimal, engine.Status.kInfeasible):
            raise NoBoundError
        return bool(status == engine.Status.kOptimal)

    def fill(self, values: Array) -> float:
        """Put the last solution in its columns of the whole model, and return its cost."""
        k, place = self._loaded
        values[self.programmes[k].stands_for[place]] = self._highs.getSolution().col_value
        return float(self._highs.getObjectiveValue())

    def _pools_of(self, t: int) -> tuple[Pool, Pool]:
        """New pools begin with the latest duals of a programme that has as many rows, which often suit."""
        k = self.places[t][0]
        if k not in self._pools:
            elders = self._elders.get(t) or next(reversed(self._pools.values()), ())
            self._pools[k] = Pool(self.programmes[k], are_rays=False), Pool(self.programmes[k], are_rays=True)
            for pool, elder in zip(self._pools[k], elders, strict=False):
                if elder.duals.shape[1] == pool.duals.shape[1]:
                    pool.add(elder.duals[-MOST_INHERITED:])
        return self._pools[k]

    def _load(self, t: int) -> Programme:
        k, place = self.places[t]
        highs, one = self._highs, self.programmes[k]
        rows, width = one.row_lower.shape[1], len(one.cost)
        if k != self._loaded[0]:
            highs.passModel(
                width, rows, len(one.entries), highspy.MatrixFormat.kRowwise, highspy.ObjSense.kMinimize, 0.0,
                one.cost, one.lower[place], one.upper[place], one.row_lower[place], one.row_upper[place],
                one.row_starts[:-1], one.columns, one.entries, np.zeros(width, dtype=np.int32),
            )  # fmt: skip
            self._price = 0.0
        elif place != self._loaded[1]:
            highs.changeColsBounds(
                width, np.arange(width, dtype=np.int32), one.lower[place], one.upper[place]
            )
            highs.changeRowsBounds(
                rows, np.arange(rows, dtype=np.int32), one.row_lower[place], one.row_upper[place]
            )
        self._loaded = k, place
        return one


def _least(factors: Array, lower: Array, upper: Array) -> Array:
    """The least of each row of factors times values between two limits, by period and row."""
    rising, falling = np.maximum(factors, 0).T, np.minimum(factors, 0).T
    has_no_lower, has_no_upper = lower == -inf, upper == inf
    least = np.where(has_no_lower, 0, lower) @ rising + np.where(has_no_upper, 0, upper) @ falling
    return np.where(has_no_lower @ rising > has_no_upper @ falling, -inf, least)
