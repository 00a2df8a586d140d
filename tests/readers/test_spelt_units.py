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


@pytest.mark.parametrize("name", ["James Watt", "Watts Bar", "PVWatts"])
def test_a_name_is_no_unit(tmp_path, name):
    assert read(tmp_path, f"{name}\n4\n4\n", load=name).by_period(name).tolist() == [4, 4]
