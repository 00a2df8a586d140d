"""The rows for many scenarios cut off no schedule, and close what the plain relaxation leaves open."""

from importlib.util import find_spec
from random import Random

import numpy as np
import pyomo.environ as pyo
import pytest
from agreement import assert_optimum, solve_quietly
from plain_fuel import random_fuelled, with_budgets
from plain_model import least_cost, solve_plain
from random_cases import random_case, seeds
from random_rules import change_alike
from random_stores import random_stores

import isles_milp as im
from isles_milp.engine import highs as engine
from isles_milp.engine.matrix import Matrix
from isles_milp.engine.recourse import tighter_rows
from isles_milp.model.build import build_with
from isles_milp.model.ports import connect, unwatched
from isles_milp.model.recourse import recourse_of

pytestmark = [
    pytest.mark.usefixtures("rows_forced"),
    pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::isles_milp.IslesWarning"),
]

TREES = ("hydro_trees", "hydro_trees", "trees", "risk", "hydro_trees", "quadratic_trees")


def drawn(seed, **odds):
    return random_case(seed, TREES[seed % len(TREES)], **{"dump": 0.4} | odds)


def with_other_keys(case, seed):
    """Whatever else may give or take power, or move water."""
    dice = Random(seed)

    def series(*values):
        return [dice.choice(values) for _ in range(case.periods)]

    def some(**keys):
        return {key: value for key, value in keys.items() if dice.random() < 0.4}

    cable = {"name": "link", "import_max": series(0, 2), "export_max": 1, "import_price": 40}
    pump = {"name": "well", "p_max": 2, "energy": case.dt, "every_hours": case.periods * case.dt}
    return case.replace(
        thermal=[unit.replace(**some(derated_to=series(unit.p_max, unit.p_min))) for unit in case.thermal],
        pumped_hydro=[
            plant.replace(**some(available=series(0, 1, 1), inflow=series(0, 1, 4)))
            for plant in case.pumped_hydro
        ],
        **some(cables=[cable], flexible_loads=[pump]),
    )


def add_device(model, seed):
    """A source or a sink, planned or not, and perhaps limited by a row alone."""
    dice = Random(seed)
    model.own = own = im.Device()
    index, limits = dice.choice([model.nodes, model.periods]), dice.choice([(0, 3), (-3, 0), (-1, 2)])
    is_bounded = dice.random() < 0.7
    own.power = pyo.Var(index, bounds=limits if is_bounded else None)
    own.limit = pyo.Constraint(index, rule=lambda b, k: (limits[0], b.power[k], limits[1]))
    own.cost = pyo.Expression(index, rule=lambda b, k: 30 * b.power[k])


@pytest.mark.parametrize("seed", seeds(24))
def test_every_schedule_obeys_the_rows(seed):
    """Random costs lead to corners that no case's own costs would."""
    case = drawn(seed, running_cost=("linear",))
    if seed % 4 == 1:
        case = with_other_keys(case, seed)
    elif seed % 4 == 3:
        case = random_stores(seed, "hydro_trees", quadratic=0, dump=0.4)
    model = im.build(case) if seed % 3 == 0 else build_with(case)
    if seed % 6 == 0:
        add_device(model, seed)
    with unwatched(model):
        connect(model)
        matrix = Matrix(model)
        cuts = tighter_rows(recourse_of(model), matrix)
    columns, dice = np.arange(len(matrix.cost)), np.random.default_rng(seed)
    for _ in range(3 if cuts else 0):
        whole = engine.load(matrix, matrix.integer)
        costs = dice.normal(size=len(columns))
        whole.changeColsCost(len(columns), columns, np.where(np.isfinite(matrix.upper), costs, abs(costs)))
        whole.setOptionValue("mip_feasibility_tolerance", 1e-9)
        if engine.run(whole, 10) != engine.Status.kOptimal:
            return
        held, schedule = engine.load(matrix), engine.solution(whole, matrix)
        held.changeColsBounds(len(columns), columns, schedule, schedule)
        cuts.add_to(held)
        assert engine.run(held, 10) == engine.Status.kOptimal


@pytest.mark.parametrize("seed", seeds(12))
def test_a_tree_has_the_plain_optimum(seed, need):
    need("SCIP", find_spec("pyscipopt"))
    case = drawn(seed)
    if seed % 5 > 1:
        assert_optimum(case, solve_plain(case), gap=0.02 if seed % 4 == 3 else 1e-6)
    elif solve_quietly(model := im.build(case)) is not None:
        assert_optimum(model, least_cost(case, change_alike(seed, model)))


@pytest.mark.parametrize("seed", seeds(6))
def test_other_keys_and_devices_leave_the_optimum_of_the_plain_search(seed):
    case = drawn(seed)
    if seed % 3 == 2 and (free := solve_quietly(case := random_fuelled(seed, "hydro_trees"), gap=0.1)):
        case = with_budgets(case, free, seed)
    model = im.build(with_other_keys(case, seed))
    if seed % 2:
        add_device(model, seed)
    plain = solve_quietly(model, plain_search=True)
    assert_optimum(model, plain and plain.objective)


def test_a_full_reservoir_on_a_river_may_generate():
    plant = im.cases.azores().pumped_hydro[0].replace(upper_initial=10, inflow=5)
    loads = {"names": ["low", "high"], "probabilities": [0.5, 0.5], "columns": {"load": [[8, 9], [10, 12]]}}
    unit = im.Thermal(name="g", p_min=4, p_max=20, no_load_cost=100, linear_cost=90)
    case = im.Case(load="load", scenarios=loads, thermal=[unit], pumped_hydro=[plant], lost_load_cost=500)
    assert_optimum(case, solve_quietly(case, plain_search=True).objective)


@pytest.fixture(scope="module")
def morning():
    table = im.cases.azores().scenarios
    columns = {name: np.array(values)[::5, 5:9] for name, values in table.columns.items()}
    few = {"names": table.names[::5], "probabilities": [0.05] * 20, "columns": columns}
    return im.cases.azores().replace(scenarios=few)


def test_they_prove_a_part_of_azores_with_no_round_of_the_solver(morning):
    result = im.solve(morning, gap=0.002)
    assert (result.status, result.summary["bound_from"]) == ("optimal", "tighter rows")
    assert result.summary["search"]["rounds"] == 0
    plain = im.solve(morning, gap=0.002, plain_search=True)
    assert plain.summary["bound_from"] == "solver"
    assert result.bound <= plain.objective
    assert plain.bound <= result.objective


@pytest.mark.parametrize(
    "loosen",
    [
        lambda model: model.pumped_hydro["hydro"].activation.one_way.deactivate(),
        lambda model: model.activation[0].up_limit[3].deactivate(),
        lambda model: model.thermal["p3"].on[0].setub(2) or model.lost_load.amount[0].setlb(-1),
    ],
)
def test_they_step_aside_once_a_row_or_bound_is_loosened(morning, loosen):
    model = im.build(morning)
    assert recourse_of(model)
    loosen(model)
    assert recourse_of(model) is None
