"""Small seeded cases that draw every key of the format but those of the network and the physics.

Set ISLES_SEEDS to run more of them: `200` is seeds 0 to 199 of each family, and `200-400` the next 200.
"""

import os
from datetime import datetime, timedelta
from functools import wraps

import random_assets as draw
from random_families import FAMILIES, USUAL

from isles_milp.system import Case

USUAL_SEEDS = 4  # of each family


def seeds(usual):
    """The seeds for a test to run: the first `usual`, unless ISLES_SEEDS says otherwise."""
    return range(*map(int, (os.environ.get("ISLES_SEEDS") or str(usual)).split("-")))


def until_checked(test):
    """For a seeded test whose draw may not suit its main check, as a case with no schedule does not.

    The test returns True once it has made that check. Until then it is run again on other seeds.
    """

    @wraps(test)
    def redrawn(seed, **others):
        # A multiple of 1 to 16, so that what a test chooses by seed % n stays the same.
        draws = range(seed, seed + 20 * 720_720, 720_720)
        assert any(test(seed=draw, **others) for draw in draws), "no draw reached the main check"

    return redrawn


def random_case(seed, family="mixed", **odds):
    """The same case for the same arguments. `odds` replace the family's; see `random_families.USUAL`."""
    dice = draw.Dice(f"{family} {seed}", USUAL | FAMILIES[family] | odds)
    thermal = _fleet(dice)
    capacity = sum(entry["p_max"] * entry.get("count", 1) for entry in thermal)
    keys = {"name": f"{family}-{seed}", "step_minutes": dice.step_minutes, "thermal": thermal}
    keys |= dice.some(0.1, format=1, currency="EUR", solve={"gap": 1e-3, "time_limit": 60})
    for section, trait, asset in (
        ("batteries", "battery", draw.battery),
        ("pumped_hydro", "hydro", draw.pumped_hydro),
    ):
        if dice.has(trait):
            keys[section] = [{"name": f"{trait}{k}", **asset(dice)} for k in range(dice.one_of(1, 1, 1, 2))]
    keys |= _uncertain_part(dice, capacity)
    keys |= _rules(dice, capacity, can_lose_a_unit=capacity > thermal[0]["p_max"] or "batteries" in keys)
    if dice.has("lost_load"):
        keys["lost_load_cost"] = dice.one_of(45, 120, 300, 300, 1000)
    if dice.has("dump"):
        keys["dump_cost"] = dice.one_of(0, 10, 60, 200, 200)
    return Case(**keys)


def _fleet(dice):
    entries, room = [], dice.odds["most_units"]
    for letter in "abc"[: dice.pick("designs")]:
        design, copies = draw.thermal_design(dice), min(dice.pick("copies"), room)
        room -= copies
        while copies:
            count = dice.one_of(1, 1, dice.randint(1, copies), copies)
            copies -= count
            unit = _near_twin(dice, design) if dice.has("near_twin") and dice.chance(0.5) else design
            entries.append(
                {"name": f"{letter}{len(entries)}", "count": count, **unit, **draw.initial_state(dice, unit)}
            )
    return entries


def _near_twin(dice, design):
    """A unit that differs in one key, and so must not join the group."""
    changes = {
        "startup_cost": 200 * dice.dt,
        "shutdown_cost": 60 * dice.dt,
        "min_up": 3 * dice.dt,
        "min_down": 3 * dice.dt,
        "ramp_up": 1 / dice.dt,
        "ramp_down": 1 / dice.dt,
        "startup_limit": design["p_min"],
        "shutdown_limit": design["p_min"],
        "must_run": True,
        "available": [t % 3 != 1 for t in range(dice.periods)],
        "reserve_up_cost": 15,
        "reserve_down_cost": 15,
        "activation_up_cost": 150,
        "activation_down_cost": 30,
        "inertia": 12,
    }
    key = dice.choice(list(changes))
    return design | {key: changes[key]}


def _uncertain_part(dice, capacity):
    """The load and the renewables: in lists, in `profiles` or in `scenarios`."""
    periods = range(dice.periods)
    if dice.has("swinging_load"):
        shares = [dice.one_of(0, 0.1, 0.2, 0.4, 0.6, 0.8, 0.9) for _ in periods]
    else:
        shares = [dice.uniform(0.3, 0.7) for _ in periods]
    columns = {"load": [round(2 * share * capacity) / 2 for share in shares]}
    plants = []
    for k in range(dice.one_of(1, 1, 2) if dice.has("renewable") else 0):
        surplus, name = dice.has("surplus"), f"wind{k}"
        columns[name] = [dice.between(0, (0.9 if surplus else 0.4) * capacity) for _ in periods]
        plants.append({"name": name, "available": name})
        if dice.chance(0.8 if surplus else 0.15):
            plants[-1]["curtailable"] = False
        elif dice.chance(0.3):
            plants[-1]["minimum"] = f"{name}_least"
    keys = {"load": "load", "renewables": plants}
    if dice.has("tree"):
        keys["scenarios"] = _scenarios(dice, columns)
        if dice.has("risk"):
            keys["risk"] = {
                "weight": dice.one_of(0, 0.3, 0.7, 1, 1),
                "level": dice.one_of(0, 0.5, 0.75, 0.95),
            }
        return keys
    columns |= {f"{name}_least": [value / 2 for value in values] for name, values in columns.items()}
    if dice.chance(0.3):
        time = [datetime(2030, 1, 1) + t * timedelta(minutes=dice.step_minutes) for t in periods]
        return keys | {"profiles": {"columns": columns, "time": time}}
    for plant in plants:
        plant |= {key: columns[plant[key]] for key in ("available", "minimum") if key in plant}
    return keys | {"load": columns["load"]}


def _scenarios(dice, forecast):
    """Each scenario follows an earlier one up to some period: a fan, a tree, or two that never part."""
    columns = {name: [values] for name, values in forecast.items()}
    count = dice.one_of(1, 2, 3, 3, 4, 4)
    for s in range(1, count):
        earlier, parting = dice.randrange(s), dice.randint(0, dice.periods - dice.chance(0.9))
        for name, rows in columns.items():
            own = [max(0, value + dice.between(-2, 2)) for value in forecast[name]]
            rows.append(rows[earlier][:parting] + own[parting:])
    columns |= {f"{name}_least": [[v / 2 for v in row] for row in rows] for name, rows in columns.items()}
    # A column that the case does not use tells no scenarios apart.
    columns["unused"] = [[s] * dice.periods for s in range(count)]
    weights = [dice.randint(1, 5) for _ in range(count)]
    return {
        "names": [f"s{s}" for s in range(count)],
        "probabilities": [weight / sum(weights) for weight in weights],
        "columns": columns,
    }


def _rules(dice, capacity, can_lose_a_unit):
    reserve = {"up": {}, "down": {}}
    if dice.has("reserve"):
        for side, most in (("up", 0.25), ("down", 0.12)):
            reserve[side] = dice.some(
                0.4,
                fixed=dice.series(0, most * capacity, 0.25),
                load_share=dice.one_of(0.05, 0.1, most),
                renewable_share=dice.one_of(0.1, 0.3),
                charge_share=dice.one_of(0.2, 1),
                discharge_share=dice.one_of(0.2, 1),
            )
    keys = {"reserve": reserve}
    if can_lose_a_unit and dice.has("largest_unit"):
        reserve["up"]["largest_unit"] = True
    if can_lose_a_unit and dice.has("frequency"):
        keys["frequency"] = {"nominal": dice.one_of(50, 60), "max_rocof": dice.one_of(1, 2, 3, 5)}
    return keys
