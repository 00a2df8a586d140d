"""The random cases again, with outages, prices, wear and rivers for their stores and renewables."""

from itertools import pairwise

from random_assets import Dice
from random_cases import random_case
from random_families import USUAL

# Each is a family of `random_case`, and the odds that replace its own.
KINDS = {
    "batteries": ("storage_reserve", {"battery": 1.0, "hydro": 0.0, "frequency": 0.3, "renewable": 0.7}),
    "surplus": ("surplus", {"hydro": 0.3}),
    "battery_trees": ("trees", {"battery": 1.0, "hydro": 0.0, "renewable": 0.7, "risk": 0.3}),
    "hydro": ("storage_reserve", {"battery": 0.1, "hydro": 1.0}),
    "hydro_trees": ("hydro_trees", {}),
}


def random_stores(seed, kind, *, quadratic=0.2, **odds):
    family, own = KINDS[kind]
    case = random_case(seed, family, **own | odds)
    dice = Dice(f"stores {kind} {seed}", USUAL | {"periods": (case.periods,)})
    return case.replace(
        renewables=[plant.replace(**_prices(dice)) for plant in case.renewables],
        batteries=[battery.replace(**_battery(dice, battery, quadratic)) for battery in case.batteries],
        pumped_hydro=[plant.replace(**_hydro(dice, plant)) for plant in case.pumped_hydro],
    )


def wear_curve(dice):
    depths = [0, *sorted(dice.sample([0.1, 0.25, 0.4, 0.5, 0.75], dice.randint(0, 3))), 1]
    curve, slope = [(0, 0)], dice.one_of(0, 0.5, 2)
    for low, high in pairwise(depths):
        curve.append((high, curve[-1][1] + slope * (high - low)))
        slope += dice.one_of(0, 1, 3, 8, 20)
    return curve


def _outages(dice):
    return dice.some(0.35, available=[dice.chance(0.7) for _ in range(dice.periods)])


def _prices(dice):
    return dice.some(0.5, cost=dice.series(-10, 40, 5), curtailment_cost=dice.series(0, 40, 5))


def _battery(dice, battery, quadratic):
    keys = _outages(dice) | dice.some(0.65, wear_curve=wear_curve(dice))
    keys |= dice.some(0.4, self_discharge=dice.one_of(0.01, 0.05, 0.2))
    keys |= dice.some(quadratic, quadratic_usage_cost=dice.one_of(0.5, 2, 10))
    outside = dice.one_of(max(battery.soc_min - 0.08, 0), min(battery.soc_max + 0.08, 1))
    return keys | dice.some(0.4, soc_initial=outside)


def _hydro(dice, plant):
    keys = _outages(dice) | dice.some(0.75, inflow=dice.series(0, 4))
    if dice.chance(0.4):
        keys |= {"pump_max": 0, "pump_min": 0}
        keys |= {"lower_max": None, "lower_initial": None, "lower_min": 0} if dice.chance(0.7) else {}
    return keys
