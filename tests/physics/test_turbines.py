"""A renewable that is given by the wind's speed and a power curve."""

import pandas as pd
import pytest

import isles_milp as im
from isles_milp.verify.scenarios import first_alike

CURVE = [[4, 0.1], [12, 0.9], [24, 0.9]]
# The speed doubles on the way to the hub, to 2, 8, 20 and 26 m/s.
TURBINES = {"name": "wind", "wind_speed": "mast", "power_curve": CURVE, "hub_height": 40, "wind_shear": 0.5}


def island(wind=(), **keys):
    return im.Case(
        **{"load": 3, "profiles": {"mast": [1, 4, 10, 13]}, "lost_load_cost": 900} | keys,
        thermal=[{"name": "diesel", "p_max": 4, "linear_cost": 100}],
        renewables=[TURBINES | {"size": 2} | dict(wind)],
    )


def output(result):
    return result.schedule.loc[result.schedule["asset"] == "wind", "power"].tolist()


@pytest.mark.parametrize("options", [{}, {"window": 2}, {"method": "priority-list"}])
def test_the_curve_is_read_at_the_hub(options):
    case = island(lost_load_cost=None)
    assert output(im.solve(case, **options)) == pytest.approx([0, 1, 1.8, 0])


def test_an_event_an_actual_speed_and_a_scenario_each_change_the_output():
    out = island(events=[{"asset": "wind", "from": 2, "available": False}])
    assert output(im.solve(out)) == pytest.approx([0, 1, 0, 0])
    actuals = pd.DataFrame({"mast": [4, 4, 1, 10]})
    assert output(im.solve(island(), window=2, actuals=actuals)) == pytest.approx([1, 1, 0, 1.8])
    tree = {"names": ["calm", "windy"], "probabilities": [0.5, 0.5], "columns": {"mast": [[1], [10]]}}
    assert output(im.solve(island(profiles=None, scenarios=tree))) == pytest.approx([0.9])


def test_tables_give_speeds_and_curves_in_their_own_units(tmp_path):
    (tmp_path / "weather.csv").write_text("load,mast (km/h)\n3,14.4\n3,36\n")
    (tmp_path / "plants.csv").write_text(
        "name,wind_speed,power_curve (kW),hub_height (m),wind_shear\n"
        "wind,mast,4: 100 | 12: 900 | 24: 900,40,0.5\n"
    )
    (tmp_path / "case.yaml").write_text("profiles: weather.csv\nload: load\nrenewables: plants.csv")
    case = im.read_case(tmp_path / "case.yaml")
    assert case.renewables[0].most_in(case.timeline)[0] == pytest.approx([0.5, 0.9])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"power_curve": None}, "wind_speed needs power_curve"),
        ({"hub_height": None}, "wind_shear needs hub_height"),
        ({"power_curve": CURVE[::-1]}, "rise in m/s"),
        ({"wind_speed": -1}, "wind_speed: should not be negative"),
        ({"minimum": 0.1}, "minimum: is above what is available"),
    ],
)
def test_what_is_refused(keys, message):
    with pytest.raises(im.CaseError, match=message):
        island(keys)


def test_a_curve_in_kilowatts_brings_a_warning():
    with pytest.warns(im.IslesWarning, match="is it in kW"):
        im.solve(island({"power_curve": [[4, 100], [12, 900]]}))


@pytest.mark.parametrize("plant", [TURBINES, {"name": "sun", "available": "mast"}])
def test_the_verifier_tells_scenarios_apart_only_once_the_weather_differs(plant):
    tree = {"names": ["a", "b"], "probabilities": [0.5, 0.5], "columns": {"mast": [[4, 1], [4, 10]]}}
    case = im.Case(load=3, scenarios=tree, renewables=[plant])
    assert first_alike(case)[:, 0].tolist() == [[0, 0], [0, 1]]
