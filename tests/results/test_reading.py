"""What was saved comes back, also after a spreadsheet has had it."""

import csv
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from tabled import assemble
from worked_results import asset, breaches, day, tree

from isles_milp import Case, CaseError, read_result
from isles_milp.results.outcome import Outcome
from isles_milp.results.tables import TABLES
from isles_milp.verify.review import review

NAMES = [
    "=1+1",
    "'=x",
    "@a",
    "-b",
    "NA",
    "nan",
    "01",
    "1",
    "1.0",
    "TRUE",
    "a,b",
    'c"d',
    "e;f",
    "g\nh",
    "i\rj",
]
NAMES += [" k ", "k", " ", "#l", "São", "金門", "2030-01-01", "period"]


def with_names(names, scenarios=None):
    table = scenarios and {
        "names": scenarios,
        "probabilities": [1 / len(scenarios)] * len(scenarios),
        "columns": {"load": [[len(names) / 3] * 2] * len(scenarios)},
    }
    case = Case(
        scenarios=table,
        load="load" if scenarios else [len(names) / 3] * 2,
        renewables=[{"name": name, "available": 1} for name in names],
    )
    outcome = Outcome([asset(name, "renewable", power=[1 / 3] * 2) for name in names])
    return review(assemble(case, outcome, solver="paper"))


def assert_same_tables(one, other):
    for table in TABLES:
        if getattr(one, table) is None:
            assert getattr(other, table) is None
        else:
            pd.testing.assert_frame_equal(getattr(one, table), getattr(other, table), check_exact=True)


@pytest.mark.parametrize("make", [day, tree, lambda: with_names(NAMES, NAMES)])
def test_a_result_comes_back_as_it_was(tmp_path, make):
    saved = make()
    read = read_result(saved.save(tmp_path, report=False))
    assert (read.case, read.summary, read.verified) == (saved.case, saved.summary, True)
    assert_same_tables(read, saved)


def test_every_digit_comes_back(tmp_path):
    rng = np.random.default_rng(0)
    power = rng.normal(size=36) * 10.0 ** rng.integers(-20, 20, 36)
    saved = replace(day(), schedule=day().schedule.assign(power=power))
    assert_same_tables(read_result(saved.save(tmp_path, report=False)), saved)


def test_no_name_reaches_a_spreadsheet_as_a_formula(tmp_path):
    with_names(NAMES, NAMES).save(tmp_path, report=False)
    paths = list(tmp_path.glob("*.csv"))
    assert len(paths) > 1
    for path in paths:
        with path.open(newline="", encoding="utf-8") as file:
            assert not [cell for row in csv.reader(file) for cell in row if re.match(r"[=@+]|-\D", cell)]


def european(text):
    return text.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    ("respell", "encoding", "names"),
    [
        (str, "utf-8-sig", ["São", "01"]),
        (lambda text: text.replace("\n", "\r\n") + ",,,,,,,,\r\n", "cp1252", ["São", "NA"]),
        (european, "cp1252", ["São", "=x"]),
        (european, "cp1251", ["Ветер", "01"]),
        (str, "cp950", ["金門", "b"]),
        (lambda text: text.replace(",", "\t"), "utf-16", ["金門", " b "]),
        (lambda text: "My plan\n\n" + text.replace("power", "Power (MW)"), "utf-8", ["a", "b"]),
    ],
)
def test_a_table_that_a_spreadsheet_saved_again_is_read(tmp_path, respell, encoding, names):
    saved = with_names(names)
    path = saved.save(tmp_path, report=False) / "schedule.csv"
    path.write_bytes(respell(path.read_text(encoding="utf-8")).encode(encoding))
    read = read_result(tmp_path)
    assert_same_tables(read, saved)
    assert (read.verified, read.summary["edited"]) == (False, ["schedule.csv"])
    assert review(read).summary == saved.summary


def edited(folder, name, old, new):
    path = day().save(folder, report=False) / name
    assert old in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old, new, 1))
    return folder


def test_a_cell_that_is_no_number_is_left_for_the_verifier(tmp_path):
    assert breaches(read_result(edited(tmp_path, "schedule.csv", b"40.5", b"#REF!"))) == [
        "asset 'A', period 0: cell: cost in schedule.csv is '#REF!', not a finite number"
    ]


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("schedule.csv", b"5.0,1.0", b"5,0,1.0,1,2", "row 2: has 14 cells"),
        ("schedule.csv", b"kind", b"power", "more than one column is headed 'power'"),
        ("schedule.csv", b"period", b"step", "has no column 'period'"),
        ("schedule.csv", b"40.5", b'"40,5"', "a decimal comma; use one throughout$"),
        ("schedule.csv", b"wind", b"w\xefnd", "save it as UTF-8"),
        ("summary.json", b'"day"', b"day", "is not valid JSON"),
        ("summary.json", b'"day"', b'"d\xe4y"', "is not in UTF-8"),
        ("summary.json", b'"bound"', b'"objective"', "'objective' is repeated"),
        ("summary.json", b'"status"', b'"state"', "status: is missing"),
        ("summary.json", b'"format"', b'"form"', "no format number"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused_with_its_cause(tmp_path, name, old, new, message):
    with pytest.raises(CaseError, match=f"{name}.*{message}"):
        read_result(edited(tmp_path, name, old, new))


@pytest.mark.parametrize(
    "name", ["summary.json", "case.yaml", "case_scenarios.csv", "system.csv", "scenarios.csv"]
)
def test_a_missing_file_is_named(tmp_path, name):
    (tree().save(tmp_path, report=False) / name).unlink()
    with pytest.raises(CaseError, match=name):
        read_result(tmp_path)


# Saved by release 0.1.0. They are never written anew: every later release must open them as they are.
SAMPLES = Path(__file__).parent / "format_1"


@pytest.mark.parametrize(
    ("name", "objective", "rows"),
    [
        ("day", 432.5, {"schedule": 36, "system": 6}),
        ("tree", 165, {"schedule": 9, "system": 3, "scenarios": 27, "scenario_system": 9}),
        ("grid", 190, {"schedule": 9, "system": 3, "replay": 3, "outages": 3, "bus_prices": 6}),
    ],
)
def test_a_folder_of_format_1_opens_whole_and_verifies(name, objective, rows):
    result = read_result(SAMPLES / name)
    tables = {table: len(frame) for table in TABLES if (frame := getattr(result, table)) is not None}
    assert (result.verified, result.objective, tables) == (True, pytest.approx(objective), rows)
    assert breaches(result) == []


@pytest.mark.parametrize("name", ["day", "tree", "grid"])
def test_the_manual_names_every_file_column_and_key(name):
    manual = (Path(__file__).parents[2] / "docs" / "results.md").read_text(encoding="utf-8")
    result = review(read_result(SAMPLES / name))
    words = {*result.summary, *result.costs, *(path.name for path in (SAMPLES / name).iterdir())}
    words |= {column for table in TABLES if (frame := getattr(result, table)) is not None for column in frame}
    assert {word for word in words if f"`{word}`" not in manual} <= set(result.summary["unchecked"])
