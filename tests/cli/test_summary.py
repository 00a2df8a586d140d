"""The table that `isles solve` prints."""

import pytest
from worked_results import day, fleet, tree, with_summary

import isles_milp as im
from isles_milp.cli.summary import print_result


@pytest.fixture
def lines(capsys):
    def printed(result):
        print_result(result)
        return [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]

    return printed


def test_the_figures_of_the_worked_day(lines):
    assert set(lines(day())) >= {
        "day: optimal, verified",
        "cost 432.50 EUR, bound 432.50, gap 0.0000%",
        "running 336.00",
        "A 16.00 3.00 0 267.00",
        "B 4.50 1.50 2 96.00",
        "store 0.20 0.50 3.50",
        "dam 0.40 1.00 1.00 2 8.00",
        "lost load 0.500 MWh, dump 0.250 MWh, curtailed 0.500 MWh",
    }


def test_it_says_when_load_is_shed(lines):
    load = [1] * 120
    load[5:7], load[30] = (3, 4), 2.5
    unit = {"name": "set", "p_max": 2, "linear_cost": 1}
    assert (
        "load is shed: 3.50 MWh; at worst, 2.00 MW (day 1 at 06:00, period 6). "
        "It lasts 2 h from day 1 at 05:00, period 5; 1 h from day 2 at 06:00, period 30."
    ) in lines(im.solve(im.Case(load=load, thermal=[unit], lost_load_cost=9)))


def test_a_unit_that_stops_at_once_is_off_throughout_as_the_report_counts_it(lines):
    keys = {"p_min": 1, "p_max": 2}
    fleet = [
        {"name": "a", "linear_cost": 1, **keys},
        {"name": "b", "linear_cost": 5, "initial_hours": 3, **keys},
    ]
    assert "off throughout: b" in lines(im.solve(im.Case(load=[1, 1], thermal=fleet)))


def test_flows_of_different_scenarios_do_not_cancel(lines):
    assert "dam 0.25 0.50 0.00 0 4.25" in lines(tree())


def test_a_search_that_was_cut_short_says_why(lines):
    assert set(lines(with_summary(tree(), stopped="time limit", verified=False))) >= {
        "tree: feasible, NOT verified",
        "cost 165.00, no bound known",
        "stopped early: time limit",
    }


def test_a_hundred_units_take_one_row(lines):
    printed = lines(fleet(100, 3))
    assert "all thermal (100) 300.00 300.00 0 0.00" in printed
    assert len(printed) < 12


def test_a_case_with_no_assets(lines):
    assert lines(fleet(0, 2))[1] == "cost 0.00, no bound known"
