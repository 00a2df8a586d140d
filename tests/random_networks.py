"""Seeded random PyPSA networks, of every kind of part that is taken, and PyPSA's own optimum of one."""

from random import Random

import numpy as np
import pandas as pd
import pypsa


class Dice(Random):
    def some(self, chance, **keys):
        return {key: value for key, value in keys.items() if self.random() < chance}

    def of(self, *choices):
        return self.choice(choices)

    def series(self, *choices):
        return [self.choice(choices) for _ in range(self.periods)]


def random_network(seed):
    dice, network = Dice(seed), pypsa.Network()
    dice.periods, step = dice.of(1, 3, 4, 5, 6, 6), dice.of(1, 1, 0.25, 0.5, 3)
    dates = pd.date_range("2026-03-01", periods=dice.periods, freq=pd.Timedelta(hours=step))
    network.set_snapshots(dice.of(dates, range(dice.periods)))
    network.snapshot_weightings = float(step) * network.snapshot_weightings
    for column, factor in dice.some(0.2, objective=7, generators=2).items():
        network.snapshot_weightings[column] *= factor
    buses = _add_grid(dice, network)
    network.add("Carrier", ["oil", "gas"], co2_emissions=[0.27, 0.2])
    for k in range(dice.randint(1, 3)):
        demand = dice.of(3, *[dice.series(0, 2, 3, 4.5, 7, 9)] * 4, dice.series(-1, 2, 6))
        network.add(
            "Load", f"load {k}", bus=dice.choice(buses), p_set=demand, **dice.some(0.05, active=False)
        )
    units = [_unit(dice) for _ in range(dice.randint(1, 3))]
    for k, keys in enumerate(units + units[:1] * dice.of(0, 0, 1)):
        network.add("Generator", f"unit {k}", bus=dice.choice(buses), **keys)
    for k in range(dice.randint(0, 3)):
        network.add("Generator", f"plant {k}", bus=dice.choice(buses), **_plant(dice))
    for bus in buses:
        keys = dice.of(
            {"marginal_cost": 900, "p_nom": 1e4}, {"marginal_cost": 0.9, "p_nom": 1e6, "sign": 1e-3}
        )
        if dice.random() < 0.9:
            network.add("Generator", f"{bus} shedding", bus=bus, **keys)
        if dice.random() < 0.3:
            network.add("Generator", f"{bus} dump", bus=bus, sign=-1, p_nom=20, marginal_cost=dice.of(0, 50))
    for k in range(dice.of(0, 1, 1, 2)):
        dice.of(_add_storage_unit, _add_store)(
            dice, network, dice.of("plant", "store") + f" {k}", dice.choice(buses)
        )
    if dice.random() < 0.25:
        network.add("GlobalConstraint", "cap", sense="<=", constant=step * dice.periods * dice.of(1, 3))
    return network


def fleet_in_a_market(seed):
    """Swinging prices make each unit start and stop as its ramps allow, whatever the others do."""
    dice, network = Dice(seed), pypsa.Network()
    dice.periods = dice.randint(6, 9)
    network.set_snapshots(range(dice.periods))
    network.snapshot_weightings = dice.of(0.5, 1.0, 2.0, 3.0) * network.snapshot_weightings
    network.add("Bus", "bus")
    prices = dice.series(-200, 20, 80, 95, 130, 400)
    network.add("Generator", "market", bus="bus", p_nom=100, p_min_pu=-1, marginal_cost=prices)
    for k in range(12):
        least = dice.of(0, 0.2, 0.4)
        keys = _ramps(dice, least) | {"p_init": dice.of(np.nan, 0.5, 2, 4)}
        keys |= dice.some(0.3, min_up_time=2, min_down_time=2, up_time_before=0, start_up_cost=20)
        keys |= {"p_init": 4} if keys["p_init"] < 4 * least else {}
        keys |= {"p_nom": 4, "p_min_pu": least, "marginal_cost": dice.of(50, 90, 120), "stand_by_cost": 30}
        network.add("Generator", f"unit {k}", bus="bus", committable=True, **keys)
    return network


def _add_grid(dice, network):
    buses = [f"bus {k}" for k in range(dice.of(1, 1, 1, 2, 3, 4))]
    network.add("Bus", buses, v_nom=[dice.of(11, 20) for _ in buses])
    loops = dice.randint(0, 2) if len(buses) > 1 else 0
    ends = [(dice.choice(buses[:k]), buses[k]) for k in range(1, len(buses))]
    for k, pair in enumerate(ends + [dice.sample(buses, 2) for _ in range(loops)]):
        keys, rating = dict(zip(("bus0", "bus1"), pair, strict=True)), dice.of(2, 4, 9)
        free = dice.of(*[{}] * 5, {"extendable": True}, {"extendable": True, "min": 1, "max": 3})
        kind = dice.of("Line", "Line", "typed", "Transformer", "Line" if loops else "Link")
        if kind == "Link":
            network.add("Link", f"way {k}", **keys, p_nom=rating, p_min_pu=-1, **_named("p_nom", free))
            continue
        keys |= {"s_nom": rating, **_named("s_nom", free), **dice.some(0.2, s_max_pu=0.7)}
        if kind == "typed":
            network.add("Line", f"way {k}", **keys, type="94-AL1/15-ST1A 20.0", length=dice.of(2, 9))
        elif kind == "Line":
            network.add("Line", f"way {k}", **keys, x=dice.of(1, 2.5, 1 if loops else 0), r=0.1)
        else:
            network.add("Transformer", f"way {k}", **keys, x=0.06, **dice.some(0.5, tap_ratio=1.1))
    return buses


def _named(rating, keys):
    return {f"{rating}_{key}": value for key, value in keys.items()}


def _sized(dice, rating, *costs):
    keys = (
        {"extendable": True}
        | dice.some(0.6, max=dice.of(8, 8, 8, 1e9))
        | dice.some(0.3, min=1, mod=dice.of(0.7, 2))
    )
    keys |= dice.some(0.05, set=keys.get("mod", 1) * 2)
    keys = (
        _named(rating, keys) | {"capital_cost": dice.of(*costs)} | dice.some(0.3, fom_cost=4, **{rating: 1})
    )
    return keys | dice.of({}, {}, {"overnight_cost": 3e5, "discount_rate": 0.07, "lifetime": 20})


def _ramps(dice, least):
    keys = dice.some(0.3, p_init=0)
    for way, change in (("up", "start_up"), ("down", "shut_down")):
        ramp = dice.of(0.1, 0.3, 0.5)
        both = {f"ramp_limit_{way}": ramp, f"ramp_limit_{change}": least + ramp * dice.of(0, 0.5, 1)}
        edge = {f"ramp_limit_{change}": dice.of(0.2, 0.6, 0.8, 1)}
        keys |= dice.of({}, both, edge, both | edge, *[{f"ramp_limit_{way}": ramp}] * 2)
    return keys


def _unit(dice):
    rating, least = dice.of(3, 5, 8), dice.of(0, 0.2, 0.4, 0.5)
    keys = {"committable": True, "p_nom": rating, "p_min_pu": least, "carrier": dice.of("oil", "gas", "")}
    curve = {0: 0, 0.3: dice.of(50, 120), 0.6: dice.of(90, 150), 1.1: dice.of(70, 160)}
    keys["marginal_cost"] = dice.of(80, 100, 100, 135.5, dice.series(-10, 60, 100, 140), curve)
    keys |= dice.some(0.6, stand_by_cost=dice.of(20, 90), start_up_cost=dice.of(30, 400), efficiency=0.4)
    keys |= dice.some(0.5, min_up_time=dice.randint(1, 7), min_down_time=dice.randint(1, 4))
    keys |= dice.some(0.4, up_time_before=dice.of(0, 0, 2, 9), down_time_before=dice.randint(0, 3))
    keys |= dice.some(
        0.2, shut_down_cost=60, p_max_pu=dice.of(0.8, 1.1, dice.series(0, 0.3, 0.7, 1, 1, 1, 1))
    )
    keys |= dice.some(0.1, p_min_pu=dice.series(0.1, 0.3, 0.6))
    keys |= dice.some(0.06, active=False) or dice.some(0.06, e_sum_max=6, e_sum_min=2)  # PyPSA fails on both
    if dice.random() < 0.2 and keys["marginal_cost"] is not curve:
        keys |= dice.of({}, _sized(dice, "p_nom", 0, 10, 60)) | {"min_down_time": 0}
        keys |= {"p_nom": 6, "p_nom_mod": dice.of(2, 3), "p_nom_set": np.nan}
    elif dice.random() < 0.6:
        keys |= _ramps(dice, least)
        keys |= {"p_init": rating * dice.of(0.1, least, 0.6, 1)} if "p_init" in keys else {}
    return keys


def _plant(dice):
    weather = dice.series(0, 0.2, 0.5, 1)
    price = dice.of(0, 0, 5, -8, dice.series(20, 90, 170))
    sized = _sized(dice, "p_nom", 0, 10, 150) | dice.some(0.3, carrier="oil", e_sum_max=5)
    firm = {"p_nom": 4, "marginal_cost": 150, "carrier": "gas", "start_up_cost": 70}
    return dice.of(
        {"p_nom": 6, "p_max_pu": weather, "marginal_cost": price},
        {"p_nom": 2, "p_max_pu": weather, "p_min_pu": [0.5 * share for share in weather]},
        {"p_nom": 3, "p_set": dice.series(np.nan, 0, 1), "marginal_cost": 110},
        {"p_max_pu": weather, "marginal_cost": price, **sized},
        {"p_max_pu": dice.of(1, weather), "marginal_cost": dice.of(0, 130), **sized},
        {
            "p_nom": 2,
            "p_min_pu": dice.of(-1, dice.series(0, -0.5)),
            "marginal_cost": dice.series(-5, 60, 190),
        },
        firm | dice.some(0.3, p_min_pu=dice.of(0.1, dice.series(0, 0.2)), p_max_pu=dice.series(0.5, 1)),
        firm | _ramps(dice, 0) | dice.some(0.3, p_set=dice.series(np.nan, np.nan, 1)),
    )


def _add_storage_unit(dice, network, name, bus):
    keys = {"p_nom": 2, "max_hours": dice.of(1, 3), "state_of_charge_initial": dice.of(0, 1, 2)}
    keys |= dice.some(0.6, efficiency_store=0.9, efficiency_dispatch=0.8)
    works = np.array(dice.series(0, 1, 1))
    if dice.random() < 0.2:
        keys |= {"p_min_pu": 0, "inflow": dice.series(0, 1, 4)}
    else:
        keys |= dice.some(0.4, standing_loss=0.05, marginal_cost=12)
        keys |= dice.of({}, {}, {"p_min_pu": -0.9, "p_max_pu": 0.9}, {"p_min_pu": -works, "p_max_pu": works})
        keys |= dice.some(0.15, state_of_charge_set=[np.nan] * (dice.periods - 1) + [0.5])
        sized = _sized(dice, "p_nom", 0, 5, 60) | {"state_of_charge_initial": 0}
        keys |= dice.of({}, {"p_min_pu": -0.5 * works, "p_max_pu": works}, *[sized] * 2 * int(works.any()))
    network.add("StorageUnit", name, bus=bus, **keys)


def _add_store(dice, network, name, bus):
    keys = dice.of(_sized(dice, "e_nom", 2, 30), {"e_nom": 4, "e_initial": dice.of(1, 3, 4)})
    keys |= dice.some(0.1, e_set=dice.series(np.nan, np.nan, 1))
    floors = dice.of(0.1, [0.1] * (dice.periods - 1) + [0.3])
    keys |= dice.some(0.3, standing_loss=0.03, e_max_pu=0.9, e_min_pu=floors)
    links = dice.of(0, 1, 2, 2)
    if links:
        network.add("Bus", name, carrier="battery")
    network.add("Store", name, bus=name if links else bus, **keys)
    if links == 1:
        first, second = dice.sample([bus, name], 2)
        keys = dice.of({"p_nom": 2, "p_min_pu": -0.6}, _sized(dice, "p_nom", 0, 20) | {"p_min_pu": -1})
        network.add("Link", name, bus0=first, bus1=second, **keys)
    elif links:
        costs = dice.of((0, 0), (0, 9), (3, 5))
        for way, ends, cost in zip(("in", "out"), ((bus, name), (name, bus)), costs, strict=True):
            keys = {"p_nom": dice.of(1, 3), "efficiency": dice.of(1, 0.9, 0.6), "marginal_cost": cost}
            keys |= dice.of({}, {"p_nom_extendable": True} if way == "in" else _sized(dice, "p_nom", 0, 20))
            network.add("Link", f"{name} {way}", bus0=ends[0], bus1=ends[1], **keys)


def pypsa_model(network):
    return network.optimize.create_model(include_objective_constant=False, consistency_check=False)


def optimum(model):
    """Infinite if there is none."""
    options = {"mip_rel_gap": 1e-8, "time_limit": 60, "threads": 1, "output_flag": False, "presolve": "off"}
    _, ending = model.solve(solver_name="highs", **options)
    assert ending in ("optimal", "infeasible"), ending
    return model.objective.value if ending == "optimal" else np.inf


def forbid_both_ways(network, model):
    """The one rule that PyPSA lacks: no storage charges and discharges at once."""
    pairs = [
        [model[f"StorageUnit-{flow}"].sel(name=name, drop=True) for flow in ("p_store", "p_dispatch")]
        for name in network.storage_units.index
    ]
    pairs += [
        [model["Link-p"].sel(name=f"{name} {way}", drop=True) for way in ("in", "out")]
        for name in network.stores.index
        if f"{name} in" in network.links.index
    ]
    for k, (charge, discharge) in enumerate(pairs):
        charges = model.add_variables(coords=[network.snapshots], binary=True, name=f"charges{k}")
        model.add_constraints(charge <= 200 * charges)
        model.add_constraints(discharge + 200 * charges <= 200)
