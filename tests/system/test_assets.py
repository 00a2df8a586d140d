import pytest

from isles_milp.errors import CaseError
from isles_milp.system import Battery, PumpedHydro, Renewable, Thermal

SOUND = {
    Thermal: {"p_min": 2, "p_max": 6},
    Battery: {"power": 1, "energy": 4},
    Renewable: {"available": 3},
    PumpedHydro: dict.fromkeys(("turbine_max", "pump_max", "upper_initial", "lower_initial"), 1)
    | {"upper_max": 2, "lower_max": 2},
}


def make(kind, **keys):
    return kind(**{"name": "a"} | SOUND[kind] | keys)


def test_segments_are_chords_of_the_polynomial():
    unit = make(Thermal, no_load_cost=1, linear_cost=2, quadratic_cost=1, cost_segments=2)
    assert unit.curve == ((2, 9), (4, 25), (6, 49))
    assert unit.activation_prices == (12, -8)


def test_activation_prices_follow_the_slopes_and_skip_jumps():
    assert make(Thermal, linear_cost=2, quadratic_cost=1).activation_prices == (14, -6)
    assert make(Thermal, cost_curve=[[2, 0], [4, 6], [4, 50], [6, 52]]).activation_prices == (3, -1)


def test_defaults_that_follow_another_key_follow_its_change():
    battery = make(Battery, soc_min=0.25).replace(power=2, soc_initial=0.75)
    assert (battery.charge_rating, battery.final_energy, battery.reserve_floor) == (2, 3, 1)
    assert make(Renewable, curtailable=False).least == 3
    assert make(PumpedHydro).replace(upper_initial=2).final_level == 2


@pytest.mark.parametrize(
    ("kind", "keys", "problem"),
    [
        (Thermal, {"p_min": 7}, "p_min (7) is above p_max (6)"),
        (Thermal, {"p_max": float("inf")}, "p_max: should be a finite number, not inf"),
        (Thermal, {"p_min": True}, "p_min: should be a number, not true"),
        (Thermal, {"count": 1.5}, "count: should be a whole number, not 1.5"),
        (Thermal, {"fast_start": "often"}, "fast_start: should be true or false, not 'often'"),
        (
            Thermal,
            {"ramp_up": "3 MW/h"},
            "ramp_up: should be a number, not '3 MW/h'; write it without its unit",
        ),
        (Thermal, {"startup_cost": -5}, "startup_cost: should be at least 0, not -5"),
        (Thermal, {"startup_cost": float("nan")}, "startup_cost: should be a finite number, not nan"),
        (
            Thermal,
            {"startup_cost": "a lot"},
            "startup_cost: should be a number, or a list of [hours off, cost]",
        ),
        (Thermal, {"startup_cost": [4, 90]}, "startup_cost: should be a list of [hours off, cost] pairs"),
        (
            Thermal,
            {"startup_cost": [[0, 9], [4, "x"]]},
            "startup_cost: pair 2: cost should be a finite number",
        ),
        (
            Thermal,
            {"startup_cost": [[0, 9], [4, 5]]},
            "startup_cost: tiers should rise in hours off and in cost",
        ),
        (Thermal, {"startup_cost": []}, "startup_cost: should not be empty"),
        (Thermal, {"cost_curve": [[0, 1], [6, 2]]}, "cost_curve: should run from p_min (2) to p_max (6)"),
        (Thermal, {"cost_curve": [[2, 1], [2, 2], [2, 3], [6, 4]]}, "cost_curve: points should rise in MW"),
        (
            Thermal,
            {"cost_curve": [[2, 1], [6, 2]], "linear_cost": 1},
            "cost_curve stands in place of linear_cost",
        ),
        (Thermal, {"initial_power": 3}, "initial_power needs initial_hours"),
        (Thermal, {"initial_power": 3, "initial_hours": -1}, "initial_power: should be 0"),
        (Thermal, {"activation_up_cost": 1, "activation_down_cost": -2}, "activation_up_cost (1) and"),
        (
            Thermal,
            {"emissions": {"CO2": [[3, 1], [6, 2]]}},
            "emissions: CO2: points should cover p_min to p_max",
        ),
        (
            Battery,
            {"charge_efficiency": 92},
            "charge_efficiency: should be at most 1, not 92; if that is 92%",
        ),
        (Battery, {"soc_min": "20%"}, "soc_min: should be a number, not '20%'; write 0.2"),
        (Battery, {"soc_min": 0.6, "soc_max": 0.5}, "soc_min (0.6) is above soc_max (0.5)"),
        (
            Battery,
            {"physics": {"model": "vrb"}},
            "physics: model: should be 'vrb-controller', 'vrb-stack', not",
        ),
        (Battery, {"physics": {}}, "physics: model: is required"),
        (
            Battery,
            {"physics": {"model": "vrb-stack", "stack": 2}},
            "physics: stack: unknown key; did you mean",
        ),
        (Renewable, {"curtailable": False, "minimum": 1}, "curtailable: false sets the minimum"),
        (PumpedHydro, {"upper_initial": 3}, "upper_initial (3) is above upper_max (2)"),
        (PumpedHydro, {"initial_mode": "pumping"}, "initial_mode: should be 'off', 'turbine' or 'pump', not"),
    ],
)
def test_refusals(kind, keys, problem):
    with pytest.raises(CaseError) as refusal:
        make(kind, **keys)
    (only,) = refusal.value.problems
    assert only.startswith(f"'a': {problem}")
