"""Every kind of table, in every form that people save it in, gives the case that its plain CSV gives."""

import csv
import io
import unicodedata

import pytest

TABLES = {
    "profiles": [["time", "load", "sol"], ["2026-01-15 00:00", 1200.5, 0], ["2026-01-15 00:30", 1350, 12.25]],
    "scenarios": [
        ["scenario", "probability", "wind"],
        *(["São", 0.25, wind] for wind in (1000, 2.5)),
        *(["calm day", 0.75, wind] for wind in (1000, 0)),
    ],
    "thermal": [
        ["name", "p_min", "p_max", "startup_cost", "must_run", "bus"],
        ["São João", 1.5, 1400, 12345.5, True, 1],
        ["no", 0, 7.75, 0, False, 2],
    ],
    "renewables": [["name", "available", "minimum", "bus"], ["pv", "sol", 0, 1], ["w", "wind", 0, 2]],
    "batteries": [["name", "power", "energy", "bus"], ["01", 1000, 2500.5, 2]],
    "pumped_hydro": [
        [
            "name",
            "turbine_max",
            "pump_max",
            "upper_max",
            "lower_max",
            "upper_initial",
            "lower_initial",
            "bus",
        ],
        ["lake", 2.5, 3, 1000, 1000, 500, 500, 1],
    ],
    "buses": [["bus", "load_share"], [1, 1500], [2, 0.5]],
    "lines": [["from_bus", "to_bus", "reactance", "rating"], [1, 2, 0.125, 1200]],
}


def case_text(suffix):
    grid = ("buses", "lines")
    keys = [f"{key}: {key}.{suffix}" for key in TABLES if key not in grid]
    return "\n".join(["load: load", *keys, "network:", *(f"  {key}: {key}.{suffix}" for key in grid)])


def text(rows, separator=",", number=str, **style):
    out = io.StringIO()
    cells = [[number(c) if type(c) in (int, float) else c for c in row] for row in rows]
    csv.writer(out, delimiter=separator, **{"lineterminator": "\n"} | style).writerows(cells)
    return out.getvalue()


def grouped(thousands, decimal):
    return lambda x: f"{x:,}".translate({ord(","): thousands, ord("."): decimal})


def headed(rows, change):
    return [[change(cell) for cell in rows[0]], *rows[1:]]


LAYOUTS = {
    "title": lambda rows: [["Load and fleet, 2026"], [], *rows],
    "export details": lambda rows: [["# Source", "SCADA"], ["Name", "Kinmen"], *rows],
    "group names": lambda rows: [["Details", "Values"], *rows],
    "empty rows": lambda rows: [[], rows[0], [], rows[1], [""] * len(rows[0]), *rows[2:], [], ["", ""]],
    "empty columns": lambda rows: [["", row[0], "", *row[1:], ""] for row in rows],
    "capitals": lambda rows: headed(rows, str.upper),
    "words": lambda rows: headed(rows, lambda cell: f" {cell.replace('_', ' ').title()} "),
    "units in the header": lambda rows: headed(
        rows, lambda cell: f"{cell} (MW)" if cell in ("p_max", "pump_max") else cell
    ),
    "row of units": lambda rows: [rows[0], ["", "[MW]"], *rows[1:]],
    "columns reversed": lambda rows: [row[::-1] for row in rows],
    "notes": lambda rows: [
        [*row, "Remarks" if k == 0 else "at 14:00" * (k == 1)] for k, row in enumerate(rows)
    ],
}
TEXTS = {
    "utf-8 with a mark": lambda rows: text(rows).encode("utf-8-sig"),
    "utf-16": lambda rows: text(rows, "\t", lineterminator="\r\n").encode("utf-16"),
    "utf-16 big-endian": lambda rows: ("\ufeff" + text(rows)).encode("utf-16-be"),
    "utf-16 with no mark": lambda rows: text(rows).encode("utf-16-le"),
    "utf-32": lambda rows: text(rows).encode("utf-32"),
    "decomposed accents": lambda rows: unicodedata.normalize("NFD", text(rows)),
    "old Mac lines": lambda rows: text(rows, lineterminator="\r"),
    "semicolons": lambda rows: text(rows, ";"),
    "tabs": lambda rows: text(rows, "\t"),
    "declared separator": lambda rows: "sep=;\r\n" + text(rows, ";"),
    "all quoted": lambda rows: text(rows, quoting=csv.QUOTE_ALL),
    "padded": lambda rows: text(rows).replace(",", " , "),
    "decimal commas": lambda rows: text(rows, ";", grouped("", ",")),
    "quoted decimal commas": lambda rows: text(rows, ",", grouped("", ",")),
    "thousands commas": lambda rows: text(rows, ",", grouped(",", ".")),
    "thousands points": lambda rows: text(rows, ";", grouped(".", ",")),
    "thousands spaces": lambda rows: text(rows, "\t", grouped("\u202f", ",")),
    "thousands apostrophes": lambda rows: text(rows, ";", grouped("'", ".")),
    "whole numbers as floats": lambda rows: text(rows, number=lambda x: str(float(x))),
}


def saved(folder, form, suffix="csv"):
    files = {f"{key}_{suffix}": form(rows) for key, rows in TABLES.items()}
    return folder.read_with_warnings(case_text(suffix), **files)


@pytest.fixture
def plain(folder):
    case, doubts = saved(folder, text)
    assert not doubts
    return case


def test_the_plain_form_holds_what_was_typed(plain):
    assert (plain.dt, plain.by_period(plain.load).tolist()) == (0.5, [1200.5, 1350])
    assert (plain.scenarios.names, plain.scenarios.probabilities) == (("São", "calm day"), (0.25, 0.75))
    assert plain.by_scenario("wind").tolist() == [[1000, 2.5], [1000, 0]]
    assert [asset.name for asset in plain.assets] == ["São João", "no", "pv", "w", "01", "lake"]
    first = plain.thermal[0]
    assert (first.p_min, first.startup_cost, first.must_run, first.bus) == (1.5, ((0, 12345.5),), True, "1")
    assert (plain.network.buses[0].load_share, plain.network.lines[0].reactance) == (1500, 0.125)


@pytest.mark.parametrize("form", TEXTS)
def test_forms_of_text(folder, plain, form):
    assert saved(folder, TEXTS[form]) == (plain, [])


@pytest.mark.parametrize("separator", ",;")
@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_of_csv(folder, plain, layout, separator):
    assert saved(folder, lambda rows: text(LAYOUTS[layout](rows), separator)) == (plain, [])


def test_layouts_of_a_workbook(folder, plain):
    def untidy(rows):
        for layout in ("notes", "words", "row of units", "empty rows", "title"):
            rows = LAYOUTS[layout](rows)
        return [["", *row] for row in rows]

    assert saved(folder, list, "xlsx") == (plain, [])
    assert saved(folder, untidy, "xlsx") == (plain, [])


def test_one_workbook_with_a_sheet_for_each_table(folder, plain):
    case = case_text("xlsx")
    for key in TABLES:
        case = case.replace(f"{key}.xlsx", "all.xlsx")
    sheets = {"Read me": [["Our island"]]} | {f"Sheet{k}": rows for k, rows in enumerate(TABLES.values())}
    assert folder.read(case, all_xlsx=sheets) == plain


def test_a_code_page_is_read_and_its_guess_is_told(folder, plain):
    case, doubts = saved(folder, lambda rows: text(rows, ";").encode("cp1252"))
    assert case == plain
    assert doubts[0] == (
        "thermal.csv: is not UTF-8, and is read as cp1252, which gives 'São João'; "
        "confirm or change that with thermal: {file: thermal.csv, encoding: cp1252}"
    )
