"""A statement laid out as the arrays that the passes read."""

from itertools import product

import numpy as np

from isles_milp.states import stores
from isles_milp.states.clocks import Clock
from isles_milp.states.lattice import Lattice, count_limits, count_range
from isles_milp.states.size import Size
from isles_milp.states.statement import Array, Statement, Supply, Whole

MOST_PRICES = 40


class Fleet:
    """`order` puts the lattice's groups first, then the loose ones, whose counts are `choices`."""

    def __init__(self, statement: Statement, size: Size) -> None:
        self.periods, self.load, self.rules = statement.periods, statement.load, statement.rules
        kept = [g for g in range(len(statement.groups)) if g not in size.loose]
        self.order = [*kept, *size.loose]
        self.groups = [statement.groups[g] for g in self.order]
        self.lattice = Lattice(self.groups[: len(kept)], self.periods)
        self.loose = self.groups[len(kept) :]
        self._choices = np.array(list(product(*map(count_range, self.loose))), dtype=np.int64).T
        self._loose_limits = np.array([count_limits(group) for group in self.loose]).reshape(
            -1, 2, self.periods
        )
        clocks = {g: Clock(group, is_loose=g >= len(kept)) for g, group in enumerate(self.groups)}
        self.clocks = {g: c for g, c in clocks.items() if c.matters and self.order[g] not in size.negligible}
        self.p_min = np.array([group.p_min for group in self.groups])
        self.p_max = np.array([group.p_max for group in self.groups]).T
        self.inertia = np.array([group.inertia for group in self.groups])
        self.at_minimum = np.array([group.cost.at_minimum for group in self.groups]).T
        self.piece_group = np.repeat(
            np.arange(len(self.groups)), [g.cost.widths.shape[1] for g in self.groups]
        )
        self.widths = np.hstack([group.cost.widths for group in self.groups])
        self.slopes = np.hstack([group.cost.slopes for group in self.groups])
        self.piece_start = np.hstack(
            [group.p_min + group.cost.widths.cumsum(axis=1) - group.cost.widths for group in self.groups]
        )
        usual_price = float(np.median(self.slopes)) if self.slopes.size else 0.0
        self.store, priced = stores.followed_and_priced(statement.stores, self.periods, usual_price)
        self.drift = stores.drift_of(self.store)
        self._lay_out(
            [*statement.supplies, *(supply for store in priced for supply in stores.as_supplies(store))]
        )
        self.prices = self._price_list() if statement.stores else np.zeros(1)
        # Where the worth of each period's energy is in that list. After the horizon it is worth nothing.
        self.worth: Whole = np.abs(np.append(stores.worth_of(self.store), 0)[:, None] - self.prices).argmin(
            axis=1
        )
        self.carrying = stores.carrying(self.store, self.prices[self.worth])
        self.fixed_cost = statement.fixed_cost + sum(map(stores.beside_supplies, priced))

    def choices(self, t: int) -> Whole:
        """The loose groups' possible counts, by group and choice."""
        least, most = self._loose_limits[:, 0, t, None], self._loose_limits[:, 1, t, None]
        return self._choices[:, ((self._choices >= least) & (self._choices <= most)).all(axis=0)]

    def _lay_out(self, supplies: list[Supply]) -> None:
        """As arrays by period and supply."""
        self.least, self.most, self.price = (
            np.array([getattr(supply, key) for supply in supplies]).reshape(-1, self.periods).T
            for key in ("least", "most", "price")
        )
        # No sink can take more than everything else gives.
        everything = self.p_max @ [group.count for group in self.groups] + self.store.discharge_max
        everything += np.maximum(self.most, 0).sum(axis=1) + np.maximum(-self.load, 0)
        self.least = np.maximum(self.least, -everything[:, None])
        self.holds = np.array([supply.holds_reserve for supply in supplies], dtype=bool)
        self.up_share = np.array([supply.up_share for supply in supplies])

    def _price_list(self) -> Array:
        """What a stored MWh costs or saves against each piece and supply, less the most crowded of these."""
        store, slopes = self.store, np.unique(np.append(self.slopes, self.price))
        if len(slopes) > 500:
            slopes = np.quantile(slopes, np.linspace(0, 1, 500), method="nearest")
        usual = float(np.abs(stores.worth_of(store)).mean())
        # The hull of two paths has slopes of its own, as steep as a start is dear.
        steep = usual * np.array([-4, -1, 0, 0.5, 1.25, 1.5, 2, 3, 6])
        charging, discharging = (slopes + store.charge_cost) / store.stored, slopes - store.discharge_cost
        prices = np.unique(np.concatenate([charging, discharging / store.drawn, steep, [1.0]]).round(9))
        while len(prices) > MOST_PRICES:
            steps = np.diff(prices)
            prices = np.delete(
                prices, 1 + np.where(prices[1:-1] == 0, np.inf, steps[:-1] * steps[1:]).argmin()
            )
        return prices
