"""Small cases on which a bound from the states is easily too high. The optima are the plain model's."""

import pytest
from agreement import assert_optimum
from plain_model import solve_plain

import isles_milp as im

pytestmark = pytest.mark.usefixtures("forced")


def test_lossless_batteries_give_more_reserve_by_charging_each_other():
    engines = [
        im.Thermal(name=f"e{k}", p_min=0.5 + k / 10, p_max=1 + k / 4, no_load_cost=20 + 5 * k, linear_cost=50)
        for k in range(5)
    ]
    twins = [im.Battery(name=name, power=1, energy=0.5) for name in ("east", "west")]
    case = im.Case(
        step_minutes=15, load=[3.3] * 2, thermal=engines, batteries=twins, reserve={"up": {"fixed": 1}}
    )
    assert solve_plain(case) == pytest.approx(116.25)
    assert_optimum(case, 116.25)


def test_ties_among_like_units_do_not_crowd_out_a_better_path():
    large = im.Thermal(
        name="large",
        p_min=1.5,
        p_max=3,
        no_load_cost=10,
        linear_cost=50,
        min_up=2,
        min_down=1,
        startup_cost=10,
    )
    ramped = im.Thermal(
        name="set",
        count=7,
        p_min=1,
        p_max=2,
        no_load_cost=40,
        linear_cost=50,
        min_up=3,
        min_down=2,
        ramp_up=0.9,
    )
    store = im.Battery(name="store", power=2, energy=2, reserve_hours=2)
    case = im.Case(
        load=[2.5, 6, 5],
        thermal=[large, ramped],
        batteries=[store],
        reserve={"up": {"fixed": 2}},
        dump_cost=20,
    )
    assert solve_plain(case) == pytest.approx(905)
    assert_optimum(case, 905)
