import pytest

from isles_milp.errors import CaseError
from isles_milp.readers.case_file import read_case

PLAIN = "name: São\nload: [500, 600]\nthermal:\n- name: g\n  p_max: 1000\n  must_run: true\n"
PLAIN += "reserve:\n  up:\n    fixed: 1\n"


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.encode("utf-8-sig"),
        PLAIN.replace("\n", "\r\n").encode("utf-16"),
        PLAIN.replace("  ", "\t"),
        PLAIN.replace("  p_max", "\tp_max"),
        PLAIN.replace(": ", ":\t"),
        PLAIN.replace(": 1000", ":\xa01000"),
        PLAIN.replace("1000", "1e3"),
        PLAIN.replace("1000", "1_000"),
        PLAIN.replace("1000", "01000"),
        PLAIN.replace("1000", "'1000'"),
        PLAIN.replace("true", "Yes"),
        PLAIN.replace("ã", "a\u0303"),
        f"---\n{PLAIN}batteries:\n...\n",
    ],
)
def test_forms_of_yaml(folder, text):
    assert folder.read(text) == folder.read(PLAIN)


@pytest.mark.parametrize("name", ["no", "on", "01", "010", "1.10", "1e3", "1:30", "2026-01-15", "0x1F"])
def test_a_name_stays_as_typed(folder, name):
    assert folder.read(f"load: [1]\nthermal: [{{name: {name}, p_max: 2}}]").thermal[0].name == name


def test_words_that_yaml_takes_for_false(folder):
    hydro = "turbine_max: 1, pump_max: 1, upper_max: 2, lower_max: 2, upper_initial: 1, lower_initial: 1"
    case = folder.read(
        f"load: [1]\npumped_hydro: [{{name: h, {hydro}, initial_mode: off}}]\n"
        "thermal: [{name: g, p_max: 2, emissions: {NO: [[0, 0], [2, 1]]}}]"
    )
    assert (case.pumped_hydro[0].initial_mode, list(case.thermal[0].emissions)) == ("off", ["NO"])


def test_one_unit_may_inherit_from_another(folder):
    case = folder.read(
        "load: [1]\nthermal:\n- &a {name: a, p_max: 2, min_up: 3}\n- {p_max: 4, <<: *a, name: b}"
    )
    assert [(unit.name, unit.p_max, unit.min_up) for unit in case.thermal] == [("a", 2, 3), ("b", 4, 3)]


def test_tables_may_be_inline(folder):
    case = folder.read("load: a\nprofiles:\n  time: [2026-01-15 00:00, 2026-01-15 00:15]\n  a: [1, 2]")
    assert (case.dt, case.by_period("a").tolist()) == (0.25, [1, 2])


def test_faults_come_all_at_once_with_their_lines(folder):
    text = """\
load: [5, 6]
lost_load_costs: 500
thermal:
- name: g1
  p_max: 4
  p_max: 5
  p_min: 7
  min_upp: 2
- {name: g2, p_max: .nan}
- {name: g3, p_max: 3, available: [1, 1, 1]}
batteries:
- {name: b, power: -1, energy: 4, charge_efficiency: 92}
reserve:
  up: {fixed: .inf}
"""
    assert folder.problems(text) == [
        "case.yaml: line 6: p_max: is given twice, first on line 5",
        "case.yaml: line 8: thermal 'g1': min_upp: unknown key; did you mean 'min_up'?",
        "case.yaml: line 7: thermal 'g1': p_min (7) is above p_max (4)",
        "case.yaml: line 9: thermal 'g2': p_max: should be a finite number, not nan",
        "case.yaml: line 12: batteries 'b': power: should be at least 0, not -1",
        "case.yaml: line 12: batteries 'b': charge_efficiency: should be at most 1, not 92; "
        "if that is 92%, write 0.92",
        "case.yaml: line 14: reserve: up: fixed: should be a finite number",
        "case.yaml: line 2: lost_load_costs: unknown key; did you mean 'lost_load_cost'? "
        "If it is a plug-in's section, load that with --plugin, or import it in Python",
        "case.yaml: line 10: thermal 'g3': available: has 3 periods, and load has 2",
    ]


def test_a_missing_table_hides_no_other_fault_and_causes_none(folder):
    assert folder.problems(
        "profiles: a.csv\nload: load\nthermal: [{name: g}]\nrisk: {weight: 1, level: 0}"
    ) == [
        "case.yaml: line 3: thermal 'g': p_max: is required",
        "a.csv: there is no such file",
        "case.yaml: line 4: risk: needs scenarios",
    ]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("load: [1\nname: a", "line 2: is not valid YAML"),
        ("load: [1]\nreserve:\n  up:\n\tfixed: 1", "line 4: a tab leaves the indentation unclear"),
        ("load: [1]\n---\nload: [2]", "line 3: a second document begins"),
        ("load: !!python/object/apply:print [1]", "line 1: the tag"),
        ("load: &a [*a]", "line 1: no &a is complete before *a"),
        (
            "load: [1]\ndump_cost: 1,5",
            "line 2: dump_cost: should be a number, not '1,5'; write it with a decimal",
        ),
        ("{load: [1], dump_cost: 1,5}", "line 1: 5: unknown key; if it is the end of a number"),
        ("load: [1, , 2]", "line 1: is not valid YAML"),
        ("load: [1, ~, 2]", "line 1: load: should be a number in period 1, not empty"),
        ("load: yes", "line 1: load: should be a number, a list"),
        (
            "load: [1]\nthermal: {name: g, p_max: 1}",
            "line 2: thermal: should be a list, each entry after a dash",
        ),
        ("load: [1]\nthermal: [g]", "line 2: thermal: entry 1 should be keys"),
        ("load: [1]\nthermal: [{name: g, p_max: 2, p_min: }]", "line 2: thermal 'g': p_min: has no value"),
        (
            "format: 2\nload: [1]\nnew_key: 1",
            "format: this is format 2, and this version reads up to 1; upgrade",
        ),
        ("name: a", "load: is required"),
        ("# nothing", "should hold the keys of a case"),
        ("\n", "is empty"),
    ],
)
def test_refusals(folder, text, fault):
    assert folder.problem(text).startswith(f"case.yaml: {fault}")


def test_decimal_commas_in_a_list_are_told(folder):
    _, (doubt,) = folder.read_with_warnings("load: [20,5, 21,3]")
    assert doubt.startswith("case.yaml: line 1: 20,5 is read as two numbers")
    assert folder.read("load: [20,5,21,3]").periods == 4


def test_what_is_no_case_file(folder):
    folder.write("load: [1]", a_csv="load\n1")
    for path, fault in ((folder.path, "the case file in it is"), (folder.path / "a.csv", "is a table")):
        with pytest.raises(CaseError, match=fault):
            read_case(path)
