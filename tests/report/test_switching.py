"""Starts, stops and events, as the terminal, the page and a comparison tell them."""

import re

import pandas as pd
import pytest
from worked_results import day

import isles_milp as im
from isles_milp.cli.compare import compare
from isles_milp.cli.summary import print_result
from isles_milp.report.moved_starts import moved_starts
from isles_milp.report.page import render
from isles_milp.report.readings import Readings
from isles_milp.report.switching import switches, timetable
from isles_milp.report.totals import asset_totals


def planned(runs, *, begins="2026-03-04", hours=24, thermal=({"name": "g", "count": 4}, {"name": "h"})):
    """A result in which each unit runs in just these hours, since only events make one run."""
    times = pd.date_range(begins, periods=hours, freq="h")
    case = im.Case(
        profiles=pd.DataFrame({"load": 0.0}, index=times),
        load="load",
        thermal=[unit | {"p_max": 1, "no_load_cost": 1, "initial_hours": -5} for unit in thermal],
        events=[{"asset": name, "from": a, "to": b, "must_run": True} for name, a, b in runs],
    )
    return im.solve(case)


def text_of(page):
    return " ".join(re.sub(r"<[^>]*>", " ", page).split())


def test_the_timetable_joins_the_units_of_a_count():
    result = planned([("g", 2, 5), ("g_2", 5, 7), ("h", 5, 24)])
    assert timetable(Readings(result), 9) == [
        ["02:00", "g_1 to g_4", ""],
        ["05:00", "h", "g_1, g_3, g_4"],
        ["07:00", "", "g_2"],
    ]


def test_the_starts_are_those_that_are_counted_and_name_their_mode():
    readings = Readings(day())
    starts = [switch for switch in switches(readings) if switch.is_start]
    assert len(starts) == asset_totals(readings)["starts"].sum()
    assert len({switch.mode for switch in starts if switch.name == "dam"} - {""}) == 2


def test_the_terminal_names_each_of_26_units(capsys):
    names = [f"unit{k}" for k in range(26)]
    runs = [(name, k % 20, 22) for k, name in enumerate(names[:25])]
    print_result(planned(runs, thermal=[{"name": name} for name in names]))
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert {"03:00 unit3, unit23", "unit19 0.00 3.00 1 3.00", "off throughout: unit25"} <= set(lines)
    assert "events within the horizon: 25 of 25" in lines


def test_the_page_lists_starts_and_events():
    page = text_of(render(planned([("g_2", "2026-03-04 05:30", 7), ("h", "2027-01-01", None)])))
    assert "Time Starts Stops 05:00 g_2 07:00 g_2" in page
    assert "1 event within the horizon, and 1 outside it" in page
    assert "g_2 4 Mar 05:30 hour 7 must_run: true 2" in page
    assert "A limit or duty is set" in page


def test_starts_that_moved_were_added_or_were_dropped():
    first = planned([("g_1", 1, 2), ("g_1", 6, 8), ("g_2", 18, 20), ("h", 0, 2)])
    other = planned([("g_3", 1, 2), ("g_2", 17, 20), ("h", 20, 22)])
    assert moved_starts(Readings(first), Readings(other)) == (
        "1 the same, 1 moved, 1 added, 2 dropped",
        [
            ["h", "00:00", "–", "dropped"],
            ["g_1", "06:00", "–", "dropped"],
            ["g_2", "18:00", "17:00", "1 h earlier"],
            ["h", "–", "20:00", "added"],
        ],
    )


@pytest.mark.parametrize(
    ("begins", "lead"),
    [("2026-03-04 12:00", "the same 1 start, in the 12 h that both cover"), ("2026-03-05", "share no time")],
)
def test_starts_are_matched_by_timestamp(begins, lead):
    first, other = planned([("h", 2, 3), ("h", 15, 16)]), planned([("h", 3, 4), ("h", 20, 21)], begins=begins)
    found = moved_starts(Readings(first), Readings(other))
    assert lead in found.lead and not found.rows


def test_compare_prints_the_moves_and_puts_them_on_its_page(tmp_path, capsys):
    for name, hour in (("a", 4), ("b", 6)):
        planned([("h", hour, 9)]).save(tmp_path / name, report=False)
    compare([tmp_path / "a", tmp_path / "b"], tmp_path / "both.html")
    for text in (capsys.readouterr().out, (tmp_path / "both.html").read_text(encoding="utf-8")):
        assert "b against a: 1 moved" in text
        assert "h 04:00 06:00 2 h later" in text_of(text)
