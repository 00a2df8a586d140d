"""Seeded changes to a model, made alike to the product's and to the plain one."""

from operator import attrgetter, eq, ge, le
from random import Random
from typing import NamedTuple

import pyomo.environ as pyo
from plain_model import build_plain

import isles_milp as im

WHOLE = ("on", "starts", "stops", "is_forward")


class Quantity(NamedTuple):
    label: str
    product: list  # by period or node
    plain: list

    @property
    def is_whole(self):
        return self.label.rpartition(".")[2] in WHOLE


def quantities(model, plain):
    """Every component that the manual offers."""
    case, found = model.case, []

    def add(block, name, own):
        component = attrgetter(name)(block)
        found.append(Quantity(f"{block.name}.{name}", [component[k] for k in range(len(own))], own))

    fields = {"on": "on", "power": "p", "reserve_up": "up", "reserve_down": "down", "cost": "costs"}
    for block in model.thermal.values():
        units = [plain.assets[unit.name] for unit in block.group.units]
        for name, field in (fields | {"commitment.starts": "start", "commitment.stops": "stop"}).items():
            add(block, name, [sum(each) for each in zip(*map(attrgetter(field), units), strict=True)])
    for name, block in model.pumped_hydro.items():
        plant = plain.assets[name]
        own = {"turbine.on": plant.generating, "pump.on": plant.pumping, "energy": plant.upper[1:]}
        own |= {"turbine.flow": plant.x, "pump.flow": plant.y, "cost": plant.costs}
        for key, series in (own | {"power": [x - y for x, y in zip(plant.x, plant.y, strict=True)]}).items():
            add(block, key, series)
    nodes = list(zip(case.tree.scenario, case.tree.period, strict=True))
    for name, block in [*model.renewables.items(), *model.batteries.items()]:
        for key in plain.copies[0][name].named:
            add(block, key, [plain.copies[s][name].named[key][t] for s, t in nodes])
    return found


def change_alike(seed, model):
    """One to three changes near the solution that `model` holds. Returns the plain model with them."""
    dice = Random(f"rules {seed}")
    plain = build_plain(model.case, exact_costs=True)
    offered = quantities(model, plain)
    weights = [3 if one.label.endswith(("cost", "reserve_up")) else 1 for one in offered]
    model.rules = pyo.ConstraintList()
    for number in range(dice.randint(1, 3)):
        change = dice.choice([_row, _row, _row, _bound, _bound, _price])
        change(dice, model, plain, dice.choices(offered, weights, k=dice.choice([1, 1, 2, 3])), number)
    return plain


def _near(dice, level, side, is_whole):
    step = dice.choice([0, 1, 1]) if is_whole else dice.uniform(0.02, 0.3) * max(abs(level), 2)
    level += {le: -step, ge: step, eq: dice.choice([-step, step])}[side]
    return round(level) if is_whole else round(level, 3)


def _row(dice, model, plain, chosen, _):
    terms = []
    for one in chosen:
        places = range(len(one.plain))
        factor = dice.choice([1, 1, 1, -1, 2]) * (
            0.05 if one.label.endswith("cost") and len(chosen) > 1 else 1
        )
        terms += [(factor, one, k) for k in dice.choice([places, [dice.choice(places)]])]
    ours, theirs = (sum(f * getattr(one, whose)[k] for f, one, k in terms) for whose in ("product", "plain"))
    side = dice.choice([le, le, le, ge, ge, eq])
    level = _near(dice, pyo.value(ours), side, all(one.is_whole for one in chosen))
    if not pyo.is_constant(ours):
        model.rules.add(side(ours, level))
        plain.require(side(theirs + plain.constant(0), level))


def _bound(dice, model, plain, chosen, number):
    one = chosen[0]
    k = dice.randrange(len(one.plain))
    variable, side = one.product[k], dice.choice([le, ge, eq])
    if not variable.is_variable_type() or variable.fixed:
        return _row(dice, model, plain, chosen, number)
    level = min(max(_near(dice, variable.value, side, one.is_whole), variable.lb), variable.ub or 1e9)
    if side is eq:
        variable.fix(level, skip_validation=True)
    else:
        (variable.setub if side is le else variable.setlb)(level)
    return plain.require(side(one.plain[k], level))


def _price(dice, model, plain, chosen, number):
    """A Device whose cost is a tax or a subsidy on a planned quantity."""
    one = chosen[0]
    if len(one.plain) != model.case.periods:
        return
    size = 1 if one.label.endswith("cost") else 30
    prices = [size * dice.choice([-2, -1, -0.5, 0, 0.5, 2]) for _ in one.plain]
    model.add_component(f"levy_{number}", levy := im.Device())
    levy.cost = pyo.Expression(model.periods, rule=lambda _, t: prices[t] * one.product[t])
    plain.cost.expr += sum(price * amount for price, amount in zip(prices, one.plain, strict=True))
