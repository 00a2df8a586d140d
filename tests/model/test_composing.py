"""Blocks on a model of one's own, swapped parts, and planners that nest."""

from importlib.util import find_spec

import pyomo.environ as pyo
import pytest
from agreement import assert_optimum, solve_quietly
from plain_model import is_quadratic, least_cost, solve_plain
from random_cases import random_case, seeds, until_checked
from random_families import FAMILIES
from random_rules import change_alike
from released_cases import CASES, DIESEL, FAN, LOAD, STORE

import isles_milp as im
from isles_milp.blocks.thermal import commitment_block, start_cost_block

SWAPS = [
    {"commitment": "carrion-arroyo"},
    {"output": "plain-ramps"},
    {"start_cost": "stepwise"},
    {"running_cost": "incremental"},
    {"running_cost": "convex-combination"},
    {
        "commitment": "carrion-arroyo",
        "output": "plain-ramps",
        "start_cost": "stepwise",
        "running_cost": "incremental",
    },
]
THERMAL_FAMILIES = ["hot_starts", "short_runs", "ramps", "curves", "group_limits", "mixed", "short_steps"]


def by_hand(case, time=None, **options):
    time, model = time or case.timeline, pyo.ConcreteModel()
    blocks = [im.block(entry, time, **options) for entry in case.entries]
    for entry, block in zip(case.entries, blocks, strict=True):
        model.add_component(entry.name, block)
    load, weights = time.at_nodes(case.load), [p * time.dt for p in time.tree.probability]
    model.short = pyo.Var(time.nodes, bounds=lambda _, n: (0, 0 if case.lost_load_cost is None else load[n]))
    model.spilt = pyo.Var(time.nodes, bounds=(0, 0 if case.dump_cost is None else None))
    model.balance = pyo.Constraint(
        time.nodes, rule=lambda m, n: sum(b.power[n] for b in blocks) + m.short[n] - m.spilt[n] == load[n]
    )
    slack = sum(
        weight * ((case.lost_load_cost or 0) * model.short[n] + (case.dump_cost or 0) * model.spilt[n])
        for n, weight in enumerate(weights)
    )
    model.cost = pyo.Objective(expr=sum(block.total_cost for block in blocks) + slack)
    return model


@pytest.mark.parametrize("seed", seeds(len(FAMILIES)))
@until_checked
def test_blocks_joined_by_hand_have_the_plain_optimum(seed, need):
    need("SCIP", find_spec("pyscipopt"))
    family = list(FAMILIES)[seed % len(FAMILIES)]
    case = random_case(seed, family, reserve=0, largest_unit=0, frequency=0, risk=0)
    optimum = solve_plain(case)
    if optimum is None:
        assert least_cost(case, by_hand(case)) is None
        return False
    assert least_cost(case, by_hand(case)) == pytest.approx(optimum, rel=1e-5, abs=1e-3)
    found = im.optimise(by_hand(case), gap=1e-6, time_limit=30)
    assert (found.status, found.objective) == ("optimal", pytest.approx(optimum, rel=1e-5, abs=1e-3))
    return True


def test_a_block_says_that_it_leaves_out_physics():
    battery = im.cases.load("osorio-week").batteries[0]
    with pytest.warns(im.IslesWarning, match="leaves out `physics`"):
        im.block(battery, im.Timeline(2, 60))


def test_a_kind_that_the_case_lacks_is_empty_and_names_what_is_asked_of_it():
    model = im.build(im.Case(load=LOAD, thermal=[DIESEL]))
    assert list(model.batteries.items()) == []
    with pytest.raises(im.UsageError, match=r"model\.batteries has no 'store'"):
        model.batteries["store"]


def test_a_name_like_no_other_is_answered_with_the_names_that_there_are():
    model = im.build(im.Case(load=LOAD, thermal=[DIESEL]))
    with pytest.raises(im.UsageError, match=f"has no 'xyz'; it has {DIESEL['name']}"):
        model.thermal["xyz"]


def test_a_timeline_needs_no_case():
    case, optimum = CASES["pumped_hydro"]
    assert im.optimise(by_hand(case, im.Timeline(periods=3))).objective == pytest.approx(optimum)
    tree = im.Timeline(scenarios=FAN, step_minutes=30)
    assert (tree.periods, tree.nodes, tree.dt) == (range(3), range(5), 0.5)
    assert list(im.block(im.Thermal(**DIESEL), tree).power) == list(tree.nodes)


def test_a_quadratic_stays_one_for_a_solver_that_cannot_take_it():
    model = by_hand(CASES["quadratic"][0], group=False)
    assert model.cost.expr.polynomial_degree() == 2
    assert im.optimise(model).objective == pytest.approx(CASES["quadratic"][1])
    assert model.cost.expr.polynomial_degree() == 2
    assert pyo.value(model.cost) == pytest.approx(CASES["quadratic"][1])


def test_a_block_offers_its_assets_own_components_and_zero_ports():
    time, model = im.Timeline(3), pyo.ConcreteModel()
    model.diesel = im.block(im.Thermal(**DIESEL | {"ramp_up": 1}), time)
    model.store = im.block(im.Battery(**STORE), time)
    model.sun = im.block(im.Renewable(name="sun", available=2), time)
    model.sun.power[0].fix(1)
    model.gain = pyo.Objective(
        expr=model.diesel.on[1] + model.store.energy[2] + model.sun.power[0], sense=pyo.maximize
    )
    found = im.optimise(model.clone())
    assert (found.objective, found.bound) == pytest.approx((7, 7))
    assert [
        pyo.value(port) for port in (model.sun.cost[0], model.sun.reserve_up[2], model.sun.total_cost)
    ] == [0] * 3


@pytest.mark.parametrize(
    ("make", "error", "said"),
    [
        (lambda: im.Timeline(0), im.UsageError, "at least 1"),
        (lambda: im.Timeline(4, -5), im.UsageError, "positive"),
        (lambda: im.Timeline(4, scenarios=FAN), im.UsageError, "a table has 3"),
        (lambda: im.block(DIESEL, im.Timeline(2)), im.UsageError, "not dict"),
        (lambda: im.block(im.Battery(**STORE), 24), im.UsageError, "expected a Timeline"),
        (
            lambda: im.block(im.Renewable(name="r", available=[1]), im.Timeline(2)),
            im.CaseError,
            "available.*1 periods",
        ),
        (
            lambda: im.block(im.Renewable(name="r", available="x"), im.Timeline(2)),
            im.CaseError,
            "no column 'x'",
        ),
        (lambda: im.block(im.Renewable(name="r", available=-1), im.Timeline(2)), im.CaseError, "negative"),
        (lambda: im.optimise(CASES["battery"][0]), im.UsageError, "Pyomo model"),
        (lambda: im.optimise(pyo.ConcreteModel()), im.UsageError, "one active objective"),
        (lambda: im.build(CASES["thermal"][0], parts={"comitment": "x"}), im.UsageError, "'commitment'"),
        (lambda: im.build(CASES["thermal"][0], parts={"output": "plain"}), im.UsageError, "plain-ramps"),
        (
            lambda: im.build(CASES["thermal"][0], parts={"output": lambda *_: pyo.Block()}),
            im.UsageError,
            "above_min",
        ),
        (lambda: im.build(CASES["thermal"][0], group=["disel"]), im.UsageError, "'diesel'"),
        (lambda: im.build(CASES["thermal"][0], group="diesel"), im.UsageError, "a list"),
    ],
)
def test_bad_input_is_named(make, error, said):
    with pytest.raises(error, match=said):
        make()


@pytest.mark.parametrize("seed", seeds(len(SWAPS) * len(THERMAL_FAMILIES)))
@until_checked
def test_each_formulation_has_the_plain_optimum_also_under_a_users_rows(seed):
    case, parts = random_case(seed, THERMAL_FAMILIES[seed % len(THERMAL_FAMILIES)]), SWAPS[seed % len(SWAPS)]
    assert not is_quadratic(case)
    assert_optimum(case, solve_plain(case), parts=parts)
    model = im.build(case, parts=parts)
    if not solve_quietly(model):
        return False
    assert_optimum(model, least_cost(case, change_alike(seed, model)))
    return True


def test_a_function_of_ones_own_is_a_part_and_says_whether_it_can_be_grouped():
    def one_start_a_period(group):
        block = commitment_block(group)
        block.crew = pyo.Constraint(group.periods, rule=lambda b, t: b.starts[t] <= 1)
        return block

    case = im.Case(load=LOAD, thermal=[DIESEL])
    with pytest.warns(im.IslesWarning, match="stay single: the part chosen for commitment"):
        assert len(im.build(case, group=["diesel"], parts={"commitment": one_start_a_period}).thermal) == 3
    one_start_a_period.can_group = True
    assert im.solve(case, parts={"commitment": one_start_a_period}).objective == pytest.approx(
        17 * 180 + 7 * 40
    )


def test_a_part_that_charges_another_cost_is_caught():
    def free_starts(group, commitment):
        block = start_cost_block(group, commitment)
        for t in group.periods:
            block.cost[t].set_value(0)
        return block

    with pytest.raises(im.CheckFailed, match="cost: is"):
        im.solve(
            im.Case(load=LOAD, thermal=[DIESEL | {"startup_cost": 9}]), parts={"start_cost": free_starts}
        )


def test_only_the_listed_entries_are_grouped_also_in_windows():
    case = im.Case(load=LOAD, thermal=[DIESEL, DIESEL | {"name": "old", "count": 2}])
    assert list(im.build(case, group=["diesel"]).thermal) == ["diesel", "old_1", "old_2"]
    assert im.solve(case, group=["diesel"], window=2).objective == pytest.approx(17 * 180 + 6 * 40)


@pytest.mark.parametrize("method", ["priority-list", "nine-step"])
def test_a_method_runs_in_windows(method, tmp_path):
    options = {"method": method, "window": 48, "advance": 24, "checkpoint": tmp_path / "windows"}
    first, again = (im.solve(im.cases.load("osorio-week"), **options) for _ in range(2))
    assert first.verified and (first.summary["method"], first.bound) == (method, None)
    assert (again.objective, again.summary["rolling"]["reused"]) == (first.objective, 6)


@pytest.mark.parametrize("name", ["osorio-week", "lujano-1"])
def test_a_repair_runs_in_windows_with_a_users_rows(name):
    case = im.cases.load(name).replace(horizon={"to": 12})
    battery = case.batteries[0]
    case = case.replace(batteries=[battery.replace(physics={"model": battery.physics.model})])

    def rest(model):
        model.batteries[battery.name].discharge[0].fix(0)

    result = im.solve(case, repair=True, window=6, advance=4, gap=0.01, time_limit=100, extend=rest)
    assert result.summary["deliverable"] and result.summary["physical_batteries"] == [battery.name]
    assert result.schedule.query("kind == 'battery' and period in (0, 4, 8)").power.max() <= 0


@pytest.mark.parametrize("how", [{"method": "nine-step"}, {"repair": True, "gap": 0.01}])
def test_a_sweep_takes_a_method_or_a_repair(how):
    case = im.cases.load("osorio-week").replace(horizon={"to": 6})
    table = im.sweep(case, scale={"load": [1]}, workers=1, **how)
    assert table.status.tolist() == ["feasible"]
    assert table.cost[0] == pytest.approx(im.solve(case, **how).objective)
