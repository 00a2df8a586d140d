"""Commands, windows, the repair, other solvers, and the limits on the search for a cause."""

import signal
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import pyomo.environ as pyo
import pytest
from infeasible_cases import evening, explained, island, timed, unit

import isles_milp as im
from isles_milp.engine.external import installed_version
from isles_milp.engine.settings import Settings
from isles_milp.explain import probes, run
from isles_milp.planners import plan
from isles_milp.readers.case_writer import write_case

GAP_IN_OUTPUTS = island([3, 5], unit("a", 4), unit("b", p_min=7, p_max=9))
FLOW = {
    "name": "b",
    "power": 4,
    "energy": 8,
    "soc_initial": 0.9,
    "soc_min": 0.1,
    "soc_max": 0.9,
    "soc_final": 0.1,
}
FLOW |= {"physics": {"model": "vrb-controller"}}


def message(case, **options):
    with pytest.raises(im.Infeasible) as caught:
        im.solve(case, **options)
    return str(caught.value)


def isles(*arguments):
    command = [sys.executable, "-m", "isles_milp", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


@pytest.fixture
def solves(monkeypatch):
    """The time limit of each solve that an explanation makes."""
    limits, find = [], probes.find_schedule
    monkeypatch.setattr(probes, "find_schedule", lambda m, s: limits.append(s.time_limit) or find(m, s))
    return limits


def test_solve_prints_the_manuals_example_and_validate_warns(tmp_path):
    write_case(evening(), tmp_path)
    solved, validated = (isles(command, tmp_path / "case.yaml") for command in ("solve", "validate"))
    assert (solved.returncode, validated.returncode) == (3, 0)
    assert "18:00 to 20:00 (periods 2 to 3): up reserve is 1.4 MW short" in solved.stderr
    assert solved.stderr in (Path(__file__).parents[2] / "docs/infeasible.md").read_text()
    assert validated.stderr.startswith("warning: ") and "at least 1.4 MW short" in validated.stderr
    assert "not tried: add capacity, or lower reserve.up" in validated.stderr


def test_dates_are_shown_when_a_case_spans_days():
    assert "23:00 to 24:00 (period 1)" in message(timed(island([5, 12]), datetime(2030, 1, 1, 22)))
    said = message(timed(island([12, 12, 5, 12]), datetime(2030, 1, 1, 23)))
    assert "2030-01-01 23:00 to 2030-01-02 01:00 (periods 0 to 1)" in said
    assert "2030-01-02 02:00 to 03:00 (period 3)" in said


def test_a_long_list_is_cut_short():
    said = message(island([5, 12] * 30))
    assert "and 23 more like these" in said and len(said.splitlines()) == 11


def test_without_explain_the_sums_speak_and_nothing_is_built_or_solved(solves, monkeypatch):
    assert message(GAP_IN_OUTPUTS, explain=False) == "no schedule obeys every rule of the case"
    monkeypatch.setattr(plan, "build_with", None)
    assert "at least 1.4 MW short" in message(evening(), explain=False)
    assert solves == []


def test_it_keeps_to_the_time_limit_and_to_its_own(solves):
    message(GAP_IN_OUTPUTS)
    assert 0 < max(solves) <= run.USUAL_SECONDS
    message(GAP_IN_OUTPUTS, time_limit=3600)
    assert run.USUAL_SECONDS < max(solves) <= 360
    solves.clear()
    said = message(evening(), time_limit=1e-6)
    assert "at least 1.4 MW short" in said and "unfinished (it needs longer than the time limit)" in said
    assert solves == []


def test_ctrl_c_ends_the_search_with_what_is_known(solves, monkeypatch):
    find = probes.find_schedule
    monkeypatch.setattr(probes, "find_schedule", lambda *a: (find(*a), signal.raise_signal(signal.SIGINT))[0])
    said = message(evening())
    assert "up reserve is 1.4 MW short" in said and "unfinished (stopped by Ctrl-C)" in said
    assert len(solves) == 1


def test_a_solver_that_fails_is_quoted(monkeypatch):
    def fail(*_):
        raise im.NoSchedule("the licence has run out")

    monkeypatch.setattr(probes, "find_schedule", fail)
    assert "unfinished (the licence has run out)" in str(run.explain_case(GAP_IN_OUTPUTS, Settings(), 9))


@pytest.mark.parametrize("solver", ["cbc", "glpk", "scip"])
def test_other_solvers_give_the_same_explanation(solver, need):
    need(solver, installed_version(solver))
    assert str(explained(GAP_IN_OUTPUTS, solver=solver)) == str(explained(GAP_IN_OUTPUTS))


def test_a_window_speaks_of_the_whole_cases_times():
    case = timed(island([5, 5, 5, 5, 5, 12, 5, 5], unit(), unit("h", min_down=8, initial_hours=-1)))
    with pytest.warns(im.IslesWarning, match="21:00 to 22:00 .period 5.: supply is at least 2 MW short"):
        said = message(case, window=2, advance=2)
    assert "21:00 to 22:00 (period 5): supply is 2 MW short" in said and "h must stay off until 23:00" in said
    assert "this window has a schedule" in said and "min_down of h from 8 to 6 h" in said


def test_a_window_names_a_constraint_that_extend_added():
    def extend(model):
        model.cap = pyo.Constraint(model.periods, rule=lambda m, t: m.thermal["g"].power[t] <= 6)

    said = message(island([5, 5, 5, 8]), window=2, advance=2, extend=extend)
    assert "period 3: your constraint cap is missed by 2" in said


def test_the_repair_says_whether_linear_batteries_would_do():
    said = message(island([14], batteries=[FLOW]), repair=True)
    assert "has a schedule with linear batteries" in said and "period 0: supply is" in said
    assert "With" not in said
    said = message(island([16], batteries=[FLOW]), repair=True)
    assert "even with linear batteries" in said and "period 0: supply is 2 MW short" in said
