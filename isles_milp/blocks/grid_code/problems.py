"""What can be wrong with a rule that reads well by itself, once it is held against its case."""

from collections.abc import Iterator
from math import isclose

import numpy as np

from isles_milp.blocks.grid_code.keys import TextRule
from isles_milp.blocks.grid_code.linear import linear_rules
from isles_milp.blocks.grid_code.text import COUNTS, EACH, QUANTITIES, Quantity
from isles_milp.errors import did_you_mean
from isles_milp.system.asset import Asset
from isles_milp.system.limits import LARGEST
from isles_milp.system.rule import WholeCase
from isles_milp.system.series import first
from isles_milp.system.timeline import Timeline


def problems_of(rule: TextRule, case: WholeCase) -> Iterator[str]:
    time = case.timeline
    faults = [f"rule: {fault}" for column in rule.parsed.columns for fault in _column_problems(column, time)]
    faults += _key_problems(rule, time)
    for quantity in (one for one in rule.parsed.quantities if one.name != "use"):
        faults += (f"rule: {fault}" for fault in _quantity_problems(quantity, rule, case))
    yield from dict.fromkeys(faults)
    for one in () if faults else linear_rules({"": rule}, time, time.by_scenario(case.load)):
        sizes = np.abs([one.given + one.number, *one.factors.values()]).max(axis=0)
        yield from first(time, "rule", f"divides by 0, or has a term above {LARGEST:g}", ~(sizes <= LARGEST))
        return


def _key_problems(rule: TextRule, time: Timeline) -> Iterator[str]:
    for key in ("every_hours", "elapsed_hours"):
        periods = hours / time.dt if isinstance(hours := getattr(rule, key), float) else 0
        if periods and not isclose(periods, max(round(periods), 1), abs_tol=1e-6):
            yield f"{key}: should be a whole number of periods of {time.dt * 60:g} minutes, not {hours:g}"
    units = time.selectors.select([rule.each]) if rule.each else ("",)
    if rule.each and (fault := next(filter(None, map(time.selectors.problem, (rule.each, *units))), None)):
        yield f"each: {fault}"
    elif rule.elapsed_sum and len(rule.elapsed_sum) != len(units):
        yield f"elapsed_sum: should have as many numbers as there are sums, which is {len(units)}"


def _column_problems(name: str, time: Timeline) -> Iterator[str]:
    if not time.has_column(name):
        hint = did_you_mean(name, ("load", *time.column_names))
        if time.selectors.select([name]) or name in (EACH, *QUANTITIES):
            example = f"{name}(thermal)" if name in QUANTITIES else f"power({name})"
            hint = f"; a quantity is written as in {example}"
        yield f"there is no column {name!r} in profiles{hint}"
    elif (np.array(time.at_nodes(name))[time.tree.paths] != time.by_scenario(name)).any():
        yield f"column {name!r} differs between scenarios that the load and the renewables do not tell apart"


def _quantity_problems(quantity: Quantity, rule: TextRule, case: WholeCase) -> Iterator[str]:
    selectors = case.timeline.selectors
    for name in quantity.of:
        if not (name == EACH and rule.each) and (fault := selectors.problem(name)):
            yield "`each` needs the key each, which says whose units it stands for" if name == EACH else fault
            return
    units = selectors.select(rule.each if name == EACH and rule.each else name for name in quantity.of)
    if units and not any(_may_have(quantity.name, selectors.units[unit], case) for unit in units):
        yield f"{quantity.name}({', '.join(quantity.of)}): no asset among these has {quantity.name!r}"


def _may_have(name: str, asset: Asset, case: WholeCase) -> bool:
    if name in ("charge", "discharge"):
        return asset.store is not None
    if name == "inertia":
        return name in type(asset).model_fields
    column = "on" if name in COUNTS else "energy" if name == "stored" else name
    return any(
        column in (*kind.filled, *kind.optional) for kind, own in case.sections if type(own[0]) is type(asset)
    )
