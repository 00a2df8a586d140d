"""A long horizon that no pass suits is solved in windows, and the user is told."""

import warnings

import pytest
from small_islands import small_island

import isles_milp as im
from isles_milp.engine.states.judge import Judge
from isles_milp.engine.states.one_pass import OnePass

pytestmark = pytest.mark.usefixtures("days_are_long")
SAID = r"72 periods of this system would take hours in one model, so they are solved in windows of 48 h"


def test_a_large_fleet_of_like_units_gets_windows_and_the_relaxations_bound():
    case = im.cases.kinmen_year(3)
    with pytest.warns(im.IslesWarning, match=SAID):
        found = im.solve(case)
    whole = im.solve(im.build(case))
    assert found.summary["rolling"]["windows"] == 2 and "rolling" not in whole.summary
    assert 0.9 * whole.bound < found.bound <= whole.objective <= found.objective * (1 + 1e-4)


def test_its_sizes_are_then_sought_in_windows_too():
    case = im.cases.kinmen_year(3)
    case = case.replace(batteries=[case.batteries[0].replace(power={"max": 2, "step": 2, "cost": 6000})])
    with pytest.warns(im.IslesWarning, match=SAID):
        found = im.solve(case, gap=0.01)
    assert len(found.summary["sizing"]["runs"]) == 2 and found.bound <= found.objective


@pytest.mark.parametrize(
    ("case", "options"),
    [(small_island(0, 72), {}), (im.cases.kinmen_year(3), {"plain_search": True})],
    ids=["few states", "plain search"],
)
def test_what_one_model_serves_gets_no_windows(case, options):
    with warnings.catch_warnings():
        warnings.simplefilter("error", im.IslesWarning)
        assert "rolling" not in im.solve(case, gap=0.05, **options).summary


@pytest.mark.usefixtures("any_horizon")
def test_windows_take_over_where_the_pass_finds_no_schedule(monkeypatch):
    monkeypatch.setattr(Judge, "try_counts", lambda self, *_, **__: setattr(self, "has_tried", True))
    monkeypatch.setattr(OnePass, "_sharpen", lambda *_: ())
    with pytest.warns(im.IslesWarning, match=SAID):
        found = im.solve(small_island(0, 72).replace(batteries=[], dump_cost=10), gap=0.05)
    assert found.summary["rolling"]["windows"] == 2
