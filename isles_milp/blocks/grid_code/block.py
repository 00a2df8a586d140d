"""Rules as plain linear rows."""

from collections.abc import Iterator
from math import inf

import numpy as np
from pyomo.core import Block, Constraint, ConstraintList, Expression, Var, VarList, is_constant, quicksum

from isles_milp.blocks.asset import AssetBlock
from isles_milp.blocks.device import blocks_of
from isles_milp.blocks.grid_code.linear import LinearRule, RuleRow
from isles_milp.blocks.grid_code.sums import TextRules
from isles_milp.blocks.grid_code.text import COUNTS, Quantity
from isles_milp.blocks.lazy import Linear, OneWay
from isles_milp.blocks.rule import Duals, RuleBlock
from isles_milp.errors import CaseError
from isles_milp.results.hooks import initial_state
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array


def add_rules(model: Block, rules: TextRules, time: Timeline, load: Array) -> None:
    model.grid_code = TextBlock()
    model.grid_code.build(rules, time, load)


class TextBlock(RuleBlock):
    """One row for each rule and node n, or for a sum each path to the node n at which a stretch ends:

        least ≤ Σ_path (given + Σ factor·quantity) + under − over ≤ most,   cost[n] = price·(under + over)

    `under` and `over` are there only with a `shortfall_cost`. In a window the limits are its aims, and a
    second such pair reaches to the true ones at a penalty. That steers it, and is no cost of the schedule.
    """

    def build(self, rules: TextRules, time: Timeline, load: Array) -> None:
        self._rules, self._timeline, self._read = rules, time, dict[Quantity, list[Linear]]()
        self._assets = blocks_of(self.model(), AssetBlock)
        self._homes = {unit: block for block in self._assets for unit in block.unit_names()}
        self.beyond, self.nothing, self.rows = VarList(), Var(bounds=(0, 0), initialize=0), ConstraintList()
        self._charges: list[list[Linear]] = [[] for _ in time.nodes]
        # Each rule, with its constraints: what they stand for, and the node at which they end.
        self.written = [(one, list(self._add(one))) for one in rules.linear(time, load)]
        if any(self._charges):
            self.cost = Expression(time.nodes, rule=lambda b, n: quicksum(b._charges[n]))

    def _add(self, one: LinearRule) -> Iterator[tuple[RuleRow, int, Constraint]]:
        tree = self._timeline.tree
        terms = [(tree.at_nodes(factor), self.quantity(q)) for q, factor in one.factors.items()]
        for name, of in () if one.unit else one.factors:  # only its block tells what a plug-in has
            if name in ("on", *COUNTS, "stored") and all(
                self._of_block(name, self._homes[u]) is None for u in of
            ):
                raise CaseError(f"rules {one.label!r}: rule: no asset among {', '.join(of)} has {name!r}")
        given, paths = tree.at_nodes(one.given), tree.paths.tolist()
        for row in one.rows():
            least, most, aim_least, aim_most, penalty = row.limits
            for path in dict.fromkeys(tuple(path[row.periods.start : row.periods.stop]) for path in paths):
                body = [factor[n] * at[n] for factor, at in terms for n in path if factor[n]]
                for sign, limit, aim in ((1, least, aim_least), (-1, most, aim_most)):
                    if aim != limit:
                        body.append(sign * self._give(abs(aim - limit), penalty, path[-1]))
                    if abs(limit) < inf and one.rule.shortfall_cost is not None:
                        body.append(sign * self._give(inf, one.price_of_miss, path[-1]))
                total, known = quicksum(body), sum(given[n] for n in path)
                total += self.nothing if is_constant(total) else 0  # Pyomo refuses a row of numbers alone
                low, high = (aim - known if abs(aim) < inf else None for aim in (aim_least, aim_most))
                if (low, high) != (None, None):
                    yield row, path[-1], self.rows.add(total == low if low == high else (low, total, high))

    def _give(self, most: float, price: float, node: int) -> Var:
        amount = self.beyond.add()
        amount.bounds = (0, most)
        self._charges[node].append(price * amount)
        return amount

    def quantity(self, quantity: Quantity) -> list[Linear]:
        """Its total at each node."""
        if quantity not in self._read:
            (name, of), time = quantity, self._timeline
            if name == "use":
                uses = [asset.use_at_nodes(of[0]) for asset in self._assets]
                parts = [[amount / time.dt for amount in use] for use in uses if use]
            else:
                blocks = dict.fromkeys(self._homes[unit] for unit in of)
                parts = [part for block in blocks if (part := self._of_block(name, block)) is not None]
            self._read[quantity] = [quicksum(part[n] for part in parts) for n in time.nodes]
        return self._read[quantity]

    def _of_block(self, name: str, block: AssetBlock) -> list[Linear] | None:
        if name == "inertia":
            return [block.inertia_at(t) for t in self._timeline.tree.period]
        if name in ("charge", "discharge"):
            if block.asset.store is None:
                return None
            # Two flows that may both run at once are not what the schedule shows.
            is_net = hasattr(block, "one_way") and hasattr(block, "charge") and hasattr(block, "discharge")
            return block.scheduled(name) if is_net else list(getattr(self._flows(block), name).values())
        if name in COUNTS and not (block.asset.is_unit and hasattr(block, "commitment")):
            return None if block.scheduled("on") is None else self._changes(block, name)
        return block.scheduled("energy" if name == "stored" else name)

    def _flows(self, block: AssetBlock) -> Block:
        """power[n] = discharge[n] − charge[n], of which one is 0"""
        if (flows := self.component(name := f"flows of {block.asset.name}")) is None:
            nodes, power = self._timeline.nodes, block.scheduled("power")
            reach = block.asset.reach(self._timeline)
            drawn, given = max(-float(np.min(reach.least)), 0.0), max(float(np.max(reach.most)), 0.0)
            if power is None or drawn + given == inf:
                raise CaseError(f"rules: the charge and discharge of {block.asset.name!r} need its `reach`")
            self.add_component(name, flows := Block(concrete=True))
            flows.charge, flows.discharge = Var(nodes, bounds=(0, drawn)), Var(nodes, bounds=(0, given))
            flows.net = Constraint(nodes, rule=lambda b, n: b.discharge[n] - b.charge[n] == power[n])
            flows.one_way = OneWay(flows.discharge, given, flows.charge, drawn)
        return flows

    def _changes(self, block: AssetBlock, name: str) -> list[Linear]:
        """stays[n] = on[n]·on[parent], so that starts = on[n] − stays[n] and stops = on[parent] − stays[n]"""
        on, state, nodes = block.scheduled("on") or [], initial_state(block.asset), self._timeline.nodes
        parents = enumerate(self._timeline.tree.parent)
        was = [on[p] if p is not None else on[n] if state is None else int(state > 0) for n, p in parents]
        if (own := self.component(key := f"changes of {block.asset.name}")) is None:
            self.add_component(key, own := Block(concrete=True))
            own.stays = Var(nodes, bounds=(0, 1))
            own.is_on = Constraint(nodes, rule=lambda b, n: b.stays[n] <= on[n])
            own.was_on = Constraint(nodes, rule=lambda b, n: b.stays[n] <= was[n])
            own.both = Constraint(nodes, rule=lambda b, n: b.stays[n] >= on[n] + was[n] - 1)
        return [(on if name == "starts" else was)[n] - own.stays[n] for n in nodes]

    def prices(self, duals: Duals) -> dict[str, Array]:
        """What easing a rule by one unit would save: in an hour, or for a sum in its stretch."""
        time, prices = self._timeline, {}
        found = iter(np.abs(duals(row for row in self.rows.values() if row.active)).tolist())
        for one, written in self.written:
            at_nodes, hours = np.zeros(len(time.nodes)), time.dt / one.hours
            for _, n, _ in (entry for entry in written if entry[2].active):
                at_nodes[n] = next(found) / (time.tree.probability[n] * hours)
            prices[self._rules.price_key(one)] = price = at_nodes[time.tree.paths]
            for row in one.rows() if one.rule.every_hours else ():
                price[:, row.periods] = price[:, row.periods[-1], None]
        return prices
