"""Generators as thermal units, renewables, cables or lost load, and the limits on what they give off."""

import re
from math import inf

import numpy as np

from isles_milp.readers.problems import warn
from isles_milp.readers.pypsa.draft import Draft, times, unused
from isles_milp.readers.pypsa.parts import SET_LEVELS, Part
from isles_milp.readers.pypsa.units import RAMPS, add_unit, is_in_modules
from isles_milp.system.values import Array

_COMMITMENT = "start_up_cost shut_down_cost min_up_time min_down_time up_time_before down_time_before"
_SHAPING = (*RAMPS, "marginal_cost_quadratic")
_SHEDDING = re.compile(r"shed|unserved|lost.?load|\bvoll\b|^load\b", re.IGNORECASE)
_Limit = tuple[float, dict[Part, float]]  # the most kg of a pollutant, and each generator's kg for a MWh
KG_A_TONNE = 1000


def survey(draft: Draft, generators: list[Part]) -> None:
    """Note what they can take, and what they may force on others, before any storage is sized."""
    for part in generators:
        shares = np.sort([part["sign"] * part.series(key) for key in ("p_min_pu", "p_max_pu")], axis=0)
        least, most = times(part.largest, shares)
        is_paid = (part["sign"] * part.series("marginal_cost")).min() < 0
        is_stiff = is_paid or part.has_curve or part.is_set(*_SHAPING, "p_set", "e_sum_min")
        draft.exports -= min(least.min(), 0)
        draft.forced += max((most if is_stiff else least).max(), 0)


def add_generators(draft: Draft, parts: dict[str, list[Part]]) -> None:
    generators, limits = parts["Generator"], _emission_limits(draft, parts)
    if any(part.is_set("initial_status") for part in generators):  # some of PyPSA's own examples have it
        warn("initial_status: has no effect, here or in PyPSA; up_time_before says how a generator begins")
    for part in generators:
        _add_generator(draft, part, {name: of[part] for name, (_, of) in limits.items() if part in of})
    for name, part in draft.assets.items():
        for key, sense in (("e_sum_min", ">="), ("e_sum_max", "<=")):
            if part.is_set(key):
                output = f"power({name!r})" + f" / {part['sign']}" * (part["sign"] != 1)
                text = f"{output} {sense} {_in_case_hours(draft, part[key])}"
                draft.rule(f"{name} {key}", text, every_hours="all")
    for name, (most, of) in limits.items():
        # Only a thermal unit has a key for what it gives off, and a generator that is sized may be none.
        plants = [plant["name"] for plant in draft.keys["renewables"] if draft.assets[plant["name"]] in of]
        terms = [f"{of[draft.assets[plant]]} * power({plant!r})" for plant in plants]
        if terms:
            terms += [f"use({name!r})"] * (len(of) > len(terms))
            draft.rule(f"{name} limit", f"{' + '.join(terms)} <= {most}", every_hours="all")
        elif of:
            draft.keys["budgets"].append({"of": name, "max": most})


def _add_generator(draft: Draft, part: Part, gives_off: dict[str, float]) -> None:
    if not (sign := part["sign"]):
        return part.give_up("sign", "is 0; set it to 1")
    commits, in_modules = part["committable"], is_in_modules(part)
    is_open = part.is_extendable and not in_modules
    if (rating := part["p_nom_mod"] if in_modules else 1.0 if is_open else part["p_nom"]) < 0:
        return part.give_up("p_nom", "is negative; for a generator that takes power, set sign to -1")
    least, most = (times(rating, part.series(key)) for key in ("p_min_pu", "p_max_pu"))
    if not commits and not is_open:
        fixed = part.series("p_set")
        least, most = np.fmax(least, fixed), np.fmin(most, fixed)
    if not commits and (least > most + 1e-9).any():
        return part.give_up("p_max_pu", "is below p_min_pu, or p_set lies outside the two; correct it")
    least, most = (sign * least, sign * most) if sign > 0 else (sign * most, sign * least)
    least = least if commits else np.minimum(least, most)
    # "Unlimited" is often written as 1e9, which would blunt the solver's tolerances and the verifier's.
    most = most if is_open else np.minimum(most, max(100 * draft.taken, 100, least.max()))
    price, bus = draft.weight * part.series("marginal_cost") / sign, part["bus"]
    if not commits or not rating:
        part.ignore(_COMMITMENT + " stand_by_cost" * (not commits))
    part.ignore("p_init")
    is_plain = not (commits or part.has_curve or part.is_set(*_SHAPING) or (gives_off and not is_open))

    if not rating:
        part.ignore(" ".join(_SHAPING))
        draft.add("renewables", part, bus, available=0.0)
    elif is_open and not (is_plain and sign > 0 and least.min() >= 0):
        fix = "give p_nom_mod, the rating of one set" if commits else "unset those"
        why = "a size in MW is not taken with commitment, ramps, a curved cost or negative output"
        part.give_up("p_nom_extendable", f"{why}; {fix}, or set this to false")
    elif sign < 0 or least.min() < 0:
        if not is_plain or least.max() > 0 or most.min() < 0 or least.min() == -inf:
            why = "one that takes power needs a finite p_nom, a range that holds 0, and a price alone"
            return part.give_up("p_min_pu" if sign > 0 else "sign", f"{why}; make a fixed draw a Load")
        cost = draft.series("price", part, price)
        keys = draft.each_series(part, import_max=most, export_max=-least)
        draft.add("cables", part, bus, **keys, import_price=cost, export_price=cost)
    elif is_plain and not is_open and _sheds_load(draft, part, least, most, price):
        draft.keys["lost_load_cost"], draft.shedding = float(price[0]), part
    elif is_plain and (is_open or np.ptp(least) or price.max() <= 0 or most.min() < most.max()):
        keys = draft.each_series(part, available=most, minimum=least, cost=price)
        size = draft.size(part, part, "size", draft.enough_of(most)) if is_open else None
        draft.add("renewables", part, bus, **keys, size=size)
    else:
        add_unit(draft, part, least, most, price, gives_off)
    return None


def _sheds_load(draft: Draft, part: Part, least: Array, most: Array, price: Array) -> bool:
    """Lost load is at most the load. To give more than that pays only for exports or a store's floor."""
    if len(draft.buses) > 1 or draft.shedding or not any(map(_SHEDDING.search, (part.name, part["carrier"]))):
        return False
    has_floors = any(other.is_set(*SET_LEVELS) for other in draft.assets.values())
    is_whole = not least.any() and (most >= draft.load).all() and price.min() == price.max() > 0
    return bool(is_whole and not (has_floors or draft.exports or part.is_set("e_sum_min", "e_sum_max")))


def _emission_limits(draft: Draft, parts: dict[str, list[Part]]) -> dict[str, _Limit]:
    carriers, limits = draft.network.components["Carrier"].static, dict[str, _Limit]()
    for limit in parts["GlobalConstraint"]:
        attribute, constant = limit["carrier_attribute"], limit["constant"]
        if (limit["type"], limit["sense"]) != ("primary_energy", "<=") or attribute not in carriers:
            why = "only primary_energy, with the sense <= and an attribute of the carriers, is taken"
            limit.give_up("type", f"{why}; remove it. For a generator's energy, set its e_sum_max")
            continue
        rates, of = carriers[attribute].fillna(0), {}
        for part in (*parts["Generator"], *parts["StorageUnit"], *parts["Store"]):
            if not (rate := rates.get(part["carrier"])) or not part.largest:
                continue
            if part.component != "Generator":
                part.refuse("carrier", f"has {attribute}, which is counted for generators only; change it")
            elif not min(rate, part["efficiency"]) > 0:
                part.refuse("efficiency", f"should be above 0, and so should its carrier's {attribute}")
            else:
                of[part] = float(KG_A_TONNE * rate / part["efficiency"] / (part["sign"] or 1))
        if constant < inf:
            name = unused("CO2" if attribute == "co2_emissions" else limit.name, limits)
            limits[name] = _in_case_hours(draft, KG_A_TONNE * constant), of
    return limits


def _in_case_hours(draft: Draft, amount: float) -> float:
    return float(amount * draft.dt / draft.network.snapshot_weightings["generators"].iloc[0])
