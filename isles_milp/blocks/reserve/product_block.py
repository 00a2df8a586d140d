"""Reserve products: slices of the reserve ports, whichever block has them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
from pyomo.core import Binary, Block, ConstraintList, Expression, NonNegativeReals, Var, quicksum, value
from pyomo.core.base.block import ScalarBlock

from isles_milp.blocks.asset import AssetBlock, Holder, Trip
from isles_milp.blocks.device import DeviceData, blocks_of
from isles_milp.blocks.lazy import FreeVariable, Linear
from isles_milp.blocks.reserve.keys import Product
from isles_milp.blocks.reserve.requirement import Requirement
from isles_milp.blocks.rule import RuleBlock
from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.kind import RESERVES
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array


class ProductsBlock(RuleBlock):
    """held[p, n] is the sum of every holder's slices of product p. Each product has a `Requirement` on its
    own MW and those that it counts.

    cost[n] = dt·Σ_p cost_p[n]·held[p, n]
    """

    def build(self, products: Sequence[Product], time: Timeline, load: Array) -> None:
        self.products, self._timeline = products, time
        self.held = Expression([p.name for p in products], time.nodes, initialize=0)
        self.slices: dict[tuple[Block, ...], Slices] = {}
        self.made, selectors = 0, time.selectors
        self.chosen = {p.name: set(selectors.select(p.holders)) for p in products if p.holders and selectors}
        for product in (product for product in products if product.asks):
            counted = [quicksum(self.held[name, n] for name in product.counted) for n in time.nodes]
            self.add_component(product.stem, block := Requirement())
            block.require(product, time, load, counted)
        prices = {p.name: time.at_nodes(p.cost) for p in products if p.cost}
        self.cost = Expression(
            time.nodes, rule=lambda b, n: quicksum(time.dt * at[n] * b.held[p, n] for p, at in prices.items())
        )

    def connect(self) -> None:
        holders = {
            (device, one.block, *(id(getattr(one.block, side, None)) for side in RESERVES)): one
            for device in blocks_of(self.model(), DeviceData)
            for one in (device.reserve_holders() if isinstance(device, AssetBlock) else [Holder(device)])
        }
        if holders.keys() == self.slices.keys():
            return
        for key in self.slices.keys() - holders.keys():  # such as a group that has been spelt out
            self.slices.pop(key).deactivate()
        for key in (key for key in holders if key not in self.slices):
            self.made += 1
            self.slices[key] = slices = Slices(concrete=True)
            self.add_component(f"holder_{self.made}", slices)
            slices.build(holders[key], self.products, self._timeline)
        for product in self.products:
            own = [slices.at_nodes(product.name) for slices in self.slices.values()]
            for n in self._timeline.nodes:
                self.held[product.name, n] = quicksum(terms[n] for terms in own)

    def free_variables(self, seam: int | None) -> Iterator[FreeVariable]:
        """A result shows no more of a product than is needed."""
        for variable in self.component_data_objects(Var, active=True):
            if variable.is_continuous() and variable.parent_component().local_name != "shortfall":
                yield FreeVariable(variable, 0.0)

    def followers(self) -> Iterator[Var]:
        free = {product.name for product in self.products if not product.cost}
        for slices in self.slices.values():
            yield from slices.at_least.values()
            yield from (
                v for held in (slices.spinning, slices.standing) for (p, _), v in held.items() if p in free
            )

    def add_to_rows(self, rows: Mapping[DeviceData, list[AssetOutcome]]) -> None:
        for (device, *_), slices in self.slices.items():
            own = rows[device]
            own[slices.holder.rows] = slices.shared_out(own[slices.holder.rows])


class Slices(ScalarBlock):
    """One holder's part in each product. A slice is planned if its port is.

        Σ_p spinning[p, t] ≤ reserve[t] in each direction,   Σ_p standing[p, t] ≤ standby[t]
        spinning[p, t] ≤ most of one unit·on[t]
        share·power[t] + Σ_{q counted by p} spinning[q, t] ≤ largest_p[t]

    A group's units share all that equally. With at_least[t, j] = 1 if j or more run, its last row has
    j·largest_p[t] + rating·Σ_{i>j} at_least[t, i] on the right, which is exact if j run, and weaker if not.
    """

    def build(self, holder: Holder, products: Sequence[Product], time: Timeline) -> None:
        self.holder, self.time = holder, time
        block, unit = holder.block, holder.unit
        chosen = self.parent_block().chosen
        self.own = [
            p for p in products if hasattr(block, p.port) and (not p.holders or holder.name in chosen[p.name])
        ]
        self.index_at = {  # of each product's slice, at each node
            p.name: time.tree.period
            if holder.trips or len(getattr(block, p.port)) == len(time.periods)
            else time.nodes
            for p in self.own
        }
        standing = [p.name for p in self.own if p.standing and holder.standby]
        self.spinning = Var(
            [(p, i) for p, at in self.index_at.items() for i in sorted(set(at))], domain=NonNegativeReals
        )
        self.standing = Var(standing, time.periods, domain=NonNegativeReals)
        self.rows = ConstraintList()
        for side in dict.fromkeys(p.port for p in self.own):
            port, names = getattr(block, side), [p.name for p in self.own if p.port == side]
            of_port = time.tree.period if len(port) == len(time.periods) else time.nodes
            for i, k in dict.fromkeys(zip(self.index_at[names[0]], of_port, strict=True)):
                self.rows.add(quicksum(self.spinning[p, i] for p in names) <= port[k])
        for product in self.own if unit else ():
            if (most := product.most_of(unit)) < unit.p_max - unit.p_min:
                for t in time.periods:
                    self.rows.add(self.spinning[product.name, t] <= most * block.on[t])
        for t in time.periods if standing else ():
            self.rows.add(quicksum(self.standing[p, t] for p in standing) <= holder.standby[t])
        covering = [p for p in products if p.largest_unit and p.asks]
        grouped = [trip for trip in holder.trips if trip.count > 1 and covering]
        self.at_least = Var(
            [(trip.name, t, j + 1) for trip in grouped for t in time.periods for j in range(trip.count)],
            domain=Binary,
        )
        for trip in holder.trips if covering else ():
            self._cover(trip, covering)

    def _cover(self, trip: Trip, products: Sequence[Product]) -> None:
        for t in self.time.periods:
            steps = [self.at_least[trip.name, t, j + 1] for j in range(trip.count) if trip.count > 1]
            if steps:
                self.rows.add(quicksum(steps) == trip.on[t])
            for more, fewer in zip(steps[1:], steps, strict=False):
                self.rows.add(more <= fewer)
            for product in products:
                own = quicksum(self.spinning[p, t] for p in product.counted if p in self.index_at)
                largest = self.parent_block().component(product.stem).largest[t]
                for j in range(1, trip.count + 1):
                    beyond = max(product.largest_unit, 1) * trip.rating * quicksum(steps[j:])
                    self.rows.add(float(product.largest_unit) * trip.power[t] + own <= j * largest + beyond)

    def at_nodes(self, name: str) -> list[Linear]:
        if name not in self.index_at:
            return [0] * len(self.time.nodes)
        stands = (name, 0) in self.standing
        return [
            self.spinning[name, i] + (self.standing[name, i] if stands else 0) for i in self.index_at[name]
        ]

    def shared_out(self, rows: list[AssetOutcome]) -> list[AssetOutcome]:
        """The holder's rows, each with its share of the slices: by its reserve, or by its standby."""
        columns: list[dict[str, Array]] = [{} for _ in rows]
        for product in self.own:
            name, at = product.name, self.index_at[product.name]
            solved = np.array([value(self.spinning[name, i]) for i in range(max(at) + 1)]).clip(0)
            held = _in_proportion(solved, [getattr(row, product.port) for row in rows])
            if (name, 0) in self.standing:
                standing = np.array([value(self.standing[name, t]) for t in self.time.periods]).clip(0)
                held = held + _in_proportion(standing, self.holder.standby_of(rows))
            for own, values in zip(columns, held, strict=True):
                is_planned = len(values) == len(self.time.periods)
                own[product.column] = values if is_planned else values[self.time.tree.paths]
        return [replace(row, products=own) for row, own in zip(rows, columns, strict=True)]


def _in_proportion(total: Array, weights: Sequence[Array]) -> Array:
    if len(weights) == 1:
        return total[None]
    whole = np.sum(weights, axis=0)
    return np.asarray(np.array(weights) * np.divide(total, whole, out=np.zeros(len(total)), where=whole > 0))
