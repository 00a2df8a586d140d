"""A header's unit is converted or refused. Each value is worked out by hand."""

import subprocess
import sys
from pathlib import Path

import pytest

import isles_milp as im
from isles_milp.readers.case_writer import write_case

ROWS = {
    "thermal": {"name": "g", "p_max": 8, "linear_cost": 1},
    "batteries": {"name": "b", "power": 2, "energy": 5},
    "renewables": {"name": "pv", "available": 1},
    "flexible_loads": {"name": "f", "p_max": 2, "energy": 1, "every_hours": 12},
    "pumped_hydro": {"name": "h", "turbine_max": 2, "pump_max": 0, "upper_max": 50, "upper_initial": 9},
    "fuels": {"name": "oil"},
    "budgets": {"of": "oil"},
}


def read(folder, header, cell, fuel=None):
    """The value under a header such as `batteries: soc_min (%)`, and the warnings about units."""
    section, _, header = header.partition(":: ") if ":: " in header else ("thermal", "", header)
    fields = im.Case.model_fields[section].annotation.__args__[0]
    fields = getattr(fields, "__origin__", fields).model_fields
    key = max((key for key in fields if header.startswith(key)), key=len)
    row = {name: value for name, value in ROWS[section].items() if name != key}
    case = {"load": [1] * 12, "currency": "EUR", "thermal": [dict(ROWS["thermal"])]}
    if key == "cost_curve":
        del row["linear_cost"]
    if ".cost" in header or ".max" in header:
        row[key + (".max" if ".cost" in header else ".cost")] = 1
    if fuel is not None:
        case["fuels"] = [{"name": "oil", "unit": fuel}]
        case["thermal"][0] |= {"fuel": "oil", "linear_fuel": 1}
        row |= {"thermal": {"fuel": "oil"}, "fuels": {"unit": fuel}}.get(section, {})
    row[header] = cell
    table = "".join(",".join(f'"{x}"' for x in line) + "\n" for line in (row, row.values()))
    found, doubts = folder.read_with_warnings(str(case | {section: "a.csv"}), a_csv=table)
    value = getattr(getattr(found, section)[0], key)
    value = value.cost if ".cost" in header else value["CO2"] if key == "emissions" else value
    value = float(value) if ".max" in header else value
    numbers = [x for pair in value for x in pair] if isinstance(value, tuple) else value
    return numbers, [doubt for doubt in doubts if "column" in doubt]


CONVERTED = [
    ("p_max (kWe)", 500, 0.5),
    ("p_max (ekW)", 500, 0.5),
    ("p_max (kilovatios)", 500, 0.5),
    ("batteries:: energy (kWhr)", 4000, 4),
    ("min_up (Minuten)", 30, 0.5),
    ("linear_cost (T€/GWh)", 12, 12),
    ("linear_cost (EUR je kWh)", 0.1, 100),
    ("p_max (万kW)", 0.6, 6),
    ("p_max (МВт)", 6, 6),
    ("p_max (千瓦)", 600, 0.6),
    ("p_max (10³ kW)", 6, 6),
    ("p_max (kW per unit)", 600, 0.6),
    ("p_max (hp)", 1000, 0.745699872),
    ("p_max (MW MCR)", 6, 6),
    ("p_min", "25%", 2),
    ("p_min (kW)", "25%", 2),
    ("p_min (% of Pmax)", 25, 2),
    ("p_min_pct", 25, 2),
    ("p_min %", "25%", 2),
    ("ramp_up (%/min)", 1, 4.8),
    ("ramp_up (%/min)", "1%", 4.8),
    ("ramp_up (kW per 10 minutes)", 100, 0.6),
    ("ramp_up (K W/Min)", 100, 6),
    ("ramp_up_MW_per_min", 0.1, 6),
    ("ramp_up (MW min⁻¹)", 0.1, 6),
    ("min_up_minutes", 30, 0.5),
    ("linear_cost (ct/kWh)", 21, 210),
    ("linear_cost (euro cents per kWh)", 21, 210),
    ("linear_cost (k€/GWh)", 21, 21),
    ("linear_cost (EUR2020/MWh)", 21, 21),
    ("linear_cost (per kWh)", 0.2, 200),
    ("linear_cost (€)", 21, 21),
    ("linear_cost_eur_per_kwh", 0.2, 200),
    ("quadratic_cost (€/kW²h)", 1e-6, 1),
    ("quadratic_cost (€/MWh^2)", 3, 3),
    ("no_load_cost (€/MW/h)", 3, 24),
    ("startup_cost (kEUR)", 1.5, [0, 1500]),
    ("startup_cost (€'000 per start)", 1.5, [0, 1500]),
    ("startup_cost (€/kW)", "0: 0.01 | 8: 0.02", [0, 80, 8, 160]),
    ("startup_cost (min: €)", "0: 10 | 90: 20", [0, 10, 1.5, 20]),
    ("reserve_up_cost (€/MW/15min)", 1, 4),
    ("reserve_up_cost (€/kW-h)", 0.001, 1),
    ("cost_curve (%, k€/h)", "0: 1 | 100: 2", [0, 1000, 8, 2000]),
    ("cost_curve", "0%: 1 | 100%: 2", [0, 1, 8, 2]),
    ("cost_curve (€/min)", "0: 1 | 8: 2", [0, 60, 8, 120]),
    ("emissions.CO2 (tCO2/h)", "0: 1 | 8: 2", [0, 1000, 8, 2000]),
    ("inertia (H)", 4, 4),
    ("inertia (H, s)", 4, 4),
    ("startup_cost (hot start)", 4, [0, 4]),
    ("inertia (MJ)", 16, 2),
    ("inertia (MWs/MVA)", 4, 4),
    ("count (no.)", 2, 2),
    ("must_run (Y/N)", 1, True),
    ("available (0/1)", 1, 1),
    ("batteries:: energy (hours)", 4, 8),
    ("batteries:: soc_min (kWh)", 500, 0.1),
    ("batteries:: soc_min (0-1)", 0.1, 0.1),
    ("batteries:: self_discharge (%/day)", 10, 1 - 0.9 ** (1 / 24)),
    ("batteries:: self_discharge (per month)", "2%", 1 - 0.98 ** (1 / 730)),
    ("batteries:: energy.cost (€/kWh-yr)", 20, 20000),
    ("batteries:: power.max (kW)", 300, 0.3),
    ("batteries:: wear_curve (%: €/kWh)", "0: 0 | 100: 0.03", [0, 0, 1, 30]),
    ("renewables:: size (kWp)", 300, 0.3),
    ("renewables:: size.cost (€/kWp/a)", 30, 30000),
    ("flexible_loads:: energy (kWh/day)", 6000, 3),
    ("pumped_hydro:: upper_initial (%)", 40, 20),
    ("pumped_hydro:: inflow (MWh/day)", 12, 0.5),
]


@pytest.mark.parametrize(("header", "cell", "meant"), CONVERTED)
def test_a_key_is_converted(folder, header, cell, meant):
    assert read(folder, header, cell) == (pytest.approx(meant), [])


@pytest.mark.parametrize(
    ("header", "cell", "fuel", "meant"),
    [
        ("linear_fuel (g/kWh)", 210, "t", 0.21),
        ("linear_fuel (gr/kWh)", 210, "kg", 210),
        ("linear_fuel (L oil/kWh)", 0.25, "litres", 250),
        ("linear_fuel (L/kWh)", 0.25, "m³", 0.25),
        ("linear_fuel (L/kWh)", 0.25, "1000 L", 0.25),
        ("linear_fuel (L/kWh)", 0.25, "", 250),
        ("linear_fuel (Btu/kWh)", 9500, "MMBtu", 9.5),
        ("linear_fuel (kJ/kWh)", 9000, "MWh", 2.5),
        ("linear_fuel (kWh_th/kWh)", 2.5, "kWh", 2500),
        ("linear_fuel (drums/kWh)", 0.001, "drum", 1),
        ("linear_fuel (MCF/kWh)", 0.01, "MCF", 10),
        ("no_load_fuel (L/hr/kW rated)", 0.01, "L", 80),
        ("startup_fuel (kg)", 40, "t", [0, 0.04]),
        ("fuel_curve (kW: L/min)", "0: 1 | 8000: 30", "L", [0, 60, 8, 1800]),
        ("fuels:: price (€/t)", 600, "kg", 0.6),
        ("fuels:: price (€/1000 L)", 900, "L", 0.9),
        ("fuels:: price (€/bbl)", 158.987294928, "L", 1),
        ("fuels:: price (€/MWh)", 36, "GJ", 10),
        ("fuels:: price (€/unit)", 2, "L", 2),
        ("fuels:: emissions.CO2 (t/m3)", 2.7, "L", 2.7),
        ("fuels:: emissions.CO2 (lb/MMBtu)", 100, "MMBtu", 45.359237),
        ("budgets:: max (m³)", 4, "L", 4000),
    ],
)
def test_fuel_is_converted_to_its_own_unit(folder, header, cell, fuel, meant):
    assert read(folder, header, cell, fuel) == (pytest.approx(meant), [])


@pytest.mark.parametrize(
    ("header", "cell", "fuel", "meant", "doubt"),
    [
        ("p_min (p.u.)", 0.25, None, 2, "multiplied by p_max"),
        ("p_max (MVA)", 5, None, 5, "power factor"),
        ("batteries:: energy (MW)", 5, None, 5, "read as MWh"),
        ("batteries:: power.cost (€/MW)", 5, None, 5, "each year"),
        ("p_max (kW at 30 °C)", 500, None, 0.5, "for a remark"),
        ("linear_cost (€/kWh excl. VAT)", 0.5, None, 500, "for a remark"),
        ("linear_cost (P/kWh)", 0.5, None, 500, "takes P for"),
        ("linear_cost (Rp./kWh)", 0.5, None, 500, "Rappen"),
        ("linear_cost (€/unit)", 6, None, 6, "read as money/MWh"),
        ("budgets:: max (Mt)", 2, "kg", 2000, "not as a million"),
        ("quadratic_cost (c)", 5, None, 5, "'c' is no unit"),
        ("p_max (summer)", 5, None, 5, "'summer' is no unit"),
        ("ramp_up (kW)", 500, None, 0.5, "for each hour"),
        ("ramp_up", "50%", None, 4, "for each hour"),
        ("linear_cost ($/MWh)", 5, None, 5, "other costs are in EUR"),
        ("linear_cost (tala/kWh)", 0.5, None, 500, "takes tala for"),
        ("no_load_fuel (L/kWh)", 0.01, "L", 80, "multiplied by p_max"),
        ("linear_fuel (g/kWh)", 200, "", 200000, "has no `unit`"),
        ("linear_fuel (gal/MWh)", 100, "L", 378.5411784, "US"),
        ("fuel_curve (%: g/kWh)", "0: 300 | 100: 200", "kg", [0, 0, 8, 1600], "average"),
    ],
)
def test_what_has_to_be_assumed_is_told(folder, header, cell, fuel, meant, doubt):
    value, (said,) = read(folder, header, cell, fuel)
    assert (value, doubt in said) == (pytest.approx(meant), True)


@pytest.mark.parametrize(
    ("header", "fuel"),
    [
        *((f"p_max ({unit})", None) for unit in ("kWh", "kVA", "%", "pu", "MWth", "x1000", "kWh, summer")),
        *((f"linear_cost ({unit})", None) for unit in ("€/h", "€/L", "cents", "€/MWh_th", "€/drum", "L/MWh")),
        ("p_min (% of load)", None),
        ("ramp_up (MW/period)", None),
        ("no_load_cost (€/kW/year)", None),
        ("no_load_cost (€/start)", None),
        ("startup_cost (€/h)", None),
        ("startup_cost (h)", None),
        ("inertia (kg·m²)", None),
        ("count (%)", None),
        ("must_run (h)", None),
        ("linear_fuel (g/kWh)", "L"),
        ("linear_fuel (kWh/L)", "L"),
        ("linear_fuel (%)", "MWh"),
        ("linear_fuel (€/MWh)", ""),
        ("linear_fuel (MBtu/MWh)", "MMBtu"),
        ("fuels:: price (€/t)", "L"),
        ("budgets:: max (L/year)", "L"),
        ("batteries:: energy (Ah)", None),
        ("batteries:: energy (kW)", None),
        ("batteries:: power.cost (€/kW)", None),
        ("batteries:: usage_cost (€/cycle)", None),
        ("flexible_loads:: energy (kW)", None),
        ("pumped_hydro:: upper_max (m3)", None),
    ],
)
def test_what_does_not_fit_is_refused_by_its_column(folder, header, fuel):
    with pytest.raises(im.CaseError) as refusal:
        read(folder, header, 1, fuel)
    (problem,) = refusal.value.problems
    assert f"column {header.rpartition(':: ')[2]!r}: is in" in problem


def test_a_cost_curve_per_mwh_may_be_marginal_and_is_refused(folder):
    with pytest.raises(im.CaseError, match="is in €/MWh"):
        read(folder, "cost_curve (€/MWh)", "0: 1 | 8: 2")


def test_each_row_has_its_own_rating_and_fuel(folder):
    text = "load: [1]\nthermal: a.csv\nfuels: b.csv"
    fleet = "name,p_min (%),p_max (kW),fuel,linear_fuel (g/kWh)\na,50,800,01,200\nb,25,4000,coal,400\n"
    a, b = folder.read(text, a_csv=fleet, b_csv="name,unit\n01,kg\ncoal,t\n").thermal
    assert (a.p_min, a.linear_fuel, b.p_min, b.linear_fuel) == (0.4, 200, 1, 0.4)


def test_an_exports_own_headers_give_their_units(folder):
    named = {
        "p_max": ("PMax kW", 4000, 4),
        "p_min": ("P Min", 1, 1),
        "min_up": ("Up Time min", 90, 1.5),
        "min_down": ("Min Down Time Days", 1, 24),
        "linear_cost": ("VOM ct/kWh", 2, 20),
        "quadratic_cost": ("Cost C", 3, 3),
        "shutdown_cost": ("Stop Cost k€", 2, 2000),
        "ramp_up": ("Ramp Rate %/Min", 1, 2.4),
        "inertia": ("Inertia MJ/MW", 3, 3),
        "name": ("Unit T", "g", "g"),
    }
    headers, cells, meant = zip(*named.values(), strict=True)
    source = {"file": "a.csv", "columns": dict(zip(named, headers, strict=True))}
    rows = ",".join(headers) + "\n" + ",".join(map(str, cells))
    (unit,) = folder.read(f"load: [1]\nthermal: {source}", a_csv=rows).thermal
    assert tuple(getattr(unit, key) for key in named) == meant


def test_a_row_of_units_needs_no_power_in_it(folder):
    fleet = "name,p_max,p_min,linear_cost\n,,%,ct/kWh\ng,4,50,9\n"
    (unit,) = folder.read("load: [1]\nthermal: a.csv", a_csv=fleet).thermal
    assert (unit.p_min, unit.linear_cost) == (2, 90)


def test_a_fuel_with_no_unit_takes_that_of_its_price(folder):
    fleet = "name,p_max,fuel,linear_fuel (g/kWh)\na,4,oil,200\n"
    case = folder.read(
        "load: [1]\nthermal: a.csv\nfuels: b.csv", a_csv=fleet, b_csv="name,price (€/t)\noil,600\n"
    )
    assert (case.fuels[0].price, case.thermal[0].linear_fuel) == (600, 0.2)


def test_a_remark_gives_a_fuel_no_unit(folder):
    fleet = "name,p_max,fuel,no_load_fuel (summer),linear_fuel (L/kWh)\na,4,oil,9,0.2\n"
    case, _ = folder.read_with_warnings("load: [1]\nthermal: a.csv\nfuels: [{name: oil}]", a_csv=fleet)
    assert (case.thermal[0].no_load_fuel, case.thermal[0].linear_fuel) == (9, 200)


def test_a_share_of_a_size_that_is_open_is_refused(folder):
    rows = "name,power,energy.max,energy.cost,soc_min (MWh)\nb,1,4,9,1\n"
    assert "soc_min: is given in terms of energy" in folder.problem("load: [1]\nbatteries: a.csv", a_csv=rows)


def test_the_grid_takes_its_usual_units(folder):
    case = "load: [1]\nnetwork: {buses: b.csv, lines: a.csv}"
    lines, buses = (
        "from_bus,to_bus,reactance (%s),rating (kVA)\n1,2,0.1,900\n",
        "bus,load_share (kW)\n1,5\n2,0\n",
    )
    (line,) = folder.read(case, a_csv=lines % "ohm", b_csv=buses).network.lines
    assert (line.reactance, line.rating) == (0.1, 0.9)
    assert "is in ohm/km" in folder.problem(case, a_csv=lines % "ohm/km")


def test_an_event_is_converted_for_its_own_asset(folder):
    text = (
        "load: [1]\nevents: a.csv\nfuels: [{name: oil, unit: L}]\nrenewables: [{name: pv, available: 1}]\n"
        "thermal: [{name: g, p_max: 4, fuel: oil, linear_fuel: 1}]"
    )
    rows = "asset,derated_to (%),price (€/m3),available (kW)\ng,50,,\noil,,900,\npv,,,300\ng,,,no\n"
    assert [dict(event.sets) for event in folder.read(text, a_csv=rows).events] == [
        {"derated_to": 2},
        {"price": 0.9},
        {"available": 0.3},
        {"available": False},
    ]


def test_the_key_units_takes_any_unit_and_no_remark(folder):
    text, rows = (
        "load: [1]\nthermal: {file: a.csv, units: {linear_cost: %s}}",
        "name,p_max,linear_cost\ng,4,9\n",
    )
    assert folder.read(text % "ct/kWh", a_csv=rows).thermal[0].linear_cost == 90
    assert "'dear' is no unit" in folder.problem(text % "dear")


def test_a_header_does_not_reach_the_column_that_a_cell_names(folder):
    text, plants = "load: 1\nprofiles: b.csv\nrenewables: a.csv", "name,available (kW)\npv,sun\n"
    assert folder.read(text, a_csv=plants, b_csv="sun (W)\n500000\n").by_period("sun") == 0.5
    (doubt,) = folder.read_with_warnings(text, b_csv="sun\n1\n")[1]
    assert "not read in the kW of the header" in doubt


def series(folder, header, keys, cell=8):
    table = f'time,"{header}"\n2026-01-15 00:00,{cell}\n2026-01-15 00:30,{cell}\n'
    case, doubts = folder.read_with_warnings(f"profiles: a.csv\n{keys}", a_csv=table)
    (column,) = case.profiles.columns.values()
    return column[0], [doubt for doubt in doubts if "a.csv" in doubt]


CABLE = "load: 1\ncables: [{name: c, import_max: 1, import_price: %s}]"


@pytest.mark.parametrize(
    ("header", "keys", "meant"),
    [
        ("x (万kW)", "load: x", 80),
        ("需要万kW", "load: 需要", 80),
        ("x, кВт·ч", "load: x", 0.016),
        ("x (тыс. кВтч)", "load: x", 16),
        ("x (萬瓩)", "load: x", 80),
        ("x_thousand_kWh", "load: x", 16),
        ("x ('000 kWh)", "load: x", 16),
        ("x (kWh/half-hour)", "load: x", 0.016),
        ("x (kWh per interval)", "load: x", 0.016),
        ("x (MWh/day)", "load: x", 1 / 3),
        ("x (GJ)", "load: x", 16 / 3.6),
        ("x (TSO)", "load: x", 8),
        ("x_GJ", "load: x_GJ", 16 / 3.6),
        ("x (Site A)", "load: x", 8),
        ("x (Crete)", "load: x", 8),
        ("x (MW, forecast)", "load: x", 8),
        ("x (4 MW)", "load: x", 8),
        ("x (万kW)", "load: 1", 80),
        ("x (万kW)", "load: {column: x, scale: 10}", 8),
        ("x (%)", "load: 1\nrenewables: [{name: pv, available: x, size: 3}]", 0.08),
        ("x (W/kWp)", "load: 1\nrenewables: [{name: pv, available: x, size: 3}]", 0.008),
        ("x (p/kWh)", CABLE % "x", 80),
        ("x (EUR/kWh)", CABLE % "x", 8000),
        ("x (EUR/kWh)", CABLE % "{column: x, scale: 1000}", 8),
        ("price_ct_per_kWh", CABLE % "price_ct_per_kWh", 80),
        ("price_eur_mwh", CABLE % "price_eur_mwh", 8),
        ("x (€/t)", "load: 1\nfuels: [{name: oil, unit: kg, price: x}]", 0.008),
    ],
)
def test_a_series_is_converted_for_the_key_that_names_it(folder, header, keys, meant):
    assert series(folder, header, keys) == (pytest.approx(meant), [])


@pytest.mark.parametrize("unit", ["m/s", "kVAh", "kVA", "%", "€/MWh", "x1000", "kW/m²"])
def test_a_load_in_another_unit_is_refused(folder, unit):
    with pytest.raises(im.CaseError, match=r"is in .*, but load is in MW"):
        series(folder, f"x ({unit})", "load: x")


@pytest.mark.parametrize(
    ("header", "keys", "cell"),
    [
        ("x (A)", "load: x", 8),
        ("x (MVA)", "load: x", 8),
        ("x (pu)", "load: x", 8),
        ("x", "load: x", "800%"),
        ("x (10 MW)", "load: x", 8),
        ("x (ct/kWh)", CABLE % "{column: x, scale: 12}", 8),
    ],
)
def test_a_series_that_is_left_as_it_stands_is_told(folder, header, keys, cell):
    value, doubts = series(folder, header, keys, cell)
    assert (value, len(doubts)) == (8, 1)


def test_one_column_cannot_be_converted_in_two_ways(folder):
    with pytest.raises(im.CaseError, match="in different ways"):
        series(folder, "x (ct/kWh)", CABLE % "x, export_price: {column: x, scale: 10}")


def test_a_converted_price_is_written_as_it_now_is_and_actuals_are_converted_too(folder):
    text = "profiles: a.csv\nlost_load_cost: 999\n" + CABLE % "'x (ct/kWh)'"
    case = folder.read(text, a_csv="x (ct/kWh)\n8\n", b_csv="x (ct/kWh)\n9\n")
    write_case(case, folder.path / "copy")
    assert im.read_case(folder.path / "copy" / "case.yaml") == case
    assert im.solve(case, actuals=folder.path / "b.csv", window=1, time_limit=30).objective == pytest.approx(
        90
    )


def test_usual_units_do_not_wait_for_pint(folder):
    fleet = "name,p_max (kW),min_up (h),linear_cost (€/MWh),startup_cost (€),count (no.)\ng,4000,1,9,9,1\n"
    path = folder.write("profiles: b.csv\nload: x\nthermal: a.csv", a_csv=fleet, b_csv="x (MW),T (°C)\n1,9\n")
    program = f"import sys, isles_milp; isles_milp.read_case({str(path)!r}); sys.exit('pint' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], timeout=60).returncode == 0


def test_the_manuals_example(folder):
    page = (Path(__file__).parents[2] / "docs" / "units.md").read_text(encoding="utf-8")
    text = "load: [1]\nthermal: a.csv\nfuels: [{name: oil, unit: t, price: 600}]"
    (unit,) = folder.read(text, a_csv=page.split("```")[1].removeprefix("csv\n")).thermal
    assert (unit.p_max, unit.p_min, unit.ramp_up, unit.linear_fuel) == (4, 1.2, 3, 0.21)
    assert unit.startup_cost == ((0, 100),)
