"""Rows, cells, totals and the summary."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from tabled import assemble
from worked_results import assert_caught, asset, breaches, day, tree, with_cells, with_keys, with_summary

from isles_milp.results.outcome import Outcome
from isles_milp.system import Case
from isles_milp.verify.findings import MOST_LISTED
from isles_milp.verify.review import review

TABLES = [(day, "schedule"), (day, "system"), (tree, "scenarios"), (tree, "scenario_system")]


@pytest.mark.parametrize(("make", "table"), TABLES)
def test_the_order_of_rows_and_columns_is_free(make, table):
    shuffled = getattr(make(), table).sample(frac=1, random_state=0).iloc[:, ::-1].assign(note="mine")
    assert breaches(replace(make(), **{table: shuffled})) == []


@pytest.mark.parametrize(("make", "table"), TABLES)
def test_a_change_to_any_number_is_caught(make, table):
    frame = getattr(make(), table)
    for column in frame.select_dtypes(float):
        for row in frame.index[frame[column].notna()][1::5]:
            changed = frame.copy()
            changed.loc[row, column] += 1e-3
            assert breaches(replace(make(), **{table: changed})), (column, row)


def test_missing_repeated_and_unknown_rows_are_named():
    rows = day().schedule
    strangers = pd.concat([rows.iloc[[0]].assign(asset="C"), rows.iloc[[0]].assign(period=6)])
    assert breaches(replace(day(), schedule=pd.concat([rows.iloc[1:], rows.iloc[[7]], strangers]))) == [
        "asset 'C', period 0: row: is in schedule.csv, but not in the case",
        "asset 'A', period 6: row: is in schedule.csv, but not in the case",
        "asset 'A', period 0: row: is missing from schedule.csv",
        "asset 'B', period 1: row: is in schedule.csv 2 times",
    ]


def test_a_missing_scenario_row_table_or_column_is_named():
    assert breaches(replace(tree(), scenario_system=tree().scenario_system.iloc[:-1])) == [
        "period 2, scenario 'mid': row: is missing from scenario_system.csv"
    ]
    assert breaches(replace(tree(), scenarios=None)) == ["scenarios.csv: table: is missing"]
    assert breaches(replace(day(), system=day().system.drop(columns="dump"))) == [
        "system.csv: columns: 'dump' is missing"
    ]
    assert_caught(replace(day(), schedule=day().schedule.iloc[:0]), "asset 'A', period 0: row: is missing")


@pytest.mark.parametrize(
    ("name", "cells", "breach"),
    [
        ("A", {"power": np.nan}, "cell: power in schedule.csv is empty"),
        ("A", {"reserve_up": np.nan}, "cell: reserve_up in schedule.csv is empty"),
        ("still", {"cost": np.nan}, "cell: cost in schedule.csv is empty"),
        ("A", {"power": "#REF!"}, "cell: power in schedule.csv is '#REF!', not a finite number"),
        ("A", {"power": np.inf}, "cell: power in schedule.csv is inf, not a finite number"),
        ("wind", {"reserve_up": 1}, "cell: reserve_up in schedule.csv is 1, but a renewable has none"),
        ("dam", {"mode": "idle"}, "cell: mode in schedule.csv is 'idle', not off, turbine or pump"),
        ("A", {"kind": "battery"}, "kind: kind in schedule.csv is 'battery', and should be 'thermal'"),
        (
            "A",
            {"time": "2030-01-01 00:00"},
            "time: time in schedule.csv is '2030-01-01 00:00', and should be '2030-01-01 00:30:00'",
        ),
    ],
)
def test_a_faulty_cell_is_named(name, cells, breach):
    result = with_cells(day(), "schedule", {"asset": name, "period": 1}, **cells)
    assert breaches(result) == [f"asset {name!r}, period 1: {breach}"]


@pytest.mark.parametrize("stamp", ["2030-01-01T00:30", "01.01.2030 00:30"])
def test_a_timestamp_may_be_spelt_another_way(stamp):
    assert breaches(with_cells(day(), "system", {"period": 1}, time=stamp)) == []


def test_an_absurd_number_is_a_breach_and_no_crash():
    assert_caught(with_cells(day(), "schedule", {"asset": "A"}, power=1e308), "asset 'A', period 0: p_max:")


@pytest.mark.parametrize(
    ("column", "value"),
    [
        ("load", 0),
        ("curtailed", 1),
        ("reserve_up_required", 0),
        ("reserve_down_held", 0),
        ("rocof_unit", "B"),
    ],
)
def test_a_wrong_total_is_named(column, value):
    (breach,) = breaches(with_cells(day(), "system", {"period": 1}, **{column: value}))
    assert breach.startswith(f"period 1: total: {column} in system.csv is")


@pytest.mark.parametrize(
    ("keys", "breach"),
    [
        ({"objective": 432.49}, "objective: the objective is 432.49, and should be 432.5"),
        ({"objective": "432.5"}, "objective:"),
        ({"objective": float("nan")}, "objective:"),
        ({"costs": None}, "costs:"),
        ({"bound": 433}, "bound: is 433, above the schedule's cost of 432.5"),
        ({"bound": "none"}, "bound:"),
        ({"gap": 1e-5}, "gap:"),
        ({"gap": None}, "gap:"),
        ({"status": "feasible", "bound": None}, "gap:"),
        ({"bound": None, "gap": None}, "status:"),
        ({"bound": 346, "gap": 0.2}, "status: is 'optimal', but the gap is 0.2, and 0.0001 was asked for"),
        ({"status": "great"}, "status:"),
        ({"unchecked": ["still", "A"]}, "unchecked: 'A' is an asset of the case"),
        ({"unchecked": "still"}, "unchecked:"),
        ({"physical_batteries": ["store"]}, "physical_batteries: 'store' is no battery with physics"),
    ],
)
def test_a_false_claim_of_the_summary_is_named(keys, breach):
    (found,) = breaches(with_summary(day(), **keys))
    assert found.startswith(f"summary.json: {breach}")


def test_cost_parts_must_each_be_right_and_not_only_their_sum():
    costs = {part: amount for part, amount in day().costs.items() if part != "dump"} | {"other": 2.0}
    assert breaches(with_summary(day(), costs=costs)) == [
        "summary.json: costs: the part 'dump' is 0, and should be 2",
        "summary.json: costs: the part 'other' is 2, and should be 0",
    ]


@pytest.mark.parametrize("keys", [{"starts": 3}, {"lost_energy": 0}, {"emissions": {"co2": 1}}])
def test_a_stale_figure_is_a_warning_unless_strict(keys):
    result = review(with_summary(day(), **keys))
    (warning,) = result.summary["warnings"]
    assert result.verified
    assert warning.startswith(f"summary.json: {next(iter(keys))}: ")
    assert review(result, strict=True).summary["breaches"] == [warning]


def test_a_review_leaves_its_argument_alone_and_trusts_no_earlier_verdict():
    spoilt = with_cells(day(), "system", {"period": 1}, load=0)
    assert not review(spoilt).verified
    assert spoilt.verified
    assert review(with_summary(day(), verified=False, breaches=["old"])).summary == day().summary


def test_a_physical_battery_is_held_to_its_physics_in_place_of_the_linear_equation():
    result = with_keys(day(), "store", physics={"model": "vrb-controller"})
    result = with_cells(result, "schedule", {"asset": "store", "period": 1}, energy=2.3)
    assert_caught(result, "asset 'store', period 1: energy:")
    found = breaches(with_summary(result, physical_batteries=["store"]))
    assert found
    assert all(": physics: " in breach for breach in found)


def test_a_flood_of_one_breach_is_counted():
    case = Case(load=[1] * 200, renewables=[{"name": "sun", "available": 0.5}])
    found = breaches(assemble(case, Outcome([asset("sun", "renewable", power=[1] * 200)]), solver="paper"))
    assert found[MOST_LISTED:] == [f"asset 'sun': available: {200 - MOST_LISTED} more like these"]


def test_a_case_with_no_assets_verifies():
    case = Case(load=[1, 2], lost_load_cost=5, frequency={"nominal": 50, "max_rocof": 1})
    assert breaches(assemble(case, Outcome([], np.array([[1.0, 2.0]])), solver="paper")) == []
