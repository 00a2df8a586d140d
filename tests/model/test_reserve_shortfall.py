"""A reserve rule that may be missed at a price."""

from dataclasses import replace

import pyomo.environ as pyo
import pytest

import isles_milp as im
from isles_milp.verify.review import review


def island(periods=1, count=1, **rules):
    unit = {"name": "g", "count": count, "p_min": 2, "p_max": 5, "linear_cost": 100}
    return im.Case(load=[4] * periods, thermal=[unit], reserve=rules)


@pytest.mark.parametrize(
    ("case", "missed"),
    [
        (island(up={"fixed": 3, "shortfall_cost": 70}), 140),
        (island(up={"fixed": 3, "shortfall_cost": 70}).replace(step_minutes=30), 70),
        (island(up={"fixed": 3, "shortfall_cost": 0}), 0),
        (island(up={"fixed": 3, "shortfall_cost": 70}, down={"fixed": 3, "shortfall_cost": 5}), 145),
        (island(up={"fixed": 3, "largest_unit": True, "shortfall_cost": 70}), 280),
        (island(count=3, up={"fixed": 7, "largest_unit": True, "shortfall_cost": 70}), 70),
        (island(up={"shortfall_cost": 70}), 0),
    ],
)
def test_the_larger_miss_is_paid_once(case, missed):
    result = im.solve(case)
    assert (result.verified, result.status) == (True, "optimal")
    assert result.costs.get("reserve_shortfall", 0) == pytest.approx(missed)
    assert result.objective == pytest.approx(400 * case.dt + missed)


def test_windows_pay_it_and_show_it_as_they_go():
    seen = []
    case = island(4, up={"fixed": [3, 0, 2, 1], "shortfall_cost": 70})
    result = im.solve(case, window=2, advance=1, progress=lambda cost, _: seen.append(cost))
    assert result.verified
    assert seen == pytest.approx([540, 940, 1810])
    assert result.objective == pytest.approx(1810)


@pytest.mark.parametrize(("price", "rule"), [(None, "reserve_up"), (80, "reserve_shortfall")])
def test_the_verifier_prices_the_miss_itself(price, rule):
    result = im.solve(island(up={"fixed": 3, "shortfall_cost": 70}))
    other = replace(result, case=island(up={"fixed": 3, "shortfall_cost": price}))
    assert any(rule in breach for breach in review(other).summary["breaches"])


def test_a_row_that_rewards_the_miss_is_refused():
    model = im.build(island(up={"fixed": 3, "shortfall_cost": 70}))
    model.dear = pyo.Constraint(expr=model.total_cost >= 600)
    with pytest.raises(im.UsageError, match="shortfall_cost"):
        im.solve(model)


def test_the_name_of_the_part_is_free_until_it_is_used():
    def with_device(case):
        model = im.build(case)
        model.reserve_shortfall = im.Device()
        model.reserve_shortfall.cost = pyo.Expression(model.periods, initialize=1)
        return im.solve(model)

    assert with_device(island(up={"fixed": 1})).objective == pytest.approx(401)
    with pytest.raises(im.UsageError, match="cost part"):
        with_device(island(up={"fixed": 1, "shortfall_cost": 70}))
