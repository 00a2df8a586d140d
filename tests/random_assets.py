"""Random assets, as the keys of their records. Values lie on a coarse grid, so that limits often tie."""

import random
from itertools import pairwise


class Dice(random.Random):
    """A seeded generator that knows a family's odds and the case's horizon."""

    def __init__(self, seed, odds):
        super().__init__(seed)
        self.odds = odds
        self.periods = self.pick("periods")
        self.step_minutes = self.pick("step_minutes")
        self.dt = self.step_minutes / 60

    def has(self, trait):
        return self.chance(self.odds[trait])

    def pick(self, trait):
        return self.choice(self.odds[trait])

    def chance(self, probability):
        return self.random() < probability

    def one_of(self, *values):
        return self.choice(values)

    def between(self, low, high, step=0.5):
        return low + step * self.randint(0, int((high - low) / step + 1e-9))

    def some(self, probability, **keys):
        return {key: value for key, value in keys.items() if self.chance(probability)}

    def hours(self, most):
        """Up to `most` periods, and at times not a whole number of them."""
        return (self.randint(1, most) - self.one_of(0, 0, 0, 0.5, 0.75)) * self.dt

    def series(self, low, high, step=0.5):
        values = [self.between(low, high, step) for _ in range(self.periods)]
        return self.one_of(values, values[0])


def thermal_design(dice):
    """All of a unit but its name, its count and its initial state."""
    p_max = dice.between(3, 10, 1)
    p_min = p_max if dice.chance(0.04) else dice.between(0, 0.6 * p_max)
    unit = {"p_max": p_max, "p_min": p_min, **_running_cost(dice, p_min, p_max)}
    unit |= dice.some(0.7, startup_cost=dice.between(0, 80, 5) * dice.dt, inertia=dice.between(2, 8, 1))
    unit |= dice.some(0.3, shutdown_cost=dice.between(5, 40, 5) * dice.dt)
    unit |= dice.some(0.1, emissions={"co2": [(0, 10), (p_max, 700)]})
    if dice.has("tiers"):
        periods_off = sorted(dice.sample([0, 1, 1.5, 2, 3, 4, 5, 7], dice.randint(2, 4)))
        costs = sorted(dice.between(0, 150, 5) * dice.dt for _ in periods_off)
        unit["startup_cost"] = [(k * dice.dt, cost) for k, cost in zip(periods_off, costs, strict=True)]
    if dice.has("min_times"):
        unit |= dice.some(
            0.75, min_up=dice.hours(dice.one_of(2, 4, 7)), min_down=dice.hours(dice.one_of(2, 4))
        )
    if dice.has("ramps"):
        up, down = (dice.between(0, dice.one_of(2, p_max)) / dice.dt for _ in range(2))
        unit |= dice.some(0.8, ramp_up=up, ramp_down=down)
        if "ramp_down" in unit and round(2 * up * dice.dt) % 3 == 0:
            unit["ramp_to_stop"] = True
    if dice.has("limits"):
        unit |= dice.some(0.8, startup_limit=_limit(dice, unit), shutdown_limit=_limit(dice, unit))
    if dice.has("outage"):
        unit["available"] = [int(dice.chance(0.75)) for _ in range(dice.periods)]
    if dice.has("must_run"):
        unit["must_run"] = True
    if dice.has("priced_reserve"):
        unit |= dice.some(0.75, reserve_up_cost=dice.series(0, 12), reserve_down_cost=dice.series(0, 12))
    if dice.has("priced_activation"):
        up = dice.one_of(20, 40, 60)
        both = {"activation_up_cost": up, "activation_down_cost": dice.one_of(-up, -10, -10, 5)}
        unit |= dice.one_of(both, both, {"activation_up_cost": 130}, {"activation_down_cost": 15})
    return unit


def _limit(dice, unit):
    if dice.has("limit_below_p_min"):
        return unit["p_min"] / 2
    return dice.one_of(unit["p_min"], *(dice.between(unit["p_min"], unit["p_max"] + 1) for _ in range(3)))


def _running_cost(dice, p_min, p_max):
    kind = dice.pick("running_cost")
    keys = {"no_load_cost": dice.between(0, 60, 5), "linear_cost": dice.between(10, 50, 1)}
    convex, concave = dice.between(0.25, 4, 0.25), -dice.between(0.1, 0.5, 0.1) * keys["linear_cost"] / p_max
    if kind == "linear":
        return keys | dice.some(0.04, no_load_cost=-10, linear_cost=-5)
    if kind in ("convex", "concave"):
        return keys | {"quadratic_cost": convex if kind == "convex" else concave}
    if kind == "segments":
        return keys | {"quadratic_cost": dice.one_of(convex, concave), "cost_segments": dice.randint(1, 3)}
    outputs = sorted({p_min, p_max, *(dice.between(p_min, p_max) for _ in range(dice.randint(1, 2)))})
    slopes = [dice.between(0, 60, 5) for _ in outputs[1:]]
    if kind == "convex_curve":
        slopes.sort()
    elif dice.has("jump"):
        k = dice.randrange(len(outputs))
        outputs.insert(k, outputs[k])
        slopes.insert(k, None)
    costs = [keys["no_load_cost"] + 20 * p_min]
    for (low, high), slope in zip(pairwise(outputs), slopes, strict=True):
        costs.append(costs[-1] + (dice.one_of(-25, -10, 15, 40) if slope is None else slope * (high - low)))
    return {"cost_curve": list(zip(outputs, costs, strict=True))}


def initial_state(dice, unit):
    if not dice.has("initial_state"):
        return {}
    hours = dice.hours(dice.one_of(2, 4, 9))
    if dice.chance(0.5):
        return {"initial_hours": -hours} | dice.some(0.2, initial_power=0)
    if dice.chance(0.35):
        return {"initial_hours": hours}
    power = dice.between(0 if dice.chance(0.1) else unit["p_min"], unit["p_max"])
    held = dice.some(0.3, initial_reserve_up=dice.between(0, unit["p_max"] - power))
    return {"initial_hours": hours, "initial_power": power} | held


def battery(dice):
    keys = {"power": dice.between(0.5, 4), "energy": dice.between(1, 12) * dice.dt}
    keys |= dice.some(
        0.8, charge_efficiency=dice.one_of(0.6, 0.9), discharge_efficiency=dice.one_of(0.7, 0.95)
    )
    keys |= dice.some(
        0.35,
        charge_power=dice.between(0, 4),
        soc_min=dice.one_of(0.1, 0.3),
        soc_max=dice.one_of(0.7, 0.9),
        soc_final=dice.one_of(0, 0.3, 0.6),
        usage_cost=dice.between(0.5, 8),
        reserve_hours=dice.one_of(0, 0.25, 0.5, 2),
        inertia=dice.between(2, 12, 1),
    )
    keys |= dice.some(0.5, soc_initial=dice.one_of(keys.get("soc_min", 0), 0.4, keys.get("soc_max", 1)))
    return keys | dice.some(
        0.2,
        provides_reserve=False,
        reserve_soc_min=dice.one_of(0, 0.05, 0.05, 0.35),
        reserve_soc_max=dice.one_of(1, 0.95, 0.95, 0.65),
    )


def pumped_hydro(dice):
    keys = {"turbine_max": dice.between(1, 4), "pump_max": dice.between(1, 4)}
    if dice.chance(0.06):
        keys[dice.one_of("turbine_max", "pump_max")] = 0
    for mode in ("turbine", "pump"):
        keys |= dice.some(0.75, **{f"{mode}_efficiency": dice.one_of(0.7, 0.8, 0.9)})
        keys |= dice.some(0.4, **{f"{mode}_min": dice.between(0, keys[f"{mode}_max"])})
        for switch in ("startup", "shutdown"):
            keys |= dice.some(0.35, **{f"{mode}_{switch}_cost": dice.between(2, 30, 2) * dice.dt})
    for reservoir in ("upper", "lower"):
        size = dice.between(2, 12) * dice.dt
        share = dice.one_of(0, 0.25, 0.5, 0.5, 0.75, 1)
        keys |= {f"{reservoir}_max": size, f"{reservoir}_initial": share * size}
        keys |= dice.some(0.4, **{f"{reservoir}_min": share * size * dice.one_of(0.25, 0.5, 1)})
    keys |= dice.some(0.15, provides_reserve=False)
    keys |= dice.some(
        0.45,
        upper_final=min(keys["upper_max"], keys["upper_initial"] * dice.one_of(0, 0.5, 0.5, 1.1)),
        initial_mode=dice.one_of("turbine", "pump"),
        pump_cost=dice.one_of(-2, 1, 3, 8),
        reserve_hours=dice.one_of(0, 0.25, 0.5, 2),
        activation_up_cost=dice.one_of(-3, 2, 10, 30),
        activation_down_cost=dice.one_of(-8, -1, 2, 10),
        activation_moves_water=False,
    )
    return keys
