"""A few sets, wind and a battery that holds reserve, in round numbers that make ties."""

from random import Random

import isles_milp as im


def small_island(seed, periods=8):
    dice = Random(f"grid {seed}")
    one_of = dice.choice
    store = {"name": "store", "power": one_of([0.5, 1]), "energy": one_of([1, 2, 4])}
    store |= {"soc_min": one_of([0, 0.25]), "charge_efficiency": one_of([1, 0.9])}
    store |= {"reserve_hours": one_of([0, 0.5, 1, 2]), "self_discharge": one_of([0, 0, 0.05])}
    sets = {"name": "set", "count": 3, "p_min": 0.25, "p_max": 1, "no_load_cost": 40, "linear_cost": 200}
    sets |= {"startup_cost": one_of([0, 5, 50]), "initial_hours": one_of([None, -5, 5])}
    return im.Case(
        load=[dice.randint(2, 8) / 4 for _ in range(periods)],
        thermal=[sets | {"min_up": one_of([1, 1, 3]), "min_down": one_of([1, 1, 2])}],
        renewables=[{"name": "wind", "available": [one_of([0, 0, 0.5, 2]) for _ in range(periods)]}],
        batteries=one_of([[store]] * 4 + [[]]),
        reserve={"up": {"load_share": 0.1, "renewable_share": 0.25}, "down": {"fixed": one_of([0, 0, 0.25])}},
    )


def small_plan(seed, periods=12):
    """The same with its sizes open. Costs are for each hour."""
    case, one_of = small_island(seed, periods), Random(f"plan {seed}").choice

    def size(most, *costs, **more):
        return {"max": most, "cost": 8760 * one_of(costs)} | more

    sizes = {"power": size(2, 2, 10), "energy": size(8, 2, 5), "self_discharge": 0}
    return case.replace(
        thermal=[case.thermal[0].replace(count=one_of([3, 3, size(4, 5, 20, min=1)]))],
        renewables=[case.renewables[0].replace(size=size(3, 30, 60, **one_of([{}, {"step": 0.5}])))],
        batteries=[store.replace(**sizes, hours=one_of([None, 2])) for store in case.batteries],
    )
