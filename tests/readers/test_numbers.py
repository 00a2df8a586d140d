import pytest
from saved_files import workbook


def case_text(keys=""):
    return f"profiles: {{file: a.csv, {keys}}}\nload: load"


def table(cells, separator=";", beside=None):
    quoted = [f'"{cell}"' for cell in cells]
    rows = zip(["load", *quoted], ["other", *(beside or ["x"] * len(cells))], strict=True)
    return "\n".join(separator.join(row) for row in rows)


def load(folder, text, keys=""):
    return list(folder.read(case_text(keys), a_csv=text).profiles.columns["load"])


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,234", "12,5"], [1.234, 12.5]),
        (["1,234", "12.5"], [1234, 12.5]),
        (["1,234", "0,125"], [1.234, 0.125]),
        (["1.234", "1.234.567"], [1234, 1234567]),
        (["1.234", "1234.567"], [1.234, 1234.567]),
        (["1,234", "1 234,567"], [1.234, 1234.567]),
        (["1,234", "1,234E+03"], [1.234, 1234]),
        (["12,34,567.5", "1e3", ".5", "+2", "5."], [1234567.5, 1000, 0.5, 2, 5]),
        (["１２．５", "92%", "7.1 %"], [12.5, 0.92, 0.071]),
    ],
)
def test_the_column_shows_its_decimal_mark(folder, cells, values):
    assert load(folder, table(cells)) == values


def test_another_column_shows_the_decimal_mark(folder):
    assert load(folder, table(["1,234"], beside=["0,5"])) == [1.234]
    assert load(folder, table(["1,234"], beside=["0.5"])) == [1234]


@pytest.mark.parametrize(
    ("cell", "separator"), [("1,234", ";"), ("1,234", ","), ("1.234", ";"), ("1.234", "\t")]
)
def test_an_unclear_number_is_refused_with_the_key_that_settles_it(folder, cell, separator):
    text = table([cell, "987", cell], separator)
    small, large = ("comma", "point") if "," in cell else ("point", "comma")
    assert folder.problem(case_text(), a_csv=text) == (
        f"a.csv: row 2: column 'load': '{cell}' may be 1.234 or 1234, and no other cell shows the decimal "
        f"mark; for 1234, say profiles: {{file: a.csv, decimal: {large}}} (or {small})"
    )
    assert load(folder, text, f"decimal: {small}") == [1.234, 987, 1.234]
    assert load(folder, text, f"decimal: {large}") == [1234, 987, 1234]


def test_between_commas_a_point_is_decimal(folder):
    assert load(folder, table(["1.234"], ",")) == [1.234]


def test_two_decimal_marks_in_one_table_are_refused(folder):
    problem = folder.problem(case_text(), a_csv=table(["1.234", "12,5"], ","))
    assert "row 2: column 'load': '1.234' has a decimal point, but row 3: column 'load': '12,5' a" in problem


def test_a_number_against_the_stated_mark(folder):
    problem = folder.problem(case_text("decimal: comma"), a_csv=table(["12.5"]))
    assert (
        problem == "a.csv: row 2: column 'load': should be a finite number with a decimal comma, not '12.5'"
    )


def test_a_lone_column_keeps_its_decimal_commas(folder):
    assert load(folder, "Load, January\nload\n20,5\n21\n") == [20.5, 21]


def test_unquoted_decimal_commas_between_commas_are_refused(folder):
    problem = folder.problem(case_text(), a_csv="hour,load\n0,20\n1,20,5\n")
    assert problem == "a.csv: row 3: has 3 cells, and the header 2; a number with a comma needs quotes"


@pytest.mark.parametrize(
    "cell", ["NaN", "inf", "1e999", "n/a", "#DIV/0!", "-", "5 MW", "10²", "1_0", "TRUE", "1,2,3"]
)
def test_what_is_no_number(folder, cell):
    problem = folder.problem(case_text(), a_csv=table(["4", cell]))
    assert problem == f"a.csv: row 3: column 'load': should be a finite number, not {cell!r}"


def _sheet(folder, name, rows, formats):
    book = workbook(rows)
    for place, number_format in formats.items():
        book.active[place].number_format = number_format
    book.save(folder.path / name)


@pytest.mark.parametrize("header", ["soc_min (%)", "soc_min"])
@pytest.mark.parametrize(("stored", "shown"), [(0.2, "0%"), (0.2, "0.0 %;[Red]-0.0 %"), (20, '0" %"')])
def test_a_cell_that_shows_per_cent_is_that_share(folder, header, stored, shown):
    _sheet(folder, "a.xlsx", [["name", "power", "energy", header], ["b", 1, 2, stored]], {"D2": shown})
    assert folder.read("load: [1]\nbatteries: a.xlsx").batteries[0].soc_min == 0.2


def test_a_series_in_per_cent_is_divided_once_in_every_cell(folder):
    _sheet(folder, "a.xlsx", [["cf (%)"], [0.2], [30]], {"A2": "0%"})
    case = folder.read("profiles: a.xlsx\nload: {column: cf, scale: 10}")
    assert case.by_period(case.load).tolist() == [2, 3]
