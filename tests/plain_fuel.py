"""Fuels, emission prices and budgets: random cases that draw them, and their plain formulation."""

from copy import copy
from itertools import pairwise
from unittest.mock import patch

import numpy as np
import plain_model
import random_assets as draw
from plain_parts import Copy
from plain_thermal import PlainUnit, cost_points
from random_cases import random_case
from random_families import FAMILIES, USUAL

from isles_milp.system import Thermal

_SHAPES = ("no_load_{}", "linear_{}", "quadratic_{}", "{}_curve")


def random_fuelled(seed, family, **odds):
    """Units that are alike in the family's case burn alike, and some of them emit differently."""
    case = random_case(seed, family, **{"lost_load": 0.95, "dump": 0.9} | odds)
    odds = USUAL | FAMILIES[family] | odds | {"periods": (case.periods,), "step_minutes": (60 * case.dt,)}
    dice, entries = draw.Dice(f"fuel {family} {seed}", odds), []
    fuels = [
        {
            "name": name,
            "price": dice.series(0, 2, 0.25),
            **dice.some(0.7, emissions={"co2": dice.one_of(0.5, 3)}),
        }
        for name in ("oil", "gas")
    ]
    for entry in case.thermal:
        keys = _burning(draw.Dice(f"{family} {seed} {entry.name[0]}", odds), entry)
        if dice.chance(0.15):
            keys["emissions"] = {
                "co2": [(0, 5), (entry.p_max / 2, dice.one_of(10, 50)), (entry.p_max + 1, 60)]
            }
        entries.append(entry.replace(**keys))
    prices = dice.some(0.5, co2=dice.one_of(0.05, 0.3))
    return case.replace(thermal=entries, fuels=fuels, emission_prices=prices)


def _burning(dice, entry):
    keys = {"activation_up_cost": None, "activation_down_cost": None} if dice.chance(0.7) else {}
    if not keys and entry.activation_up_cost is None:
        keys["activation_up_cost"] = 200
    if keys.keys() <= {"activation_up_cost"} and entry.activation_down_cost is None:
        keys["activation_down_cost"] = 0
    if dice.chance(0.15):
        return keys
    shape = draw._running_cost(dice, entry.p_min, entry.p_max)
    keys |= {key.format("fuel"): shape[key.format("cost")] for key in _SHAPES if key.format("cost") in shape}
    keys |= {key: abs(keys[key]) for key in ("no_load_fuel", "linear_fuel") if key in keys}
    if "cost_segments" in shape and entry.cost_segments is None:
        del keys["quadratic_fuel"]
    if "fuel_curve" in keys:
        keys["fuel_curve"] = [(p, amount + 25) for p, amount in keys["fuel_curve"]]
    if dice.chance(0.5):  # upkeep that is a straight line leaves more groups standing
        keys |= {"cost_curve": None, "quadratic_cost": 0, "linear_cost": 3}
    tiers = [(0, 10), (2 * dice.dt, 40), (4 * dice.dt, 70)]
    return keys | {"fuel": dice.one_of("oil", "oil", "gas"), "startup_fuel": dice.one_of(0, 30, 30, tiers)}


def with_budgets(case, free, seed):
    """Budgets somewhat below what the result `free` uses."""
    used = {
        name: amount
        for key in ("fuel_used", "emissions")
        for name, amount in free.summary.get(key, {}).items()
    }
    dice = draw.Dice(seed, USUAL)
    names = [name for name in sorted(used) if used[name] > 0] or ["oil"]
    chosen = dice.sample(names, min(dice.one_of(1, 1, 2), len(names)))
    return case.replace(
        budgets=[{"of": n, "max": round(used[n] * dice.one_of(0.6, 0.85, 0.97), 1)} for n in chosen]
    )


class FuelledUnit(PlainUnit):
    """Each thing that it uses is stated as the cost of a twin with the same binaries."""

    def __init__(self, m, case, unit):
        super().__init__(m, case, unit)
        self.twins = []  # each with its price in every period, and the resources that it counts as
        for fuel in (fuel for fuel in case.fuels if fuel.name == unit.fuel):
            keys = {key.format("cost"): getattr(unit, key.format("fuel")) for key in _SHAPES}
            keys |= {"cost_segments": None if unit.fuel_curve else unit.cost_segments}
            self._add_twin(
                keys | {"startup_cost": unit.startup_fuel}, {fuel.name: 1, **fuel.emissions}, fuel.price
            )
        for name, points in unit.emissions.items():
            outputs = sorted({unit.p_min, unit.p_max, *(p for p, _ in points if unit.p_min < p < unit.p_max)})
            curve = [(p, float(np.interp(p, *zip(*points, strict=True)))) for p in outputs]
            self._add_twin({"cost_curve": curve}, {name: 1}, 0)
        self.starts = [[twin.start_cost(t) for t in self.periods] for twin, _, _ in self.twins]
        for (twin, price, _), starts in zip(self.twins, self.starts, strict=True):
            for t in self.periods:
                self.costs[t] += price[t] * (case.dt * twin.running_cost(t) + starts[t])
        self.cost = sum(self.costs)
        self.uses = []  # in each scenario

    def _add_twin(self, keys, counts_as, price):
        twin = copy(self)
        twin.unit = Thermal(name="twin", p_min=self.unit.p_min, p_max=self.unit.p_max, **keys)
        twin.unit = twin.unit.replace(initial_hours=self.unit.initial_hours)
        of_emissions = sum(kg * self.case.emission_prices.get(name, 0) for name, kg in counts_as.items())
        self.twins.append((twin, (self.case.by_period(price) + of_emissions).tolist(), counts_as))

    def in_scenario(self):
        m, case, cost, decided = self.m, self.case, self.cost, []
        power = self.p
        if case.scenarios:
            decided = more, less = [m.reals(case.periods), m.reals(case.periods)]
            power = [self.p[t] + more[t] - less[t] for t in self.periods]
            for t in self.periods:
                m.require(more[t] <= self.up[t], less[t] <= self.down[t])
                up, down = self._activation_prices(t)
                cost = cost + case.dt * (up * more[t] + down * less[t])
        self.uses.append(dict.fromkeys((budget.of for budget in case.budgets), 0))
        for (twin, _, counts_as), starts in zip(self.twins, self.starts, strict=True):
            twin.p = power
            for name in counts_as.keys() & self.uses[-1].keys():
                amount = sum(case.dt * twin.running_cost(t) + starts[t] for t in self.periods)
                self.uses[-1][name] += counts_as[name] * amount
        return Copy(power, self.up, self.down, cost, decided)

    def _activation_prices(self, t):
        """From the slopes a hair to each side of every point that could be a bend."""
        unit, priced = self.unit, [(self.unit, 1), *((twin.unit, price[t]) for twin, price, _ in self.twins)]
        marks = {unit.p_min, unit.p_max, *(p for one, _ in priced for p, _ in cost_points(one) or ())}
        near = [p + hair for p in marks for hair in (-1e-8, 1e-8) if unit.p_min < p + hair < unit.p_max]
        slopes = [sum(price * _slope(one, p) for one, price in priced) for p in near] or [0]
        return (
            max(slopes) if unit.activation_up_cost is None else unit.activation_up_cost,
            -min(slopes) if unit.activation_down_cost is None else unit.activation_down_cost,
        )


def _slope(unit, p):
    if (points := cost_points(unit)) is None:
        return unit.linear_cost + 2 * unit.quadratic_cost * p
    return next((b[1] - a[1]) / (b[0] - a[0]) for a, b in pairwise(points) if a[0] < p <= b[0])


def needs_scip(case):
    return plain_model.is_quadratic(case) or any(u.quadratic_fuel and not u.cost_segments for u in case.units)


def build_plain_fuelled(case, **options):
    with patch.object(plain_model, "PlainUnit", FuelledUnit):
        m = plain_model.build_plain(case, **options)
    for budget in case.budgets:
        for uses in zip(*(m.assets[unit.name].uses for unit in case.units), strict=True):
            m.require(m.constant(0) + sum(own[budget.of] for own in uses) <= budget.max)
    return m


def solve_plain_fuelled(case, program=None):
    solver = "scip_direct" if needs_scip(case) else "highs"
    return plain_model.least_cost(case, build_plain_fuelled(case) if program is None else program, solver)
