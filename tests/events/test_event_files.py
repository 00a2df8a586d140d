"""Calendars in case files and tables."""

from datetime import datetime

import pytest
from openpyxl import Workbook

import isles_milp as im

pytestmark = pytest.mark.filterwarnings("error::isles_milp.errors.IslesWarning")
CASE = """profiles: day.csv
load: load
thermal: [{name: d, count: 2, p_max: 4, linear_cost: 100}, {name: 7, p_max: 4, linear_cost: 120}]
renewables: [{name: sun, available: 1}]
events: """
DAY = "time,load,cap (kW)\n" + "".join(f"2026-03-04 {h}:00,3,{h}00\n" for h in range(10, 14))
DUE = {"d_1": [1, 1, 1, 1], "d_2": [1, 0, 0, 1], "7": [1, 1, 1, 1], "sun": [1, 1, 1, 0]}


@pytest.fixture
def read(tmp_path):
    def read(events, table="", **options):
        for name, text in (("case.yaml", CASE + events), ("day.csv", DAY), ("events.csv", table)):
            (tmp_path / name).write_text(text, encoding="utf-8")
        return im.read_case(tmp_path / "case.yaml", **options)

    return read


def assert_as_meant(case):
    assert {one.name: case.by_period(one.available).tolist() for one in case.assets} == DUE
    assert case.by_period(case.assets[2].derated_to).tolist() == [4, 4, 2.5, 2.5]


@pytest.mark.parametrize(
    "table",
    [
        "asset,from,to,available,derated_to\nd_2,1,2.5,0,\nsun,3,,0,\n7,2,,,2.5\n",
        "Outages\n\nAsset;From;To;Available;Derated to (kW);Notes\nd_2;04.03.2026 11:00;04.03.2026 12:30;"
        "no;;oil\nsun;04.03.2026 13:00;31.03.2026;FALSE;;\n7;04.03.2026 12:00;04.03.2026 24:00;;2500,0;\n",
        "asset,from,to,available,derated_to\nd_2,3/4/2026 11:00 AM,3/4/2026 1:00 PM,no,-\n"
        "sun,4 Mar 2026 13:00,3/20/2026,no,\n7,2,-,,2.5\n",
    ],
)
def test_a_table_as_people_save_it(read, table):
    assert_as_meant(read("events.csv", table))


def test_a_workbook(read, tmp_path):
    book = Workbook()
    for row in (
        ["asset", "from", "to", "available", "derated_to"],
        ["d_2", datetime(2026, 3, 4, 11), datetime(2026, 3, 4, 13), False, None],
        ["sun", 3, None, False, None],
        [7, 46085.5, datetime(2026, 3, 5), None, 2.5],
    ):
        book.active.append(row)
    book.save(tmp_path / "events.xlsx")
    with pytest.warns(im.IslesWarning, match=r"row 4: from: 46085\.5 is read as a time on 2026-03-04"):
        assert_as_meant(read("events.xlsx"))


def test_a_column_that_only_an_event_names_is_converted_and_cut(read):
    case = read("\n- {asset: 7, from: 2, derated_to: cap}", horizon={"from": "2026-03-04 11:00"})
    assert case.by_period(case.assets[2].derated_to).tolist() == [4, 1.2, 1.3]


def test_dates_that_read_both_ways_are_not_guessed(read):
    table = "asset,from,available\nd,04/03/2026 12:00,0\n"
    with pytest.raises(im.CaseError, match=r"row 2: from: .*may be 2026-03-04 or 2026-04-03.*date_order"):
        read("events.csv", table)
    case = read("{file: events.csv, date_order: day-first}", table)
    assert case.by_period(case.assets[0].available).tolist() == [1, 1, 0, 0]


@pytest.mark.parametrize(
    ("events", "table", "said"),
    [
        (
            "\n- {asset: d, available: 0}\n- {asset: e, available: 0}",
            "",
            r"line 7: events entry 2 \(e\): asset",
        ),
        ("\n- asset: d\n  available: 0\n  from: soon", "", "line 8: events entry 1: from: should be a time"),
        ("{asset: d}", "", "line 5: events: should be a list"),
        ("events.csv", "asset,from,to,available\nd,1,2,0\nd,2,1,0", r"csv: row 3: events entry 2 \(d\): to"),
        ("events.csv", "asset,from,available\nd,10:00,0", "row 2: from: should be a date with its year"),
        ("events.csv", "asset,start,available\nd,1,0", "column 'start': unknown key; did you mean 'from'"),
        ("events.csv", "from,to,available\n1,2,0", "has no column 'asset'"),
        ("events.csv", "asset,from,available\n,1,0", "row 2: events entry 1: asset: "),
        ("events.csv", "asset,from,to,available\nd,13/03/2026,03/14/2026,0", "is no date, if dates are"),
    ],
)
def test_a_fault_is_placed(read, events, table, said):
    with pytest.raises(im.CaseError, match=said):
        read(events, table)


def test_an_empty_heading_is_no_calendar(read):
    assert read("").events == ()
