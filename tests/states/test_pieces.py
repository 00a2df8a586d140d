"""Each part of the method against the slow and obvious way."""

from functools import cache
from itertools import product
from math import inf

import numpy as np
import pytest

from isles_milp.states.clocks import Clock, obeying_minimum_times
from isles_milp.states.curves import convex_pieces, lower_hull, under_quadratic
from isles_milp.states.lattice import Lattice
from isles_milp.states.levels import lines, thin
from isles_milp.states.paths import Families, Limit
from isles_milp.states.statement import Before, Group

PERIODS = 7


def group(count, start=0.0, stop=0.0, **more):
    each = np.ones(PERIODS, dtype=int)
    cost = convex_pieces([(each, [(1, 10), (2, 20)])], 2.0 * each)
    return Group(count, 1, cost, 0 * each, count * each, start * each, stop * each, **more)


def test_running_minima_find_the_best_state_before_and_after():
    lattice = Lattice([group(2, 5, 1), group(1, 3), group(3, 2, 4), group(1, 9, 2)], PERIODS)
    values, states = np.random.default_rng(0).uniform(0, 40, lattice.size), np.arange(lattice.size)
    change = lattice.counts.T[None] - lattice.counts.T[:, None]
    table = np.maximum(change, 0) @ [5, 3, 2, 9] + np.maximum(-change, 0) @ [1, 0, 4, 2]
    assert lattice.changes(1, states, states) == pytest.approx(table)
    assert lattice.forward(1, values) == pytest.approx((values[:, None] + table).min(axis=0))
    assert lattice.backward(1, values) == pytest.approx((table + values).min(axis=1))


def by_clock(units, counts):
    clock = Clock(units, is_loose=True)
    reading, total = clock.first(), 0.0
    for count in counts:
        if (step := clock.step(reading, count)) is None:
            return inf
        reading, total = step[0], total + step[1]
    return total


def unit_by_unit(units, counts):
    """The cheapest way to share the counts out. A unit is its periods on, or minus its periods off."""

    def change(age, runs):
        if runs == (age > 0):
            return age + (1 if runs else -1), 0.0
        if runs:
            more = max([0, *(more for rest, more in units.cooling if -age >= rest)])
            return 1, units.start_cost[0] + more if -age >= units.min_down else inf
        return -1, units.stop_cost[0] if age >= units.min_up else inf

    @cache
    def onward(t, ages):
        if t == len(counts):
            return 0.0
        ways = [runs for runs in product((False, True), repeat=len(ages)) if sum(runs) == counts[t]]
        steps = [list(zip(*map(change, ages, runs), strict=True)) for runs in ways]
        return min(sum(costs) + onward(t + 1, tuple(sorted(after))) for after, costs in steps)

    return onward(0, tuple(9 if unit.is_on else -unit.rested for unit in units.before))


@pytest.mark.parametrize(
    ("count", "start", "cooling", "is_exact"),
    [
        (1, 1, ((3, 5), (4, 30)), True),
        (3, 10, ((3, 8),), True),
        (3, 10, ((3, 4), (5, 9)), False),
        (2, 1, ((3, 30),), False),
    ],
)
def test_a_clock_never_charges_more_than_the_units_would(count, start, cooling, is_exact):
    before = (Before(False, rested=2), Before(True), Before(False, rested=4))[:count]
    units = group(count, start, 2, cooling=cooling, min_up=2, min_down=2, before=before)
    for counts in np.random.default_rng(0).integers(0, count + 1, (300, PERIODS)).tolist():
        charged, owed = by_clock(units, counts), unit_by_unit(units, counts)
        assert charged == owed if is_exact or owed == inf else charged <= owed


def test_short_runs_and_rests_are_filled():
    units = group(1, min_up=2, min_down=3, before=(Before(False),))
    for counts in product((0, 1), repeat=PERIODS):
        filled = obeying_minimum_times(units, np.array(counts))
        assert (filled >= counts).all() and by_clock(units, filled.tolist()) == 0


@pytest.mark.parametrize("c", [0.3, 0, -0.3])
def test_pieces_lie_under_a_quadratic(c):
    outputs = np.linspace(2, 9, 200)
    true = 40 + 20 * outputs + c * outputs**2
    short = true - np.interp(outputs, *np.array(under_quadratic(40, 20, c, 2, 9)).T)
    assert short.min() > -1e-9 and (c < 0 or short.max() < 1e-4 * true.max())


def test_a_curve_is_replaced_by_its_hull_and_cut_at_the_cap():
    points = [(1, 10), (2, 30), (3, 30), (3, 35), (5, 70)]
    assert lower_hull(points) == [(1, 10), (3, 30), (5, 70)]
    pieces = convex_pieces([(np.ones(2), points)], np.array([5, 2.5]))
    assert pieces.widths.tolist() == [[2, 2], [1.5, 0]] and pieces.slopes[0].tolist() == [10, 20]


@pytest.mark.parametrize("copies", [1, 500])
def test_cutting_a_function_moves_its_tangents(copies):
    prices = np.array([-1.0, 0, 2, 5])
    cut = lines(prices, np.full(copies, 7.0), 2, 0, 10).within(prices, 3, 4)
    assert cut.heights == pytest.approx(lines(prices, np.full(copies, 7.0), 2, 3, 4).heights)
    assert np.isinf(cut.within(prices, 5, 6).heights).all()


def test_thinning_for_a_bound_overstates_nothing():
    dice, prices = np.random.default_rng(0), np.linspace(-5, 5, 11)
    levels = lines(prices, dice.uniform(0, 9, 300), 1, 0, 10)
    levels = levels.within(prices, dice.uniform(0, 5, 300), dice.uniform(5, 10, 300))
    tags = dice.integers(0, 3, 300)
    kept, merged = thin(levels, tags, prices, 5, cell=3, merge=True)
    assert len(kept) < 40
    for k, tag in enumerate(tags):
        under = (merged.heights <= levels.heights[:, [k]]).all(axis=0) & (tags[kept] == tag)
        assert (under & (merged.low <= levels.low[k]) & (merged.high >= levels.high[k])).any()


@pytest.mark.parametrize("spread", [1, 2, 3, 50], ids=["all tied", "two values", "three values", "few ties"])
def test_no_sum_that_is_dropped_is_below_the_limit(spread):
    dice = np.random.default_rng(0)
    keys, values = np.arange(200) % 9, dice.integers(0, spread, 200).astype(float)
    promise, family = dice.integers(0, spread, 60).astype(float), dice.integers(0, 9, 60)
    promise[-1] = -1  # the best come last, behind all the ties
    limit, families = Limit(inf, sticks=True), Families(keys, values)
    kept = set(zip(*limit.best_sums(promise, family, families, 100), strict=True))
    assert 50 <= len(kept) <= 130
    for place, member in product(range(60), range(200)):
        if keys[member] == family[place] and (place, member) not in kept:
            assert promise[place] + values[member] - families.least[family[place]] >= limit.lowest
