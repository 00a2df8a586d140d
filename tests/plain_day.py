"""The thermal keys that change from day to day: random cases that draw them, and their plain rows."""

from random import Random

import random_assets as draw
from plain_model import build_plain, least_cost
from random_cases import random_case
from random_families import USUAL


def random_day(seed, family, **odds):
    """Units that are alike in the family's case stay so, and then each has an initial state of its own."""
    case = random_case(seed, family, **odds)
    entries = []
    for entry in case.thermal:
        dice = Random(f"{seed} {entry.name[0]}")
        levels = [entry.p_max] * 3 + [entry.p_min, entry.p_min / 2, entry.p_max + 1]
        levels += [round(dice.uniform(entry.p_min, entry.p_max) * 2) / 2 for _ in range(4)]
        drawn = {
            "derated_to": [dice.choice(levels) for _ in range(case.periods)],
            "must_run": [dice.random() < 0.2 for _ in range(case.periods)],
            "reserve_up_max": dice.choice([0, 0.5, 1, 2]),
            "reserve_down_max": dice.choice([0, 0.5, 1]),
        }
        keys = {key: value for key, value in drawn.items() if dice.random() < 0.5}
        if dice.random() < 0.6:
            own = draw.Dice(f"{seed} {entry.name}", USUAL | {"initial_state": 0.95})
            states = [draw.initial_state(own, dict(entry)) for _ in range(entry.count)]
            for key, default in (("initial_hours", None), ("initial_power", None), ("initial_reserve_up", 0)):
                keys[key] = [state.get(key, default) for state in states]
        entries.append(entry.replace(**keys))
    return case.replace(thermal=entries)


def build_plain_day(case, **options):
    m = build_plain(case.replace(thermal=[e.replace(must_run=False) for e in case.thermal]), **options)
    for unit in case.units:
        plain = m.assets[unit.name]
        caps = case.by_period(unit.p_max if unit.derated_to is None else unit.derated_to).tolist()
        for t, cap in enumerate(caps):
            m.require(plain.p[t] + plain.up[t] <= cap)
            if case.by_period(unit.must_run)[t] and case.by_period(unit.available)[t] and cap >= unit.p_min:
                m.require(plain.on[t] == 1)
            for held, most in ((plain.up, unit.reserve_up_max), (plain.down, unit.reserve_down_max)):
                if most is not None:
                    m.require(held[t] <= most)
    return m


def solve_plain_day(case):
    return least_cost(case, build_plain_day(case))
