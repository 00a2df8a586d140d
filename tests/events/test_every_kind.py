"""Every series of every kind, set by an event and by hand, in each way of solving."""

import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import isles_milp as im

TIMES = pd.date_range("2026-03-04", periods=6, freq="h")
PROFILES = pd.DataFrame({"load": [4, 5, 7, 8, 6, 4], "sun": [0, 3, 6, 5, 2, 0]}, index=TIMES)
DIESEL = {"name": "x", "p_min": 1, "p_max": 6, "linear_cost": 90, "no_load_cost": 20, "initial_hours": 2}
TURBINE = {"name": "x", "wind_speed": 5, "power_curve": [[3, 0], [12, 3]]}
ENTRIES = {
    "thermal": DIESEL,
    "renewables": {"name": "x", "available": 4},
    "batteries": {"name": "x", "power": 2, "energy": 4},
    "pumped_hydro": {
        "name": "x",
        "turbine_max": 2,
        "pump_max": 1,
        "turbine_efficiency": 0.9,
        "upper_max": 8,
        "upper_initial": 4,
        "lower_max": 20,
        "lower_initial": 4,
    },
    "cables": {"name": "x", "import_max": 3, "export_max": 1, "import_price": 80, "export_price": 70},
    "flexible_loads": {"name": "x", "p_max": 2, "energy": 3, "every_hours": 6},
}


def island(**keys):
    usual = {"profiles": PROFILES, "load": "load", "lost_load_cost": 900, "dump_cost": 5}
    assets = {
        "thermal": [DIESEL | {"name": "d", "count": 2, "linear_cost": 150}],
        "renewables": [{"name": "sun", "available": "sun"}],
    }
    keys |= {section: own + keys.get(section, []) for section, own in assets.items()}
    return im.Case(**usual | keys, reserve={"up": {"fixed": 1}})


def every_series():
    for section, keys in ENTRIES.items():
        entry = getattr(island(**{section: [keys]}), section)[-1]
        yield from ((section, key) for key in entry.series_keys())


@pytest.mark.parametrize(("section", "key"), list(every_series()))
def test_an_event_is_its_series_typed_out(section, key):
    keys = TURBINE if key == "wind_speed" else ENTRIES[section]
    plain = island(**{section: [keys]})
    entry = getattr(plain, section)[-1]
    own = entry.p_max if key == "derated_to" else float(getattr(entry, key) or 0)
    value = {"switch": 1 - own, "price": own + 30, "power": 1.5, "speed": 11}[entry.series_keys()[key]]
    typed = island(**{section: [keys | {key: [own, own, value, value, value, own]}]})
    dated = plain.replace(events=[{"asset": "x", "from": TIMES[2], "to": 4.5, key: value}])
    assert getattr(dated.settled, section) == getattr(typed, section)
    found, due = (im.solve(case, gap=0, window=3, advance=3) for case in (dated, typed))
    assert found.objective == pytest.approx(due.objective)


def test_a_fuel_takes_a_price_by_date_also_under_the_name_of_its_units():
    def burning(price, **keys):
        unit = DIESEL | {"name": "oil", "count": 2, "linear_cost": 0, "fuel": "oil", "linear_fuel": 100}
        return island(thermal=[unit | keys], fuels=[{"name": "oil", "unit": "L", "price": price}])

    dated = burning(1).replace(events=[{"asset": "oil", "from": TIMES[3], "price": 1.2, "derated_to": 2}])
    typed = burning([1, 1, 1, 1.2, 1.2, 1.2], derated_to=[6, 6, 6, 2, 2, 2])
    for options in ({}, {"window": 2, "advance": 2}):
        found, due = (im.solve(case, gap=0, **options) for case in (dated, typed))
        assert found.costs == pytest.approx(due.costs)
    table = im.sweep(dated, scale={"oil.price": [1, 1.1]}, workers=1, gap=0)
    dearer = im.solve(burning([1.1] * 3 + [1.32] * 3, derated_to=[6, 6, 6, 2, 2, 2]), gap=0)
    assert table["fuel_cost"][1] == pytest.approx(dearer.costs["fuel"] + dearer.costs["running"])
    assert table["fuel_used_oil"][1] == pytest.approx(dearer.summary["fuel_used"]["oil"])
    assert table.attrs["units"]["fuel_used_oil"] == "L"


def test_one_calendar_serves_a_plan_its_sequel_and_its_actuals():
    events = [
        {"asset": "d_1", "from": TIMES[2], "to": TIMES[4], "available": False},
        {"asset": "d", "from": 3, "derated_to": 4},
        {"asset": "sun", "from": 3, "to": 4, "available": 1},
    ]
    case = island(events=events)
    first = im.solve(case.replace(horizon={"to": 3}))
    sequel = im.solve(case.replace(horizon={"from": 3}), after=first)
    assert sequel.schedule.query("asset == 'd_2'").power.iloc[0] == pytest.approx(3)
    held = im.solve(case, hold=im.solve(island()))
    assert held.schedule.query("asset == 'd_1'").on.tolist()[2:4] == [0, 0]
    run = im.solve(case, window=3, advance=3, actuals=PROFILES[["sun"]] / 2)
    assert run.schedule.query("asset == 'sun'").power.tolist() == pytest.approx([0, 1.5, 3, 1, 1, 0])


def test_a_plug_in_takes_events_and_its_result_opens_without_it(tmp_path):
    def python(code, folder):
        done = subprocess.run([sys.executable, "-c", code], cwd=folder, capture_output=True, timeout=120)
        assert done.returncode == 0, done.stderr.decode()

    python(
        "import hydrogen, isles_milp as im\n"
        "case = im.read_case('island.yaml')\n"
        "dated = im.solve(case.replace(events=[{'asset': 'h2', 'from': 4, 'offtake': 1}]))\n"
        "typed = case.replace(hydrogen=[case.hydrogen[0].replace(offtake=[0.1] * 4 + [1, 1])])\n"
        "assert im.solve(case).objective < dated.objective == im.solve(typed).objective\n"
        f"dated.save({str(tmp_path)!r}, report=False)",
        Path(__file__).parents[2] / "examples",
    )
    python(
        "import isles_milp as im\nsaved = im.read_result('.')\nsaved.save('again')\n"
        "assert saved.verified and im.read_result('again').case.events[0].sets == {'offtake': 1}",
        tmp_path,
    )
