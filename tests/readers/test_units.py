import pytest

import isles_milp as im
from isles_milp.readers.case_writer import write_case
from isles_milp.readers.series_files import read_series
from isles_milp.readers.source import SeriesSource
from isles_milp.readers.uses import Use
from isles_milp.scenarios.files import read_forecast

UNIT = "thermal: [{name: g, p_max: 9, linear_cost: 1, reserve_up_cost: '%s'}]\n"


def table(header, value=2000):
    return f"time,{header}\n2026-01-15 00:00,{value}\n2026-01-15 00:30,{value}\n"


@pytest.mark.parametrize(
    ("header", "name", "megawatts"),
    [
        ("pv_kW", "pv", 2),
        ("pv_kW", "pv_kW", 2),
        ("PV KW", "pv", 2),
        ("pvKW", "pv", 2),
        ("kW_pv", "pv", 2),
        ("PV in kW", "pv", 2),
        ("PV [kW AC]", "pv", 2),
        ("PV (kW)", "pv_kW", 2),
        ("pv （kW）", "pv", 2),
        ("pv_kW\n,-", "pv", 2),
        ("pv_W", "pv", 0.002),
        ("pv (GW)", "pv", 2e6),
        ("pv (kWh)", "pv", 4),
        ("pv (kWh/h)", "pv", 2),
        ("kWh", "kWh", 4),
        ("pv\n,kWh", "pv", 4),
        ("pv_500kW", "pv_500kW", 2000),
        ("gw_pump", "gw_pump", 2000),
        ("flow", "flow", 2000),
    ],
)
def test_a_series_is_converted_by_its_header(folder, header, name, megawatts):
    case = folder.read(f"profiles: a.csv\nload: {name}", a_csv=table(header))
    assert case.by_period(case.load).tolist() == [megawatts] * 2


def test_a_roof_that_faces_west_is_not_in_watts(folder):
    assert folder.read("profiles: a.csv\nload: pv_W", a_csv="pv_E,pv_W\n1,2\n").by_period("pv_W") == 2


def test_the_key_overrides_the_file_and_names_a_column(folder):
    text = "profiles: {file: a.csv, units: {%s: Wh}}\nload: pv"
    assert folder.read(text % "pv", a_csv=table("pv (kW)")).by_period("pv")[0] == 0.004
    assert "units: a.csv: has no column 'wind'" in folder.problem(text % "wind")


def test_energy_in_a_table_with_no_times_takes_the_step_of_the_case(folder):
    text = "scenarios: a.csv\nload: load\nstep_minutes: 15"
    assert folder.read(text, a_csv="scenario,probability,load_kWh\na,1,500\n").by_period("load") == 2


@pytest.mark.parametrize("header", ["price (EUR/MWh)", "price_per_kWh", "price_kWh", "rate_MWh"])
def test_a_price_per_mwh_or_in_unnamed_money_is_not_converted(folder, header):
    case, doubts = folder.read_with_warnings(
        "profiles: a.csv\nload: 1\n" + UNIT % header, a_csv=table(header, 3)
    )
    assert case.by_period(header).tolist() == [3, 3]
    assert len(doubts) == ("kWh" in header)


@pytest.mark.parametrize("header", ["price (EUR/MWh)", "price_per_kWh", "price_kWh"])
def test_nor_is_a_price_that_the_case_does_not_use(folder, header):
    assert folder.read("profiles: a.csv\nload: 1", a_csv=table(header, 3)).profiles.columns[header] == (3, 3)


def test_a_unit_that_cannot_be_converted_needs_a_scale(folder):
    assert "is in W/m2, but" in folder.problem("profiles: a.csv\nload: sun", a_csv=table("sun (W/m2)"))
    case = folder.read("profiles: a.csv\nload: {column: sun, scale: 0.001}")
    assert case.by_period(case.load).tolist() == [2, 2]


def test_an_asset_table_is_converted(folder):
    fleet = (
        "name,p_max_kW,p_min,ramp_up (kW/min),min_up (min),linear_cost ($/kWh),cost_curve (kW)\n"
        "a,4100,500,50,90,0.19,\nb,2000,1000,50,90,,1000: 200 | 2000: 390\n"
    )
    stores = "name,power,energy,soc_min,soc_max\n,kW,kWh,%,%\nc,500,2000,10,90%\n"
    text = "load: [1]\nthermal: {file: a.csv, units: {p_min: kW}}\nbatteries: b.csv"
    case = folder.read(text, a_csv=fleet, b_csv=stores)
    (a, b), (c,) = case.thermal, case.batteries
    assert (a.p_max, a.p_min, a.ramp_up, a.min_up, a.linear_cost) == (4.1, 0.5, 3, 1.5, 190)
    assert b.cost_curve == ((1, 200), (2, 390))
    assert (c.power, c.energy, c.soc_min, c.soc_max) == (0.5, 2, 0.1, 0.9)


@pytest.mark.parametrize(
    ("key", "unit", "written", "meant"),
    [
        ("min_up", "s", 5400, 1.5),
        ("min_down", "mins", 90, 1.5),
        ("initial_hours", "weeks", 2, 336),
        ("ramp_up", "MW/s", 0.001, 3.6),
        ("no_load_cost", "$/s", 0.01, 36),
        ("no_load_cost", "EUR per week", 336, 2),
        ("no_load_cost", "$/unit/h", 7, 7),
    ],
)
def test_every_unit_of_time_is_converted(folder, key, unit, written, meant):
    fleet = f"name(s),p_max,linear_cost,{key} ({unit})\na,4,1,{written}\n"
    assert getattr(folder.read("load: [1]\nthermal: a.csv", a_csv=fleet).thermal[0], key) == meant


def test_fuel_per_second_is_converted(folder):
    fleet = "name,p_max,fuel,no_load_fuel (l/s),linear_fuel\na,4,diesel,0.01,1\n"
    case = folder.read("load: [1]\nfuels: [{name: diesel, price: 1}]\nthermal: a.csv", a_csv=fleet)
    assert case.thermal[0].no_load_fuel == 36


@pytest.mark.parametrize("header", ["no_load_cost ($/year)", "ramp_up (MW/month)"])
def test_a_rate_that_cannot_be_made_hourly_is_refused(folder, header):
    with pytest.raises(im.CaseError, match="convert the numbers"):
        folder.read("load: [1]\nthermal: a.csv", a_csv=f"name,p_max,linear_cost,{header}\na,4,1,2\n")


@pytest.mark.parametrize("header", ["p_min (min)", "ramp_up (days)", "min_up (kW)", "min_down (kW/min)"])
def test_a_duration_is_not_mixed_up_with_another_quantity(folder, header):
    with pytest.raises(im.CaseError, match=r"is in (MW|MW/h|h); convert"):
        folder.read("load: [1]\nthermal: a.csv", a_csv=f"name,p_max,linear_cost,{header}\na,4,1,2\n")


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_markdown_fence_is_no_row(folder, newline):
    fuels = newline.join(["```csv", "name,price", "diesel,2", "```", ""])
    text = "load: [1]\nfuels: a.csv\nthermal: [{name: g, p_max: 9, fuel: diesel, linear_fuel: 1}]"
    assert [fuel.name for fuel in folder.read(text, a_csv=fuels).fuels] == ["diesel"]


def test_nothing_is_converted_twice(folder):
    text = (
        "profiles: a.csv\nload: {column: load_kWh, scale: 2}\nthermal: [{name: g, p_max: 9, linear_cost: 1}]"
    )
    case = folder.read(text, a_csv=table("load_kWh"))
    write_case(case, folder.path / "copy")
    assert im.read_case(folder.path / "copy" / "case.yaml") == case
    result = im.solve(case, window=0.5, advance=0.5, time_limit=30)
    result.save(folder.path / "out", report=False)
    assert (result.objective, im.read_result(folder.path / "out").case) == (pytest.approx(8), case)


def test_the_tables_of_an_earlier_result_stay_as_they_are(folder):
    rows = "Month,Day,Period,load_kW\n" + "".join(f"1,1,{p},4\n" for p in range(1, 49))
    case = folder.read(
        "profiles: case_profiles.csv\nload: load_kW", case_profiles_csv=rows, summary_json="{}"
    )
    assert (case.dt, case.by_period("load_kW")[0]) == (1, 4)


def test_a_table_on_its_own(folder):
    folder.write("", a_csv=table("pv_kW"))
    path = folder.path / "a.csv"
    assert read_series(
        SeriesSource(file=str(path), resample=True), {"pv": Use()}, step_minutes=60
    ).profiles.columns == {"pv": (2,)}
    assert read_forecast(path, ["pv_kW"])[0].columns == {
        "pv_kW": (2000, 2000)
    }  # to be written under that name
