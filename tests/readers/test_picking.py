"""`where` and `columns`, on each kind of table."""

from datetime import datetime
from pathlib import Path

import pytest
from typer.testing import CliRunner

import isles_milp as im
from isles_milp.cli.app import app
from isles_milp.readers.case_writer import write_case

# Some columns of four rows of gen.csv in RTS-GMLC (github.com/GridMod/RTS-GMLC), and a made-up PV plant.
GEN = """\
GEN UID,Bus ID,Unit Type,Fuel,PMax MW,PMin MW,Min Up Time Hr,Ramp Rate MW/Min,VOM,Fuel Sulfur Content %
101_CT_1,101,CT,Oil,20,8,1,3,0,0.2
101_STEAM_3,101,STEAM,Coal,76,30,8,2,0,Unit-specific
101_PV_1,101,PV,Solar,25,0,0,NA,0,0
107_CC_1,107,CC,NG,355,170,8,4.14,0,0
113_CT_1,113,CT,NG,55,22,2.2,3.7,0,0
"""
KEYS = (
    "columns: {name: GEN UID, p_max: PMax MW, p_min: PMin MW, min_up: Min Up Time Hr, linear_cost: VOM, "
    "ramp_up: Ramp Rate MW/Min, ramp_down: Ramp Rate MW/Min}"
)
LONG = "Meter,Read Value,Read Type,Read Date and End Time\n" + "".join(
    f"{meter},{base + 1000 * hour},{kind} (kW),15-01-2026 {hour}:00\n"
    for hour in (12, 11, 10)
    for meter, kind, base in [("01", "Import", 0), ("01", "Export", -9000), ("1", "Import", 500)]
)
IMPORT = "where: {Meter: 01, Read Type: Import (kW)}"


def fleet(keys):
    return f"load: [100]\nthermal: {{file: a.csv, {keys}}}"


def test_the_thermal_rows_of_an_export(folder):
    case = folder.read(fleet(f"where: {{Fuel: [Oil, coal, NG]}}, {KEYS}"), a_csv=GEN)
    assert [(u.name, u.p_min, u.p_max, u.min_up, u.ramp_up, u.ramp_down) for u in case.thermal] == [
        ("101_CT_1", 8, 20, 1, 180, 180),
        ("101_STEAM_3", 30, 76, 8, 120, 120),
        ("107_CC_1", 170, 355, 8, 248.4, 248.4),
        ("113_CT_1", 22, 55, 2.2, 222, 222),
    ]


@pytest.mark.parametrize(
    ("header", "key", "cell", "value"),
    [
        ("Lowest (kW)", "p_min", 500, 0.5),
        ("Lowest kW", "p_min", 500, 0.5),
        ("Shortest run (min)", "min_up", 90, 1.5),
        ("Min Up Time Min", "min_up", 90, 1.5),
        ("Min Up Time Days", "min_up", 2, 48),
        ("P Min", "p_min", 5, 5),
        ("Ramp kW/min", "ramp_up", 10, 0.6),
        ("Variable cost $/kWh", "linear_cost", 0.2, 200),
    ],
)
def test_a_named_column_keeps_its_unit(folder, header, key, cell, value):
    keys = f"columns: {{name: id, p_max: size, no_load_cost: size, {key}: {header}}}"
    (unit,) = folder.read(fleet(keys), a_csv=f"id,size,{header}\ng,200,{cell}\n").thermal
    assert getattr(unit, key) == pytest.approx(value)


@pytest.mark.parametrize("name", ["p_max", "Size"])
def test_units_go_by_the_key_or_the_header(folder, name):
    keys = f"columns: {{name: id, p_max: Size, linear_cost: c}}, units: {{{name}: kW}}"
    assert folder.read(fleet(keys), a_csv="id,Size,c\ng,200000,5\n").thermal[0].p_max == 200


@pytest.mark.parametrize(
    ("where", "names"),
    [
        ("{Land: NO}", ["a"]),
        ("{Land: ''}", ["c"]),
        ("{Land: [SE, null]}", ["b", "c"]),
        ("{p_max: 200}", ["b", "c"]),
        ("{p_max: 200, Land: [NO, SE]}", ["b"]),
    ],
)
@pytest.mark.parametrize("file", ["a_csv", "a_xlsx"])
def test_which_rows_are_picked(folder, where, names, file):
    rows = [
        ["name", "p_max", "linear_cost", "Land"],
        ["a", 150, 1, "NO"],
        ["b", 200.0, 1, "SE"],
        ["c", 200, 1, ""],
    ]
    table = rows if file == "a_xlsx" else "".join(",".join(map(str, row)) + "\n" for row in rows)
    keys = f"where: {where}" + ", ignore: [Land]" * ("Land" not in where)
    case = folder.read(fleet(keys).replace("a.csv", file.replace("_", ".")), **{file: table})
    assert [unit.name for unit in case.thermal] == names


@pytest.mark.parametrize(
    ("keys", "fault"),
    [
        (f"where: {{Fuel: [Oil, Caol]}}, {KEYS}", "no row has 'Caol' in column 'Fuel', only 'Oil', 'Coal'"),
        (f"where: {{Fuel: Oil, Bus ID: 107}}, {KEYS}", "no row has them all"),
        (f"where: {{Fule: Oil}}, {KEYS}", "where: a.csv: has no column 'Fule'"),
        (f"where: {{Fuel: []}}, {KEYS}", "where: Fuel"),
        (f"where: {{Fuel: Solar}}, {KEYS}", "a.csv: row 4: thermal '101_PV_1': ramp_up"),
        ("columns: {name: GEN UID, p_max: Max}", "columns: a.csv: has no column 'Max'"),
        ("columns: {name: GEN UID, p_max: PMax MW, p_mim: PMin MW}", "'p_min'"),
        ("columns: {name: GEN UID}", "p_max"),
    ],
)
def test_a_slip_in_either_key_is_named(folder, keys, fault):
    assert fault in folder.problems(fleet(keys), a_csv=GEN)[0]


def test_buses_lines_and_events(folder):
    case = folder.read(
        """
        load: [1, 1]
        thermal: [{name: g, p_max: 3, linear_cost: 1, bus: 1}]
        network:
          buses: {file: b.csv, where: {Area: 1}, columns: {bus: Bus ID, load_share: Share}}
          lines: {file: l.csv, where: {Area: 1},
                  columns: {from_bus: From, to_bus: To, reactance: X, rating: Cont}}
        events: {file: e.csv, where: {State: approved},
                 columns: {asset: Plant, from: Out, derated_to: Left (kW)}}
        """,
        b_csv="Bus ID,Area,Share\n1,1,0.25\n2,1,0.75\n3,2,1\n",
        l_csv="UID,From,To,X,Cont,Area\nA,1,2,0.1,9,1\nB,2,3,0.1,9,2\n",
        e_csv="Plant,Out,Left (kW),State\ng,1,2000,approved\ng,0,0,withdrawn\n",
    )
    assert [(bus.bus, bus.load_share) for bus in case.network.buses] == [("1", 0.25), ("2", 0.75)]
    assert [(line.to_bus, line.rating) for line in case.network.lines] == [("2", 9)]
    assert [event.derated_to for event in case.events] == [2]


def test_two_series_of_a_long_table_and_the_case_written_back(folder):
    case = folder.read(
        f"""
        profiles:
          - {{file: a.csv, {IMPORT}, columns: {{load: Read Value}}}}
          - {{file: a.csv, where: {{Read Type: Export (kW)}}, columns: {{pv: Read Value}}}}
        load: load
        renewables: [{{name: pv, available: pv}}]
        """,
        a_csv=LONG,
    )
    assert case.profiles.columns == {"load": (10, 11, 12), "pv": (1, 2, 3)}
    assert case.time[0] == datetime(2026, 1, 15, 9)
    assert im.read_case(write_case(case, folder.path / "again")[0]) == case


def test_the_example_in_the_manual(folder):
    manual = (Path(__file__).parents[2] / "docs/tables.md").read_text(encoding="utf-8")
    example = manual.partition("### Picking rows")[2].split("```")[1].removeprefix("yaml")
    meter = LONG.replace(" (kW)", "").replace("Value", "Value (kW)")
    meter = "".join(line for line in meter.splitlines(True) if not line.startswith("1,"))
    case = folder.read(example, gen_csv=GEN + "made_up,1,ST,Nuclear,400,300,24,20,0,0\n", meter_csv=meter)
    assert (len(case.thermal), case.profiles.columns) == (5, {"load": (10, 11, 12), "pv": (1, 2, 3)})


def test_a_long_table_is_refused_with_a_line_that_reads_it(folder):
    fault = folder.problem("profiles: a.csv\nload: Read Value", a_csv=LONG)
    case = folder.read(fault.partition("pick one, as in ")[2] + "\nload: Read Value")
    assert case.profiles.columns["Read Value"] == (10.5, 11.5, 12.5)


def test_a_series_that_is_a_label_of_a_long_table(folder):
    rows = "".join(f"2026-01-15 0{hour}:00,{name},4\n" for name in ("load", "pv") for hour in (2, 3))
    fault = folder.problems("profiles: a.csv\nload: load", a_csv="time,variable,value\n" + rows)[0]
    assert "where: {variable: load}" in fault


@pytest.mark.parametrize(
    ("columns", "first"),
    [("time: Valid End", 4), ("time: Issued", 1), ("time: ts", 7), ("date: D, hour: H", 10)],
)
def test_columns_chooses_among_times(folder, columns, first):
    midnight = 1768435200
    rows = "".join(
        f"2026-01-15 0{1 + h}:00,2026-01-15 0{5 + h}:00,{midnight + 3600 * (7 + h)},2026-01-15,{10 + h},5,6\n"
        for h in range(3)
    )
    keys = f"profiles: {{file: a.csv, columns: {{load: 1, {columns}}}}}\nload: load"
    case = folder.read(keys, a_csv="Issued,Valid End,ts,D,H,1,load\n" + rows)
    assert (case.time[0].hour, case.profiles.columns) == (first, {"load": (5, 5, 5)})


def test_scenarios(folder):
    rows = "".join(
        f"{s},0.5,{site},{x}\n" for site in "AB" for s, x in [("lo", 1), ("hi", 2 + (site == "B"))]
    )
    keys = "scenarios: {file: a.csv, where: {site: B}, columns: {scenario: member, load: MW}}\nload: load"
    case = folder.read(keys, a_csv="member,probability,site,MW\n" + rows)
    assert (case.scenarios.names, case.scenarios.columns) == (("lo", "hi"), {"load": ((1,), (3,))})


def test_rows_that_are_all_called_total(folder):
    rows = "".join(f"{zone},{x}\n" for x in (1, 2) for zone in ("North", "Total"))
    case = folder.read(
        "profiles: {file: a.csv, where: {zone: Total}}\nload: load", a_csv="zone,load\n" + rows
    )
    assert case.profiles.columns == {"load": (1, 2)}


def test_a_day_a_row(folder):
    rows = "".join(f"{kind},2026-01-15" + f",{x}" * 24 + "\n" for kind, x in [("CL", 1), ("GC", 2)])
    table = "Category,Date," + ",".join(map(str, range(1, 25))) + "\n" + rows
    case = folder.read("profiles: {file: a.csv, where: {Category: GC}}\nload: a", a_csv=table)
    assert case.profiles.columns == {"a": (2,) * 24}


OPERATED = """
profiles: {time: [2026-01-15 09:00, 2026-01-15 10:00, 2026-01-15 11:00], load: [9, 9, 9]}
load: load
lost_load_cost: 1000
thermal: [{name: g, p_max: 20, linear_cost: 1}]
"""


def test_the_keys_in_python(folder):
    planned = folder.read(OPERATED, a_csv=LONG)
    where = {"Meter": 1, "Read Type": ["Import (kW)"]}
    table = {"file": folder.path / "a.csv", "where": where, "columns": {"load": "Read Value"}}
    assert im.read_case({"profiles": table, "load": "load"}).profiles.columns == {"load": (10.5, 11.5, 12.5)}
    assert list(im.solve(planned, window=3, actuals=table).system.load) == [10.5, 11.5, 12.5]
    with pytest.raises(im.CaseError, match="actuals: were: unknown key"):
        im.solve(planned, window=3, actuals={"file": "a.csv", "were": where})


def test_the_keys_of_actuals_in_the_command(folder, monkeypatch):
    folder.write(OPERATED, a_csv=LONG)
    monkeypatch.chdir(folder.path)
    table = f"{{file: a.csv, {IMPORT}, columns: {{load: Read Value}}}}"
    run = CliRunner().invoke(app, ["solve", "case.yaml", "--window", "3", "--actuals", table, "--out", "out"])
    assert run.exit_code == 0, run.output
    assert list(im.read_result("out").system.load) == [10, 11, 12]


def test_rows_that_nearly_fit_are_told(folder):
    table = "name,p_max,linear_cost,Type\na,1,1,Fuel oil\nb,1,1,ＦＵＥＬ oil\nc,1,1,fuel-oil.\nd,1,1,Gas\n"
    text = "load: [1]\nthermal: {file: a.csv, where: {Type: Fuel oil}}"
    case, (doubt,) = folder.read_with_warnings(text, a_csv=table)
    assert [unit.name for unit in case.thermal] == ["a", "b"]
    assert "leaves out the rows with 'fuel-oil.'" in doubt
