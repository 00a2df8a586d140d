"""The small random cases, with cables, flexible loads, priced shortfalls or a limit on the drop."""

from random_assets import Dice
from random_cases import random_case

TRAITS = ("cable", "flexible", "shortfall", "drop")


def linked_case(seed, trait, family, **odds):
    """It has `trait`, and at times the others."""
    case = random_case(seed, family, **odds)
    dice = Dice(f"{trait} {seed}", {"periods": (case.periods,), "step_minutes": (60 * case.dt,)})
    has = {name: name == trait or (name != "drop" and dice.chance(0.3)) for name in TRAITS}
    keys = {
        "cables": [_cable(dice, k) for k in range(has["cable"] * dice.one_of(1, 1, 2))],
        "flexible_loads": [_flexible(dice, k) for k in range(has["flexible"] * dice.one_of(1, 1, 2))],
    }
    if has["shortfall"]:
        keys["reserve"] = {
            side: rule.replace(
                fixed=dice.series(0, 6), **dice.some(0.8, shortfall_cost=dice.one_of(0, 4, 25, 200))
            )
            for side, rule in case.reserve.sides
        }
    if has["drop"]:
        limits = {"max_drop": dice.one_of(0.3, 0.6, 1, 2), "response_seconds": dice.one_of(1, 3, 8)}
        keys["frequency"] = {"nominal": 50, **limits, **dice.some(0.25, max_rocof=4)}
        keys["thermal"] = [
            unit.replace(**dice.some(0.3, reserve_up_max=dice.between(0, 3))) for unit in case.thermal
        ]
    return case.replace(**keys)


def _cable(dice, k):
    keys = {"name": f"cable{k}", "import_max": dice.series(0, 6), "import_price": dice.series(-15, 70, 5)}
    return keys | dice.some(
        0.7, export_max=dice.series(0, 4), export_price=dice.series(-10, 60, 5), loss=dice.one_of(0.02, 0.2)
    )


def _flexible(dice, k):
    p_max, length = dice.between(1, 3), dice.randint(1, dice.periods + 2)
    keys = {"name": f"water{k}", "p_max": p_max, "every_hours": length * dice.dt}
    keys["energy"] = dice.between(0, 0.7 * p_max * length, 0.25) * dice.dt
    keys |= dice.some(0.5, p_min=dice.between(0, 0.7 * p_max), provides_reserve=True)
    keys |= dice.some(0.25, available=[dice.chance(0.8) for _ in range(dice.periods)])
    if (gone := dice.randrange(length)) and dice.chance(0.25):
        keys |= {"initial_hours": gone * dice.dt, "initial_energy": keys["energy"] * dice.one_of(0, 0.5, 1)}
    return keys | dice.some(0.25, later_hours=dice.randint(1, 3) * dice.dt, later_energy=dice.between(0, 2))
