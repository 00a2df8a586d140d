import pytest
from by_eye import BACKUP, unit

import isles_milp as im
from isles_milp.engine.external import installed_version
from isles_milp.studies.bench.plan import make_plan, parts_of
from isles_milp.studies.bench.worker import measure

CASES = {
    "single": im.Case(load=[4], thermal=[unit(), BACKUP]),
    "twins": im.Case(load=[4], thermal=[unit(count=2), BACKUP], solve={"gap": 0.02}),
    "curved": im.Case(load=[4], thermal=[unit(count=2, quadratic_cost=1), BACKUP]),
}


def setups(plan):
    return [f"{run.case} {run.solver} {run.formulation}" for run in plan.runs]


def test_no_model_is_run_twice_and_none_on_a_solver_that_cannot_take_it(need):
    need("scip", installed_version("scip"))
    plan = make_plan(CASES, ["highs", "scip", "highs"])
    assert setups(plan) == [
        *("single highs plain", "single scip plain"),
        *("twins highs plain", "twins highs grouped", "twins scip plain", "twins scip grouped"),
        *("curved highs plain", "curved highs grouped"),
        *("curved scip plain", "curved scip grouped", "curved scip miqp"),
    ]
    assert plan.left_out == [
        "grouped where no units can be grouped: single",
        "miqp where no cost is quadratic: single, twins",
        "miqp on solvers that take none: highs",
    ]


def test_a_formulation_is_run_if_the_one_that_it_repeats_is_not():
    plan = make_plan(CASES, ["highs"], ["grouped"])
    assert (setups(plan), plan.left_out) == ([f"{name} highs grouped" for name in CASES], [])


def test_each_seed_goes_through_all_cases_with_their_own_gaps():
    runs = make_plan(CASES, ["highs"], ["plain"], seeds=2).runs
    assert [(run.seed, run.requested_gap) for run in runs] == [
        (seed, gap) for seed in (1, 2) for gap in (1e-4, 0.02, 1e-4)
    ]
    assert {run.requested_gap for run in make_plan(CASES, ["highs"], gap=0).runs} == {0}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"formulations": ["groupd"]}, "did you mean 'grouped'"),
        ({"formulations": ["miqp"]}, "nothing is left to run"),
        ({"solvers": ["hihgs"]}, "did you mean 'highs'"),
        ({"seeds": 0}, "at least 1"),
        ({"time_limit": float("inf")}, "finite"),
        ({"time_limit": -1}, "positive"),
        ({"gap": 2}, "gap should be"),
    ],
)
def test_bad_settings_are_refused_before_any_run(settings, message):
    with pytest.raises(im.UsageError, match=message):
        make_plan({"curved": CASES["curved"]}, **{"solvers": ["highs"]} | settings)


def test_a_thermal_part_is_a_formulation_and_its_relaxation_is_recorded():
    case = im.cases.load("kazarlis-10").replace(horizon={"to": 8})
    plan = make_plan({"case": case}, ["highs"], ["plain", "carrion-arroyo+stepwise"])
    assert [run.formulation for run in plan.runs] == ["plain", "carrion-arroyo+stepwise"]
    tight, loose = (
        measure(case, {"group": False, "gap": 1e-5, "time_limit": 30, "parts": parts_of(run.formulation)})
        for run in plan.runs
    )
    assert loose["objective"] == pytest.approx(tight["objective"], rel=2e-5)
    assert loose["relaxation"] <= tight["relaxation"] * (1 + 1e-6) < tight["objective"]
    with pytest.raises(im.UsageError, match="two formulations of running_cost"):
        parts_of("incremental+bends")
