"""What each state costs in one period, from below: the best of a few pairs of prices.

With energy at the price b and the holders' output at a, reserve is worth up = (b − a)⁺ or down = (a − b)⁺.
Each unit and supply then does what suits it alone, so the bound is linear in the counts:

    cost ≥ b·load + up·needed + down·needed + Σ min(own cost − a·output − up·most + down·least)
"""

import numpy as np

from isles_milp.states.lattice import Lattice
from isles_milp.states.period import Period
from isles_milp.states.products import product, weighted
from isles_milp.states.statement import SLACK, Array, Mask, Whole

MOST_PAIRS = 24
MOST_SLOPES = 16
POOL, SAMPLE = 1500, 200
BLOCK = 50_000  # numbers at a time, so that the work stays in the cache


class Duals:
    def __init__(self, period: Period) -> None:
        self.period, fleet, t = period, period.fleet, period.t
        self._in_state = len(fleet.lattice.groups)
        self._choices = fleet.choices(t)
        a, b = self._pairs()
        self._up, down = np.maximum(b - a, 0), np.maximum(a - b, 0)
        gains = np.minimum(fleet.slopes[t] - a[:, None], 0) * fleet.widths[t]
        self._per_unit = product(gains, 1 * (fleet.piece_group[:, None] == np.arange(len(fleet.groups))))
        self._per_unit += (
            fleet.at_minimum[t] + np.outer(down - a, fleet.p_min) - np.outer(self._up, fleet.p_max[t])
        )
        margins = fleet.price[t] - np.where(fleet.holds, a[:, None], b[:, None])
        self._constant = np.minimum(margins * fleet.least[t], margins * fleet.most[t]).sum(axis=1)
        self._constant += b * period.load + self._store_gain(a if period.store_holds else b)
        self._constant += down * (fleet.rules.down[t] + period.held_least) - self._up * period.held_most

    def of_lattice(self, lattice: Lattice) -> Array:
        """For all states. It also settles which pairs are kept."""
        if not self._choices.shape[1] or not (possible := self._possible(lattice)).any():
            return np.full(lattice.size, np.inf)
        self._keep_best_pairs(
            lattice.counts[:, np.random.default_rng(0).choice(np.flatnonzero(possible), POOL)]
        )
        rows, columns = (product(self._per_unit[:, : self._in_state], half) for half in lattice.halves)
        rows += (self._constant + self._per_choice().min(axis=1))[:, None]
        # The reserve needed is the greater of what the row and the column need.
        for_rows, for_columns = (np.outer(self._up, self.period.up_needed(half)) for half in lattice.halves)
        differs = (for_columns.max(axis=1) > for_rows.min(axis=1)).nonzero()[0]
        rows, columns = (
            np.vstack([rows + for_rows, rows[differs]]),
            np.vstack([columns, (columns + for_columns)[differs]]),
        )
        cost, step = np.empty(possible.shape), max(BLOCK // columns.size, 1)
        for first in range(0, len(cost), step):
            block = slice(first, first + step)
            np.max(rows[:, block, None] + columns[:, None], axis=0, out=cost[block])
        return np.where(possible, cost, np.inf).ravel()

    def of_choices(self, counts: Whole) -> Array:
        """For some states, by choice of the loose groups and state."""
        bounds = self._of_states(counts)
        return np.array([(bounds + choice[:, None]).max(axis=0) for choice in self._per_choice().T])

    def _of_states(self, counts: Whole) -> Array:
        units = product(self._per_unit[:, : self._in_state], counts)
        return np.asarray(units + np.outer(self._up, self.period.up_needed(counts)) + self._constant[:, None])

    def _per_choice(self) -> Array:
        return product(self._per_unit[:, self._in_state :], self._choices)

    def _pairs(self) -> tuple[Array, Array]:
        """Energy is priced by a piece, a supply or the store. Reserve is priced by the difference between two
        of these, or by what a loose unit loses by running."""
        fleet, t = self.period.fleet, self.period.t
        others = np.unique(np.append(fleet.price[t], self._store_bids()))
        slopes = np.unique(fleet.slopes[t])
        if len(slopes) > MOST_SLOPES:
            slopes = np.quantile(slopes, np.linspace(0, 1, MOST_SLOPES), method="nearest")
        own = np.append(slopes, others)
        a, b = [own, np.repeat(own, len(others))], [own, np.tile(others, len(own))]
        for g in range(self._in_state, len(fleet.groups)):
            pieces = fleet.piece_group == g
            gains = np.minimum(fleet.slopes[t, pieces] - own[:, None], 0) @ fleet.widths[t, pieces]
            loss = fleet.at_minimum[t, g] - own * fleet.p_min[g] + gains
            a.append(own)
            b.append(own + np.maximum(loss, 0) / max(fleet.p_max[t, g], SLACK))
        return np.concatenate(a), np.concatenate(b)

    def _store_bids(self) -> tuple[float, float]:
        fleet = self.period.fleet
        store, worth = fleet.store, float(fleet.prices[fleet.worth[self.period.t]])
        return worth * store.stored - store.charge_cost, worth * store.drawn + store.discharge_cost

    def _store_gain(self, price: Array) -> Array:
        period, fleet, t = self.period, self.period.fleet, self.period.t
        buying, selling = self._store_bids()
        drifting = max(fleet.prices[fleet.worth[t]] * limit[t] for limit in fleet.drift)
        trading = np.minimum((price - buying) * period.charge_max, (selling - price) * period.discharge_max)
        return np.asarray(np.minimum(trading, 0) - drifting)

    def _possible(self, lattice: Lattice) -> Mask:
        """The states that can reach the load and come down to it, with some choice."""
        period, fleet, t, n = self.period, self.period.fleet, self.period.t, self._in_state
        top, bottom = (
            np.add.outer(
                weighted(power[:n], lattice.halves[0]) + beside, weighted(power[:n], lattice.halves[1])
            )
            for power, beside in (
                (fleet.p_max[t], (fleet.p_max[t, n:] @ self._choices).max()),
                (fleet.p_min, (fleet.p_min[n:] @ self._choices).min() + fleet.rules.down[t]),
            )
        )
        top -= np.maximum.outer(*map(period.up_needed, lattice.halves))
        possible = top >= period.load - fleet.most[t].sum() - period.discharge_max - SLACK
        possible &= bottom <= period.load - fleet.least[t].sum() + period.charge_max + SLACK
        return np.asarray(possible & (bottom - top <= period.held_most - period.held_least + SLACK))

    def _keep_best_pairs(self, counts: Whole) -> None:
        """One at a time, the pair that most raises the bounds of a sample that favours cheap states."""
        bounds = self._of_states(counts) + self._per_choice().min(axis=1)[:, None]
        ranks = (np.linspace(0, 1, SAMPLE) ** 3 * (POOL - 1)).astype(int)
        bounds = bounds[:, np.argsort(bounds.max(axis=0))[ranks]]
        kept, reached = [], bounds.min(axis=0)
        for _ in range(MOST_PAIRS):
            gains = np.maximum(bounds, reached).sum(axis=1)
            if (best := int(gains.argmax())) in kept:
                break
            kept.append(best)
            reached = np.maximum(reached, bounds[best])
        self._per_unit, self._up, self._constant = self._per_unit[kept], self._up[kept], self._constant[kept]
