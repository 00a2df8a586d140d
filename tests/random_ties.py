"""Small cases full of ties: round numbers, equal costs, many like units, and lossless or twin stores."""

from random import Random

import isles_milp as im


def tied_case(seed):
    dice = Random(f"ties {seed}")
    one_of, hours = lambda *values: dice.choice(values), dice.choice([1, 1, 0.25])
    like = {"p_min": one_of(0.5, 1, 1), "p_max": 2, "no_load_cost": one_of(20, 40), "linear_cost": 50}
    like |= {"min_up": hours * one_of(1, 2, 3, 3), "min_down": hours * one_of(1, 2, 2)}
    if dice.random() < 0.5:  # a ramp keeps them single, so that each state has many twins
        fleet = [{"name": "set", "count": one_of(5, 6, 7, 7), "ramp_up": 0.9 / hours} | like]
    else:
        fleet = [
            {"name": f"set{k}"} | like | {"p_max": 1 + k / 4, "no_load_cost": 20 + 5 * k} for k in range(4)
        ]
    large = {"name": "large", "p_min": 1.5, "p_max": 3, "no_load_cost": 10, "linear_cost": 50}
    fleet.append(large | {"min_up": hours * one_of(1, 2), "startup_cost": one_of(0, 10, 10)})
    store = {"power": one_of(1, 1, 2), "energy": one_of(0.5, 2, 2), "reserve_hours": one_of(0, 0.5, 1, 2, 2)}
    store |= one_of({}, {}, {}, {"charge_efficiency": 0.5}, {"usage_cost": 5})
    load = [dice.randint(4, 13) / 2 for _ in range(one_of(2, 3, 3, 4))]
    stores = one_of(0, 1, 1, 2, 2)
    if dice.random() < 0.3:  # twins that are short of energy, and gain reserve by charging each other
        store, stores = {"power": 1, "energy": one_of(0.25, 0.5), "reserve_hours": 1}, 2
    return im.Case(
        name=f"ties-{seed}",
        step_minutes=60 * hours,
        load=load,
        thermal=fleet,
        batteries=[{"name": f"store{k}"} | store for k in range(stores)],
        reserve={"up": {"fixed": one_of(0, 1, 2, 2)}},
        **one_of({}, {"dump_cost": 20}, {"dump_cost": 20, "lost_load_cost": 200}),
    )
