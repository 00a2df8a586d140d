"""The shapes in which markets, meters and weather services save a series. All numbers are made up."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest

import isles_milp as im
from isles_milp.readers.case_writer import write_case

DAY = datetime(2026, 1, 15)
WAVE = [2, 5, 3, 7, 4, 6] * 8


def case_text(keys="", load="load"):
    return f"profiles: {{file: a.csv, {keys}}}\nload: {load}"


def lines(form, values, first=DAY, minutes=60):
    """In `form`, t and end are those of the period, and x is its value."""
    step = timedelta(minutes=minutes)
    return [form.format(t=first + n * step, end=first + (n + 1) * step, x=x) for n, x in enumerate(values)]


def text(*rows):
    return "".join(row + "\n" for row in rows)


def seen(case, name="load"):
    return case.time[0].replace(tzinfo=None), list(case.profiles.columns[name])


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("time,load", "{end},{x}"),
        ("time,load", "{end}+10:00,{x}"),
        ("date,time,load", "{end:%d.%m.%Y,%H:%M},{x}"),
        ("date,time,load", "{t:%d.%m.%Y},{end:%H:%M},{x}"),
        ("Year,Month,Day,Hour,Minute,load", "{end:%Y,%m,%d,%H,%M},{x}"),
    ],
)
def test_a_whole_day_stamped_at_its_ends(folder, header, form):
    assert seen(folder.read(case_text(), a_csv=text(header, *lines(form, WAVE, minutes=30)))) == (DAY, WAVE)


def test_whole_days_of_hours_ask_to_be_confirmed(folder):
    case, (doubt,) = folder.read_with_warnings(
        case_text(), a_csv=text("time,load", *lines("{end},{x}", WAVE))
    )
    assert seen(case) == (DAY, WAVE)
    assert "{file: a.csv, stamps: end} (or start)" in doubt
    assert folder.read(case_text("stamps: end")) == case
    late = folder.read(case_text("stamps: start"))
    assert late.time[0].hour == 1
    assert im.read_case(write_case(late, folder.path / "again")[0]) == late


@pytest.mark.parametrize(
    ("header", "form", "keys", "hour"),
    [
        ("Interval Start,load", "{end},{x}", "", 1),
        ("time,local_time,load", "{t},{end},{x}", "", 1),
        ("time,load", "{end}Z,{x}", "time_zone: Atlantic/Azores", 0),
        ("time,load", "{t}Z,{x}", "time_zone: Europe/Brussels", 1),
        ("time,load", "{end:%Y-%m-%dT%H:%M}/PT1H,{x}", "", 1),
    ],
)
def test_whole_days_of_another_zone_keep_their_starts(folder, header, form, keys, hour):
    case = folder.read(case_text(keys), a_csv=text(header, *lines(form, WAVE)))
    assert seen(case) == (DAY.replace(hour=hour), WAVE)


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("INTERVALENDTIME", "{end}"),
        ("INTERVAL_DATETIME", "{end}"),
        ("Hasta", "{end}"),
        ("終了時刻", "{end}"),
        ("von - bis", "{t} - {end}"),
        ("Weekend", "{t}"),
        ("TIMESTAMP_START,TIMESTAMP_END", "{t:%Y%m%d%H%M},{end:%Y%m%d%H%M}"),
        ("MTU", "{t:%Y%m%dT%H%M%S}Z"),
        ("time", "{t:%Y-%m-%d %H}:59"),
        ("time", "{t:%Y-%m-%d %H}:59:59"),
    ],
)
def test_part_of_a_day_begins_where_its_stamps_say(folder, header, form):
    first = DAY.replace(hour=10)
    table = text(f"{header},load", *lines(form + ",{x}", WAVE[:6], first))
    assert seen(folder.read(case_text(), a_csv=table)) == (first, WAVE[:6])


def test_periods_may_begin_a_minute_before_the_hour(folder):
    table = text("time,load", *lines("{t:%Y-%m-%d %H}:59,{x}", WAVE))
    case = folder.read(case_text("stamps: start"), a_csv=table)
    assert seen(case) == (DAY.replace(minute=59), WAVE)
    assert im.read_case(write_case(case, folder.path / "again")[0]) == case


def test_part_of_a_day_of_the_australian_market(folder):
    rows = lines('D,DISPATCH,REGIONSUM,"{end:%Y/%m/%d %H:%M:%S}",TAS1,{x}', WAVE[:5], minutes=5)
    table = text(
        "C,NEMP.WORLD", "I,DISPATCH,REGIONSUM,SETTLEMENTDATE,REGIONID,load", *rows, "C,END OF REPORT,8"
    )
    assert seen(folder.read(case_text("where: {REGIONID: TAS1}"), a_csv=table)) == (DAY, WAVE[:5])


TOTAL = (870_000.5 + 500 * np.cumsum([0, *WAVE])).tolist()  # in kWh, every half hour


@pytest.mark.parametrize(
    ("header", "keys"),
    [
        ("time,meter (kWh)", "cumulative: true"),
        ("End time,meter (kWh)", "cumulative: [meter]"),
        ("time,Cumulative import (kWh)", "columns: {meter: Cumulative import}"),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_a_running_total(folder, header, keys, order):
    table = text(header, *lines("{t},{x}", TOTAL, minutes=30)[::order])
    assert seen(folder.read(case_text(keys, "meter"), a_csv=table), "meter") == (DAY, WAVE)


def test_a_total_that_is_not_called_one(folder):
    rows = ["time,load (kWh)", *lines("{t},{x}", TOTAL, minutes=30)]
    assert "{file: a.csv, cumulative: [load (kWh)]}" in folder.problem(case_text(), a_csv=text(*rows))
    assert seen(folder.read(case_text("cumulative: false")))[1][0] == 1740.001
    assert "running total" in folder.read_with_warnings(case_text(), a_csv=text(*rows[:6]))[1][0]
    from_0 = text(rows[0], *lines("{t},{x}", range(0, 800, 100)))
    assert "running total" in folder.read_with_warnings(case_text(), a_csv=from_0)[1][0]
    assert "is in kW" in folder.problem(case_text("cumulative: true, units: {load: kW}"))


@pytest.mark.parametrize(
    ("header", "rows"), [("time", ["10,1", "12,2", "15,"]), ("end", ["10,", "12,1", "15,2"])]
)
def test_a_total_beside_a_power(folder, header, rows):
    keys = case_text("cumulative: [load]") + "\nrenewables: [{name: pv, available: pv}]"
    case = folder.read(keys, a_csv=text(f"{header},load,pv", *lines("{t},{x}", rows)))
    assert (case.time[0], case.profiles.columns) == (DAY, {"load": (2, 3), "pv": (1, 2)})


def test_a_total_that_drops_out(folder):
    table = text("time,load", *lines("{t},{x}", [900, 0, 0, 906, 907]))
    assert "fill: 2" in folder.problems(case_text("cumulative: true, clip: true"), a_csv=table)[0]
    assert seen(folder.read_with_warnings(case_text("cumulative: true, fill: 2"))[0]) == (DAY, [2, 2, 2, 1])


def test_gaps_and_resets_of_a_total(folder):
    table = text("time,load", *lines("{t},{x}", [10, 12, "", 18, 1, 5]))
    gap, reset = folder.problems(case_text("cumulative: true"), a_csv=table)
    assert "row 4" in gap
    assert "row 6: column 'load': is a running total, but falls from 18 to 1" in reset
    assert seen(folder.read(case_text("cumulative: true") + "\nhorizon: {to: 1}")) == (DAY, [2])
    assert "row 4" in folder.problem(case_text("cumulative: true") + "\nhorizon: {to: 2}")
    case, doubts = folder.read_with_warnings(case_text("cumulative: true, fill: 1, clip: true"))
    assert (seen(case), len(doubts)) == ((DAY, [2, 3, 3, 0, 4]), 2)


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("time,load", "{t:%d/%m/%Y %H:%M},{x}"),
        ("period,load", "{t:%Y-%m-%dT%H},{x}"),
        ("period,load", "{t:%Y-%m-%dT%H}-05,{x}"),
        ("start,end,load", "{t},{end},{x}"),
        ("local,utc,load", "{t},{t}Z,{x}"),
        ("date,hour,load", "{t:%Y-%m-%d,%H},{x}"),
        ("date,period,load", "{t:%Y-%m-%d,%H},{x}"),
        ("Year,Month,Day,Hour,load", "{t:%Y,%m,%d,%H},{x}"),
    ],
)
@pytest.mark.parametrize("by_day", [False, True])
def test_newest_first(folder, header, form, by_day):
    values = list(range(48, 0, -1))
    rows = lines(form, values)
    rows = rows[24:] + rows[:24] if by_day else rows[::-1]
    assert seen(folder.read(case_text(), a_csv=text(header, *rows))) == (DAY, values)


def test_newest_first_in_other_tables(folder):
    assert folder.read(case_text(), a_csv="hour,load\n3,7\n2,5\n1,6\n").profiles.columns["load"] == (6, 5, 7)
    days = text("date," + ",".join(map(str, range(24))), "2026-01-16" + ",2" * 24, "2026-01-15" + ",1" * 24)
    assert seen(folder.read(case_text("name: load"), a_csv=days)) == (DAY, [1] * 24 + [2] * 24)
    rows = [*lines("a,0.5,{t},{x}", [1, 2, 4]), *lines("b,0.5,{t},{x}", [5, 6, 8])]
    case = folder.read(
        "scenarios: a.csv\nload: load", a_csv=text("scenario,probability,time,load", *rows[::-1])
    )
    assert case.scenarios.columns["load"] == ((5, 6, 8), (1, 2, 4))


def test_a_gap_among_rows_that_are_newest_first(folder):
    rows = lines("{t},{x}", WAVE[:6])
    del rows[2]
    assert "row 4: column 'time': '2026-01-15 03:00:00' leaves a gap" in folder.problem(
        case_text(), a_csv=text("time,load", *rows[::-1])
    )


@pytest.mark.parametrize("header", ["time", "end"])
@pytest.mark.parametrize("offsets", [False, True])
@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("interleaved", [False, True])
def test_the_hour_that_comes_twice(folder, header, offsets, order, interleaved):
    edges = pd.date_range("2026-10-24 22:00Z", periods=25, freq="15min").tz_convert("Europe/Berlin")
    stamps = edges[1:] if header == "end" else edges[:-1]
    rows = [(f"{t:%Y-%m-%d %H:%M}", f"{t:%z}" * offsets, n) for n, t in enumerate(stamps)]
    rows = sorted(rows, key=lambda row: row[0]) if interleaved else rows
    table = text(f"{header},load", *(f"{wall}{offset},{n}" for wall, offset, n in rows[::order]))
    case = folder.read(case_text("time_zone: Europe/Berlin" * (not offsets)), a_csv=table)
    assert [t.timestamp() for t in case.time] == [t.timestamp() for t in edges[:-1]]
    assert seen(case)[1] == list(range(24))
    assert offsets or "time_zone: Europe/Brussels" in folder.problems(case_text())[0]


INVERTERS = text(
    "sep=;",
    "Version CSV1|Tool SE",
    "",
    ";SN: 21;SN: 21;SN: 22;SN: 22",
    ";SB 4000;SB 4000;SB 4000;SB 4000",
    ";21;21;22;22",
    ";Total yield;Power;Total yield;Power",
    ";Counter;Analog;Counter;Analog",
    "MM/dd/yyyy HH:mm;kWh;kW;kWh;kW",
    *lines(
        "{t:%m/%d/%Y %H:%M};{x}",
        ["90;1000;50;4000", "1090;2000;4050;5000", "3090;0;9050;0"],
        DAY.replace(day=2),
    ),
)
LOGGER = text(
    '"TOA5","Pier","CR1000","1","OS","CPU:a","2","Hourly"',
    '"TIMESTAMP","RECORD","load","sun"',
    '"TS","RN","kW","W/m^2"',
    '"","","Avg","Avg"',
    *lines('"{t}",1,{x},800', [1000, 2000]),
)
SITES = text(
    ",north,,south,",
    ",load,pv,load,wind",
    "unit,MW,kW,kW,MW",
    "time,,,,",
    *lines("{t},1,2000,3000,{x}", [4, 5]),
)


@pytest.mark.parametrize(
    ("table", "name", "values"),
    [
        (INVERTERS, "SN: 22 Power", [4, 5, 0]),
        (LOGGER, "load", [1, 2]),
        (SITES, "north load", [1, 1]),
        (SITES, "south_load", [3, 3]),
        (SITES, "north pv", [2, 2]),
        (SITES, "wind", [4, 5]),
        (text("time,load", "Zeit,Last am Zähler (kW)", *lines("{t},{x}", [1000, 2000])), "load", [1, 2]),
        (text("Month,Day,Hour,load", ",,,Avg", ",,h,kW", "1,9,0,1000", "1,9,1,2000"), "load", [1, 2]),
        (text(",kW", "time,load", *lines("{t},{x}", [1000, 2000])), "load", [1, 2]),
    ],
    ids=range(9),
)
def test_several_header_rows(folder, table, name, values):
    start, read = seen(folder.read(case_text(load=repr(name)), a_csv=table), name)
    assert (start.month, read) == (1, values)


def test_a_counter_under_several_header_rows(folder):
    one = "".join(";".join(line.split(";")[:3]) + "\n" for line in INVERTERS.splitlines())
    assert seen(folder.read(case_text(load="Total yield"), a_csv=one), "Total yield")[1] == [1, 2]


def test_several_header_rows_hide_no_fault(folder):
    assert "row 3" in folder.problem(case_text(), a_csv=text("site,load", ",kW", "n/a,n/a", "a,1", "a,2"))
    assert "'SN: 21 Power'" in folder.problem(case_text(load="Power"), a_csv=INVERTERS)
    assert "W/m^2" in folder.problem(case_text(load="sun"), a_csv=LOGGER)
    assert "row 3" in folder.problem(
        case_text(), a_csv=text("time,load", ",Avg", ",4", *lines("{t},{x}", [1, 2]))
    )


@pytest.mark.parametrize("note", ["# Remark {n}, with, several, commas", "{n}. Remark", "Field {n};{n}"])
@pytest.mark.parametrize("header", ["load;time", "# load;time"])
def test_long_comments(folder, note, header):
    table = text(*(note.format(n=n) for n in range(300)), header, *lines("{x};{t}", WAVE))
    assert seen(folder.read(case_text(), a_csv=table)) == (DAY, WAVE)


@pytest.mark.parametrize(
    "form",
    [
        "{t:%Y-%m-%dT%H:%M:%S}.0/{end:%Y-%m-%dT%H:%M:%S}.0",
        "{t:%Y-%m-%dT%H:%M}Z/{end:%Y-%m-%dT%H:%M}Z",
        "{t:%Y-%m-%dT%H:%M}+01:00/PT1H",
        "{t:%Y-%m-%dT%H:%M}/{end:%H:%M}",
        "{t:%Y%m%dT%H%M}/{end:%Y%m%dT%H%M}",
        "{t:%Y%m%dT%H%M%S}Z/PT1H",
        "{t:%Y-%m-%d %H:%M} ~ {end:%H:%M}",
        "{t:%Y-%m-%dT%H:%M}--{end:%Y-%m-%dT%H:%M}",
        "{t:%d/%m/%Y %H:%M} / {end:%d/%m/%Y %H:%M}",
    ],
)
def test_a_span_in_one_cell(folder, form):
    assert seen(folder.read(case_text(), a_csv=text("period,load", *lines(form + ",{x}", WAVE)))) == (
        DAY,
        WAVE,
    )


def epw(rows, per_hour=1):
    return text(
        "LOCATION,Pier,-,PRT,made up,0,38.5,-28.6,-1.0,40",
        *["DESIGN CONDITIONS,0", "TYPICAL/EXTREME PERIODS,0", "GROUND TEMPERATURES,0"],
        *["HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0", 'COMMENTS 1,"Typical" months; 1999; 2004', "COMMENTS 2,"],
        f"DATA PERIODS,1,{per_hour},Data,Sunday, 1/ 1,12/31",
        *(
            f"{time},?9?9,-2.5,-4,70,101000,1,2,3,{ghi},5,6,7,8,9,10,180,4.5" + ",9" * 13
            for time, ghi in rows
        ),
    )


@pytest.mark.parametrize(
    ("times", "per_hour", "first"),
    [
        (["1999,1,31,23,0", "1999,1,31,24,0", "2004,2,1,1,0"], 1, datetime(1999, 1, 31, 22)),
        (["2019,1,1,1,60", "2019,1,1,2,60", "2019,1,1,3,60"], 1, datetime(2019, 1, 1)),
        (["2019,1,1,1,30", "2019,1,1,1,60", "2019,1,1,2,30"], 2, datetime(2019, 1, 1)),
    ],
)
def test_an_epw_file(folder, times, per_hour, first):
    table = epw(zip(times, [0, 500, 250], strict=True), per_hour)
    case = folder.read(case_text(load="{column: ghi, scale: 0.004}"), a_csv=table)
    assert (seen(case, "ghi"), case.dt) == ((first, [0, 500, 250]), 1 / per_hour)


def test_faults_of_an_epw_file(folder):
    table = epw((f"2019,1,1,{hour},0", ghi) for hour, ghi in enumerate([0, 9999, 250], 1))
    scaled = case_text(load="{column: GHI, scale: 0.004}")
    assert "row 10: column 'GHI (W/m²)': is empty" in folder.problem(scaled, a_csv=table)
    assert "scale" in folder.problems(case_text(load="DNI"))[0]
    assert "row 12: does not have the numbers of an EPW" in folder.problem(scaled, a_csv=table + "2019,1,1\n")


def channel(suffix, minutes=30, meter="61", unit="KWH"):
    return f"200,{meter},E1B1,1,{suffix},N1,M7,{unit},{minutes},"


def day(date, values, quality="A", updated=1):
    return f"300,202601{date},{','.join(map(str, values))},{quality},,,2026020{updated}000000,"


@pytest.mark.parametrize("envelope", [False, True])
def test_a_nem12_file(folder, envelope):
    records = [
        *[channel("E1"), day(15, [9] * 48), day(15, [500] * 48, updated=2), "500,O,S1,20260201000000,"],
        *[channel("E1", 15), day(16, [500] * 96, "V"), "400,1,90,A,,", "400,91,96,S14,1,"],
        *[channel("B1", unit="Wh"), day(16, [2e6] * 48), day(15, [0] * 48)],
    ]
    table = text("100,NEM12,202602010000,A,B", *records, "900") if envelope else text(*records)
    case = folder.read(case_text(load="E1") + "\nrenewables: [{name: pv, available: B1}]", a_csv=table)
    assert (seen(case, "E1"), case.dt) == ((DAY, [1] * 96 + [2] * 96), 0.25)
    assert seen(case, "B1")[1] == [0] * 96 + [4] * 96


@pytest.mark.parametrize(
    ("records", "fault"),
    [
        ([day(16, [1] * 47)], "row 4: should be a NEM12 record, with 48 readings"),
        ([day(16, [1] * 49)], "row 4: should be a NEM12 record, with 48 readings"),
        ([day(16, ["NaN"] * 48)], "row 4: should be a NEM12 record"),
        ([day(15, [2] * 48)], "row 4: gives other readings of E1 (KWH) on 20260115 again"),
        ([day(16, [0] * 48, "N")], "row 4: column 'E1 (KWH)': is empty"),
        ([day(16, [0] * 48, "V"), "400,1,2,N,,", "400,3,48,A,,"], "fill: 2"),
        ([day(17, [1] * 48)], "leaves a gap"),
        ([channel("E1", meter="62"), day(15, [1] * 48)], 'where: {NMI: "61"}'),
    ],
)
def test_faults_of_a_nem12_file(folder, records, fault):
    table = text("100,NEM12,202602010000,A,B", channel("E1"), day(15, [1] * 48), *records, "900")
    assert fault in folder.problems(case_text(load="E1"), a_csv=table)[0]
