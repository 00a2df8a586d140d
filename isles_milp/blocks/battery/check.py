"""The rules and the cost of batteries.

The tables hold net power only, so charging while discharging shows as energy that has gone missing.
"""

import numpy as np

from isles_milp.blocks.battery.check_wear import wear
from isles_milp.results.tables import ResultTables
from isles_milp.system.case import Case
from isles_milp.system.values import Array, Mask
from isles_milp.verify.findings import Findings
from isles_milp.verify.layout import Checked, Review, Rows, earlier, key_by_period, last_period
from isles_milp.verify.scenarios import over_time


def check(case: Case, rows: Rows, findings: Findings) -> Checked:
    """The energy of the `physical` batteries follows their physical model, which the replay checks."""
    key, physical = rows.key, rows.summary.get("physical_batteries", ())
    power, end, up, down = (rows.nodes[name] for name in ("power", "energy", "reserve_up", "reserve_down"))
    charge, discharge = np.maximum(-power, 0), np.maximum(power, 0)
    rating, capacity = key("power"), key("energy")
    charge_rating = key("charge_power", rating)
    into, out_of = key("charge_efficiency"), key("discharge_efficiency")
    start = earlier(end, capacity * key("soc_initial"))

    in_power = findings.about(rows.names, np.maximum(rating, charge_rating))
    in_power.at_most("power", "discharge", discharge, rating)
    in_power.at_most("charge_power", "charge", charge, charge_rating)
    works = key_by_period(case, rows, "available") > 0
    for what, amount in (("power", power), ("up reserve", up), ("down reserve", down)):
        in_power.equal("available", what, amount, 0.0, ~works)

    in_energy = findings.about(rows.names, capacity)
    linear = np.array([[name not in physical] for name in rows.names])
    put_in, drawn = case.dt * into * charge, case.dt * discharge / out_of
    left = start * (1 - key("self_discharge")) ** case.dt
    in_energy.equal("energy", "energy", end, left + put_in - drawn, linear)
    reachable = _reachable(case, rows, works)
    lowest = np.minimum(capacity * key("soc_min"), reachable)
    in_energy.at_least("soc_min", "energy", end, lowest)
    in_energy.at_most("soc_max", "energy", end, capacity * key("soc_max"))
    final = capacity * key("soc_final", np.minimum(key("soc_initial"), key("soc_max")))
    in_energy.at_least("soc_final", "energy at the end", end, np.minimum(final, reachable), last_period(case))
    asked = np.maximum(capacity * key("soc_min"), final * last_period(case))
    is_short = in_energy.differs(np.minimum(end, asked), asked).any(axis=0) & (reachable < asked)

    provides, hours = key("provides_reserve") > 0, key("reserve_hours")
    for side, held, room in (("up", up, rating - power), ("down", down, charge_rating + power)):
        in_power.equal("provides_reserve", f"{side} reserve", held, 0.0, ~provides)
        in_power.at_least(f"reserve_{side}", f"{side} reserve", held, 0.0, provides)
        in_power.at_most(f"reserve_{side}", f"{side} reserve", held, np.maximum(room, 0), provides)
    floor, ceiling = (capacity * key(f"reserve_soc_{side}", key(f"soc_{side}")) for side in ("min", "max"))
    outside = (key("soc_initial") < key("soc_min")) | (key("soc_initial") > key("soc_max"))
    excused = np.where(outside & (np.arange(case.periods) == 0), 0.0, -np.inf)
    at_end = np.where(lowest < capacity * key("soc_min"), 0.0, -np.inf)
    excused = np.maximum(excused, earlier(at_end, -np.inf))
    stored = np.minimum(np.maximum(start - floor, excused), np.maximum(end - floor, at_end))
    space = np.minimum(np.maximum(ceiling - start, excused), np.maximum(ceiling - end, at_end))
    for what, needed, limit in (
        ("the energy that the up reserve needs", (up - charge) * hours / out_of, stored),
        ("the room that the down reserve needs", (down - discharge) * hours * into, space),
    ):
        in_energy.at_most("reserve_hours", what, needed, limit, provides & works & (hours > 0))
    moved = np.abs(power)
    usage = key("usage_cost") * moved + key("quadratic_usage_cost") * (charge**2 + discharge**2)
    worn = [wear(battery, put_in[:, k], drawn[:, k], case.dt) for k, battery in enumerate(rows.assets)]
    return Checked(
        costs={"battery_usage": case.dt * usage, "battery_wear": np.stack(worn, axis=1)},
        ports={"charge": charge, "discharge": discharge, "inertia": key("inertia") * rating * works},
        figures={
            ("batteries", name, "throughput"): over_time(case, moved[:, k])
            for k, name in enumerate(rows.names)
        },
        warnings=[
            f"batteries {name!r}: its self_discharge puts its soc_min or soc_final out of reach, first in "
            f"period {short.argmax()}, so it owes only what it can reach"
            for name, short in zip(rows.names, is_short, strict=True)
            if short.any()
        ],
    )


def _reachable(case: Case, rows: Rows, works: Mask) -> Array:
    """The most MWh after each period, of a battery that leaks and is out at times or begins too low."""
    key, most = rows.key, np.full(works.shape, np.inf)
    capacity, rating = key("energy"), key("charge_power", key("power"))
    is_excused = (key("self_discharge") > 0) & (
        ~works.all(axis=1, keepdims=True) | (key("soc_initial") < key("soc_min"))
    )
    level, ceiling = capacity * key("soc_initial"), capacity * key("soc_max")
    kept, gains = (1 - key("self_discharge")) ** case.dt, case.dt * key("charge_efficiency") * rating * works
    for t in range(case.periods) if is_excused.any() else ():
        most[:, [t]] = level = np.minimum(kept * level + gains[:, [t]], ceiling)
    return np.where(is_excused, most, np.inf)


def review(result: ResultTables) -> Review | None:
    """The replay loads SciPy, which a plain case should not wait for."""
    if not any(battery.physics for battery in result.case.batteries):
        return None
    from isles_milp.blocks.battery.replay import replay

    return Review("replay", *replay(result))
