"""The rules of stochastic cases."""

import numpy as np
import pytest
from worked_results import assert_caught, breaches, tree, with_cells, with_keys, with_summary

from isles_milp.system import Case
from isles_milp.verify.scenarios import first_alike


def test_the_worked_tree_verifies():
    assert (tree().summary["breaches"], tree().summary["warnings"]) == ([], [])
    assert (tree().objective, tree().costs["risk"]) == pytest.approx((165, 7))


@pytest.mark.parametrize(
    ("name", "period", "scenario", "cells", "breach"),
    [
        ("G", 2, "high", {"activation_up": 2.1}, "activation_up: activation is 2.1, above the limit of 2"),
        ("G", 2, "low", {"activation_down": 2.1}, "activation_down:"),
        ("G", 2, "low", {"activation_up": -1}, "activation_up:"),
        ("G", 2, "low", {"power": 5}, "plan: power in scenarios.csv is 5, and should be 4"),
        ("G", 2, "low", {"on": 0}, "plan: on"),
        ("G", 2, "low", {"reserve_up": 3}, "plan: reserve_up"),
        ("G", 2, "low", {"cost": 40}, "cost: cost in scenarios.csv is 40, and should be 45"),
        ("G", 2, "low", {"probability": 0.4}, "probability:"),
        ("G", 0, "mid", {"activation_up": 1, "activation_down": 1}, "non_anticipativity:"),
        ("store", 1, "high", {"power": 0.5}, "non_anticipativity: power is 0.5, but 0 in scenario 'mid'"),
        ("store", 2, "mid", {"energy": 1}, "energy:"),
        ("store", 2, "mid", {"activation_up": 1}, "cell:"),
        ("dam", 2, "mid", {"mode": "pump"}, "plan: mode"),
        ("dam", 2, "high", {"activation_up": 3.1}, "activation_up:"),
        ("dam", 2, "mid", {"activation_down": 2.1}, "activation_down:"),
        ("dam", 2, "mid", {"activation_up": 1, "activation_down": 1}, "activation_moves_water: the lesser"),
        ("dam", 2, "high", {"energy": 5}, "energy:"),
        ("dam", 2, "high", {"cost": 0}, "cost:"),
    ],
)
def test_a_corrupted_scenario_is_caught(name, period, scenario, cells, breach):
    result = with_cells(tree(), "scenarios", {"asset": name, "period": period, "scenario": scenario}, **cells)
    assert_caught(result, f"asset {name!r}, period {period}, scenario {scenario!r}: {breach}")


@pytest.mark.parametrize(
    ("keys", "breach"),
    [
        ({"upper_final": None}, "period 2, scenario 'high': upper_final:"),
        ({"upper_max": 5.5}, "period 1, scenario 'low': upper_max:"),
        ({"lower_max": 4.5}, "period 2, scenario 'high': lower_max:"),
        (
            {"activation_moves_water": False},
            "period 1, scenario 'low': activation_moves_water: the upper level",
        ),
        (
            {"activation_moves_water": False, "lower_initial": 0.5},
            "period 1, scenario 'low': activation_moves_water: the energy activated down",
        ),
    ],
)
def test_activation_needs_water(keys, breach):
    assert_caught(with_keys(tree(), "dam", **keys), f"asset 'dam', {breach}")


def test_activation_that_moves_no_water_is_bound_by_the_planned_level():
    result = with_keys(tree(), "dam", activation_moves_water=False)
    result = with_cells(result, "schedule", {"asset": "dam", "period": 1}, energy=0.5)
    assert_caught(
        result, "asset 'dam', period 2, scenario 'high': activation_moves_water: the energy activated up"
    )


def test_each_scenario_balances():
    result = with_cells(tree(), "scenario_system", {"scenario": "low", "period": 2}, lost_load=1)
    assert_caught(result, "period 2, scenario 'low': balance:")


def test_lost_load_cannot_see_the_future():
    result = with_cells(tree(), "scenario_system", {"scenario": "high", "period": 1}, lost_load=1)
    assert_caught(result, "period 1, scenario 'high': non_anticipativity: lost_load")


@pytest.mark.parametrize(
    ("name", "column"), [("store", "power"), ("store", "energy"), ("G", "activation_up"), ("G", "cost")]
)
def test_the_schedule_holds_expected_values(name, column):
    result = with_cells(tree(), "schedule", {"asset": name, "period": 2}, **{column: 0.123})
    assert_caught(result, f"asset {name!r}, period 2: expected: {column} in schedule.csv")


def test_the_system_table_holds_expected_values():
    assert breaches(with_cells(tree(), "system", {"period": 2}, load=9)) == [
        "period 2: expected: load in system.csv is 9, and should be 5.25"
    ]


@pytest.mark.parametrize(("level", "part"), [(0, 0), (0.6, 9.125), (0.75, 15.5), (0.99, 15.5)])
def test_the_risk_term_takes_the_costliest_share(level, part):
    result = with_keys(tree(), risk={"weight": 0.5, "level": level})
    assert_caught(result, f"summary.json: costs: the part 'risk' is 7, and should be {part:g}")
    assert breaches(with_summary(result, objective=158 + part, costs=result.costs | {"risk": part})) == []


@pytest.mark.parametrize("seed", range(10))
def test_sorting_finds_the_scenarios_that_comparing_each_pair_finds(seed):
    load, wind = np.random.default_rng(seed).integers(0, 2, (2, 30, 4))
    columns = {"load": load.tolist(), "wind": wind.tolist()}
    case = Case(
        scenarios={"names": list(map(str, range(30))), "probabilities": [1 / 30] * 30, "columns": columns},
        load="load",
        renewables=[{"name": "wind", "available": "wind"}],
    )
    first = first_alike(case)[:, 0]
    alike = np.logical_and.accumulate((load[:, None] == load) & (wind[:, None] == wind), axis=2)
    assert ((first[:, None] == first) == alike).all()
