"""A commitment that is kept."""

import pandas as pd
import pytest

import isles_milp as im

SLOW = {"name": "slow", "p_min": 2, "p_max": 5, "linear_cost": 100, "startup_cost": 500, "initial_hours": -10}
PEAK = {"name": "peak", "p_max": 9, "no_load_cost": 1, "linear_cost": 400, "initial_hours": -10}


def case(load, slow=(), peak=(), start=None, step="h", **keys):
    table = pd.DataFrame({"load": load}, start and pd.date_range(start, periods=len(load), freq=step))
    thermal = [SLOW | dict(slow), PEAK | dict(peak)]
    return im.Case(profiles=table, load="load", thermal=thermal, lost_load_cost=1000, dump_cost=1000, **keys)


def on(result, name="slow"):
    return "".join(str(int(state)) for state in result.schedule.query("asset == @name").on)


@pytest.fixture(scope="module")
def plan():
    return im.solve(case([4, 4, 4, 0], start="2026-03-04 00:00"))


@pytest.mark.parametrize(
    "start, step, hours, states",
    [
        (None, "h", None, "11100"),
        (None, "h", 1.5, "11000"),
        (None, "h", 0, "00000"),
        ("2026-03-04 02:00", "h", None, "10000"),
        ("2026-03-03 23:00", "h", None, "01110"),
        ("2026-03-04 01:30", "30min", None, "11100"),
        ("2026-03-04 00:00", "2h", None, "10000"),
    ],
)
def test_the_periods_that_both_cover_are_held(plan, start, step, hours, states):
    assert on(im.solve(case([0] * 5, start=start, step=step), hold=plan, hold_hours=hours)) == states


@pytest.mark.parametrize("fast_start, states", [(False, "000"), (True, "010")])
def test_only_a_fast_start_unit_joins_in(plan, fast_start, states):
    held = im.solve(case([4, 7, 4], peak={"fast_start": fast_start}), hold=plan)
    assert on(held, "peak") == states
    assert im.solve(held.case).objective == pytest.approx(held.objective)


@pytest.mark.parametrize(
    "keys, states, let_off",
    [
        ({"available": [1, 0, 1, 1], "min_up": 3, "min_down": 3}, "1010", {"min_up": 1, "min_down": 1}),
        ({"derated_to": [5, 5, 1, 5], "min_up": 3, "min_down": 2}, "1100", {"min_up": 2}),
        ({"available": 0, "min_up": 3, "initial_hours": 1}, "0000", {"min_up": 1}),
        (
            {"available": 0, "initial_hours": 9, "initial_power": 5, "shutdown_limit": 2},
            "0000",
            {"shutdown_limit": None, "ramp_to_stop": False},
        ),
    ],
)
def test_an_outage_lets_a_unit_off_no_further_than_it_must(plan, keys, states, let_off):
    with pytest.warns(im.IslesWarning, match="'slow' has"):
        held = im.solve(case([4, 4, 4, 0], slow=keys), hold=plan)
    assert (on(held), held.summary["hold"]["let_off"]) == (states, {"slow": let_off})


def test_must_run_overrules_the_plan(plan):
    assert on(im.solve(case([4] * 4, slow={"must_run": True}), hold=plan)) == "1111"


def test_a_named_group_and_windows_are_held_too():
    pair = case([4, 9, 4, 4], slow={"count": 2})
    plan = im.solve(pair)
    held = im.solve(pair.replace(load=[4] * 4), hold=plan, group=["slow"], window=2)
    assert held.schedule.on.equals(plan.schedule.on)


def test_a_hold_that_leaves_no_schedule_is_named(plan):
    with pytest.raises(im.Infeasible, match="commitment of the result of 'case' is held"):
        im.solve(case([4] * 4).replace(lost_load_cost=None), hold=plan)


@pytest.mark.parametrize(
    "options, message",
    [
        ({"hold_hours": -1}, "hold_hours should be"),
        ({"hold": None, "hold_hours": 1}, "hold_hours needs hold"),
        ({"method": "priority-list"}, "cannot honour hold"),
        ({}, "covers no period of this case: it runs from 2026-03-04 00:00 to 2026-03-04 04:00"),
    ],
)
def test_bad_options_are_refused(plan, options, message):
    with pytest.raises(im.UsageError, match=message):
        im.solve(case([4, 4], start="2026-03-05"), **{"hold": plan} | options)


def test_events_let_a_unit_off_and_do_not_undo_the_hold(tmp_path):
    pair = case([4, 4, 4, 4], slow={"count": 2, "min_up": 4})
    plan = im.solve(pair)
    runs, rests = sorted(("slow_1", "slow_2"), key=lambda name: on(plan, name), reverse=True)
    events = [{"asset": "slow", "available": True}, {"asset": runs, "from": 2, "to": 3, "available": False}]
    with pytest.warns(im.IslesWarning, match="min_up: 2"):
        held = im.solve(pair.replace(events=events), hold=plan)
    assert (on(held, runs), on(held, rests)) == ("1101", "0000")
    assert im.read_result(held.save(tmp_path, report=False)).case == held.case
