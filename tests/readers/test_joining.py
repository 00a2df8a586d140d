"""Several files, their repairs, and a part of them."""

from datetime import datetime, timedelta

import pandas as pd
import pytest

import isles_milp as im
from isles_milp.studies.sweeps.keys import scaled
from isles_milp.system.horizon import hours_from_start
from isles_milp.system.values import Scaled

PV = "\nload: load\nrenewables: [{name: r, available: pv}]\n"


def table(name, values, start="2026-01-15 00:00", minutes=60):
    times = (datetime.fromisoformat(start) + timedelta(minutes=minutes * k) for k in range(len(values)))
    return f"time,{name}\n" + "".join(
        f"{t},{x}\n" for t, x in zip(times, values, strict=True) if x is not None
    )


@pytest.mark.parametrize(
    ("start", "minutes", "values", "first", "hourly"),
    [
        ("00:30", 30, [9, 1, 3, 4, 6, 9], 1, [2, 5]),
        ("00:00", 120, [1, 2], 0, [1, 1, 2, 2]),
        ("00:00", 40, [3, 6, 9], 0, [4, 8]),
        ("00:30", 60, [2, 4, 8], 1, [3, 6]),
    ],
)
def test_a_resampled_table_gives_each_period_its_mean(folder, start, minutes, values, first, hourly):
    files = {"a_csv": table("load", [5] * 6), "b_csv": table("pv", values, f"2026-01-15 {start}", minutes)}
    case = folder.read("profiles: [a.csv, {file: b.csv, resample: true}]" + PV, **files)
    assert (case.time[0].hour, case.by_period("pv").tolist()) == (first, pytest.approx(hourly))


@pytest.mark.parametrize(
    ("second", "fault"),
    [
        (
            table("pv", [1, 1], "2027-01-15 00:00"),
            "the tables share no whole period of 60 minutes: a.csv has",
        ),
        ("pv\n1\n", "b.csv: has 1 periods, and the span of a.csv has 2"),
        ("pv,load\n1,1\n1,1\n", "load: column 'load' is in both a.csv and b.csv"),
    ],
)
def test_tables_that_cannot_be_joined(folder, second, fault):
    assert fault in folder.problem("profiles: [a.csv, b.csv]" + PV, a_csv=table("load", [5, 5]), b_csv=second)


def test_a_typical_year_takes_the_year_of_the_others(folder):
    typical = "Month,Day,Hour,pv\n" + "".join(f"1,15,{h},{h}\n" for h in range(24))
    files = {"a_csv": table("load", [5, 5], "2026-01-15 10:00"), "b_csv": typical}
    assert folder.read("profiles: [b.csv, a.csv]" + PV, **files).by_period("pv").tolist() == [10, 11]
    alone = folder.read("profiles: b.csv\nload: pv\nhorizon: {from: 2030-01-15 22:00}")
    assert alone.by_period("pv").tolist() == [22, 23]


def test_scenarios_are_joined_and_cut_too(folder):
    rows = "".join(f"{s},0.5,2026-01-15 0{h}:00,{h * s}\n" for s in (1, 2) for h in (1, 2, 3))
    files = {"a_csv": table("load", [5] * 6), "b_csv": "scenario,probability,time,pv\n" + rows}
    case = folder.read("profiles: a.csv\nscenarios: b.csv\nhorizon: {from: 1}" + PV, **files)
    assert case.by_scenario("pv").tolist() == [[2, 3], [4, 6]]


def test_fill_bridges_rows_and_cells_up_to_its_length(folder):
    text = "profiles: {file: a.csv, fill: %d, clip: true}\nload: load"
    case, doubts = folder.read_with_warnings(text % 2, a_csv=table("load", [1, -3, None, "n/a", 6, 6]))
    assert case.by_period("load").tolist() == [1, 0, 2, 4, 6, 6]
    assert doubts == [
        "a.csv: column 'load': 2 missing periods filled by interpolation",
        "a.csv: column 'load': 1 negative reading clipped to 0, the largest -3 in row 3",
    ]
    assert "fill: 2" in folder.problem(text % 1)
    for values in (["", 1, 2], [1, "x", 2]):
        assert "column 'load'" in folder.problem(text % 5, a_csv=table("load", values))


def test_absurd_numbers_of_rows_are_refused(folder):
    rows = table("load", [1, 1], minutes=1) + "2926-01-15 00:00,1\n"
    assert "limit of 10,000,000" in folder.problem("profiles: {file: a.csv, fill: 9}\nload: load", a_csv=rows)
    text = "profiles: {file: a.csv, resample: true}\nload: load\nstep_minutes: 0.001"
    assert "would make 2,880,000 periods" in folder.problem(text, a_csv=table("load", [1, 1], minutes=1440))


def test_the_horizon_cuts_lists_and_passes_over_faults_outside_it(folder):
    text = (
        "profiles: a.csv\nload: load\nreserve: {up: {fixed: [0, 1, 2, 3, 4, 5]}}\nhorizon: {from: 3, to: 4}"
    )
    case = folder.read(text, a_csv=table("load", ["-", None, 2, 3, 4, -1], minutes=60))
    assert (case.by_period("load").tolist(), case.reserve.up.fixed) == ([3], (3,))
    longer = im.read_case(folder.path / "case.yaml", horizon={"to": "2026-01-15 5:00"})
    assert longer.by_period("load").tolist() == [3, 4]
    with pytest.raises(im.CaseError, match="should not be negative"):
        im.read_case(folder.path / "case.yaml", horizon={"to": 6})


@pytest.mark.parametrize(
    ("keys", "fault"),
    [
        ("{from: 0.5}", "from: hour 0.5 lies within a period"),
        ("{to: 2026-01-16}", "to: 2026-01-16 00:00 lies outside the series"),
        ("{from: 1, to: 1}", "to: should be later than from"),
        ("{from: noon}", "from: should be a time such as"),
        ("{from: '2026-01-15 01:00Z'}", "from: has a time zone, but the series have none"),
        ("{end: 1}", "end: unknown key; did you mean 'to'?"),
    ],
)
def test_a_horizon_is_honoured_or_refused(folder, keys, fault):
    problem = folder.problem(f"profiles: a.csv\nload: load\nhorizon: {keys}", a_csv=table("load", [1, 2, 3]))
    assert problem.startswith(f"case.yaml: line 3: horizon: {fault}")


def test_a_timestamp_is_read_on_the_clock_of_the_case():
    index = pd.date_range("2026-10-25", periods=6, freq="h", tz="Europe/Madrid")
    times = im.Case(load="a", profiles=pd.DataFrame({"a": 1.0}, index)).time
    ends = (
        "2026-10-25 02:00",
        "2026-10-25 03:00",
        "2026-10-25T01:00Z",
        "2026-10-24",
        "2026-10-25 24:00",
        1.5,
    )
    assert [hours_from_start(end, times) for end in ends] == [2, 4, 3, -24, 25, 1.5]


def test_the_same_keys_in_python():
    index = pd.date_range("2026-01-15", periods=4, freq="15min")
    frames = [pd.DataFrame({"a": [1, 2, 3, 4]}, index), pd.DataFrame({"b": [5, 6, 7]}, index[1:])]
    case = im.Case(load={"column": "a", "scale": 2}, profiles=frames, horizon={"from": index[3]})
    assert (case.by_period(case.load).tolist(), case.by_period("b").tolist(), case.dt) == ([8], [7], 0.25)
    assert case.replace(name="again").periods == 1


def test_a_sweep_scales_a_scaled_column():
    unit = im.Thermal(name="g", p_max=9, linear_cost=1)
    case = im.Case(load={"column": "a", "scale": 2}, profiles={"a": [1, 2]}, thermal=[unit])
    assert scaled(case, ("load",), 1.5) == (Scaled("a", 3), {})


def test_any_dated_series_must_agree_with_the_step():
    sun = pd.Series([1.0, 2], pd.date_range("2026-01-15", periods=2, freq="15min"))
    keys = {"load": [1, 1], "renewables": [im.Renewable(name="pv", available=sun)]}
    assert "[1.0,2.0]" in im.Case(**keys, step_minutes=15).model_dump_json()
    with pytest.raises(im.CaseError, match="renewables 'pv': available: has timestamps 15 minutes apart"):
        im.Case(**keys)
