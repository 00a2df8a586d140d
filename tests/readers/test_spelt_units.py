"""Units in words, and with a space in them."""

import pytest

import isles_milp as im


def read(tmp_path, series, fleet="name,p_max,linear_cost\nset,9,1\n", load="load"):
    (tmp_path / "series.csv").write_text(series)
    (tmp_path / "fleet.csv").write_text(fleet)
    (tmp_path / "case.yaml").write_text(
        f"step_minutes: 30\nprofiles: series.csv\nload: {load}\nthermal: fleet.csv\n"
    )
    return im.read_case(tmp_path / "case.yaml")


@pytest.mark.filterwarnings("ignore:.*in kW")
@pytest.mark.parametrize(
    ("top", "mw"),
    [
        ("load (kilowatts)", 4),
        ("Load in Kilowatts", 4),
        ("load_kilowatt_hours", 8),
        ("load [Megawatt-hours]", 8000),
        ("load (watt)", 0.004),
        ("load (Kilowattstunden)", 8),
        ("load (kWhr)", 8),
        ("load kW-h", 8),
        ("load kW·h", 8),
        ("load kWe", 4),
        ("load_kWac", 4),
        ("load {kW}", 4),
        ("LOADKW", 4),
        ("LoadKWH", 8),
        ("kWLoad", 4),
        ("Wh_load", 0.008),
        ("load_watts", 0.004),
        ("load\nkilowatts", 4),
        ("# load: kilowatts\nload", 4),
        ('# {"load": "K W"}\nload', 4),
        ("# load in kW h\nload", 8),
    ],
)
def test_a_series_is_converted(tmp_path, top, mw):
    assert read(tmp_path, f"{top}\n4000\n4000\n").by_period("load").tolist() == pytest.approx([mw, mw])


def test_a_key_is_converted(tmp_path):
    case = read(
        tmp_path, "load\n1\n1\n", "name,p_max (kilowatts),linear_cost ($/kilowatt-hour)\nset,9000,0.2\n"
    )
    assert (case.thermal[0].p_max, case.thermal[0].linear_cost) == pytest.approx((9, 200))


@pytest.mark.parametrize("name", ["James Watt", "Watts Bar", "PVWatts", "BHKW", "BMW", "MW1"])
def test_a_name_is_no_unit(tmp_path, name):
    assert read(tmp_path, f"{name}\n4\n4\n", load=name).by_period(name).tolist() == [4, 4]


@pytest.mark.parametrize("note", ["Unit: kW", "All values in kW", "Load in 2026 (kW)", "UOM,kW\n"])
def test_a_unit_in_a_note_that_names_no_column_is_told(folder, note):
    table = f"{note}\nhour,site,pv\n0,4,1\n1,5,1\n"
    case, (doubt,) = folder.read_with_warnings("profiles: a.csv\nload: site", a_csv=table)
    assert case.by_period("site").tolist() == [4, 5]
    assert doubt.endswith("say profiles: {file: a.csv, units: {site: kW}}")


@pytest.mark.parametrize("note", ["Array: 5 kW", "Size (kW),5\n", "Prices in €/kWh", "pv in kW"])
def test_a_note_on_something_else_is_not(folder, note):
    case = folder.read("profiles: a.csv\nload: site", a_csv=f"{note}\nhour,site,pv\n0,4,1\n1,5,1\n")
    assert case.by_period("site").tolist() == [4, 5]
