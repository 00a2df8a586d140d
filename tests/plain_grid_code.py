"""Rules as text: random ones, and their plain formulation from the terms that the text was written from."""

from typing import NamedTuple

import random_assets as draw
from agreement import solve_quietly
from plain_model import build_plain
from random_cases import random_case
from random_families import USUAL

UNITS = ("power", "power", "on", "on", "starts", "stops", "reserve_up", "reserve_down", "inertia")
STORES = ("power", "charge", "discharge", "stored", "reserve_up")
COUNTED = ("starts", "stops")


class Drawn(NamedTuple):
    """Σ factor·[wave]·quantity(selectors) + of_load·load  sense  number"""

    terms: list
    of_load: float
    sense: str
    number: float
    keys: dict

    def entry(self):
        first, *rest = (
            f"{factor}{' * wave' * waves} * {name}({', '.join(of)})" for factor, waves, name, of in self.terms
        )
        right = (
            f"{self.number} - ({' + '.join([f'load / {1 / self.of_load}' if self.of_load else '0', *rest])})"
        )
        return {"rule": f"{first} {self.sense} {right}", **self.keys}


def random_ruled(seed, family, **odds):
    """A case with rules that its free optimum breaks a little, and what they were drawn from."""
    case, dice = random_case(seed, family, **{"lost_load": 1.0, "dump": 1.0} | odds), draw.Dice(seed, USUAL)
    tagged = {
        kind.section: [
            entry.replace(tags=["north"] * (k == 0 or dice.chance(0.4))) for k, entry in enumerate(own)
        ]
        for kind, own in case.sections
    }
    wave = [dice.one_of(-1, 0, 0.5, 1, 1, 2) for _ in range(case.periods)]
    columns = dict(case.profiles.columns) if case.profiles else {}
    case = case.replace(**tagged, profiles={"columns": columns | {"wave": wave}, "time": case.time})
    if (free := solve_quietly(case)) is None:
        return case, []
    drawn = [_rule(dice, case, free) for _ in range(dice.one_of(1, 1, 2, 3))]
    return case.replace(rules=[rule.entry() for rule in drawn]), drawn


def _rule(dice, case, free):
    keys = dice.some(0.3, when=[dice.one_of(0, 1, 1) for _ in range(case.periods)])
    keys |= dice.some(0.4, every_hours=dice.one_of("all", 2 * case.dt, 3 * case.dt))
    keys |= dice.some(0.5, shortfall_cost=dice.one_of(0, 5, 40, 500))
    keys |= dice.some(0.2, each=dice.one_of("thermal", case.thermal[0].name))
    terms = [_term(dice, case) for _ in range(dice.one_of(1, 1, 2))]
    if "each" in keys:
        terms[0] = (1, False, dice.one_of(*UNITS), ["each"])
    sense, of_load = dice.one_of("<=", "<=", ">=", ">=", "=="), dice.one_of(0, 0, -0.25, 0.5)
    rows = free.schedule[free.schedule["asset"].isin(_units(case, terms[0][3], case.units[0].name))]
    column = {"stored": "energy"}.get(terms[0][2], terms[0][2])
    usual = rows[column].sum() / case.periods if column in rows else 1.0
    usual = terms[0][0] * usual + of_load * case.by_scenario(case.load).mean()
    hours = {None: 1, "all": case.periods * case.dt}.get(keys.get("every_hours"), keys.get("every_hours"))
    return Drawn(terms, of_load, sense, round(2 * usual * hours * dice.one_of(0.5, 1, 1.3)) / 2, keys)


def _term(dice, case):
    stores = [one.name for one in (*case.batteries, *case.pumped_hydro)]
    names = ["thermal", "north", *(one.name for one in (*case.thermal, *case.thermal, *case.units))]
    name, of = dice.one_of(*UNITS), [dice.one_of(*names)]
    if stores and dice.chance(0.5):
        name, of = dice.one_of(*STORES), [dice.one_of(*stores)]
    if case.pumped_hydro and dice.chance(0.3):
        name, of = dice.one_of("on", *COUNTED), [case.pumped_hydro[0].name]
    return dice.one_of(1, 1, 1, -1, 0.5, 2), dice.chance(0.15), name, of + ["north"] * dice.chance(0.2)


def _units(case, names, each):
    return [
        unit.name
        for kind, entries in case.sections
        for entry in entries
        for unit in entry.units()
        if {kind.section, entry.name, unit.name, *entry.tags} & {each if n == "each" else n for n in names}
    ]


def build_plain_ruled(case, drawn):
    assert case.risk is None
    m = build_plain(case)
    wave, chances = case.profiles.columns["wave"], case.scenarios.probabilities if case.scenarios else [1]
    for s, copies in enumerate(m.copies):
        load = case.by_scenario(case.load)[s].tolist()
        quantities = {asset.name: _quantities(m, case, asset, copies[asset.name]) for asset in case.assets}
        for terms, of_load, sense, number, keys in drawn:
            every, when = keys.get("every_hours"), keys.get("when", [1] * case.periods)
            length = case.periods if every == "all" else round(every / case.dt) if every else 1
            hours = case.dt if every else 1
            for each in _units(case, [keys["each"]], None) if "each" in keys else [None]:
                for start in range(0, case.periods, length):
                    stretch = range(start, min(start + length, case.periods))
                    if not (periods := [t for t in stretch if when[t]]):
                        continue
                    total = m.constant(0) + sum(hours * of_load * load[t] for t in periods)
                    total += sum(
                        factor * (wave[t] if waves else 1) * (1 if name in COUNTED else hours) * values[t]
                        for factor, waves, name, of in terms
                        for unit in _units(case, of, each)
                        if (values := quantities[unit].get(name))
                        for t in periods
                    )
                    miss = m.real(0, None if "shortfall_cost" in keys else 0)
                    m.cost.expr += chances[s] * keys.get("shortfall_cost", 0) * case.dt / hours * miss
                    low, high = sorted((number, number * len(stretch) / length))
                    m.require(
                        *[total - miss <= high] * (sense != ">="), *[total + miss >= low] * (sense != "<=")
                    )
    return m


def _quantities(m, case, asset, copy):
    found = {"power": copy.power, "reserve_up": copy.up, "reserve_down": copy.down}
    plan = m.assets.get(asset.name)
    if asset.is_unit:
        inertia = [asset.inertia * asset.p_max * on for on in plan.on]
        return found | {"on": plan.on, "starts": plan.start, "stops": plan.stop, "inertia": inertia}
    if asset in case.batteries:
        inertia = [asset.inertia * asset.power * works for works in case.by_period(asset.available).tolist()]
        return found | copy.named | {"stored": copy.named["energy"], "inertia": inertia}
    if asset not in case.pumped_hydro:
        return found
    on = [a + b for a, b in zip(plan.generating, plan.pumping, strict=True)]
    starts, stops = m.switches(on, asset.initial_mode != "off")
    charge, discharge = m.reals(case.periods), m.reals(case.periods)
    for t, gives in enumerate(m.binaries(case.periods)):
        m.require(discharge[t] - charge[t] == copy.power[t])
        m.require(discharge[t] <= asset.turbine_max * gives, charge[t] <= asset.pump_max * (1 - gives))
    flows = {"charge": charge, "discharge": discharge, "stored": copy.named["stored"]}
    return found | flows | {"on": on, "starts": starts, "stops": stops}
