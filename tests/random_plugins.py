"""A plug-in's rule on one port of one unit, drawn at random and added alike to the plain model."""

from operator import attrgetter, ge, le
from random import Random

import pyomo.environ as pyo
from plain_model import build_plain

import isles_milp as im
from isles_milp import plugin

# Each port's name in the plain model.
PORTS = {"on": "on", "power": "p", "reserve_up": "up", "reserve_down": "down", "cost": "costs"}


class Limit(plugin.Rule):
    unit: str
    port: str
    level: float
    side: str = "most"  # or least, bound, or price
    says_what_it_reads: bool = False

    @property
    def reads(self):
        return [plugin.Read(self.port, [self.unit])] if self.says_what_it_reads else None


def add_limit(model, rule, time, load):
    port = attrgetter(rule.port)(model.thermal[rule.unit])
    if rule.side == "price":
        model.levy = im.Device()
        model.levy.cost = pyo.Expression(model.periods, rule=lambda _, t: rule.level * port[t])
    elif rule.side == "bound":
        for t in time.periods:
            port[t].setub(rule.level)
    else:
        relation = le if rule.side == "most" else ge
        model.cap = pyo.Constraint(model.periods, rule=lambda _, t: relation(port[t], rule.level))


def with_limit(case, seed):
    """The case with such a rule, and its plain model. The rule has to be registered as `limit`."""
    dice = Random(f"plug-in {seed}")
    unit, port = dice.choice(case.units), dice.choice([*PORTS, "reserve_up", "reserve_down"])
    side = dice.choice(["most", "most", "least", "price"] + ["bound"] * port.startswith("reserve"))
    size = {"on": 1, "cost": 200}.get(port, unit.p_max)
    level = dice.choice([0, 0.25, 0.5]) * size
    plain = build_plain(case, exact_costs=True)
    amounts = getattr(plain.assets[unit.name], PORTS[port])
    if side == "price":
        level = dice.choice([-2, -0.5, 1]) * (1 if port == "cost" else 30)
        plain.cost.expr += level * sum(amounts)
    for amount in () if side == "price" else amounts:
        plain.require((ge if side == "least" else le)(amount + plain.constant(0), level))
    rule = {
        "unit": unit.name,
        "port": port,
        "level": level,
        "side": side,
        "says_what_it_reads": seed % 3 == 0,
    }
    return case.replace(limit=rule), plain
