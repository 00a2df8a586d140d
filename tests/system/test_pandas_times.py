"""However pandas holds a table's times, they are used, or the user is told."""

import pandas as pd
import pytest

import isles_milp as im

pytestmark = pytest.mark.filterwarnings("error")
UNIT = {"name": "set", "p_max": 9, "linear_cost": 10}
TIMES = pd.date_range("2026-02-20 23:00", periods=8, freq="15min")
FORMS = {
    "text": TIMES.astype(str),
    "text with T": TIMES.strftime("%Y-%m-%dT%H:%M"),
    "slashes": TIMES.strftime("%Y/%m/%d %H:%M"),
    "day first": TIMES.strftime("%d.%m.%Y %H:%M"),
    "month first": TIMES.strftime("%m/%d/%Y %H:%M"),
    "periods": TIMES.to_period(),
    "objects": TIMES.astype(object),
    "categories": pd.CategoricalIndex(TIMES),
    "intervals": pd.IntervalIndex.from_arrays(TIMES, TIMES + TIMES.freq),
}
INDEXES = FORMS | {"a level": pd.MultiIndex.from_product([["north"], TIMES])}
DATELESS = {"clock text": TIMES.strftime("%H:%M"), "clock": pd.Index(TIMES.time), "spans": TIMES - TIMES[0]}


def each(forms):
    return pytest.mark.parametrize("times", forms.values(), ids=forms)


def case(**keys):
    return im.Case(**{"load": "load", "thermal": [UNIT], "lost_load_cost": 500} | keys)


def frame(index, load=4.0):
    return pd.DataFrame({"load": load}, index=index)


@each(INDEXES)
def test_an_index_gives_its_times_wherever_a_table_goes(times):
    table = frame(times)
    fan = pd.concat([table.assign(scenario=name, probability=0.5) for name in "ab"])
    found = [
        case(profiles=table),
        case(profiles=[table]),
        case(profiles=table["load"]),
        case(profiles={"load": table["load"]}),
        case(scenarios=fan),
        im.Timeline(profiles=table),
    ]
    assert {(one.time, one.dt) for one in found} == {(tuple(TIMES), 0.25)}
    drawn = im.scenarios.sample(table, {"load": im.scenarios.ErrorModel(std=1)}, 1)
    assert drawn["time"].tolist() == TIMES.tolist()


@each(FORMS)
def test_so_does_a_column(times):
    assert case(profiles=pd.DataFrame({"When": times, "load": 4.0})).time == tuple(TIMES)
    assert case(profiles={"time": times, "load": [4] * 8}).time == tuple(TIMES)


@each(INDEXES | DATELESS)
def test_a_series_of_quarter_hours_does_not_pass_for_hours(times):
    load = frame(times)["load"]
    with pytest.raises(im.CaseError, match="15 minutes apart"):
        case(load=load)
    with pytest.raises(im.CaseError, match="15 minutes apart"):
        im.block(im.Renewable(name="sun", available=load), im.Timeline(8))
    assert case(load=load, step_minutes=15).dt == 0.25


@each(
    DATELESS
    | {"a gap": TIMES.delete(3).astype(str), "either order": ["01/02/2026 00:00", "01/02/2026 00:15"]}
)
def test_times_that_cannot_be_used_bring_a_warning_with_their_step(times):
    with pytest.warns(im.IslesWarning, match="not used.*step_minutes to 15"):
        assert case(profiles=frame(times)).time is None


@pytest.mark.parametrize("labels", [["a", "b"], ["1", "2"], [2026, 2027], ["00:00", "01:00"], [0.5, 1.5]])
def test_other_labels_are_only_labels(labels):
    assert case(profiles=frame(labels)).time is None


def test_series_of_different_days_in_one_table_bring_a_warning():
    columns = {"load": frame(TIMES)["load"], "sun": frame(TIMES.shift(96))["load"]}
    with pytest.warns(im.IslesWarning, match="different times"):
        case(profiles=columns)


@each(INDEXES)
def test_actuals_of_another_day_are_refused(times):
    with pytest.raises(im.CaseError, match="lacks period 0"):
        im.solve(case(profiles=frame(TIMES.shift(96))), window=2, actuals=frame(times))


def test_actuals_of_another_step_are_refused_by_a_case_with_no_times():
    with pytest.raises(im.CaseError, match="every 15 minutes, and the case every 60"):
        im.solve(case(profiles={"load": [4] * 8}), window=8, actuals=frame(TIMES))


@pytest.mark.parametrize("start", ["2026-03-28 23:00", "2026-10-24 23:00"])
@pytest.mark.parametrize("place", ["index", "time", "Timestamp"])
def test_actuals_with_offsets_cross_a_change_of_the_clocks(start, place):
    times = pd.date_range(start, periods=5, freq="h", tz="Europe/Lisbon")
    actuals = frame(pd.Index(times.astype(str), name=place), [9, 1, 2, 3, 4])
    actuals = actuals if place == "index" else actuals.reset_index()
    result = im.solve(case(profiles=frame(times[1:])), window=4, actuals=actuals)
    assert result.system["load"].tolist() == [1, 2, 3, 4]


@pytest.mark.parametrize("zone", ["Pacific/Honolulu", "Pacific/Auckland"])
def test_an_event_may_last_for_the_whole_calendar(zone):
    always = {"asset": "set", "from": "0001-01-01", "to": "9999-12-31 23:59", "derated_to": 5}
    derated = case(profiles=frame(TIMES.tz_localize(zone)), events=[always])
    assert derated.units[0].derated_to == 5
