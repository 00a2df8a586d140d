"""A rule multiplied out over a timeline: its terms, its rows, and their values in a schedule."""

from collections.abc import Iterator, Mapping
from math import inf
from typing import NamedTuple

import numpy as np

from isles_milp.blocks.grid_code.keys import InWindow, Limits, TextRule
from isles_milp.blocks.grid_code.text import COUNTS, EACH, Node, Quantity, leaves
from isles_milp.results.hooks import initial_state
from isles_milp.system.asset import Asset
from isles_milp.system.resources import use_port
from isles_milp.system.rule import Totals
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array

PLAIN, SERIES = "plain numbers", "series"
Factors = dict[Quantity | str, Array | float]  # each quantity's factor, and the two parts that have none


def expanded(node: Node, series: Mapping[str, Array | float]) -> Factors:
    """The tree multiplied out, with these values for its series."""
    if isinstance(node, float):
        return {PLAIN: node}
    if isinstance(node, str):
        return {SERIES: series[node]}
    if isinstance(node, Quantity):
        return {node: 1.0}
    parts = [expanded(operand, series) for operand in node.operands]
    if node.sign == "/":
        is_series = any(isinstance(leaf, str) for leaf in leaves(node.operands[1]))
        parts[1] = {SERIES if is_series else PLAIN: np.divide(1.0, sum(parts[1].values()))}
    pairs = [pair for part in parts for pair in part.items()]
    if node.sign != "+":
        pairs = [
            (a if b == PLAIN or isinstance(a, Quantity) else b, x * y)
            for a, x in parts[0].items()
            for b, y in parts[1].items()
        ]
    terms: Factors = {}
    for key, factor in pairs:
        terms[key] = terms.get(key, 0.0) + factor
    return terms


class RuleRow(NamedTuple):
    """A period or a stretch in which a rule is judged. Its limits count the plain number `share` times."""

    periods: range
    limits: Limits
    share: float = 1.0


class LinearRule:
    """One rule, for one unit of its `each`. Each row limits  Σ_periods (given + Σ factor·quantity).

    Arrays are scenarios × periods. They are 0 where `when` is, and in a sum have the hours in them.
    """

    def __init__(self, label: str, rule: TextRule, unit: str, time: Timeline, load: Array) -> None:
        self.label, self.rule, self.unit, self.time, self.load = label, rule, unit, time, load
        self.key = f"{label} [{unit}]" if unit else label
        series = {name: time.by_scenario(name) for name in rule.parsed.columns} | {"load": load}
        self.applies = time.by_period(rule.when) > 0
        self.hours = time.dt if rule.every_hours else 1.0
        with np.errstate(all="ignore"):  # a case refuses a factor that is not finite
            terms = expanded(rule.parsed.difference, series)

        def spread(factor: Array | float, hours: float) -> Array:
            return np.where(self.applies, factor * hours, np.zeros(load.shape))

        self.number, self.given = -float(terms.pop(PLAIN, 0.0)), spread(terms.pop(SERIES, 0.0), self.hours)
        self.factors: dict[Quantity, Array] = {}  # by quantity, with units in place of its selectors
        for quantity, factor in terms.items():
            assert isinstance(quantity, Quantity)
            if quantity.name != "use":
                names = (unit if name == EACH and unit else name for name in quantity.of)
                quantity = Quantity(quantity.name, time.selectors.select(names))
            own = spread(factor, 1.0 if quantity.name in COUNTS else self.hours)
            self.factors[quantity] = self.factors.get(quantity, 0.0) + own
        self.price_of_miss = (rule.shortfall_cost or 0.0) * time.dt / self.hours  # of one unit, in one row
        place = time.selectors.select([rule.each]).index(unit) if rule.each and rule.elapsed_sum else 0
        self.elapsed = rule.elapsed_sum[place] if rule.elapsed_sum else 0.0

    def stretches(self) -> list[RuleRow]:
        """Every period or stretch, also those that `when` leaves out, with the limits that its keys give."""
        rule, count, dt = self.rule, len(self.time.periods), self.time.dt
        length = count if rule.every_hours == "all" else round((rule.every_hours or dt) / dt)
        rows, whole = [], self._limits(self.number, self.number)
        for start in range(-round(rule.elapsed_hours / dt), count, length):
            share = min(count - start, length) / length
            low, high = sorted((self.number, share * self.number))
            before = self.elapsed * (start <= 0)
            limits = self._limits(low - before, high - before) if share < 1 or before else whole
            rows.append(RuleRow(range(max(start, 0), min(start + length, count)), limits, share))
        return rows

    def rows(self) -> list[RuleRow]:
        left, applies = self.rule.limits if isinstance(self.rule, InWindow) else {}, self.applies.tolist()
        rows = [row for row in self.stretches() if any(applies[row.periods.start : row.periods.stop])]
        if not left:
            return rows
        return [row._replace(limits=left.get(f"{row.periods.start} {self.unit}", row.limits)) for row in rows]

    def _limits(self, low: float, high: float) -> Limits:
        sense = self.rule.parsed.sense
        return Limits(*(-inf if sense == "<=" else low, inf if sense == ">=" else high) * 2)

    def values(self, totals: Totals) -> Array:
        """What each period of a schedule adds."""
        return sum((factor * _scheduled(q, totals) for q, factor in self.factors.items()), self.given)

    def margins(self, totals: Totals) -> tuple[list[RuleRow], Array]:
        """The rows, and how far a schedule lies within each, as scenarios × rows. A miss is negative."""
        rows, values = self.rows(), self.values(totals)
        if not rows:
            return rows, values[:, :0]
        sums = np.add.reduceat(values, [row.periods.start for row in rows], axis=1)  # all between is 0
        least, most = np.array([row.limits[:2] for row in rows]).T
        return rows, np.minimum(sums - least, most - sums)


def linear_rules(rules: Mapping[str, TextRule], time: Timeline, load: Array) -> Iterator[LinearRule]:
    for label, rule in rules.items():
        for unit in time.selectors.select([rule.each]) if rule.each else [""]:
            yield LinearRule(label, rule, unit, time, load)


def _scheduled(quantity: Quantity, totals: Totals) -> Array | float:
    if quantity.name == "use":
        return totals.of(use_port(quantity.of[0])) / totals.time.dt
    assets = totals.time.selectors.units
    return sum((_of_asset(quantity.name, assets[unit], totals) for unit in quantity.of), 0.0)


def _of_asset(name: str, asset: Asset, totals: Totals) -> Array | float:
    port = {"starts": "on", "stops": "on", "charge": "power", "discharge": "power", "stored": "energy"}
    if (values := totals.ports.get(port.get(name, name), {}).get(asset.name)) is None:
        return 0.0
    if name in COUNTS:
        on, state = np.atleast_2d(values).round(), initial_state(asset)
        values = np.diff(on, prepend=on[:, :1] if state is None else float(state > 0))
    elif name in ("charge", "discharge"):
        values = values * bool(asset.store)
    else:
        return values
    return np.maximum(values if name in ("starts", "discharge") else -values, 0)
