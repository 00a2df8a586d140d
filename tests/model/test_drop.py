"""The frequency's lowest point after a trip."""

from dataclasses import replace

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.common.factory import SolverFactory
from pyscipopt import Model
from scipy.integrate import solve_ivp

import isles_milp as im
from isles_milp.model.export import export
from isles_milp.verify.review import review

LIMITS = {"nominal": 50, "max_drop": 0.8, "response_seconds": 5}
FLEET = [
    {"name": "big", "count": 2, "p_min": 1, "p_max": 6, "no_load_cost": 30, "linear_cost": 100, "inertia": 5},
    {"name": "small", "count": 3, "p_max": 3, "no_load_cost": 20, "linear_cost": 180, "inertia": 3},
]


def island(**limits):
    return im.Case(
        load=[5, 8, 6.5],
        thermal=FLEET,
        batteries=[{"name": "b", "power": 0.5, "energy": 4, "inertia": 2}],
        cables=[{"name": "c", "import_max": [0, 0, 5], "import_price": 20}],
        flexible_loads=[{"name": "w", "p_max": 0.4, "energy": 6, "provides_reserve": True}],
        frequency=LIMITS | limits,
    )


@pytest.fixture(scope="module")
def solved():
    return im.solve(island(), gap=1e-7)


def lowest_point(lost, fast, slow, inertia):
    """In Hz below nominal, from the swing equation itself."""

    def slope(seconds, _):
        delivered = fast + slow * min(seconds / LIMITS["response_seconds"], 1)
        return [LIMITS["nominal"] * (delivered - lost) / (2 * inertia)]

    return -solve_ivp(slope, (0, 8), [0.0], t_eval=np.linspace(0, 8, 8001), rtol=1e-8, atol=1e-9).y.min()


def test_the_drop_is_that_of_the_swing_equation(solved):
    ratings = {unit.name: unit.inertia * unit.p_max for unit in solved.case.units}
    for t, rows in solved.schedule.fillna({"on": 0, "reserve_up": 0}).groupby("period"):
        rows = rows.set_index("asset")
        spinning = {name: inertia * rows.on[name] for name, inertia in ratings.items()} | {"c": 0}
        fast, slow = rows.reserve_up[["b", "w"]].sum(), rows.reserve_up[list(ratings)].sum()
        drops = {
            name: lowest_point(
                rows.power[name], fast, slow - rows.reserve_up[name], sum(spinning.values()) + 1 - own
            )
            for name, own in spinning.items()
        }
        assert solved.system["drop"][t] == pytest.approx(max(drops.values()), abs=1e-4)
        assert drops[solved.system.drop_unit[t]] == pytest.approx(max(drops.values()), abs=1e-4)
    assert solved.system["drop"].max() == pytest.approx(0.8, abs=1e-5)


def test_a_battery_that_covers_the_trip_needs_no_inertia():
    store = {"name": "b", "power": 3, "energy": 30}
    case = im.Case(load=[5], thermal=[FLEET[0] | {"count": 1}], batteries=[store], frequency=LIMITS)
    result = im.solve(case.replace(lost_load_cost=900))
    assert (result.verified, result.summary["lost_energy"]) == (True, pytest.approx(2))
    assert (result.system["drop"][0], np.isnan(result.system.rocof[0])) == (0, True)


@pytest.mark.parametrize("limits", [{"max_drop": 0.799}, {"response_seconds": 5.01}])
def test_the_verifier_finds_a_drop_that_is_too_deep(solved, limits):
    assert ": max_drop: " in review(replace(solved, case=island(**limits))).summary["breaches"][0]


def test_the_verifier_finds_a_trip_that_the_reserve_does_not_cover():
    case = im.Case(load=[5], thermal=[FLEET[0] | {"inertia": 500}], frequency=LIMITS)
    result = im.solve(case)
    short = replace(result, schedule=result.schedule.assign(reserve_up=2.4))
    assert ": max_drop: " in review(short).summary["breaches"][0]


@pytest.mark.parametrize(("column", "cell"), [("drop", 0.1), ("drop", np.nan), ("drop_unit", "w")])
def test_the_verifier_works_out_the_columns(solved, column, cell):
    edited = replace(solved, system=solved.system.assign(**{column: cell}))
    assert f"{column} in system.csv" in review(edited).summary["breaches"][0]


def test_a_saved_result_keeps_its_drops(solved, tmp_path):
    solved.save(tmp_path / "out")
    assert review(im.read_result(tmp_path / "out")).verified


def test_a_completed_model_has_the_cone_and_still_solves(solved):
    model = im.build(island())
    with pytest.warns(im.IslesWarning, match="max_drop"):
        next(model.component_data_objects(pyo.Objective))
    found = SolverFactory("scip_direct").solve(im.complete(model), time_limit=30)
    assert found.incumbent_objective == pytest.approx(solved.objective, rel=1e-5)
    assert im.solve(model, gap=1e-7).objective == pytest.approx(solved.objective, rel=1e-6)


@pytest.mark.parametrize("name", ["island.lp", "island.mps"])
def test_an_export_has_the_cone(solved, tmp_path, name):
    export(island(), tmp_path / name)
    scip = Model()
    scip.hideOutput()
    scip.readProblem(str(tmp_path / name))
    scip.setParam("limits/time", 30)
    scip.optimize()
    assert scip.getObjVal() == pytest.approx(solved.objective, rel=1e-5)


def test_a_users_reserve_counts_as_slow():
    model = im.build(im.Case(load=[4], thermal=FLEET[:1], frequency=LIMITS, lost_load_cost=900))
    model.own = im.Device()
    model.own.reserve_up = pyo.Var(model.periods, bounds=(0, 2))
    result = im.solve(model, gap=1e-7)
    each = result.schedule.power[0]
    assert result.verified
    assert 50 * 5 * each**2 == pytest.approx(4 * 0.8 * 30 * (2 + 6 - each), rel=1e-5)


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        (
            {"load": [6]},
            r"if big_. trips, the frequency drops by 6.25 Hz, and max_drop is 0.8(.|\n)*to 6.25 Hz",
        ),
        ({"load": [8]}, "the up reserve that is left is 2 MW short of its output, so nothing stops"),
        ({"load": [4], "thermal": [FLEET[0] | {"inertia": 0}]}, "nothing with inertia is left"),
    ],
)
def test_a_drop_that_no_commitment_meets_is_named(keys, said):
    with pytest.raises(im.Infeasible, match=said):
        im.solve(im.Case(**{"thermal": FLEET[:1], "frequency": LIMITS} | keys))


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({}, "frequency: needs max_rocof, max_drop or both"),
        ({"max_drop": 1}, "max_drop: needs response_seconds"),
        ({"max_rocof": 1, "response_seconds": 1}, "response_seconds: has no effect without max_drop"),
    ],
)
def test_keys_that_make_no_limit_are_refused(keys, said):
    with pytest.raises(im.CaseError, match=said):
        im.Case(load=[1], frequency={"nominal": 50} | keys)


def test_the_figure_shows_the_drop_against_its_limit(solved):
    worst, limit = im.plot.frequency(solved).lines
    assert worst.get_ydata()[:-1] == pytest.approx(solved.system["drop"])
    assert set(limit.get_ydata()) == {0.8}
    with pytest.raises(im.UsageError, match="should be 'drop'"):
        im.plot.frequency(solved, quantity="rocof")
