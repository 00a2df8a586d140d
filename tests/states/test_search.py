"""The search on a statement small enough to try every commitment."""

from dataclasses import replace
from itertools import count, product
from math import inf

import numpy as np
import pytest

from isles_milp.states.curves import convex_pieces
from isles_milp.states.search import Search
from isles_milp.states.size import size_up
from isles_milp.states.statement import Before, Group, Rules, Statement

LOAD = np.array([3.0, 9, 4, 10])
# p_min, p_max, cost at p_min, slope and start cost, in merit order
ENGINES = [(2, 5, 50, 10, 30), (3, 6, 70, 12, 20), (1, 4, 25, 20, 5)]
EACH = np.ones(len(LOAD), dtype=int)


def island(engines=ENGINES):
    groups = []
    for low, high, cost, slope, start in engines:
        pieces = convex_pieces([(EACH, [(low, cost), (high, cost + slope * (high - low))])], high * EACH)
        groups.append(Group(1, low, pieces, 0 * EACH, EACH, start * EACH, 0 * EACH, before=(Before(False),)))
    return Statement(LOAD, tuple(groups), Rules(up=1.0 * EACH, down=0.0 * EACH))


def cost_of(counts):
    low, high, cost, slope, start = np.array(ENGINES).T
    total = start @ np.maximum(np.diff(counts, prepend=0), 0).sum(axis=1)
    for on, load in zip(counts.T, LOAD, strict=True):
        if not low @ on <= load <= high @ on - 1:
            return inf
        total += cost @ on + slope @ np.diff(
            np.minimum(np.cumsum((high - low) * on), load - low @ on), prepend=0
        )
    return total


@pytest.fixture(scope="module")
def commitments():
    every = np.array(list(product((0, 1), repeat=len(ENGINES) * len(LOAD)))).reshape(
        -1, len(ENGINES), len(LOAD)
    )
    return every, np.array([cost_of(counts) for counts in every])


def findings(statement, should_stop=lambda: False, **size):
    size = replace(size_up(statement, 1e-7, 1e9), **size)
    return list(Search(statement, size, 1e-7, lambda: inf, should_stop))


@pytest.mark.parametrize("loose", [(), (2,), (0, 1, 2)])
def test_it_finds_and_proves_the_optimum(commitments, loose):
    found, optimum = findings(island(), loose=loose), commitments[1].min()
    assert min(cost_of(f.counts) for f in found if f.counts is not None) == optimum
    assert found[-1].bound == pytest.approx(optimum) and found[-1].bound <= optimum


def test_it_stops_when_asked_and_its_bounds_hold(commitments):
    for allowed in range(14):
        asked = count()
        found = findings(island(), lambda: next(asked) >= allowed, loose=(0, 2))  # noqa: B023
        assert next(asked) <= allowed + 1
        assert all(finding.bound <= commitments[1].min() for finding in found)


def test_it_says_nothing_of_a_load_that_cannot_be_served():
    assert findings(replace(island(), load=2 * LOAD)) == []


def test_small_units_leave_a_lattice_that_does_not_fit():
    statement = island([(2, 5, 50, 10, 900)] * 10 + [(1, 2, 25, 20, 0)] * 4)
    assert size_up(statement, 1e-4, 1e9).states == 2**14
    assert size_up(statement, 1e-4, 3e5).loose == (10, 11, 12, 13)
    assert size_up(statement, 1e-4, 1e5) is None
