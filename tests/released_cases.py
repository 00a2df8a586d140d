"""A small case of each kind of asset and rule. `models/` has the LP file that release 0.1.0 wrote of each."""

from random_grids import triangle

import isles_milp as im

LOAD = [3, 9, 5]
DIESEL = {"name": "diesel", "count": 3, "p_min": 1, "p_max": 4, "no_load_cost": 40, "linear_cost": 180}
SLOW = {"name": "slow", "p_min": 2, "p_max": 8, "min_up": 2, "min_down": 2, "initial_hours": -2}
SLOW |= {"ramp_up": 3, "ramp_down": 2, "startup_limit": 4, "shutdown_limit": 3, "shutdown_cost": 5}
SLOW |= {"startup_cost": [(1, 20), (3, 90)], "cost_curve": [(2, 200), (5, 500), (8, 950)]}
VALVES = {"name": "valves", "count": 2, "p_min": 1, "p_max": 3, "cost_curve": [(1, 150), (2, 400), (3, 450)]}
STORE = {"name": "store", "power": 2, "energy": 3, "charge_efficiency": 0.9, "usage_cost": 2, "inertia": 4}
LAKE = {"name": "lake", "turbine_max": 2, "pump_max": 2, "turbine_min": 0.5, "pump_efficiency": 0.8}
LAKE |= {"upper_max": 4, "lower_max": 5, "upper_initial": 2, "lower_initial": 2, "pump_startup_cost": 3}
SUN = {"name": "sun", "available": [5, 1, 0], "minimum": [1, 0, 0]}
FAN = {"names": ["low", "high"], "probabilities": [0.6, 0.4], "columns": {"load": [LOAD, [3, 11, 7]]}}
RESERVE = {"up": {"load_share": 0.1, "renewable_share": 0.2, "discharge_share": 0.5, "largest_unit": True}}
RESERVE |= {"down": {"fixed": 0.5, "charge_share": 0.1}}


def case(**keys):
    return im.Case(**{"load": LOAD, "thermal": [DIESEL]} | keys)


# Each with the optimum that the release found.
CASES = {
    "thermal": (case(thermal=[DIESEL, SLOW, VALVES]), 1920.0),
    "quadratic": (case(thermal=[DIESEL | {"quadratic_cost": 9}]), 3736.0),
    "renewable": (case(renewables=[SUN], lost_load_cost=900, dump_cost=1), 2500.0),
    "battery": (case(renewables=[SUN], batteries=[STORE]), 2196.3333),
    "pumped_hydro": (case(renewables=[SUN], pumped_hydro=[LAKE]), 2175.0),
    "reserve": (
        case(thermal=[DIESEL, SLOW], renewables=[SUN], batteries=[STORE], reserve=RESERVE),
        1709.8788,
    ),
    "frequency": (
        case(
            thermal=[DIESEL | {"inertia": 5}, SLOW],
            batteries=[STORE],
            frequency={"nominal": 50, "max_rocof": 2},
        ),
        2563.4667,
    ),
    "network": (triangle("n-1"), 2700.0),
    "risk": (
        case(
            load="load",
            scenarios=FAN,
            batteries=[STORE],
            pumped_hydro=[LAKE],
            risk={"weight": 0.5, "level": 0.7},
        ),
        3804.0,
    ),
}
