"""Generators as thermal units, renewables, cables or lost load, and the limits on what they give off."""

import re
from math import inf
from typing import Any

import numpy as np

from isles_milp.readers.problems import warn
from isles_milp.readers.pypsa.draft import Draft, times, unused
from isles_milp.readers.pypsa.parts import Part
from isles_milp.system.values import Array

_COMMITMENT = "start_up_cost shut_down_cost min_up_time min_down_time up_time_before down_time_before"
_RAMPS = "ramp_limit_up ramp_limit_down ramp_limit_start_up ramp_limit_shut_down"
_SHEDDING = re.compile(r"shed|unserved|lost.?load|\bvoll\b|^load\b", re.IGNORECASE)
KG_A_TONNE = 1000


def add_generators(draft: Draft, generators: list[Part], emissions: dict[str, dict[str, float]]) -> None:
    """`emissions` has, for each limited pollutant, the kg that each carrier gives off per MWh of fuel."""
    for part in generators:
        shares = np.minimum(part["sign"] * part.series("p_min_pu"), part["sign"] * part.series("p_max_pu"))
        draft.exports -= times(
            part["p_nom_max" if part["p_nom_extendable"] else "p_nom"], shares.clip(max=0)
        ).min()
    # "Unlimited" is often written as 1e9, which would blunt the solver's tolerances and the verifier's.
    taken = draft.load.max() + draft.exports + sum(store["charge_power"] for store in draft.keys["batteries"])
    if any(part.is_set("initial_status") for part in generators):  # some of PyPSA's own examples have it
        warn("initial_status: has no effect, here or in PyPSA; up_time_before says how a generator begins")
    for part in generators:
        gives_off = {name: of[part["carrier"]] for name, of in emissions.items() if part["carrier"] in of}
        _add_generator(draft, part, gives_off, plenty=100 * max(taken, 1))


def _add_generator(draft: Draft, part: Part, gives_off: dict[str, float], plenty: float) -> None:
    if not (sign := part["sign"]):
        return part.give_up("sign", "is 0; set it to 1")
    is_open, commits = part["p_nom_extendable"], part["committable"]
    if (rating := 1.0 if is_open else part["p_nom"]) < 0:
        return part.give_up("p_nom", "is negative; for a generator that takes power, set sign to -1")
    least, most = (times(rating, part.series(key)) for key in ("p_min_pu", "p_max_pu"))
    if not commits and not is_open:
        fixed = part.series("p_set")
        least, most = np.fmax(least, fixed), np.fmin(most, fixed)
    if not commits and (least > most + 1e-9).any():
        return part.give_up("p_max_pu", "is below p_min_pu, or p_set lies outside the two; correct it")
    least, most = (sign * least, sign * most) if sign > 0 else (sign * most, sign * least)
    least = least if commits else np.minimum(least, most)
    plenty = max(plenty, least.max())
    price = draft.weight * part.series("marginal_cost") / sign
    if not commits or not rating:
        part.ignore(_COMMITMENT + " stand_by_cost" * (not commits))
    if not any(map(part.is_set, _RAMPS.split())):
        part.ignore("p_init")
    traits = [*_RAMPS.split(), "marginal_cost_quadratic", "e_sum_max"]
    is_plain = not (commits or gives_off or part.has_curve or any(map(part.is_set, traits)))

    if not rating:
        part.ignore(" ".join([*traits, "p_init"]))
        draft.add("renewables", part, part["bus"], available=0.0)
    elif is_open and not (is_plain and sign > 0 and least.min() >= 0):
        kinds = "no commitment, ramp, curve, negative output or limit on its energy or emissions"
        part.give_up("p_nom_extendable", f"only a generator with {kinds} is sized; set this to false")
    elif sign < 0 or least.min() < 0:
        if not is_plain or least.max() > 0 or most.min() < 0 or least.min() == -inf:
            why = "one that takes power needs a finite p_nom, a range that holds 0, and a price alone"
            return part.give_up("p_min_pu" if sign > 0 else "sign", f"{why}; make a fixed draw a Load")
        cost = draft.series("price", part, price)
        limits = {"import_max": np.minimum(most, plenty), "export_max": -least}
        keys = {key: draft.series(key, part, values) for key, values in limits.items()}
        draft.add("cables", part, part["bus"], **keys, import_price=cost, export_price=cost)
    elif is_plain and not is_open and _sheds_load(draft, part, least, most, price):
        part.ignore("bus")
        draft.keys["lost_load_cost"], draft.shedding = float(price[0]), part
    elif is_plain and (is_open or np.ptp(least) or price.max() <= 0 or most.min() < most.max()):
        draft.add(
            "renewables",
            part,
            part["bus"],
            available=draft.series("available", part, most if is_open else np.minimum(most, plenty)),
            minimum=draft.series("minimum", part, least) or None,
            cost=draft.series("cost", part, price) or None,
            size=draft.size(part, "p_nom") if is_open else None,
        )
    else:
        _add_unit(draft, part, least, np.minimum(most, plenty), price, gives_off)
    return None


def _sheds_load(draft: Draft, part: Part, least: Array, most: Array, price: Array) -> bool:
    """Lost load is at most the load. To give more than that pays only for exports or a store's floor."""
    if len(draft.buses) > 1 or draft.shedding or not any(map(_SHEDDING.search, (part.name, part["carrier"]))):
        return False
    has_floors = any(store["soc_min"] or store["soc_final"] for store in draft.keys["batteries"])
    is_whole = not least.any() and (most >= draft.load).all() and price.min() == price.max() > 0
    return bool(is_whole and not has_floors and not draft.exports)


def _add_unit(
    draft: Draft, part: Part, least: Array, most: Array, price: Array, gives_off: dict[str, float]
) -> None:
    if np.ptp(least) > 1e-12 * least.max():
        key = "p_set" if part.is_set("p_set") else "p_min_pu"
        part.refuse(
            key, "a unit's least output cannot change over time; give p_min_pu one value, and no p_set"
        )
    if most.min() < 0:
        part.refuse("p_max_pu", "is negative; set it to 0 for an outage")
    sign, dt, p_min = part["sign"], draft.dt, float(least[0])
    p_max = float(most.max()) if most.max() >= max(p_min, 1e-9) else max(sign * part["p_nom"], p_min)
    keys: dict[str, Any] = {"p_min": p_min, "p_max": p_max}
    keys["derated_to"] = draft.series("derated_to", part, most) if most.min() < p_max else None
    if part["committable"]:
        down, up = part["down_time_before"], part["up_time_before"]
        # With neither, PyPSA has it off for longer than any minimum time.
        before = -down if down > 0 else up if up > 0 else -max(part["min_down_time"], 1)
        keys |= {
            "no_load_cost": draft.weight * part["stand_by_cost"],
            "startup_cost": part["start_up_cost"],
            "shutdown_cost": part["shut_down_cost"] or None,
            "min_up": dt * part["min_up_time"],
            "min_down": dt * part["min_down_time"],
            "initial_hours": dt * before,
        }
    else:
        keys |= {"must_run": True, "initial_hours": dt}
    keys |= _ramps(part, dt, keys)
    keys |= _cost_curve(draft, part, keys) or _polynomial(draft, part, price)
    keys["fuel"] = _own_fuel(draft, part, price - price.min())
    keys["linear_fuel"] = 1.0 if keys["fuel"] else None
    if gives_off:
        if not (efficiency := part["efficiency"]) > 0:
            return part.give_up("efficiency", "should be above 0")
        top = p_max / sign / efficiency
        keys["emissions"] = {name: [(0, 0), (p_max, top * kg)] for name, kg in gives_off.items()}
    draft.add("thermal", part, part["bus"], **keys)
    return None


def _ramps(part: Part, dt: float, unit: dict[str, Any]) -> dict[str, float]:
    """With s the status, and 1 for the one of a pair of limits that is not given, PyPSA has per unit:

        p[t] − p[t−1] ≤ up·s[t−1] + start_up·(s[t] − s[t−1])
        p[t−1] − p[t] ≤ down·s[t] + shut_down·(s[t−1] − s[t])

    So the first also asks for p ≥ start_up − up before a stop, and the second for p ≥ shut_down − down after
    a start. No key states such a floor, so it has to lie below p_min.
    """
    rating, keys = part["sign"] * part["p_nom"], {}
    began = part["p_init"] if unit["initial_hours"] > 0 else None
    for way, change, limit, when in (
        ("up", "start_up", "startup_limit", "before a stop"),
        ("down", "shut_down", "shutdown_limit", "after a start"),
    ):
        given = part[f"ramp_limit_{way}"], part[f"ramp_limit_{change}"]
        if given == (None, None):
            continue
        ramp, edge = (rating * (1 if share is None else share) for share in given)
        keys[f"ramp_{way}"] = ramp / dt
        lowest = unit["p_min"]
        if began is not None:
            keys["initial_power"] = part["sign"] * began
            lowest = min(lowest, keys["initial_power"]) if way == "up" else lowest
        if part["committable"]:
            keys[limit] = min(edge, unit["p_max"]) if began is None else edge
            if edge - ramp > lowest + 1e-9:
                part.refuse(
                    f"ramp_limit_{change}",
                    f"is {edge / rating:g}{' if unset' * (given[1] is None)}, and PyPSA then holds output "
                    f"above {(edge - ramp) / rating:g} per unit {when}, which no key states; "
                    f"set it to at most {(lowest + ramp) / rating:g}",
                )
    part.ignore("p_init")
    return keys


def _polynomial(draft: Draft, part: Part, price: Array) -> dict[str, object]:
    square = draft.weight * part["marginal_cost_quadratic"] / part["sign"] ** 2
    return {"linear_cost": float(price.min()), "quadratic_cost": square or None}


def _cost_curve(draft: Draft, part: Part, unit: dict[str, Any]) -> dict[str, object]:
    """Each breakpoint has the marginal cost of the piece that ends there."""
    if (points := part.curve("marginal_cost")) is None:
        return {}
    outputs = part["p_nom"] * points["p_pu"].to_numpy()
    costs = np.cumsum([0, *(np.diff(outputs) * points["marginal_cost"].to_numpy()[1:])])
    outputs, p_min, p_max = part["sign"] * outputs, unit["p_min"], unit["p_max"]
    if outputs[0] > 0 or outputs[-1] < p_max - 1e-9 or part.is_set("marginal_cost"):
        part.refuse("marginal_cost", "a piecewise curve should be its only one, and run from 0 to p_max_pu")
    at = sorted({p_min, p_max, *(p for p in outputs.tolist() if p_min + 1e-9 < p < p_max - 1e-9)})
    hourly = unit.get("no_load_cost", 0) + draft.weight * np.interp(at, outputs, costs)
    return {"cost_curve": list(zip(at, hourly.tolist(), strict=True)), "no_load_cost": None}


def _own_fuel(draft: Draft, part: Part, premium: Array) -> str | None:
    """A price that changes, and a limit on energy, are those of a fuel of which it burns one unit a MWh."""
    if not premium.any() and part["e_sum_max"] == inf:
        return None
    name = unused(f"{part.name} energy", [fuel["name"] for fuel in draft.keys["fuels"]])
    draft.keys["fuels"].append({"name": name, "unit": "MWh", "price": draft.series("price", part, premium)})
    if part["e_sum_max"] < inf:
        draft.keys["budgets"].append(
            {"of": name, "max": _in_case_hours(draft, part["sign"] * part["e_sum_max"])}
        )
    return name


def add_emission_limits(
    draft: Draft, constraints: list[Part], stores: list[Part]
) -> dict[str, dict[str, float]]:
    """As budgets. Returns what `add_generators` needs."""
    carriers, emissions = draft.network.components["Carrier"].static, dict[str, dict[str, float]]()
    burnt = set(draft.network.components["Generator"].static.query("active and p_nom != 0")["carrier"])
    for limit in constraints:
        attribute, constant = limit["carrier_attribute"], limit["constant"]
        if (limit["type"], limit["sense"]) != ("primary_energy", "<=") or attribute not in carriers:
            why = "only primary_energy, with the sense <= and an attribute of the carriers, is taken"
            limit.give_up("type", f"{why}; remove it. For a generator's energy, set its e_sum_max")
            continue
        rates = {
            carrier: KG_A_TONNE * rate for carrier, rate in carriers[attribute].fillna(0).items() if rate
        }
        for store in (store for store in stores if store["carrier"] in rates):
            store.refuse("carrier", f"has {attribute}, which is counted for generators only; change it")
        name = unused("CO2" if attribute == "co2_emissions" else limit.name, emissions)
        emissions[name] = rates
        if burnt & rates.keys() and constant < inf:
            draft.keys["budgets"].append({"of": name, "max": _in_case_hours(draft, KG_A_TONNE * constant)})
    return emissions


def _in_case_hours(draft: Draft, amount: float) -> float:
    return float(amount * draft.dt / draft.network.snapshot_weightings["generators"].iloc[0])
