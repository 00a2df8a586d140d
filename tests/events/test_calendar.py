"""What events do to a case, and what is said of faulty ones."""

from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest

import isles_milp as im
from isles_milp.engine.settings import Settings
from isles_milp.explain.run import explain_case
from isles_milp.system.calendar import Calendar
from isles_milp.system.edits import edited
from isles_milp.verify.review import review

HOURS = [datetime(2026, 3, 4) + timedelta(hours=h) for h in range(6)]
DIESEL = {"name": "d", "count": 4, "p_min": 1, "p_max": 3, "linear_cost": 100, "no_load_cost": 10}
WIND = {"name": "wind", "available": "wind"}
TREE = {"names": ["a", "b"], "probabilities": [0.5, 0.5], "columns": {"wind": [[1, 2, 2], [1, 0, 3]]}}


def island(*events, **keys):
    profiles = {"time": HOURS, "wind": [1, 2, 1, 0, 1, 2], "cap": [3, 3, 2, 2, 2.5, 3]}
    usual = {"profiles": profiles, "load": [5, 6, 7, 8, 7, 6], "thermal": [DIESEL], "renewables": [WIND]}
    return im.Case(**usual | keys, events=events)


def out(asset, begins=None, ends=None):
    return {"asset": asset, "from": begins, "to": ends, "available": False}


def series(case, name, key="available"):
    return case.by_period(getattr(next(one for one in case.assets if one.name == name), key)).tolist()


@pytest.mark.parametrize(
    ("begins", "ends", "due"),
    [
        (1, 3, [1, 0, 0, 1, 1, 1]),
        (0.75, 2.25, [0, 0, 0, 1, 1, 1]),
        ("2026-03-04 04:59", None, [1, 1, 1, 1, 0, 0]),
        (None, pd.Timestamp("2026-03-04 01:00"), [0, 1, 1, 1, 1, 1]),
        ("2026-03-03", 2, [0, 0, 1, 1, 1, 1]),
        ("2026-03-03", "2026-03-04", [1] * 6),
        (6, 9, [1] * 6),
        (None, None, [0] * 6),
    ],
)
def test_an_event_sets_every_period_that_it_overlaps(begins, ends, due):
    case = island(out("d_2", begins, ends))
    assert (series(case, "d_2"), series(case, "d_1")) == (due, [1] * 6)


def test_a_later_event_overrides_and_the_rest_of_a_series_stays():
    case = island(
        {"asset": "d_1", "derated_to": 1.5},
        {"asset": "d", "from": 2, "to": 5, "derated_to": "cap"},
        {"asset": "d_2", "from": 4, "derated_to": 1},
        out("wind", 1, 2),
    )
    assert series(case, "d_1", "derated_to") == [1.5, 1.5, 2, 2, 2.5, 1.5]
    assert series(case, "d_2", "derated_to") == [3, 3, 2, 2, 1, 1]
    assert series(case, "wind") == [1, 0, 1, 0, 1, 2]


def test_the_other_units_keep_their_group_and_all_keep_their_names():
    case = island(out("d_2", 1, 3), out("d_3", 50, 60), {"asset": "d_4", "derated_to": 3})
    for group in (True, ["d"]):
        blocks = im.build(case, group=group).thermal.values()
        assert sorted([unit.name for unit in b.group.units] for b in blocks) == [
            ["d_1", "d_3", "d_4"],
            ["d_2"],
        ]
    assert list(im.solve(case).schedule.asset.unique()) == ["d_1", "d_2", "d_3", "d_4", "wind"]
    assert list(im.build(island(out("d", 5))).thermal) == ["d"]


def test_hours_count_from_the_start_of_the_whole_series():
    events = (
        out("d_1", 2, 4),
        out("d_2", "2026-03-04 04:00"),
        {"asset": "d_3", "derated_to": [1, 2, 1, 2, 3, 1]},
    )
    for case in (island(*events, horizon={"from": 3}), island(*events).replace(horizon={"from": HOURS[3]})):
        assert (series(case, "d_1"), series(case, "d_2")) == ([0, 1, 1], [1, 0, 0])
        assert series(case, "d_3", "derated_to") == [2, 3, 1]


def test_an_hour_that_comes_twice_is_its_first_coming_also_after_a_cut():
    times = pd.date_range("2026-10-25 01:00", periods=6, freq="h", tz="Europe/Berlin")
    case = island(out("d_1", ends="2026-10-25 02:30"), profiles=pd.DataFrame({"wind": 1.0}, index=times))
    assert series(case, "d_1") == [0, 0, 1, 1, 1, 1]
    assert series(case.replace(horizon={"from": 2}), "d_1") == [1, 1, 1, 1]
    assert im.solve(case).verified


@pytest.mark.parametrize(("begins", "first"), [("01:30", 1), ("02:30", 2), ("03:30", 2), ("04:00", 3)])
def test_times_around_an_hour_that_the_clock_skips(begins, first):
    times = pd.date_range("2026-03-29", periods=6, freq="h", tz="Europe/Berlin")
    case = island(out("wind", f"2026-03-29 {begins}"), profiles=pd.DataFrame({"wind": 1.0}, index=times))
    assert series(case, "wind") == [1] * first + [0] * (6 - first)
    assert im.solve(case).verified


def test_a_frame_of_events():
    frame = pd.DataFrame([out("d_1", HOURS[1], HOURS[2]), {"asset": "d", "from": HOURS[4], "derated_to": 2}])
    assert series(case := island().replace(events=frame), "d_1") == [1, 0, 1, 1, 1, 1]
    assert series(case, "d_1", "derated_to") == [3, 3, 3, 3, 2, 2]


def test_in_a_tree_an_event_holds_in_every_scenario():
    case = island(out("wind", 1, 2), profiles=None, scenarios=TREE, load=5)
    assert case.by_scenario(case.assets[-1].available).tolist() == [[1, 0, 2], [1, 0, 3]]
    assert len(case.tree) == 4
    result = im.solve(case)
    assert result.verified and result.case.scenarios == case.scenarios
    assert im.evaluate_plan(result, case.scenarios).cost == pytest.approx(result.objective)


def test_a_saved_result_keeps_its_events(tmp_path):
    case = island(out("d_2", 1, HOURS[3]), {"asset": "d", "derated_to": {"column": "cap", "scale": 1.2}})
    im.solve(case).save(tmp_path, report=False)
    saved = im.read_result(tmp_path)
    assert saved.case == case and review(saved).verified


def test_the_verifier_catches_a_schedule_that_ignores_an_event():
    result = im.solve(island())
    for event, rule in ((out("d_1", 3, 4), "available"), ({"asset": "d", "derated_to": 2}, "derated_to")):
        breaches = review(replace(result, case=island(event))).summary["breaches"]
        assert any("'d_1'" in breach and rule in breach for breach in breaches), breaches


def test_the_verifier_does_not_rely_on_the_calendar(monkeypatch):
    monkeypatch.setattr(Calendar, "changes", [])
    with pytest.raises(im.CheckFailed, match="available"):
        im.solve(island(out("wind", 1, 2)))


@pytest.mark.parametrize(
    ("event", "said"),
    [
        (out("d_5"), r"entry 2 \(d_5\): asset: the case has no asset, unit or fuel 'd_5'; did you mean"),
        ({"asset": "d", "availble": 0}, r"entry 2 \(d\): availble: unknown key; did you mean 'available'"),
        ({"asset": "d", "start": 1, "available": 0}, "start: unknown key; did you mean 'from'"),
        ({"asset": "d", "p_max": 2}, "p_max: is no series.*derated_to"),
        ({"asset": "wind", "derated_to": 2}, "derated_to: unknown key"),
        ({"asset": "d", "from": 1}, r"entry 2 \(d\): sets nothing"),
        (out("d", 3, HOURS[1]), r"entry 2 \(d\): to: the event ends \(2026-03-04 01:00\) before it begins"),
        (out("d", 300, 300), "to: should be later than from"),
        (out("d", "10:00"), "entry 2: from: should be a time such as"),
        (out("d", "2026-03-04 01:00+01:00"), "from: has a time zone"),
        ({"asset": "d", "available": 0.5}, "available: should be 0 or 1$"),
        ({"asset": "d", "from": 99, "derated_to": -1}, "derated_to: should not be negative$"),
        ({"asset": "d", "derated_to": None}, "entry 2: derated_to: should be a number"),
        ({"asset": "wind", "available": True}, "available: should be a number, not true"),
        ({"asset": "d", "derated_to": [1, 2]}, "each of the 6 periods, not 2"),
        ({"asset": "d", "derated_to": "limit"}, "there is no column 'limit'"),
        ({"asset": "wind", "minimum": 1}, r"entry 2 \(wind\): with it, .*above what is available \(period 3"),
        ({"available": 0}, "entry 2: asset: "),
    ],
)
def test_a_faulty_event_is_named(event, said):
    with pytest.raises(im.CaseError, match=said):
        island(out("d_1", 0, 1), event, out("d_2", 0, 1))


def test_the_explanation_names_the_event_that_leaves_no_schedule():
    case = island(out("d_1", 0, 1), {"asset": "d", "from": 3, "to": 4, "derated_to": 1.5}, out("d_2", 5))
    said = r"drop the event for d\w* \(derated_to: 1.5\) from 03:00 to 04:00"
    for options in ({}, {"window": 2, "advance": 2}):
        with pytest.raises(im.Infeasible, match=said):
            im.solve(case, **options)
    with pytest.raises(im.Infeasible, match=r"In force then: the event for d \(derated_to: 1.5\)"):
        im.solve(case, explain=False)
    remedies = explain_case(case, Settings(), 20).remedies
    assert "event" in [remedy.cause for remedy in remedies]
    assert all(im.solve(edited(case, remedy.edits)).verified for remedy in remedies)


def test_an_event_that_helps_does_not_hide_one_that_harms():
    case = island({"asset": "d", "available": True}, out("d", 3, 4), thermal=[DIESEL | {"available": 0}])
    with pytest.raises(im.Infeasible, match=r"drop the event for d \(available: false\)"):
        im.solve(case)


def test_a_baseline_honours_an_event_or_refuses_it():
    assert im.solve(island(out("wind", 1, 3)), method="priority-list").verified
    with pytest.raises(im.UsageError, match="outages"):
        im.solve(island(out("d_1", 1, 3)), method="priority-list")


@pytest.mark.parametrize("seed", range(6))
def test_random_calendars_cost_what_their_series_do(seed):
    """Against single units whose series are filled in here."""
    draw = np.random.default_rng(seed)
    own = DIESEL | {"startup_cost": 30, "min_up": 2 * (seed % 2)}
    units = {
        f"d_{k}": {"available": [1] * 6, "must_run": [0] * 6, "derated_to": [3] * 6} for k in range(1, 5)
    }
    events = []
    for _ in range(5):
        asset, key = str(draw.choice(["d", *units])), str(draw.choice(list(units["d_1"])))
        value = float(draw.choice([0.5, 1.5, 2] if key == "derated_to" else [0, 1]))
        begins = draw.integers(-4, 24) / 4
        ends = begins + draw.integers(1, 12) / 4
        events.append({"asset": asset, "from": begins, "to": ends, key: value})
        for name in units if asset == "d" else [asset]:
            units[name][key] = [
                value if begins < t + 1 and t < ends else v for t, v in enumerate(units[name][key])
            ]
    loose = {"lost_load_cost": 1000, "dump_cost": 50}
    plain = island(thermal=[own | keys | {"name": name, "count": 1} for name, keys in units.items()], **loose)
    case, due = (
        island(*events, thermal=[own], **loose),
        im.solve(im.build(plain, group=False), gap=0).objective,
    )
    assert im.solve(case, gap=0).objective == pytest.approx(due)
    if not seed % 2:
        assert im.solve(case, gap=0, window=5, advance=1).objective >= due - 1e-6
