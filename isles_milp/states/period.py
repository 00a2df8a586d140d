"""What given counts cost in one period: a dispatch in merit order, for many counts at once.

Units and whatever else holds reserve are the *holders*. All their room is reserve, so the reserve rules only
limit their total output H:

    Σ least + down ≤ H ≤ Σ most − up
"""

from dataclasses import replace

import numpy as np

from isles_milp.states.backing import Moves, Ranges, backed, ranges_owed
from isles_milp.states.drop import under_drop
from isles_milp.states.fleet import Fleet
from isles_milp.states.levels import Levels
from isles_milp.states.products import weighted
from isles_milp.states.statement import SLACK, Array, Backing, Whole


class Period:
    def __init__(self, fleet: Fleet, t: int) -> None:
        self.fleet, self.t, self.load = fleet, t, float(fleet.load[t])
        store, holds = fleet.store, fleet.holds
        least, most = fleet.least[t], fleet.most[t]
        self.charge_max, self.discharge_max = float(store.charge_max[t]), float(store.discharge_max[t])
        self.store_holds = store.reserve is not None
        # The range of the holders that are no units, and of everything that is no holder but the store.
        self.held_least = float(least[holds].sum()) - self.store_holds * self.charge_max
        self.held_most = float(most[holds].sum()) + self.store_holds * self.discharge_max
        self.free_least, self.free_most = float(least[~holds].sum()), float(most[~holds].sum())
        self.least_up = float(fleet.rules.up[t] + fleet.up_share @ least)
        slopes = np.append(fleet.slopes[t], fleet.price[t])
        self._order = np.argsort(slopes, kind="stable")
        self.slopes = slopes[self._order]

    def up_needed(self, counts: Whole) -> Array:
        """The others' room covers a unit's output if all the room covers its p_max."""
        needed = np.full(counts.shape[1], self.least_up)
        if self.fleet.rules.largest_unit:
            for running, p_max in zip(counts, self.fleet.p_max[self.t], strict=False):
                np.maximum(needed, (running > 0) * p_max, out=needed)
        return needed

    def moves(self, counts: Whole, prices: Array) -> Moves:
        """From any level. `counts` is by group and row, and rows that cannot serve the load are left out."""
        return self._dispatch(counts, *self._holders_range(counts), prices)

    def backed_moves(self, counts: Whole, prices: Array, ranges: Ranges) -> Moves:
        """The same, each from the levels at which the store can back the reserve that it must hold."""
        store = self.fleet.store
        if (backing := store.reserve) is None:
            return self.moves(counts, prices)
        row, bottom, top, owed = self._owing(*self._holders_range(counts), backing, ranges)
        moves = self._dispatch(counts[:, row], bottom, top, prices)
        least, most = (float(limit[self.t]) for limit in self.fleet.drift)
        for side, edge, held, taken in (
            (1, backing.floor - max(most, 0), backing.per_up, store.drawn),
            (-1, backing.ceiling - min(least, 0), backing.per_down, store.stored),
        ):
            if least or most:  # then a move does not tell what was delivered, so take whatever needs least
                held = taken = min(held, taken)
            if held:
                moves = backed(
                    moves, owed[int(side < 0), moves.rows], prices, side, (edge, held, taken), ranges
                )
        return replace(moves, rows=row[moves.rows])

    def _owing(
        self, bottom: Array, top: Array, backing: Backing, ranges: Ranges
    ) -> tuple[Whole, Array, Array, Array]:
        """Each row once for each range of what the store owes: the row, H's limits, and D up and down."""
        slopes = self.fleet.slopes[self.t]
        row, owed, low, high = np.arange(len(top)), np.zeros((2, len(top))), bottom, top
        # In merit order, what is no holder gives all that is cheaper than the units.
        if backing.per_up:
            short = self.load + self.discharge_max - top
            usual = short - self._free_supply(slopes.max(initial=0))
            row, unused, up = ranges_owed(usual, short - self.free_most, self.discharge_max, ranges)
            low, high, owed = low[row], high[row] - unused, np.array([up, owed[1, row]])
        if backing.per_down and self.fleet.rules.down[self.t]:
            spare = low + self.charge_max - self.load
            usual = spare + self._free_supply(slopes.min(initial=np.inf))
            each, unused, down = ranges_owed(usual, spare + self.free_least, self.charge_max, ranges)
            row, low, high, up = row[each], low[each] + unused, high[each], owed[0, each]
            # What the store is spared on one side, it may owe on the other.
            other = np.array([low + self.discharge_max - top[row], bottom[row] + self.charge_max - high])
            owed = np.maximum([up, down], other - SLACK)
        return row, low, high, owed

    def _free_supply(self, price: float) -> float:
        fleet, t = self.fleet, self.t
        return float(np.where(fleet.price[t] <= price, fleet.most[t], fleet.least[t]) @ ~fleet.holds)

    def _dispatch(self, counts: Whole, bottom: Array, top: Array, prices: Array) -> Moves:
        fleet, t = self.fleet, self.t
        outside = (0.0, 0.0) if self.store_holds else (self.charge_max, self.discharge_max)
        possible = (bottom <= top + SLACK) & (top + self.free_most + outside[1] >= self.load - SLACK)
        possible &= bottom + self.free_least - outside[0] <= self.load + SLACK
        caps = self._frequency_caps(counts)
        if caps is not None:
            possible &= ((caps >= fleet.p_min[:, None] - SLACK) | (counts == 0)).all(axis=0)
        rows = np.flatnonzero(possible)
        counts, bottom, top = counts[:, rows], bottom[rows], top[rows]
        held, free = self._supply_curves(counts, None if caps is None else caps[:, rows])
        cost = weighted(fleet.at_minimum[t], counts) + fleet.price[t] @ fleet.least[t]
        if self.store_holds:  # then H is the load less the free supplies
            cut, whole, low, high = free, held, self.load - top, self.load - bottom
        else:
            cut, whole, low, high = held, free, bottom, top
        possible = (low <= cut[-1] + SLACK) & (high >= cut[0] - SLACK)
        low, high = np.clip(low, cut[0], cut[-1]), np.clip(high, cut[0], cut[-1])
        curve = np.minimum(np.maximum(cut, low), high) + whole
        possible &= curve[0] <= self.load + self.charge_max + SLACK
        possible &= curve[-1] >= self.load - self.discharge_max - SLACK
        levels = self._against_store(curve, cost + self._cost_up_to(cut, low), prices)
        if fleet.rules.drop is not None:
            tops = np.minimum(fleet.p_max[t, :, None], np.inf if caps is None else caps[:, rows])
            levels = under_drop(fleet, t, counts, tops, levels, prices)
            possible &= np.isfinite(levels.heights[0])
        which = np.flatnonzero(possible)
        return Moves(
            rows[which], levels.take(which), np.full(len(which), -np.inf), np.full(len(which), np.inf)
        )

    def _holders_range(self, counts: Whole) -> tuple[Array, Array]:
        fleet, t = self.fleet, self.t
        minimum = weighted(fleet.p_min, counts) + self.held_least
        capacity = weighted(fleet.p_max[t], counts) + self.held_most
        bottom, top = minimum + fleet.rules.down[t], capacity - self.up_needed(counts)
        calling = fleet.up_share > 0
        if not calling.any() or fleet.up_share.max() > 1 or fleet.holds[calling].any():
            return bottom, top
        if fleet.price[t, calling].max() > fleet.slopes[t].min(initial=np.inf):
            return bottom, top
        if self.store_holds and fleet.rules.down[t]:
            return bottom, top
        # A supply that calls for reserve but is cheaper than any unit is cut only once no unit can give way.
        in_full = capacity - fleet.rules.up[t] - fleet.up_share @ fleet.most[t]
        units_at_minimum = minimum + self.held_most - self.held_least
        return bottom, np.minimum(top, np.maximum(in_full, np.maximum(bottom, units_at_minimum)))

    def _frequency_caps(self, counts: Whole) -> Array | None:
        rules, inertia = self.fleet.rules, self.fleet.inertia
        if rules.rocof is None:
            return None
        beside = np.broadcast_to(rules.inertia, self.fleet.periods)[self.t]
        return np.asarray(rules.rocof * (beside + weighted(inertia, counts) - inertia[:, None]))

    def _supply_curves(self, counts: Whole, caps: Array | None) -> tuple[Array, Array]:
        """What the holders and the others give as the price passes each slope, by slope and row."""
        fleet, t = self.fleet, self.t
        widths = fleet.widths[t, :, None]
        if caps is not None:
            widths = np.clip(caps[fleet.piece_group] - fleet.piece_start[t, :, None], 0, widths)
        pieces, room = len(widths), fleet.most[t] - fleet.least[t]
        place = np.argsort(self._order) + 1
        held, free = np.empty((len(place) + 1, counts.shape[1])), np.zeros((len(place) + 1, 1))
        held[0] = weighted(fleet.p_min, counts) + fleet.least[t] @ fleet.holds
        held[place[:pieces]] = counts[fleet.piece_group] * widths
        held[place[pieces:]] = (room * fleet.holds)[:, None]
        free[0], free[place[pieces:], 0] = self.free_least, room * ~fleet.holds
        calling = (fleet.up_share > 0) & ~fleet.holds
        if not calling.any():
            return _running_sum(held), free.cumsum(axis=0)
        # Supplies that call for reserve give no more than the holders' whole range could cover.
        span = weighted(fleet.p_max[t] - fleet.p_min, counts) + self.held_most - self.held_least
        covered = np.maximum(span - self.least_up, 0) / fleet.up_share[calling].min()
        called = np.zeros_like(free)
        called[place[pieces:], 0] = room * calling
        return _running_sum(held), (free - called).cumsum(axis=0) + np.minimum(called.cumsum(axis=0), covered)

    def _cost_up_to(self, curve: Array, amount: Array) -> Array:
        return weighted(-np.diff(self.slopes, prepend=0, append=0), np.minimum(curve, amount))

    def _against_store(self, curve: Array, cost: Array, prices: Array) -> Levels:
        """The system gives z, and the store takes z − load. On each side of the load the store bids one price
        b for each price of stored energy, and the best z is where the curve passes b, or that side's end."""
        store, t = self.fleet.store, self.t
        costs = np.empty_like(curve)
        costs[0], costs[1:] = cost, np.diff(curve, axis=0) * self.slopes[:, None]
        costs = _running_sum(costs)
        ends = [self.load - self.discharge_max, self.load, self.load + self.charge_max]
        z = [np.minimum(np.maximum(end, curve[0]), curve[-1]) for end in ends]
        if not self.charge_max and not self.discharge_max:
            heights = np.tile(cost + self._cost_up_to(curve, z[1]), (len(prices), 1))
        else:
            at = [cost + self._cost_up_to(curve, amount) for amount in z]
            sides = []
            for side, bids, is_closed in (
                (0, prices * store.drawn + store.discharge_cost, curve[0] > self.load + SLACK),
                (1, prices * store.stored - store.charge_cost, curve[-1] < self.load - SLACK),
            ):
                passed = np.searchsorted(self.slopes, bids)
                free, paid = curve[passed], costs[passed]
                np.copyto(paid, at[side], where=free < z[side])
                np.copyto(paid, at[side + 1], where=free > z[side + 1])
                paid -= bids[:, None] * (np.minimum(np.maximum(free, z[side]), z[side + 1]) - self.load)
                sides.append(paid + np.where(is_closed, np.inf, 0.0))
            heights = np.minimum(*sides)
        least, most = (limit[t] for limit in self.fleet.drift)
        heights -= np.maximum(prices * least, prices * most)[:, None]
        low, high = ((x - self.load) * np.where(x > self.load, store.stored, store.drawn) for x in z[::2])
        return Levels(heights, low + least, high + most)


def _running_sum(rows: Array) -> Array:
    """In place. NumPy's own is slow down the long columns of a wide array."""
    if rows.shape[1] < 200:
        return np.cumsum(rows, axis=0, out=rows)
    for k in range(1, len(rows)):
        rows[k] += rows[k - 1]
    return rows
