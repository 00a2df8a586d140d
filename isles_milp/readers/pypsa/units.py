"""A generator as a thermal unit, with rules for what its keys cannot state."""

from math import ceil
from typing import Any

import numpy as np

from isles_milp.readers.pypsa.draft import Draft, at_most, unused
from isles_milp.readers.pypsa.parts import Part
from isles_milp.system.limits import ASSETS
from isles_milp.system.values import Array

RAMPS = ("ramp_limit_up", "ramp_limit_down", "ramp_limit_start_up", "ramp_limit_shut_down")
_Keys = dict[str, Any]


def is_in_modules(part: Part) -> bool:
    """Whether its status counts the sets that run."""
    is_several = part.is_extendable or part["p_nom"] not in (0, part["p_nom_mod"])
    return bool(part["committable"] and part["p_nom_mod"] > 0 and is_several)


def add_unit(
    draft: Draft, part: Part, least: Array, most: Array, price: Array, gives_off: dict[str, float]
) -> None:
    """`gives_off` has the kg of each pollutant for a MWh."""
    if most.min() < 0:
        part.refuse("p_max_pu", "is negative; set it to 0 for an outage")
    dt, p_min = draft.dt, float(least.min())
    p_max = max(float(most.max()), p_min, part["sign"] * (part["p_init"] or 0))
    p_max = p_max if p_max > 1e-9 else part["sign"] * part["p_nom"] or 1.0  # and it is derated to 0
    keys: _Keys = {"p_min": p_min, "p_max": p_max}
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
    ramps, floors = _ramps(part, dt, keys)
    keys |= ramps | (_modules(draft, part, keys, most) if is_in_modules(part) else {})
    keys |= _cost_curve(draft, part, keys) or _polynomial(draft, part, price)
    if np.ptp(price):  # as that of a fuel, of which it burns one unit for each MWh
        fuel = unused(f"{part.name} energy", [fuel["name"] for fuel in draft.keys["fuels"]])
        premium = draft.series("price", part, price - price.min())
        draft.keys["fuels"].append({"name": fuel, "unit": "MWh", "price": premium})
        keys |= {"fuel": fuel, "linear_fuel": 1.0}
    keys["emissions"] = {name: [(0, 0), (p_max, p_max * kg)] for name, kg in gives_off.items()} or None
    name = draft.add("thermal", part, part["bus"], **keys)
    if np.ptp(least) > 1e-12 * least.max():
        column = draft.series("least", part, least)
        draft.rule(f"{name} p_min_pu", f"power({name!r}) >= {column!r} * on({name!r})")
    if part["committable"]:
        _add_floors(draft, name, keys, *floors)


def _modules(draft: Draft, part: Part, unit: _Keys, most: Array) -> _Keys:
    """If it ran before, PyPSA has one set running then, and so that one is always built."""
    fix = "or add a generator for each"
    for key in filter(part.is_set, [*RAMPS, "min_down_time", "marginal_cost_quadratic"]):
        part.refuse(key, f"PyPSA does not apply it to each module; unset it, {fix}")
    if part.curve("marginal_cost") is not None or unit["no_load_cost"] < 0:
        part.refuse("p_nom_mod", f"modules have no cost curve or negative stand_by_cost; unset that, {fix}")
    ran, per = unit["initial_hours"] > 0, 1 / part["p_nom_mod"]
    size = draft.size(part, part, "count", draft.enough_of(most), per) if part.is_extendable else None
    sets = at_most(size or per * part["p_nom"]) + 1e-6
    if sets > ASSETS + 1 or (not size and sets % 1 > 2e-6):
        part.refuse("p_nom_mod", f"should go into p_nom a whole number of times, up to {ASSETS}; correct it")
        return {}
    keys: _Keys = {"count": int(sets)}
    if size:
        keys["count"] = {
            "min": max(ceil(size["min"] - 1e-6), int(ran)),
            "max": int(sets),
            "cost": size["cost"],
        }
    if ran and sets >= 2:
        keys["initial_hours"] = [unit["initial_hours"], *[-draft.dt] * (int(sets) - 1)]
    return keys


def _ramps(part: Part, dt: float, unit: _Keys) -> tuple[_Keys, list[float]]:
    """With s the status, and 1 for the one of a pair of limits that is not given, PyPSA has per unit:

        p[t] − p[t−1] ≤ up·s[t−1] + start_up·(s[t] − s[t−1])
        p[t−1] − p[t] ≤ down·s[t] + shut_down·(s[t−1] − s[t])

    So the first also asks for p ≥ start_up − up before a stop, and the second for p ≥ shut_down − down after
    a start. Returns the keys, and those two floors.
    """
    rating, keys, floors = part["sign"] * part["p_nom"], {}, []
    began = part["p_init"] if unit["initial_hours"] > 0 else None
    for way, change, limit in (("up", "start_up", "startup_limit"), ("down", "shut_down", "shutdown_limit")):
        given = part[f"ramp_limit_{way}"], part[f"ramp_limit_{change}"]
        ramp, edge = (rating * (1 if share is None else share) for share in given)
        floors.append(edge - ramp)
        if given != (None, None):
            keys[f"ramp_{way}"] = ramp / dt
            keys |= {} if began is None else {"initial_power": part["sign"] * began}
            if part["committable"]:
                keys[limit] = min(edge, unit["p_max"]) if began is None else edge
    return keys, floors


def _add_floors(draft: Draft, name: str, unit: _Keys, before_stop: float, after_start: float) -> None:
    """A rule cannot read the next period. But it can sum two, and a second rule the pairs in between."""
    power, on, starts, stops = (f"{quantity}({name!r})" for quantity in ("power", "on", "starts", "stops"))
    dt, periods, p_min, sums = draft.dt, np.arange(draft.periods, dtype=float), unit["p_min"], {}
    if after_start > p_min + 1e-9:
        draft.rule(f"{name} after a start", f"{power} >= {after_start:.12g} * {starts}")
    if unit.get("initial_power", before_stop) < before_stop - 1e-9:
        when = draft.column(f"first {name}", 1.0 * (periods == 0))
        draft.rule(f"{name} too low to stop", f"{on} >= 1", when=when)
    if before_stop > p_min + 1e-9:
        # The last term is 0 if a pair has a stop and no start, and otherwise leaves p_min or less.
        ease = 2 * dt * (before_stop - p_min)
        sums["before a stop"] = f"{before_stop:.12g} * {on} - {ease:.12g} * (1 + {starts} - {stops})"
    if before_stop > max(p_min, after_start) + 1e-9 and unit["min_up"] <= dt:
        # The bracket is 1 if a stop follows a start, and otherwise negative.
        draft.columns["period_number"] = periods.tolist()
        order = f"period_number * ({stops} - {starts}) - {draft.periods} * (2 - {starts} - {stops})"
        sums["in a run of one period"] = f"{dt * before_stop:.12g} * ({order})"
    for label, least in sums.items():
        for elapsed in (0, dt):
            draft.rule(f"{name} {label}", f"{power} >= {least}", every_hours=2 * dt, elapsed_hours=elapsed)


def _polynomial(draft: Draft, part: Part, price: Array) -> _Keys:
    square = draft.weight * part["marginal_cost_quadratic"] / part["sign"] ** 2
    return {"linear_cost": float(price.min()), "quadratic_cost": square or None}


def _cost_curve(draft: Draft, part: Part, unit: _Keys) -> _Keys:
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
