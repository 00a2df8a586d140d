import numpy as np
import pytest
from random_cases import random_case, seeds

import isles_milp as im
from isles_milp.planners.baselines.fleet import priority_index

BASE = {"name": "base", "p_min": 1, "p_max": 10, "linear_cost": 10}
PEAK = {"name": "peak", "p_min": 1, "p_max": 5, "linear_cost": 20}
LAST = {"name": "last", "p_min": 1, "p_max": 5, "linear_cost": 21}


def solved(load, *units, **keys):
    return im.solve(im.Case(load=load, thermal=units, **keys), method="priority-list")


def column(result, name, key="on"):
    return result.schedule.loc[result.schedule["asset"] == name, key].tolist()


def test_the_papers_priority_indices():
    indices = [priority_index(unit) / 1000 for unit in im.cases.load("osorio-week").units]
    assert indices == pytest.approx([0.1131, 0.2587, 0.2671, 0.2696, 0.2726], abs=5e-5)


def test_stage_1_starts_units_by_rank_until_the_reserve_holds():
    result = solved([8, 9.5, 14.5], LAST, PEAK, BASE, reserve={"up": {"fixed": 1}})
    assert [column(result, name, "power") for name in ("base", "peak", "last")] == [
        [8, 8.5, 10],
        [0, 1, 3.5],
        [0, 0, 1],
    ]


@pytest.mark.parametrize(
    ("keys", "on"),
    [
        ({"min_up": 2}, [0, 1, 1, 0, 1, 1, 0]),
        ({"min_down": 2}, [0, 1, 0, 0, 1, 0, 0]),
        ({"min_down": 3}, [0, 1, 1, 1, 1, 0, 0]),
        ({"min_up": 4, "initial_hours": 1}, [1, 1, 1, 0, 1, 1, 1]),
    ],
)
def test_stage_2_keeps_the_minimum_times(keys, on):
    assert column(solved([5, 12, 5, 5, 12, 5, 5], BASE, PEAK | keys), "peak") == on


def test_stage_3_starts_a_unit_where_a_ramp_leaves_too_little():
    assert column(solved([4, 8, 8], BASE | {"ramp_up": 2}, PEAK), "peak", "power") == [0, 2, 0]


def test_stage_4_extends_a_run_until_the_unit_can_stop():
    slow = PEAK | {"ramp_down": 2, "shutdown_limit": 1}
    assert column(solved([15, 11, 6, 6], BASE, slow), "peak", "power") == [5, 3, 1, 0]


@pytest.mark.parametrize(("price", "used"), [(21, "last"), (200, "peak")])
def test_stage_5_hands_a_short_peak_to_a_nimbler_unit_if_that_is_cheaper(price, used):
    result = solved([5, 12, 5, 5, 5], BASE, PEAK | {"min_up": 3}, LAST | {"linear_cost": price})
    assert [name for name in ("peak", "last") if any(column(result, name))] == [used]


def test_stage_6_stops_a_unit_that_stage_4_has_made_needless():
    # Stage 3 keeps `last` on in period 1, since `peak` is about to stop. Stage 4 then puts that stop off.
    slow = PEAK | {"ramp_down": 2.5, "shutdown_limit": 1.5}
    result = solved([19, 14, 6, 6], BASE, slow, LAST)
    assert column(result, "peak", "power") == [5, 4, 1.5, 0]
    assert column(result, "last") == [1, 0, 0, 0]


def test_a_unit_that_must_both_run_and_rest_is_infeasible():
    with pytest.raises(im.Infeasible, match="'base' must run"):
        solved([5, 5], BASE | {"must_run": True, "initial_hours": -1, "min_down": 2})


def test_a_battery_stays_idle():
    result = solved([5, 5], BASE, batteries=[{"name": "store", "power": 1, "energy": 2}])
    assert column(result, "store", "power") == [0, 0]


@pytest.mark.parametrize(
    ("load", "message"), [([5, 11], "period 1, and is 1 MW short"), ([0.5], "no dump_cost")]
)
def test_a_dead_end_is_not_called_infeasible(load, message):
    with pytest.raises(im.NoSchedule, match=message):
        solved(load, BASE)


def within_scope(seed, family):
    case = random_case(seed, family, tree=0, hydro=0, battery=0, largest_unit=0, frequency=0, dump=1)
    units = [
        unit.replace(available=1, reserve_up_cost=0, must_run=unit.must_run and not unit.min_down)
        for unit in case.thermal
        if unit.startup_limit is None or unit.startup_limit >= unit.p_min
        if (unit.initial_hours or 0) <= 0 or unit.initial_power is None or unit.initial_power >= unit.p_min
    ]
    backup = {"name": "backup", "p_max": 2 * np.max(case.by_period(case.load)) + 5, "linear_cost": 500}
    return case.replace(thermal=[*units, backup], reserve={"up": case.reserve.up})


@pytest.mark.parametrize("family", ["mixed", "ramps", "hot_starts", "short_steps", "curves", "short_runs"])
def test_random_cases_give_verified_schedules_with_the_right_cost(family):
    for seed in seeds(20):
        assert im.solve(within_scope(seed, family), method="priority-list").verified
