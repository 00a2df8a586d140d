"""What a run that stops early says, and how Ctrl-C leaves a solver behind."""

import signal
import threading
from dataclasses import replace
from unittest.mock import Mock

import pytest
from worked_results import fleet, with_summary

import isles_milp as im
from isles_milp.cli.summary import print_result
from isles_milp.engine import highs
from isles_milp.engine.attempt import Task
from isles_milp.engine.background import Background, is_winding_down
from isles_milp.engine.matrix import Matrix
from isles_milp.engine.settings import Settings
from isles_milp.results.advice import advice_on


def stopped(hours, **summary):
    result = fleet(1, hours)
    known = {"stopped": "time limit", "objective": 1000.0, "bound": 987.66, "gap": 0.01234}
    return with_summary(replace(result, case=result.case.replace(currency="EUR")), **known | summary)


def test_the_gap_is_given_in_money_with_the_option_that_accepts_it():
    facts = advice_on(stopped(168), can_roll=True)
    assert facts["gap_worth"] == pytest.approx(12.34)
    money, gap, window = facts["advice"]
    assert "at most 12.3" in money
    assert "EUR" in money
    assert gap.startswith("--gap 0.013 ")
    assert window.startswith("--window 48 is often much faster")


def test_windows_are_advised_only_where_they_can_help():
    assert advice_on(stopped(24), can_roll=True)["advice"][-1].startswith("--window would gain little")
    assert not any("--window" in line for line in advice_on(stopped(168), can_roll=False)["advice"])
    rolled = advice_on(stopped(168, bound=None, gap=None, rolling={}), can_roll=True)
    assert rolled == {"advice": ["a larger --gap or a shorter --window lets each window end sooner"]}


def test_a_proven_result_has_no_advice():
    assert not {"advice", "gap_worth"} & im.solve(im.cases.kinmen("winter")).summary.keys()


def test_ctrl_c_gives_advice_in_the_summary_and_the_terminal(capsys):
    def press(cost, bound):
        if cost is not None and not pressed:
            pressed.append(cost)
            signal.raise_signal(signal.SIGINT)

    pressed = []
    result = im.solve(im.cases.load("kazarlis-10"), gap=0, progress=press)
    assert result.summary["gap_worth"] == pytest.approx(result.objective - result.bound)
    print_result(result)
    assert "\n  ".join(["stopped early: interrupt", *result.summary["advice"]]) in capsys.readouterr().out


def test_an_error_in_the_progress_function_of_a_small_case_reaches_its_author():
    def fail_in_the_search(cost, bound):
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        im.solve(im.cases.kinmen("winter"), progress=fail_in_the_search, plain_search=True)


def test_a_solver_that_does_not_call_back_is_left_behind_and_told_to_stop():
    background, step_ends, answers = Background(), threading.Event(), []

    def work():
        answers.append(background.ask(lambda: threading.current_thread() is not threading.main_thread()))
        step_ends.wait(30)
        answers.append(background.ask(lambda: False))

    assert not background.run(work, gives_up=lambda: bool(answers))
    assert is_winding_down()
    step_ends.set()
    for thread in threading.enumerate():
        if thread.name == "isles solver":
            thread.join(30)
    assert answers == [False, True]


def test_a_large_model_is_left_running_once_it_is_overdue(monkeypatch):
    released = threading.Event()
    monkeypatch.setattr(highs, "SMALL", 0)
    monkeypatch.setattr(highs, "LARGE", 0)
    monkeypatch.setattr(highs, "run", lambda *_: released.wait(30))
    matrix = Matrix(im.build(im.cases.kinmen("winter")))
    solver, watcher = highs.HighsSolver(matrix, Settings(), has_tangents=False), Mock(is_interrupted=bool)
    try:
        assert not solver.solve(Task(matrix.integer, 1e-4, 0.01, {}), watcher).finished
        assert is_winding_down()
    finally:
        released.set()
