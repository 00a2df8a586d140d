"""Each part of the method against the slow and obvious way."""

from functools import cache
from itertools import product
from math import inf

import numpy as np
import pytest

from isles_milp.blocks.lazy import InitialState
from isles_milp.engine.states.cuts import Cuts
from isles_milp.engine.states.labels import Families, Threshold
from isles_milp.engine.states.lattice import Lattice
from isles_milp.engine.states.levels import Levels, lines, thin
from isles_milp.engine.states.moves import Envelope
from isles_milp.engine.states.problem import Group, StoreLevel
from isles_milp.engine.states.timers import Timer, obeying_minimum_times

PERIODS = 7


def group(count, start=0.0, stop=0.0, **more):
    each = np.ones(PERIODS, dtype=int)
    return Group(count, 0 * each, count * each, start * each, stop * each, **more)


def test_running_minima_find_the_best_state_before_and_after():
    lattice = Lattice([group(2, 5, 1), group(1, 3), group(3, 2, 4), group(1, 9, 2)], PERIODS)
    values, states = np.random.default_rng(0).uniform(0, 40, lattice.size), np.arange(lattice.size)
    change = lattice.counts.T[None] - lattice.counts.T[:, None]
    table = np.maximum(change, 0) @ [5, 3, 2, 9] + np.maximum(-change, 0) @ [1, 0, 4, 2]
    assert lattice.changes(1, states, states) == pytest.approx(table)
    assert lattice.forward(1, values) == pytest.approx((values[:, None] + table).min(axis=0))
    assert lattice.backward(1, values) == pytest.approx((table + values).min(axis=1))


def by_timer(units, counts):
    timer = Timer(units, is_loose=True)
    reading, total = timer.first(), 0.0
    for count in counts:
        if (step := timer.step(reading, count)) is None:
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
def test_a_timer_never_charges_more_than_the_units_would(count, start, cooling, is_exact):
    before = (InitialState(False, rested=2), InitialState(True), InitialState(False, rested=4))[:count]
    units = group(count, start, 2, cooling=cooling, min_up=2, min_down=2, before=before)
    for counts in np.random.default_rng(0).integers(0, count + 1, (300, PERIODS)).tolist():
        charged, owed = by_timer(units, counts), unit_by_unit(units, counts)
        assert charged == owed if is_exact or owed == inf else charged <= owed


def test_short_runs_and_rests_are_filled():
    units = group(1, min_up=2, min_down=3, before=(InitialState(False),))
    for counts in product((0, 1), repeat=PERIODS):
        filled = obeying_minimum_times(units, np.array(counts))
        assert (filled >= counts).all() and by_timer(units, filled.tolist()) == 0


@pytest.mark.parametrize("seed", range(5))
def test_the_envelope_has_the_least_cost_of_a_move_at_each_price(seed):
    dice, prices = np.random.default_rng(seed), np.linspace(-6, 6, 9)
    costs = Cuts(dice.integers(-9, 9, 30).astype(float), dice.integers(-5, 6, (30, 4)) * [1.0, 1, 1, 0])
    limits = Cuts(np.array([-2.0, -3, -1.5]), np.array([[1.0, 0, 1, 0], [0, 1, -1, 0], [1, 1, 0, 0]]))
    steps, store = np.array([[0.0, 0, 1, 1], [0, 1, 0, 1]]), StoreLevel(*np.array([[-9.0], [9], [0], [0]]))
    found = Envelope(costs, limits, steps, store, 0).moves(prices)
    assert found.rows.tolist() == [0, 1, 2]
    for k, state in enumerate(steps.T[:3]):
        moves = np.linspace(state[1] - 3, 2 - state[0], 25201)
        cost = (costs.constant + costs.slopes[:, :2] @ state + moves[:, None] * costs.slopes[:, 2]).max(
            axis=1
        )
        assert found.levels.heights[:, k] == pytest.approx(
            (cost - prices[:, None] * moves).min(axis=1), abs=2e-3
        )
        assert (found.levels.low[k], found.levels.high[k]) == (moves[0], moves[-1])


def test_a_share_of_the_level_is_never_overstated():
    prices = np.array([-1.0, 0, 2, 5])
    shrunk, exact = (
        lines(prices, np.array([7.0]), 1, 2, 10).scaled(prices, 0.5),
        lines(prices, np.array([7.0]), 2, 1, 5),
    )
    assert (shrunk.heights <= exact.heights + 1e-12).all() and (shrunk.low, shrunk.high) == (1, 5)
    assert shrunk.heights[:2] == pytest.approx(exact.heights[:2])


@pytest.mark.parametrize("copies", [1, 500])
def test_cutting_a_function_moves_its_tangents(copies):
    prices = np.array([-1.0, 0, 2, 5])
    cut = lines(prices, np.full(copies, 7.0), 2, 0, 10).within(prices, 3, 4)
    assert cut.heights == pytest.approx(lines(prices, np.full(copies, 7.0), 2, 3, 4).heights)
    assert np.isinf(cut.within(prices, 5, 6).heights).all()


@pytest.mark.parametrize("is_round", [False, True], ids=["any numbers", "ties"])
@pytest.mark.parametrize("cell", [3, 0.25])
def test_thinning_for_a_bound_overstates_no_level(cell, is_round):
    dice, prices = np.random.default_rng(0), np.linspace(-5, 5, 11)

    def draw(low, high):
        return dice.uniform(low, high, 300).round(0 if is_round else 9)

    def envelope(levels, at=np.linspace(0, 10, 401)[:, None]):  # noqa: B008
        values = (levels.heights[:, None] + prices[:, None, None] * at).max(axis=0)
        return np.where((levels.low <= at) & (at <= levels.high), values, inf).min(axis=1)

    heights = draw(0, 9) - prices[:, None] * draw(0, 10) - prices[:, None] ** 2 * draw(0, 2)
    levels = Levels(heights, np.zeros(300), np.full(300, 10.0)).within(prices, draw(0, 5), draw(5, 10))
    tags = dice.integers(0, 3, 300)
    kept, merged = thin(levels, tags, prices, 5, cell=cell, merge=True)
    assert len(kept) < 60
    for tag in range(3):
        before = envelope(levels.take(np.flatnonzero(tags == tag)))
        assert (envelope(merged.take(np.flatnonzero(tags[kept] == tag))) <= before + 1e-9).all()


@pytest.mark.parametrize("spread", [1, 2, 3, 50], ids=["all tied", "two values", "three values", "few ties"])
def test_no_sum_that_is_dropped_is_below_the_limit(spread):
    dice = np.random.default_rng(0)
    keys, values = np.arange(200) % 9, dice.integers(0, spread, 200).astype(float)
    estimate, family = dice.integers(0, spread, 60).astype(float), dice.integers(0, 9, 60)
    estimate[-1] = -1  # the best come last, behind all the ties
    limit, families = Threshold(inf, sticks=True), Families(keys, values)
    kept = set(zip(*limit.best_sums(estimate, family, families, 100), strict=True))
    assert 50 <= len(kept) <= 130
    for place, member in product(range(60), range(200)):
        if keys[member] == family[place] and (place, member) not in kept:
            assert estimate[place] + values[member] - families.least[family[place]] >= limit.lowest
