"""The saved case of format 1 opens whole, and the docs and the schema say what the reader does."""

import re
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft202012Validator

from isles_milp import cases
from isles_milp.readers.case_file import read_case
from isles_milp.readers.case_writer import case_texts, write_case
from isles_milp.readers.schema import case_schema
from isles_milp.system import (
    Case,
)
from isles_milp.system.record import Record, records_within

pytestmark = pytest.mark.filterwarnings("error::isles_milp.errors.IslesWarning")
ROOT = Path(__file__).parents[2]
SAVED = Path(__file__).with_name("format_1") / "case.yaml"
# Keys that format 1 gained after its first release.
ADDITIONS = sorted(Path(__file__).with_name("additions").glob("*.yaml"))
RECORDS = {record for record in records_within(Case) if record.__module__.startswith("isles_milp.")}


def records(value):
    if isinstance(value, Record):
        yield value
        value = tuple(getattr(value, key) for key in type(value).model_fields)
    for inner in value if isinstance(value, tuple) else ():
        yield from records(inner)


def holds(value, typed):
    """Whether a case's value is what PyYAML alone finds in the file."""
    if isinstance(typed, dict):
        return all(holds(dict(value)[key], inner) for key, inner in typed.items())
    if isinstance(typed, list):
        return all(holds(*pair) for pair in zip(value, typed, strict=True))
    return value in (typed, str(typed))


@pytest.fixture(scope="module")
def saved():
    return read_case(SAVED)


def test_the_saved_cases_use_every_key(saved):
    used = {}
    for record in records((saved, *map(read_case, ADDITIONS))):
        used.setdefault(type(record), set()).update(record.model_fields_set - {*(record.model_extra or ())})
    assert used.keys() == RECORDS
    used[Case].add("horizon")  # which is spent in the making of a case
    assert used == {kind: set(kind.model_fields) for kind in used}


def test_the_saved_case_opens_whole(saved):
    typed = yaml.safe_load(SAVED.read_text(encoding="utf-8"))
    del typed["profiles"], typed["scenarios"], typed["renewables"], typed["network"]["lines"]
    assert holds(saved, typed)
    assert saved.profiles.columns == {"preço": (2.125, 2.25, 2.375)}
    assert saved.time[2].isoformat() == "2026-07-01T09:00:00+00:00"
    assert (saved.scenarios.names, saved.scenarios.probabilities) == (("calm", "breeze"), (0.25, 0.75))
    assert saved.scenarios.columns == {
        "load": ((9, 10, 11), (9, 10, 10.5)),
        "wind": ((1, 0.5, 0.5), (1, 2, 3)),
    }
    keys = "name available minimum curtailable cost curtailment_cost size tags bus"
    assert [tuple(getattr(plant, key) for key in keys.split()) for plant in saved.renewables] == [
        ("wind", "wind", 0.25, True, 0, 0, 1, (), "3"),
        ("pv", (0, 1.5, 2), 0, False, 0, 0, 1, (), "2"),
    ]
    assert [tuple(dict(line).values()) for line in saved.network.lines] == [
        ("1", "2", 0.1, 12, 2, "coast"),
        ("2", "3", 0.2, float("inf"), 1, "hill"),
        ("1", "3", 0.25, 9, 1, None),
    ]


@pytest.mark.parametrize("path", [SAVED, *ADDITIONS], ids=lambda path: path.stem)
def test_a_saved_case_survives_being_written(path, tmp_path):
    saved = read_case(path)
    write_case(saved, tmp_path)
    assert read_case(tmp_path / "case.yaml") == saved


def test_the_examples_in_the_docs_open(folder):
    def blocks(page, language):
        return re.findall(f"(?s)```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"))

    assert len(folder.read(blocks("case-format.md", "yaml")[0]).units) == 3
    profiles, scenarios, fleet, _ = blocks("tables.md", "csv")
    case = folder.read("profiles: a.csv\nload: load\nthermal: b.csv", a_csv=profiles, b_csv=fleet)
    assert (case.dt, case.thermal[0].startup_cost) == (0.5, ((0, 240), (8, 400)))
    assert len(folder.read("scenarios: a.csv\nload: solar", a_csv=scenarios).tree) == 3


@pytest.fixture(scope="module")
def schema():
    Draft202012Validator.check_schema(case_schema())
    return Draft202012Validator(case_schema())


def test_the_schema_accepts_real_files(schema, saved):
    picked = SAVED.parents[1] / "additions/picked.yaml"
    files = [SAVED, picked, ROOT / "isles_milp/readers/starter_files/case.yaml", *cases.FOLDER.glob("*.yaml")]
    for text in [case_texts(saved)["case.yaml"], *(file.read_text(encoding="utf-8") for file in files)]:
        schema.validate(yaml.safe_load(text))


@pytest.mark.parametrize(
    ("keys", "sound"),
    [
        ("thermal: [{name: 7, p_max: 2, startup_cost: 5, available: [true, false], must_run: 'yes'}]", True),
        ("profiles: {a: [1, 2]}\nbatteries:\nreserve:", True),
        ("scenarios: {names: [1], probabilities: [1], columns: {a: [[1, 2]]}}", True),
        ("profiles: [{a: [1, 2]}, {b: [1, 2]}]\nhorizon: {from: 1}", True),
        ("profiles: {a: [1, 2]}\nreserve: {up: {fixed: {column: a, scale: 2}}}", True),
        ("profiles: {a: [1, 2]}\nreserve: {up: {fixed: {column: a, times: 2}}}", False),
        ("horizon: {start: 1}", False),
        ("format: 2", False),
        ("thermal: {file: a.csv, where: {a: {b: 1}}}", False),
        ("colour: red", False),
        ("dump_cost: -1", False),
        ("thermal: [{name: g}]", False),
        ("thermal: [{name: g, p_max: 0}]", False),
        ("thermal: [{name: g, p_max: 2, count: 20000}]", False),
        ("thermal: [{name: g, p_max: 2, startup_cost: [1, 2]}]", False),
        ("thermal: {file: a.csv, time_zone: UTC}", False),
        ("batteries: [{name: b, power: 1, energy: 1, soc_max: 90}]", False),
        ("batteries: [{name: b, power: 1, energy: 1, physics: {model: lithium}}]", False),
        ("network: {file: a.m, enforce: n-2}", False),
        ("risk: {weight: 1, level: 1}", False),
        ("solve: {gap: 5}", False),
    ],
)
def test_the_schema_agrees_with_the_reader(schema, folder, keys, sound):
    text = f"load: [1, 2]\n{keys}"
    assert schema.is_valid(yaml.safe_load(text)) == sound
    assert folder.read(text) if sound else folder.problems(text)
