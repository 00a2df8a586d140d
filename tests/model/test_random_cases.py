"""The random cases are worth agreeing on: they draw every key, and reach each of the product's tricks."""

from collections import defaultdict
from functools import cache

import pytest
from random_cases import USUAL_SEEDS, random_case
from random_families import FAMILIES

import isles_milp as im
from isles_milp import system
from isles_milp.system.record import Record

NOT_DRAWN = {"network", "bus", "physics", "format", "horizon"}  # a case has one value of the last two
NOT_DRAWN |= {
    "shortfall_cost",
    "cables",
    "flexible_loads",
    "max_drop",
    "response_seconds",
}  # see random_links.py
NOT_DRAWN |= {"derated_to", "reserve_up_max", "reserve_down_max", "fast_start"}  # see tests/thermal
NOT_DRAWN |= {"available", "cost", "curtailment_cost", "inflow"}  # these and the next: see tests/stores
NOT_DRAWN |= {"self_discharge", "quadratic_usage_cost", "wear_curve", "wear_initial"}
NOT_DRAWN |= {"events"}  # see tests/events
NOT_DRAWN |= {"size", "economics", "hours"}  # see random_sizes.py
NOT_DRAWN |= {"tags"}  # see tests/system/test_selectors.py
NOT_DRAWN |= {"rules", "products"}  # see tests/grid_code and tests/products
# These only give a plant's `available`; see tests/physics/test_turbines.py.
NOT_DRAWN |= {"wind_speed", "power_curve", "measured_height", "hub_height", "wind_shear"}
NOT_DRAWN |= {"fuels", "emission_prices", "budgets", "fuel", "fuel_curve", "startup_fuel"}  # tests/thermal
NOT_DRAWN |= {"no_load_fuel", "linear_fuel", "quadratic_fuel"}
RECORDS = [
    *(system.Case, system.Thermal, system.Renewable, system.Battery, system.PumpedHydro),
    *(system.Reserve, system.ReserveRule, system.Risk, system.Frequency),
]


@cache
def sample():
    """The cases that the suite solves when ISLES_SEEDS is not set."""
    return [random_case(seed, family) for family in FAMILIES for seed in range(USUAL_SEEDS)]


def records_in(value):
    if isinstance(value, Record):
        yield value
        value = tuple(getattr(value, key) for key in type(value).model_fields)
    if isinstance(value, tuple):
        for part in value:
            yield from records_in(part)


@pytest.mark.parametrize("kind", RECORDS)
def test_every_key_takes_more_than_one_value(kind):
    values = defaultdict(set)
    for record in records_in(tuple(sample())):
        if type(record) is kind:
            for key in kind.model_fields:
                values[key].add(getattr(record, key))
    assert {key for key in kind.model_fields if len(values[key]) < 2} <= NOT_DRAWN


def test_a_seed_gives_one_case():
    assert random_case(3, "trees").model_dump() == random_case(3, "trees").model_dump()
    assert random_case(3, "trees").thermal != random_case(4, "trees").thermal


def test_groups_form_beside_each_rule_that_could_spoil_them():
    groups = [
        (case, b.group) for case in sample() for b in im.build(case).thermal.values() if b.group.count > 1
    ]
    met = {
        "initial states": any(len({unit.initial_hours for unit in g.units}) > 1 for _, g in groups),
        "hot starts": any(g.has_hot_starts for _, g in groups),
        "start and stop limits": any(g.has_limits for _, g in groups),
        "non-convex curves": any(not g.is_convex for _, g in groups),
        "quadratic costs": any(g.is_quadratic for _, g in groups),
        "largest unit": any(case.reserve.up.largest_unit for case, _ in groups),
        "frequency": any(case.frequency for case, _ in groups),
        "scenarios": any(case.scenarios for case, _ in groups),
    }
    assert [rule for rule, found in met.items() if not found] == []


def test_there_are_fans_and_trees_that_branch_later():
    trees = [case.tree for case in sample() if case.scenarios and len(case.scenarios.names) > 1]
    assert any(len(tree) == tree.paths.size for tree in trees)
    assert any(tree.period.count(0) == 1 and len(tree.leaves) > 2 for tree in trees)
