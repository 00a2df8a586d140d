import signal
from time import perf_counter

import pytest

import isles_milp as im
from isles_milp.engine import highs

OPTIMUM = (2242477.4685, 2242595.5821)  # a bound and a schedule of the 40-unit Kazarlis system


def assert_stopped(result, reason):
    assert (result.status, result.summary["stopped"], result.verified) == ("feasible", reason, True)
    assert result.bound <= OPTIMUM[1]
    assert result.objective >= OPTIMUM[0]


@pytest.fixture(scope="module")
def hard():
    """Unit by unit and with no gap allowed, this takes hours."""
    return im.cases.load("kazarlis-40")


def test_ctrl_c_keeps_the_best_schedule(hard):
    pressed = []

    def press(cost, bound):
        if cost is not None and bound is not None and not pressed:
            pressed.append(cost)
            signal.raise_signal(signal.SIGINT)

    before = signal.getsignal(signal.SIGINT)
    result = im.solve(hard, group=False, gap=0, time_limit=200, progress=press)
    assert_stopped(result, "interrupt")
    assert result.objective <= pressed[0] * (1 + 1e-9)
    assert signal.getsignal(signal.SIGINT) is before


def test_the_time_limit_keeps_the_best_schedule(hard, monkeypatch):
    def let_time_fly(cost, bound):
        if cost is not None and bound is not None:
            monkeypatch.setattr("isles_milp.engine.budget.perf_counter", lambda: perf_counter() + 200)

    assert_stopped(im.solve(hard, group=False, gap=0, time_limit=200, progress=let_time_fly), "time limit")


@pytest.mark.parametrize("name", ["kinmen-winter", "tabuk-d2"])
def test_a_slow_relaxation_is_finished_and_rounded_to_a_schedule(name, monkeypatch):
    case, run = im.cases.load(name), highs.run
    best = im.solve(case, gap=1e-3, time_limit=60)

    def slow_at_first(solver, seconds):
        """It needs 70% of the limit, and then no time is left."""
        monkeypatch.setattr(highs, "run", run)
        monkeypatch.setattr("isles_milp.engine.budget.perf_counter", lambda: perf_counter() + 200)
        return run(solver, seconds if seconds > 140 else 0)

    monkeypatch.setattr(highs, "run", slow_at_first)
    result = im.solve(case, time_limit=200)
    assert (result.status, result.summary["stopped"], result.verified) == ("feasible", "time limit", True)
    assert result.bound <= best.objective
    assert best.bound <= result.objective <= 1.1 * best.objective


def test_no_time_means_no_schedule(hard):
    with pytest.raises(im.NoSchedule, match="time limit"):
        im.solve(hard, time_limit=1e-6)


def test_the_case_sets_defaults_that_options_override(hard):
    hasty = im.cases.kinmen("winter").replace(solve={"time_limit": 1e-6, "gap": 0.5})
    with pytest.raises(im.NoSchedule):
        im.solve(hasty)
    assert im.solve(hasty, time_limit=60).summary["requested_gap"] == 0.5
    assert im.solve(hasty, time_limit=60, gap=1e-5).gap <= 1e-5


def test_an_error_in_the_progress_function_reaches_its_author(hard):
    with pytest.raises(ZeroDivisionError):
        im.solve(hard, time_limit=60, progress=lambda cost, bound: 1 / 0)
