"""Storage units, and stores with their links, as batteries and dams."""

from math import inf
from typing import Any

import numpy as np

from isles_milp.readers.pypsa.draft import WIDEST, Draft, at_most, times
from isles_milp.readers.pypsa.parts import AT_A_BUS, BRANCHES, SET_LEVELS, Part
from isles_milp.system.values import Array


def add_storage(draft: Draft, parts: list[Part]) -> None:
    """One with no limit to its size comes last, since `_enough_energy` counts all the others."""
    unlimited = [part for part in parts if part.largest > WIDEST * draft.taken]
    if len(unlimited) > 1 or 1 < len(draft.buses) <= len(draft.lines):
        draft.forced = inf
    for part in sorted(parts, key=unlimited.__contains__):
        is_unit = part.component == "StorageUnit"
        if is_unit and part.series("inflow").any():
            _add_dam(draft, part)
            continue
        level = "state_of_charge" if is_unit else "e"
        if part.is_extendable and part[f"{level}_initial"]:
            why = "is not taken with an open size, since a case has it as a share; set it to 0"
            part.refuse(f"{level}_initial", f"{why}, and after `isles convert` give soc_initial")
        keys = (_storage_unit if is_unit else _store)(draft, part)
        name = draft.add("batteries", part, **keys)
        draft.forced += at_most(keys["power"])
        if (is_set := ~np.isnan(levels := part.series(f"{level}_set"))).any():
            when = draft.series("is_set", part, is_set.astype(float))
            value = draft.series("level", part, np.where(is_set, levels, levels[is_set][0]))
            draft.rule(f"{name} {level}_set", f"stored({name!r}) == {value!r}", when=when)


def _enough_energy(draft: Draft, part: Part, efficiency: float) -> float:
    """MWh that some optimum never exceeds: all that could be forced on it, and all that could be drawn.

    Any more came from a generator that could as well give less. That fails if lines form a loop, if a level
    is prescribed, or if another store has no limit either.
    """
    hours = draft.periods * draft.dt
    left = efficiency * max(1 - part["standing_loss"], 0) ** hours
    return hours * (draft.forced + draft.taken / left) if left > 0 and not part.is_set(*SET_LEVELS) else inf


def _storage_unit(draft: Draft, part: Part) -> dict[str, Any]:
    part.ignore("spill_cost")
    rating, hours = 1 if part.is_extendable else part["p_nom"], part["max_hours"]
    keys = _ratings(draft, part, *_both_ways(part, rating)) | {"bus": part["bus"]}
    into, out_of = part["efficiency_store"] or float(not keys["charge_power"]), part["efficiency_dispatch"]
    keys |= _flows(draft, part, into, out_of, 0, part["marginal_cost"])
    keys |= _levels(draft, part, rating * hours, part["state_of_charge_initial"])
    if part.is_extendable and not min(hours, into, keys["power"]) > 0:
        part.refuse("p_nom_extendable", "needs max_hours, efficiency_store and p_max_pu above 0; raise them")
    elif part.is_extendable:
        keys |= {"energy": None, "hours": hours / keys["power"]}
        enough = _enough_energy(draft, part, out_of) / min(keys["hours"], into * draft.dt)
        keys |= _open_power(draft, part, part, keys, enough)
    return keys


def _add_dam(draft: Draft, part: Part) -> None:
    ratings = _ratings(draft, part, *_both_ways(part, part["p_nom"]))
    if ratings["charge_power"] or part.is_extendable:
        fix = "set p_min_pu to 0 and p_nom_extendable to false, or unset this"
        part.give_up("inflow", f"is taken only for a dam of a given size, with no pump; {fix}")
    part.ignore("efficiency_store")
    draft.forced += ratings["power"]
    keys = {
        "turbine_max": ratings["power"],
        "turbine_efficiency": part["efficiency_dispatch"],
        "pump_max": 0.0,
    }
    keys |= {"upper_max": part["p_nom"] * part["max_hours"], "upper_initial": part["state_of_charge_initial"]}
    keys |= {"inflow": draft.series("inflow", part, part.series("inflow")), "available": ratings["available"]}
    draft.add("pumped_hydro", part, part["bus"], **keys, upper_final=0.0)


def own_links(store: Part, parts: dict[str, list[Part]]) -> tuple[Part, Part] | None:
    """The links into and out of a store that is alone at its bus. One link may be both."""
    bus = store["bus"]
    others = (part for kind in AT_A_BUS for part in parts[kind])
    branches = [part for kind in BRANCHES for part in parts[kind]]
    here = [part for part in branches if bus in (part["bus0"], part["bus1"])]
    if any(part["bus"] == bus for part in others if part is not store):
        return None
    ends = {part[end] for part in here for end in ("bus0", "bus1")}
    if len(ends) != 2 or any(part.component != "Link" for part in here):
        return None
    if len(here) == 1:
        return here[0], here[0]
    into, out_of = ([link for link in here if link[end] == bus] for end in ("bus1", "bus0"))
    return (into[0], out_of[0]) if len(into) == len(out_of) == 1 else None


def _store(draft: Draft, part: Part) -> dict[str, Any]:
    floors, top = part.series("e_min_pu"), part["e_max_pu"]
    if np.ptp(floors[:-1] if draft.periods > 1 else floors) or floors[-1] < floors[0]:
        why = "changes over time; give it one value, which may be higher in the last snapshot"
        part.refuse("e_min_pu", why)
    into, out_of = draft.links.get(part.name, (part, part))
    gain, efficiency = (1, 1) if into is out_of else (into["efficiency"], out_of["efficiency"])
    size = None
    if part.is_extendable:
        size = draft.size(part, part, "energy", _enough_energy(draft, part, efficiency) / (top or 1))
    keys = _levels(draft, part, at_most(size or part["e_nom"]), part["e_initial"], floors[0], top, floors[-1])
    plenty = 2 * keys["energy"] / draft.dt / (gain or 1)  # more than can ever flow
    keys |= {"energy": size or keys["energy"], "bus": part["bus"]}
    if into is part:
        return keys | {"power": plenty}
    keys["bus"] = into["bus0"] if into["bus1"] == part["bus"] else into["bus1"]
    rating = 1 if out_of.is_extendable else out_of["p_nom"]
    if into is out_of:
        discharge, charge = _both_ways(into, rating)[:: 1 if into["bus0"] == part["bus"] else -1]
    else:
        # A link's rating and cost are on what enters it, and a battery's on the grid's side.
        charge = times(draft.free_rating(into), into.series("p_max_pu"))
        discharge = efficiency * times(rating, out_of.series("p_max_pu"))
        costs = into["marginal_cost"], out_of["marginal_cost"] / (efficiency or 1)
        keys |= _flows(draft, out_of, gain, efficiency, *costs)
    keys |= _ratings(draft, out_of, *(np.where(flow == inf, plenty, flow) for flow in (discharge, charge)))
    if out_of.is_extendable:
        keys |= _open_power(draft, out_of, part, keys, plenty / 2, both_ways=into is out_of)
    return keys


def _both_ways(part: Part, rating: float) -> tuple[Array, Array]:
    return times(rating, part.series("p_max_pu")), times(-rating, part.series("p_min_pu"))


def _open_power(
    draft: Draft, part: Part, owner: Part, keys: dict[str, Any], enough: float, both_ways: bool = True
) -> dict[str, Any]:
    """`keys` has the ratings for one MW of the part. A charge that is not given follows the size."""
    if not keys["power"] or (both_ways and keys["power"] != keys["charge_power"]):
        part.refuse("p_nom_extendable", "needs the same limit in and out; set p_min_pu to minus p_max_pu")
        return {}
    size = draft.size(part, owner, "power", enough, per=keys["power"])
    return {"power": size, "charge_power": None if both_ways else keys["charge_power"]}


def _ratings(draft: Draft, part: Part, discharge: Array, charge: Array) -> dict[str, Any]:
    works = (discharge != 0) | (charge != 0)
    if any(flow.min() < 0 or (flow != works * flow.max()).any() for flow in (discharge, charge)):
        why = "storage has one limit each way, in and out, and both may be 0 for an outage"
        part.refuse("p_max_pu and p_min_pu", f"{why}; give each one value")
    available = None if works.all() else draft.series("available", part, works.astype(float))
    return {"power": float(discharge.max()), "charge_power": float(charge.max()), "available": available}


def _flows(
    draft: Draft, part: Part, into: float, out_of: float, charge_cost: float, discharge_cost: float
) -> dict[str, object]:
    """`usage_cost` is paid both ways. A straight wear curve is a price on discharge alone."""
    if not 0 <= charge_cost <= discharge_cost:
        part.refuse("marginal_cost", "discharging should cost at least 0, and as much as charging; raise it")
    wear = draft.weight * (discharge_cost - charge_cost) * out_of
    return {
        "charge_efficiency": into,
        "discharge_efficiency": out_of,
        "usage_cost": draft.weight * charge_cost or None,
        "wear_curve": [(0, 0), (1, wear)] if wear else None,
    }


def _levels(
    draft: Draft, part: Part, energy: float, initial: float, low: float = 0, high: float = 1, end: float = 0
) -> dict[str, Any]:
    """PyPSA's initial level loses nothing in the first snapshot, so ours begins that much higher."""
    if not 0 <= (loss := part["standing_loss"]) < 1:
        part.refuse("standing_loss", "should be at least 0, and below 1")
        loss = 0
    initial /= (1 - loss) ** draft.dt
    capacity = max(energy, initial)
    share = energy / capacity if capacity else 1
    return {
        "energy": capacity,
        "soc_min": float(low * share),
        "soc_max": high * share,
        "soc_initial": initial / capacity if capacity else 0.0,
        "soc_final": float(end * share),
        "self_discharge": loss or None,
    }
