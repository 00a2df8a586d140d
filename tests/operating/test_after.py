"""Tomorrow from today."""

from datetime import datetime, timedelta
from random import Random

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import isles_milp as im
from isles_milp.cli.app import app
from isles_milp.readers.case_writer import write_case

SLOW = {
    "name": "slow",
    "p_min": 2,
    "p_max": 5,
    "linear_cost": 100,
    "startup_cost": 500,
    "min_up": 4,
    "initial_hours": -10,
}
QUICK = {"name": "quick", "p_max": 1.5, "linear_cost": 50}
UNIT, STORE = {"name": "g", "p_max": 9, "linear_cost": 100}, {"name": "store", "power": 1, "energy": 2}


def dated(hour, load, minutes=60, **keys):
    time = [datetime(2026, 3, 4, hour) + k * timedelta(minutes=minutes) for k in range(len(load))]
    return im.Case(profiles={"load": load, "time": time}, load="load", **keys)


@pytest.mark.parametrize("hour, hours_on", [(0, -10), (1, 1), (3, 3)])
def test_it_owes_what_the_result_owed_at_that_moment(hour, hours_on):
    today = im.solve(dated(0, [4] * 3, thermal=[SLOW, QUICK]))
    later = im.solve(dated(hour, [1] * 8, 30, dump_cost=0, thermal=[SLOW, QUICK]), after=today)
    assert later.case.thermal[0].initial_hours == hours_on
    assert later.schedule.query("asset == 'slow'").on.sum() == (2 * (4 - hour) if hour else 0)


@pytest.mark.parametrize(
    "hour, minutes, message", [(5, 0, "does not reach"), (0, 0, "does not reach"), (1, 30, "lies within")]
)
def test_a_result_must_have_a_state_at_the_start(hour, minutes, message):
    today = im.solve(dated(1, [4] * 3, thermal=[UNIT]))
    later = dated(hour, [4] * 4, 30, thermal=[UNIT]).replace(horizon={"from": minutes / 60})
    with pytest.raises(im.UsageError, match=f"after: .*{message}"):
        im.solve(later, after=today)


def test_a_store_keeps_its_megawatt_hours_and_its_own_target():
    today = im.solve(im.Case(load=[4], thermal=[UNIT], batteries=[STORE | {"soc_final": 0.25}]))
    (battery,) = im.solve(
        im.Case(load=[4, 4], thermal=[UNIT], batteries=[STORE | {"energy": 4}]), after=today
    ).case.batteries
    assert (battery.soc_initial, battery.soc_final) == pytest.approx((0.125, 0.5))


def test_units_of_a_count_each_keep_their_state_and_a_new_one_its_own():
    today = im.solve(im.Case(load=[4, 4], thermal=[SLOW | {"count": 2}]))
    with pytest.warns(im.IslesWarning, match="has no 'quick'"):
        later = im.solve(im.Case(load=[4], thermal=[SLOW | {"count": 2}, QUICK]), after=today)
    assert sorted(later.case.thermal[0].initial_hours) == [-5, 2]


@pytest.mark.parametrize("fixed, stops", [(0, True), (1, True), (1.5, False)])
def test_only_reserve_that_a_rule_needed_bars_a_stop(fixed, stops):
    big = {"name": "big", "p_min": 1, "p_max": 9, "linear_cost": 100, "shutdown_limit": 3, "initial_hours": 5}
    today = im.solve(im.Case(load=[2], thermal=[big], reserve={"up": {"fixed": fixed}}))
    assert today.schedule.reserve_up[0] == 7
    with pytest.warns(im.IslesWarning, match="has no 'quick'"):
        later = im.solve(im.Case(load=[1], thermal=[big, QUICK]), after=today)
    assert later.objective == pytest.approx(50 if stops else 100)


def test_after_scenarios_a_store_begins_at_its_expected_level():
    fan = {"names": ["a", "b"], "probabilities": [0.5, 0.5], "columns": {"load": [[1, 1], [0, 2]]}}
    stiff = UNIT | {"reserve_up_cost": 900, "reserve_down_cost": 900}
    today = im.solve(im.Case(scenarios=fan, load="load", thermal=[stiff], batteries=[STORE]))
    clock = {"time": ["2026-03-04 00:00", "2026-03-04 01:00"]}
    today = im.solve(today.case.replace(scenarios=fan | clock))
    with pytest.warns(im.IslesWarning, match="'store' differs between scenarios"):
        later = im.solve(dated(1, [1, 1], thermal=[UNIT], batteries=[STORE]), after=today)
    level = today.schedule.query("asset == 'store'").energy.iloc[0]
    assert later.case.batteries[0].soc_initial == pytest.approx(level / 2)


def test_seven_chained_days_are_one_rolling_run():
    """A day is six periods. No two units cost the same, and the battery's losses leave no ties."""
    dice = Random(4)
    load = [base + dice.uniform(-1, 1) for base in [3, 4, 8, 9, 11, 6] * 8]
    units = [
        {
            "p_min": 2,
            "p_max": 6,
            "linear_cost": 80,
            "min_up": 16,
            "min_down": 12,
            "ramp_up": 0.6,
            "shutdown_limit": 3,
        },
        {
            "p_min": 1,
            "p_max": 5,
            "linear_cost": 97,
            "min_up": 12,
            "shutdown_limit": 2.5,
            "startup_cost": [[0, 40], [20, 90]],
        },
        {"p_min": 0.5, "p_max": 4, "linear_cost": 151, "startup_cost": 25},
    ]
    shared = {"no_load_cost": 33, "quadratic_cost": 0, "initial_hours": 40}
    case = dated(
        0,
        load,
        240,
        thermal=[unit | shared | {"name": f"g{k}"} for k, unit in enumerate(units)],
        batteries=[
            {
                "name": "b",
                "power": 1,
                "energy": 8,
                "charge_efficiency": 0.93,
                "available": [1, 0, 0, 0, 1, 0] * 8,
            }
        ],
        reserve={"up": {"load_share": 0.05}},
    )
    rolled, day, days = im.solve(case, window=48, advance=24, gap=0), None, []
    for k in range(7):
        day = im.solve(case.replace(horizon={"from": 24 * k, "to": 24 * k + 48}), after=day, gap=0)
        days.append(day.schedule.query("period < 6 or @k == 6"))
    chained, columns = pd.concat(days), ["on", "power", "energy", "cost"]
    assert rolled.summary["starts"] > 7
    np.testing.assert_allclose(chained[columns], rolled.schedule[columns], atol=1e-5)


def test_out_may_be_the_after_folder_and_a_failure_leaves_it_whole(tmp_path, monkeypatch):
    out = tmp_path / "plan"

    def solve(load, *more):
        write_case(im.Case(load=load, thermal=[SLOW, QUICK]), tmp_path)
        words = ["solve", str(tmp_path / "case.yaml"), "--no-report", "--out", str(out), *more]
        return CliRunner().invoke(app, words)

    def files():
        return {path.name: path.read_bytes() for path in out.iterdir() if path.is_file()}

    solve([4, 4])
    before = files()
    failure = solve([1, 1], "--after", str(out)).exception
    assert isinstance(failure, im.Infeasible) and "initial keys are the state" in str(failure)
    with monkeypatch.context() as patch:
        patch.setattr("isles_milp.verify.review.verify", lambda _: (["a breach"], [], True, False))
        assert isinstance(solve([4], "--after", str(out)).exception, im.CheckFailed)
    assert files() == before and (out / "failed" / "schedule.csv").exists()
    assert "2 h into it" in solve([4], "--after", str(out)).output
    assert im.read_result(out).case.thermal[0].initial_hours == 2
    assert CliRunner().invoke(app, ["check", str(out)]).exit_code == 0


def test_what_is_no_result_is_refused(tmp_path):
    case = im.Case(load=[4], thermal=[UNIT])
    with pytest.raises(im.CaseError, match=r"after: .*is not a result folder"):
        im.solve(case, after=tmp_path)
    with pytest.raises(im.UsageError, match="after: should be a Result"):
        im.solve(case, after=case)
    with pytest.raises(im.UsageError, match="take a Case"):
        im.solve(im.build(case), after=im.solve(case))


@pytest.mark.parametrize("max_drop, reserve", [(2.0, 1), (0.2, 7)])
def test_reserve_that_the_frequency_needed_is_kept(max_drop, reserve):
    """A trip of the small unit's 1 MW needs 0.5/max_drop MW of the big one's reserve."""
    big = {"name": "big", "p_min": 2, "p_max": 9, "linear_cost": 100, "shutdown_limit": 3, "inertia": 25 / 9}
    small = {"name": "small", "p_min": 1, "p_max": 20, "linear_cost": 200, "inertia": 25}
    frequency = {"nominal": 50, "max_drop": max_drop, "response_seconds": 1}
    case = im.Case(load=[3], thermal=[big, small], frequency=frequency)
    assert im.solve(case, after=im.solve(case)).case.thermal[0].initial_reserve_up == pytest.approx(reserve)
