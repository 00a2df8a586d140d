"""Tighter rows for many scenarios, from what the kinds offer.

The relaxation covers the worst scenario with a fraction of a unit, and is rid of a surplus by filling and
drawing a store at once. These rows forbid most of that, and no schedule. x⁺ is max(x, 0).

Whatever else is in a node's balance, such as a battery or a user's device, counts by its bounds: `net` is the
load that is left when all that gives its most, and `give` ≥ 0 is how much less it does give.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from math import isfinite, prod

import numpy as np
from pyomo.core import Constraint, Var

from isles_milp.blocks.lazy import Level, Linear, StoreRecourse, UnitRecourse
from isles_milp.engine.cuts import ExtraRows, Mixture, Sum
from isles_milp.engine.matrix import Matrix
from isles_milp.system.tree import ScenarioTree

MOST_STATES = 400  # of the fleet, in a period


@dataclass(frozen=True)
class Recourse:
    """How a model meets its scenarios. `balance` and `lost` are by node."""

    tree: ScenarioTree
    balance: Constraint
    lost: Var | None
    offers: Sequence[UnitRecourse | StoreRecourse | Level]


def tighter_rows(recourse: Recourse, matrix: Matrix) -> ExtraRows:
    writer = _Writer(recourse, matrix)
    for t, column in enumerate(recourse.tree.paths.T):
        nodes = np.unique(column).tolist()
        writer.whole_fleet(t, nodes)
        for store in writer.stores:
            if store.is_one_way:
                writer.one_way(store, t, nodes)
    for offer in recourse.offers:
        if isinstance(offer, Level):
            writer.level(offer)
    return writer.cuts


class _Writer:
    def __init__(self, recourse: Recourse, matrix: Matrix) -> None:
        self.recourse, self.matrix, self.cuts = recourse, matrix, ExtraRows(len(matrix.cost))
        self.unit_groups = [offer for offer in recourse.offers if isinstance(offer, UnitRecourse)]
        self.stores = [offer for offer in recourse.offers if isinstance(offer, StoreRecourse)]
        self.lower, self.upper = matrix.lower, matrix.upper.copy()
        for store in self.stores:
            for flow, most in ((store.up, store.most_up), (store.down, store.most_down)):
                columns = matrix.columns(flow.values())
                self.upper[columns] = np.minimum(self.upper[columns], most)

    def whole_fleet(self, t: int, nodes: list[int]) -> None:
        """The running counts are a mixture λ of whole states, and lost ≥ Σ λ·(net − its capacity)⁺."""
        capacity = self._total(one.capacity[t] for one in self.unit_groups)
        counts = {k: rating for k, rating in capacity.factors.items() if self.matrix.integer[k]}
        sizes = [self.upper[k] - self.lower[k] + 1 for k in counts]
        if not counts or not 1 < prod(sizes) <= MOST_STATES:
            return
        others = self._span(capacity - Sum(counts))[1] + sum(store.most_up for store in self.stores)
        suppliers: list[UnitRecourse | StoreRecourse] = [*self.unit_groups, *self.stores]
        planned = self._total(one.planned[t] for one in suppliers)
        nets = [-self._span(self._rest(n, planned, suppliers))[1] - others for n in nodes]
        ranges = (range(int(np.floor(self.lower[k])), int(np.ceil(self.upper[k])) + 1) for k in counts)
        states = np.array(list(product(*ranges)))
        points, point_of = np.unique(states @ np.array(list(counts.values())), return_inverse=True)
        if max(nets) <= points[0]:
            return
        cuts = self.cuts
        mixture, weights = Mixture(cuts, points), [cuts.column(1) for _ in states]
        for k in range(len(points)):
            cuts.zero(sum((weights[s] for s in np.flatnonzero(point_of == k)), Sum()) - mixture.weight(k))
        columns = [next(iter(weight.factors)) for weight in weights]
        for k, running in zip(counts, states.T.tolist(), strict=True):
            cuts.zero(Sum(dict(zip(columns, running, strict=True))) - Sum({k: 1}))
        for n, net in zip(nodes, nets, strict=True):
            if net > points[0]:
                cuts.at_least_zero(self._lost(n) - mixture.short_of(net))

    def one_way(self, store: StoreRecourse, t: int, nodes: list[int]) -> None:
        """`plan` is the planned power, and `floor` that less the units' down reserve. Each is one mixture.

        up ≤ min(most_up, (net − floor)⁺) + give          down + give ≥ (floor − net)⁺
        up ≤ (net − plan)⁺ + the units' down + give       up + the units' up + lost ≥ (net − plan)⁺
        """
        stores = self._total(one.planned[t] for one in self.stores)
        plan = stores + self._total(one.planned[t] for one in self.unit_groups)
        floor = plan - self._total(one.held_down[t] for one in self.unit_groups)
        rests = [self._rest(n, plan, [*self.unit_groups, store]) for n in nodes]
        most_net, net = -np.array([self._span(rest) for rest in rests]).T
        least, most = self._span(stores)[0], self._span(plan)[1]
        highest_floor = min(most, most_net.min() + store.most_down)
        if not (np.isfinite([*net, least, most]).all() and least < highest_floor):
            return
        cuts = self.cuts
        floors = Mixture.of(cuts, floor, least, highest_floor, np.append(net, net - store.most_up))
        plans = Mixture.of(cuts, plan, least, most, net)
        for n, rest, left in zip(nodes, rests, net.tolist(), strict=True):
            give, up, down = rest * -1 - left, self._read(store.up[n]), self._read(store.down[n])
            room, short = floors.short_of(left), plans.short_of(left)
            cuts.at_least_zero(room - floors.short_of(left - store.most_up) + give - up)
            cuts.at_least_zero(down + give - (room + floor - left))
            cuts.at_least_zero(short + self._total(one.down[n] for one in self.unit_groups) + give - up)
            cuts.at_least_zero(
                up + self._total(one.up[n] for one in self.unit_groups) + self._lost(n) - short
            )

    def level(self, offer: Level) -> None:
        """level − stored is the level or what was there before, as is level + drawn. Both have limits."""
        if not offer.balance.equality:  # what is stored may then be spilt at once
            return
        level, stored, drawn = map(self._read, (offer.level, offer.stored, offer.drawn))
        row = self._row(offer.balance)
        if not (scale := row.factors.get(int(self.matrix.columns([offer.level])[0]))):
            return
        before = level - stored + drawn - row * (1 / scale)
        least, most = np.array([self._span(level), self._span(before)]).T
        if isfinite(least.min()):
            self.cuts.at_least_zero(level - stored - least.min())
        if isfinite(most.max()):
            self.cuts.at_least_zero((level + drawn) * -1 + most.max())

    def _rest(self, n: int, planned: Sum, called: Iterable[UnitRecourse | StoreRecourse]) -> Sum:
        """All else that is supplied at a node, less the load."""
        rest = self._row(self.recourse.balance[n]) - planned - self._lost(n)
        for one in called:
            rest = rest - self._read(one.up[n]) + self._read(one.down[n])
        return rest

    def _lost(self, n: int) -> Sum:
        return Sum() if self.recourse.lost is None else self._read(self.recourse.lost[n])

    def _row(self, equation: Constraint) -> Sum:
        """What it holds at zero."""
        assert equation.equality
        matrix, row = self.matrix, int(self.matrix.rows([equation])[0])
        at = slice(*matrix.row_starts[row : row + 2])
        factors = zip(matrix.entry_columns[at].tolist(), matrix.entries[at].tolist(), strict=True)
        return Sum(dict(factors), -float(matrix.row_lower[row]))

    def _read(self, expression: Linear) -> Sum:
        return Sum(*self.matrix.terms(expression))

    def _total(self, expressions: Iterable[Linear]) -> Sum:
        return sum(map(self._read, expressions), Sum())

    def _span(self, quantity: Sum) -> tuple[float, float]:
        return quantity.span(self.lower, self.upper)
