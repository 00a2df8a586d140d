"""Flexible loads with minimum times and a cost of starting."""

from dataclasses import replace

import pandas as pd
import pytest
from agreement import assert_optimum, solve_quietly
from by_eye import column
from plain_links import solve_linked
from random_assets import Dice
from random_cases import seeds, until_checked
from random_links import linked_case
from worked_results import breaches, with_cells

import isles_milp as im

PUMP = {"name": "pump", "p_min": 1, "p_max": 1, "energy": 2, "every_hours": 4}


def island(prices=(1, 9, 1, 8), **keys):
    link = {"name": "link", "import_max": 5, "import_price": prices}
    return im.Case(load=[0] * len(prices), cables=[link], flexible_loads=[PUMP | keys])


@pytest.mark.parametrize(
    ("keys", "on", "cost"),
    [
        ({"startup_cost": 3}, [1, 0, 1, 0], 5),
        ({"startup_cost": 3, "initial_run_hours": -1}, [1, 0, 1, 0], 8),
        ({"startup_cost": 8, "initial_run_hours": -1}, [0, 0, 1, 1], 17),
        ({"min_up": 2, "initial_run_hours": -1}, [0, 0, 1, 1], 9),
        ({"min_up": 3, "initial_run_hours": 1}, [1, 1, 0, 0], 10),
        ({"min_down": 2, "initial_run_hours": -1}, [0, 0, 1, 1], 9),
    ],
)
def test_worked_by_eye(keys, on, cost):
    assert column(assert_optimum(island(**keys), cost).schedule, "on", "pump") == on


def committed_case(seed, family, **odds):
    case = linked_case(seed, "flexible", family, **odds)
    dice, loads = Dice(f"committed {seed}", {"periods": (case.periods,), "step_minutes": (60 * case.dt,)}), []
    for load in case.flexible_loads:
        keys = dice.some(
            0.7, min_up=dice.hours(3), min_down=dice.hours(3), startup_cost=dice.between(5, 40, 5)
        )
        keys |= dice.some(0.6, initial_run_hours=dice.one_of(-1, 1) * dice.hours(3))
        # Whole stretches, since the plain model does not round what a short one owes.
        length = round(load.every_hours / case.dt)
        later = -(case.periods + round(load.initial_hours / case.dt)) % length
        loads.append(load.replace(p_min=load.p_max / 4, later_hours=later * case.dt, **keys))
    return case.replace(flexible_loads=loads)


@pytest.mark.parametrize("family", ["groups", "surplus", "trees"])
@pytest.mark.parametrize("seed", seeds(1))
@until_checked
def test_the_optimum_is_that_of_the_plain_model(seed, family):
    case = committed_case(seed, family)
    return assert_optimum(case, solve_linked(case)) is not None


@pytest.mark.parametrize("seed", seeds(2))
@until_checked
def test_windows_keep_the_minimum_times(seed):
    case = committed_case(seed, "groups", periods=(6, 7), tree=0)
    result = solve_quietly(case, window=2 * case.dt, advance=(1 + seed % 2) * case.dt)
    assert result is None or (result.verified and result.objective >= solve_linked(case) - 1e-3)
    return result is not None


def test_a_run_goes_on_after_an_earlier_result():
    case = island((9, 9, 9, 1), energy=1, min_up=2, initial_run_hours=-5)
    later = im.solve(case, after=im.solve(case))
    assert column(later.schedule, "on", "pump") == [1, 0, 0, 0]


def test_the_search_is_told_its_counts_while_the_rows_stand():
    block = im.build(island(min_up=2)).flexible_loads["pump"]
    assert [(counts.min_up, counts.min_down) for counts in block.counts()] == [(2, 1)]
    block.commitment.min_up[1].deactivate()
    assert not list(block.counts())


@pytest.mark.parametrize(
    ("keys", "cells", "breach"),
    [
        ({"min_up": 2}, {}, "period 3: min_up: stops after 1 h on"),
        ({"min_down": 2}, {}, "period 2: min_down: starts after 1 h off"),
        ({"min_down": 1, "initial_run_hours": -0.5}, {}, "period 0: min_down"),
        ({"startup_cost": 4}, {}, "period 2: cost: cost in schedule.csv is 3, and should be 4"),
        ({}, {"on": 0}, "period 2: off: the draw while off"),
        ({}, {"on": 0.7}, "period 2: on: "),
        ({}, {"power": 0}, "period 2: p_min: the draw while on"),
    ],
)
def test_the_verifier_catches_each_breach(keys, cells, breach):
    result = with_cells(im.solve(island(startup_cost=3)), "schedule", {"asset": "pump", "period": 2}, **cells)
    found = breaches(replace(result, case=island(**{"startup_cost": 3} | keys)))
    assert any(breach in text for text in found)


def test_a_minimum_time_that_leaves_no_schedule_is_named():
    with pytest.raises(im.Infeasible, match="lower min_up of pump from 4"):
        im.solve(island(min_up=4, initial_run_hours=1))


def test_on_actuals_an_outage_cuts_a_run_short():
    link = {"name": "link", "import_max": 5, "import_price": [1, 1, 9, 9]}
    pump = PUMP | {"min_up": 2, "available": "up", "initial_run_hours": -1}
    table = pd.DataFrame({"up": [1, 1, 1, 1]})
    case = im.Case(load=0, profiles=table, cables=[link], flexible_loads=[pump], lost_load_cost=100)
    result = im.solve(case, window=2, advance=1, actuals=table.assign(up=[1, 0, 1, 1]))
    assert result.verified
    assert "cuts a run or a rest short" in result.summary["missed"][0]["text"]
