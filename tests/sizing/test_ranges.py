"""Branching on the sizes' ranges rules out nothing cheaper, however poor the schedule that it starts from."""

from contextlib import suppress
from unittest.mock import patch

import pyomo.environ as pyo
import pytest
from agreement import assert_optimum, solve_quietly
from plain_sizes import solve_plain_sizes
from random_cases import seeds
from random_sizes import random_sized_case

import isles_milp as im
from isles_milp.engine import methods
from isles_milp.engine.attempt import Box
from isles_milp.engine.methods import size_ranges


def forced(end):
    """The first schedule has each size at one end of its range, and the branching comes straight after."""

    class AtOneEnd(methods.Rounding):
        def run(self):
            search, columns = self.search, self.search.parts.sizes
            held = getattr(search.matrix, end)[columns]
            search.solve(search.task(0.5, box=Box(columns, held, held)), beyond=float("-inf"))
            search.stall.cause = "" if search.best.values is None else "slow"
            yield search.bound

    return patch.object(methods, "FIRST", [methods.LinearRelaxation, AtOneEnd, methods.SizeRanges])


@pytest.mark.parametrize("family", ["mixed", "trees"])
@pytest.mark.parametrize("seed", seeds(4))
def test_random_cases_have_the_plain_optimum(seed, family, monkeypatch):
    monkeypatch.setattr(size_ranges, "MOST_SOLVES", [60, 60, 4][seed % 3])
    case = random_sized_case(seed, family)
    with forced(["lower", "upper"][seed % 2]):
        assert_optimum(case, solve_plain_sizes(case), gap=0.02 if seed % 5 == 4 else 1e-6)


@pytest.mark.parametrize("seed", seeds(3))
def test_with_a_row_of_the_user_they_have_the_optimum_of_the_plain_search(seed):
    def changed():
        model = im.build(random_sized_case(seed, "mixed"))
        sizes = [size for block in model.batteries.values() for size in block.open_sizes()]
        with suppress(ValueError):  # no size is open
            model.site = pyo.Constraint(expr=sum(size / size.ub for size in sizes) <= 0.55 * len(sizes))
        return model

    plain = solve_quietly(changed(), plain_search=True)
    with forced("lower"):
        assert_optimum(changed(), plain and plain.objective)


def test_the_deeper_dip_is_found_from_the_far_end_and_the_summary_names_the_method():
    # The reserve takes 3 units, or 2 from 2 MW of battery up, or 1 from 6 MW.
    case = im.Case(
        load=[1] * 3,
        thermal=[{"name": "set", "count": 3, "p_max": 4, "no_load_cost": 10}],
        batteries=[{"name": "store", "power": {"max": 17, "cost": 8760}, "energy": 0.01, "reserve_hours": 0}],
        reserve={"up": {"fixed": 9}},
    )
    with forced("upper"):
        result = assert_optimum(case, 3 * 16)
    assert result.summary["sizes"] == {"store": {"power": pytest.approx(6)}}
    assert result.summary["bound_from"] == "ranges of the sizes"
