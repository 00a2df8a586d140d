import pyomo.environ as pyo
import pytest
from by_eye import BACKUP, unit

import isles_milp as im
from isles_milp.engine.external import installed_version
from isles_milp.engine.solver_log import bound_in_log, refusal_in_log

# Two units share 12 MW evenly, at 2·(10·6 + 6²) and a marginal cost of 10 + 2·6.
QUADRATIC = im.Case(load=[12], thermal=[unit(count=2, quadratic_cost=1), BACKUP])
# The surplus could only be burnt by charging and discharging at once.
NEEDS_A_DIRECTION = im.Case(
    load=[4],
    thermal=[unit(p_min=4.1), BACKUP],
    batteries=[{"name": "b", "power": 5, "energy": 1, "soc_initial": 1, "charge_efficiency": 0.5}],
)


@pytest.fixture(params=["highs", "scip", "cbc", "glpk"])
def solver(request, need):
    need(request.param, installed_version(request.param))
    return request.param


@pytest.mark.parametrize("name", ["highs", "scip", "cbc"])
def test_kinmen_has_one_optimum(name, need):
    need(name, installed_version(name))
    result = im.solve(im.cases.kinmen("winter"), solver=name, time_limit=120)
    assert (result.status, result.summary["solver"]) == ("optimal", name)
    assert result.objective == pytest.approx(2153.7443, rel=1e-4)


def test_a_quadratic_cost_is_exact_and_priced(solver):
    result = im.solve(QUADRATIC, solver=solver, gap=1e-6, time_limit=30, threads=1, seed=3)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(192)
    assert 192 * (1 - 1e-6) <= result.bound <= 192 + 1e-6
    assert result.system["price"].item() == pytest.approx(22, rel=1e-4)


def test_a_direction_is_enforced_where_it_matters(solver):
    assert im.solve(NEEDS_A_DIRECTION, solver=solver).objective == pytest.approx(400)


@pytest.mark.parametrize("thermal", [[unit(p_max=3)], [unit(p_min=5)], [], [unit(must_run=True, p_min=5)]])
def test_infeasible(solver, thermal):
    with pytest.raises(im.Infeasible):
        im.solve(im.Case(load=[4], thermal=thermal), solver=solver)


def test_a_case_with_nothing_to_commit(solver):
    result = im.solve(im.Case(load=[4], lost_load_cost=7), solver=solver)
    assert (result.status, result.objective) == ("optimal", pytest.approx(28))


def test_an_unknown_option_is_refused(solver):
    with pytest.raises(im.UsageError, match="nonsense"):
        im.solve(QUADRATIC, solver=solver, options={"nonsense": 3})


def test_the_true_miqp(need):
    need("scip", installed_version("scip"))
    result = im.solve(QUADRATIC, solver="scip", quadratic="miqp", gap=1e-6)
    assert (result.status, result.objective) == ("optimal", pytest.approx(192))
    with pytest.raises(im.UsageError, match="group=False"):
        im.solve(im.build(QUADRATIC), solver="scip", quadratic="miqp")


def test_a_nonlinear_constraint_leaves_the_prices_empty(need):
    need("scip", installed_version("scip"))
    model = im.build(im.Case(load=[4], thermal=[unit(), BACKUP]))
    model.circle = pyo.Constraint(expr=model.thermal["unit"].power[0] ** 2 <= 9)
    result = im.solve(model, solver="scip")
    assert result.objective == pytest.approx(130, abs=1e-3)
    assert result.system["price"].isna().all()


def test_an_option_reaches_highs(capfd):
    im.solve(QUADRATIC, options={"output_flag": True})
    assert "Solving report" in capfd.readouterr().out


def test_threads_can_change_within_a_process():
    assert [im.solve(QUADRATIC, threads=n).status for n in (1, 2, None, 1)] == ["optimal"] * 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"solver": "hihgs"}, "did you mean 'highs'"),
        ({"gap": -1}, "gap should be"),
        ({"gap": float("nan")}, "gap should be"),
        ({"time_limit": 0}, "time limit should be"),
        ({"threads": 0}, "threads should be"),
        ({"quadratic": "miqp"}, "does not take a MIQP"),
        ({"quadratic": "chords"}, "'tangents' or 'miqp'"),
        ({"options": {"mip_rel_gap": 0.1}}, "--gap"),
        ({"options": {"mip_heuristic_effort": "much"}}, "does not take 'much'"),
        ({"options": {"presolve": "maybe"}}, "does not take 'maybe'"),
    ],
)
def test_a_setting_that_cannot_be_honoured_is_refused(options, message):
    with pytest.raises(im.UsageError, match=message):
        im.solve(QUADRATIC, **options)


def test_a_missing_solver_comes_with_a_way_to_install_it(monkeypatch):
    monkeypatch.setattr(type(pyo.SolverFactory("cbc")), "available", lambda *_, **__: False)
    with pytest.raises(im.UsageError, match="apt install coinor-cbc"):
        im.solve(QUADRATIC, solver="cbc")


@pytest.mark.parametrize(
    "said",
    [
        "GurobiError: Model too large for size-limited license; visit",
        "CPLEX Error  1016: Community Edition. Problem size limits exceeded.",
        "?120 Error: Problem has too many rows and columns. The maximum is 5000",
    ],
)
def test_a_free_licence_that_is_too_small(said):
    assert "free licence" in refusal_in_log("It", said, [])


def test_a_stop_at_the_gap_is_not_taken_for_an_optimum():
    cbc = "Cbc0011I Exiting as integer gap of 5 less than\n"
    cbc += "Result - Optimal solution found\nObjective value:  100.0\n"
    glpk = "+  45: mip =   1.0e+02 >=   9.5e+01   5.0% (2; 0)\n"
    glpk += "RELATIVE MIP GAP TOLERANCE REACHED; SEARCH TERMINATED"
    assert bound_in_log("CBC", cbc)[0] == bound_in_log("GLPK", glpk)[0] == 95
