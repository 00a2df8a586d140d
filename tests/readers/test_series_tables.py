import pytest
from saved_files import workbook

PROFILES = "profiles: a.csv\nload: load\n"
SCENARIOS = "scenarios: a.csv\nload: load\n"
WIND = "renewables: [{name: w, available: wind}]\n"


def test_only_the_used_columns_have_to_be_numbers(folder):
    case = folder.read(PROFILES, a_csv="hour,load,celsius,spare\n0,5,-2,n/a\n1,6,-3,4\n")
    assert case.profiles.columns == {"hour": (0, 1), "load": (5, 6), "celsius": (-2, -3)}


def test_faults_of_every_column_come_at_once(folder):
    assert folder.problems(PROFILES + WIND, a_csv="hour,load,wind\n0,,1\n1,-6,x\n") == [
        "a.csv: row 2: column 'load': is empty, and should be a number",
        "a.csv: row 3: column 'load': should not be negative, but is -6",
        "a.csv: row 3: column 'wind': should be a finite number, not 'x'",
    ]


def test_a_fault_in_every_row_is_cut_short(folder):
    problems = folder.problems(PROFILES, a_csv="load\n" + "x\n" * 100)
    assert problems[5:] == ["a.csv: column 'load': and 95 more like these"]


def test_an_empty_row_where_nothing_shows_whether_it_is_a_period(folder):
    assert folder.problem(PROFILES, a_csv="load\n5\n\n6\n").startswith("a.csv: row 3: is empty")
    _, (doubt,) = folder.read_with_warnings(PROFILES + WIND, a_csv="load,wind\n5,1\n,\n6,1\n")
    assert doubt.startswith("a.csv: row 3: is empty and is skipped")


def test_a_row_of_totals_is_no_period(folder):
    case, doubts = folder.read_with_warnings(PROFILES, a_csv="hour,load\n0,5\n1,6\nTotal,11\n")
    assert (case.periods, doubts) == (2, ["a.csv: row 4: is taken for a row of totals, and is not read"])
    for label in ("", "Peak"):
        problem = folder.problem(PROFILES, a_csv=f"hour,load\n0,5\n1,6\n{label},6\n")
        assert problem == "a.csv: row 4: column 'hour': should be a number, as above; is this row a period?"


def test_the_exact_header_wins_and_two_alike_are_refused(folder):
    assert folder.read(PROFILES, a_csv="Load,load\n1,2\n").by_period("load").tolist() == [2]
    assert "columns 1 and 2 are each headed 'load'" in folder.problem(PROFILES, a_csv="load,load\n1,2\n")


def test_a_header_given_again_does_not_hide_the_rows_above_it(folder):
    assert "row 3: column 'load'" in folder.problems(PROFILES, a_csv="hour,load\n0,5\nhour,load\n1,6\n")[0]


def test_an_open_quote_does_not_swallow_rows(folder):
    problem = folder.problem(PROFILES, a_csv='load,note\n5,ok\n6,"12 inch\n7,ok\n')
    assert problem.startswith("a.csv: row 3: a quoted cell does not end")


def test_availability_may_be_true_or_false(folder):
    unit = "thermal: [{name: g, p_max: 9, available: up}]"
    case = folder.read(PROFILES + unit, a_csv="load,up\n5,TRUE\n5,falsch\n5,1\n")
    assert case.by_period("up").tolist() == [1, 0, 1]
    assert folder.problem(PROFILES + unit, a_csv="load,up\n5,0.5\n").endswith("should be 0 or 1, not 0.5")


def test_scenarios_may_be_sorted_by_period(folder):
    rows = "scenario,probability,time,load\n" + "".join(
        f"{name},{share},2026-01-15 0{t}:00,{t + k}\n"
        for t in (0, 1)
        for k, (name, share) in enumerate([("01", "25%"), ("1", "75%")])
    )
    table = folder.read(SCENARIOS, a_csv=rows).scenarios
    assert (table.names, table.probabilities) == (("01", "1"), (0.25, 0.75))
    assert table.columns == {"load": ((0, 1), (1, 2))}


@pytest.mark.parametrize(
    ("rows", "problems"),
    [
        ("a,0.5,1\nb,0.4,1", ["a.csv: probabilities sum to 0.9, not 1 (scenario 'a' 0.5, 'b' 0.4)"]),
        ("a,.5,1\na,.5,1\nb,.5,1", ["a.csv: row 4: scenario 'b' has 1 periods, and 'a' has 2"]),
        ("a,.5,1\nb,.5,", ["a.csv: row 3: column 'load': is empty, and should be a number (scenario 'b')"]),
        ("a,1,1\nb,0,1", ["a.csv: row 3: column 'probability': should be above 0 (scenario 'b')"]),
        ("a,1,1\n,1,1", ["a.csv: row 3: column 'scenario': is empty, and should name a scenario"]),
        (
            "a,1,1\na,0.5,1",
            ["a.csv: row 3: column 'probability': scenario 'a' has 0.5 here, and 1 in its first row"],
        ),
        (
            "a,.5,1\na,.5,1\nb,.25,1",
            [
                "a.csv: row 4: scenario 'b' has 1 periods, and 'a' has 2",
                "a.csv: probabilities sum to 0.75, not 1 (scenario 'a' 0.5, 'b' 0.25)",
            ],
        ),
    ],
)
def test_faults_of_scenarios_name_the_file_and_the_scenario(folder, rows, problems):
    assert folder.problems(SCENARIOS, a_csv="scenario,probability,load\n" + rows) == problems


def test_missing_columns_of_scenarios(folder):
    assert folder.problems(SCENARIOS + WIND, a_csv="scenario,load,wnd\ncalm,5,1\n") == [
        f"{key}a.csv: has no column {name!r} for scenario 'calm' or any other, "
        f"only 'scenario', 'load', 'wnd'{hint}"
        for key, name, hint in (
            ("case.yaml: line 3: renewables 'w': available: ", "wind", "; did you mean 'wnd'?"),
            ("", "probability", ""),
        )
    ]


def test_scenarios_on_different_days(folder):
    rows = "scenario,probability,time,load\na,.5,2026-01-15 0:00,1\nb,.5,2026-01-16 0:00,1\n"
    assert folder.problem(SCENARIOS, a_csv=rows) == "a.csv: scenario 'b' has other timestamps than 'a'"


def test_a_column_in_both_tables(folder):
    files = {"a_csv": "scenario,probability,load\na,1,5\n", "b_csv": "load\n5\n"}
    assert "is in both profiles and scenarios" in folder.problem(SCENARIOS + "profiles: b.csv", **files)


def test_the_sheet_key_settles_two_likely_sheets(folder):
    book = {"winter": [["load"], [1]], "summer": [["load"], [2]]}
    assert "any of the sheets 'winter', 'summer'" in folder.problem(
        "profiles: a.xlsx\nload: load", a_xlsx=book
    )
    assert folder.read("profiles: {file: a.xlsx, sheet: Summer}\nload: load").by_period("load").tolist() == [
        2
    ]
    assert "has no sheet 'fall'" in folder.problem("profiles: {file: a.xlsx, sheet: fall}\nload: load")


def test_a_formula_that_was_never_computed_is_no_empty_cell(folder):
    rows = [["name", "p_max", "ramp_up"], ["g", 4, "=B2/2"]]
    assert "a formula that was never computed" in folder.problem("load: [1]\nthermal: a.xlsx", a_xlsx=rows)


def test_what_is_no_workbook(folder):
    case = "profiles: a.xlsx\nload: load"
    workbook([["load"], [1]]).save(folder.path / "a.xlsx")
    assert "is a damaged workbook" in folder.problem(case, a_xlsx=(folder.path / "a.xlsx").read_bytes()[:900])
    assert "is an xls workbook or has a password" in folder.problem(case, a_xlsx=b"\xd0\xcf\x11\xe0" * 9)
