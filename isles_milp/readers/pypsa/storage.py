"""Storage units, and stores with their links, as batteries and dams."""

from math import inf
from typing import Any

import numpy as np

from isles_milp.readers.pypsa.draft import Draft, times
from isles_milp.readers.pypsa.parts import Part
from isles_milp.system.values import Array


def add_storage_unit(draft: Draft, part: Part) -> None:
    rating, efficiency = part["p_nom"], part["efficiency_dispatch"]
    energy, initial = rating * part["max_hours"], part["state_of_charge_initial"]
    discharge, charge = times(rating, part.series("p_max_pu")), times(-rating, part.series("p_min_pu"))
    keys = _ratings(draft, part, discharge, charge)
    if not (inflow := part.series("inflow")).any():
        part.ignore("spill_cost")
        keys |= _flows(
            draft,
            part,
            part["efficiency_store"] or float(not charge.any()),
            efficiency,
            0,
            part["marginal_cost"],
        )
        draft.add("batteries", part, part["bus"], **keys, **_levels(draft, part, energy, initial))
    elif charge.any():
        part.give_up("inflow", "is taken only for a dam, with no pump; set p_min_pu to 0, or the inflow")
    else:
        part.ignore("efficiency_store")
        draft.add(
            "pumped_hydro",
            part,
            part["bus"],
            turbine_max=keys["power"],
            pump_max=0.0,
            upper_max=energy,
            upper_initial=initial,
            upper_final=0.0,
            turbine_efficiency=efficiency,
            available=keys["available"],
            inflow=draft.series("inflow", part, inflow),
        )


def own_links(store: Part, parts: dict[str, list[Part]]) -> tuple[Part, Part] | None:
    """The links into and out of a store that is alone at its bus. One link may be both."""
    bus = store["bus"]
    others = (part for kind in ("Generator", "Load", "StorageUnit", "Store") for part in parts[kind])
    branches = [part for kind in ("Link", "Line", "Transformer") for part in parts[kind]]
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


def add_store(draft: Draft, part: Part) -> None:
    is_open, floors = part["e_nom_extendable"], part.series("e_min_pu")
    if np.ptp(floors[:-1] if draft.periods > 1 else floors) or floors[-1] < floors[0]:
        part.refuse(
            "e_min_pu", "changes over time; give it one value, which may be higher in the last snapshot"
        )
    size = draft.size(part, "e_nom") if is_open else None
    energy = size["max"] if size else part["e_nom"]
    if is_open and part["e_initial"]:
        part.refuse(
            "e_initial", "is not taken with an open size, since a case has it as a share; set it to 0"
        )
    keys = _levels(draft, part, energy, part["e_initial"], floors[0], part["e_max_pu"], floors[-1])
    plenty = np.full(draft.periods, 10 * keys["energy"] / draft.dt)  # more than can ever flow
    keys["energy"] = size or keys["energy"]
    if part.name not in draft.links:
        draft.add("batteries", part, part["bus"], **_ratings(draft, part, plenty, plenty), **keys)
        return
    into, out_of = draft.links[part.name]
    if into is out_of:
        forward, back = (times(into["p_nom"], into.series(key)) for key in ("p_max_pu", "p_min_pu"))
        discharge, charge = (forward, -back) if into["bus0"] == part["bus"] else (-back, forward)
    else:
        # A link's rating and cost are on what enters it, and a battery's on the grid's side.
        gain, efficiency = into["efficiency"], out_of["efficiency"]
        charge, drawn = (times(link["p_nom"], link.series("p_max_pu")) for link in (into, out_of))
        discharge, plenty = efficiency * drawn, plenty / (gain or 1)
        costs = into["marginal_cost"], out_of["marginal_cost"] / (efficiency or 1)
        keys |= _flows(draft, out_of, gain, efficiency, *costs)
    discharge, charge = (np.where(flow == inf, plenty, flow) for flow in (discharge, charge))
    bus = into["bus0"] if into["bus1"] == part["bus"] else into["bus1"]
    draft.add("batteries", part, bus, **_ratings(draft, out_of, discharge, charge), **keys)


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
