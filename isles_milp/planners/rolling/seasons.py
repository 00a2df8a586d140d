"""Floors for the stores that work on a longer cycle than a window can see."""

import warnings
from functools import cached_property

import numpy as np

from isles_milp.engine.budget import Countdown
from isles_milp.errors import IslesWarning
from isles_milp.planners.rolling.coarse import coarse_case, relaxed_levels
from isles_milp.planners.rolling.hooks import most_gain
from isles_milp.planners.rolling.horizon import Span
from isles_milp.planners.rolling.state import State
from isles_milp.system.asset import Asset, Store, rating_in
from isles_milp.system.case import Case
from isles_milp.system.values import Array

SEASONAL_HOURS = 48.0  # at full power, from full to empty


class Seasons:
    """Each seasonal store follows the path that it takes in a coarse relaxation of the whole horizon."""

    def __init__(self, case: Case, budget: Countdown) -> None:
        self.case, self.budget = case, budget
        self.guided: list[str] = []  # filled once a window has asked for its floors

    def floors(self, span: Span, state: State, share: float) -> dict[str, float]:
        """The least MWh in each seasonal store at the window's end, by name."""
        if span.stop == self.case.periods:
            return {}
        return {name: path.floor(span, state, share) for name, path in self._paths.items()}

    @cached_property
    def _paths(self) -> dict[str, "_Path"]:
        case = self.case
        stores = [(a, store) for a in case.assets if (store := a.store) and is_seasonal(a, store, case)]
        if not stores:
            return {}
        coarse, step = coarse_case(case)
        if (levels := relaxed_levels(coarse, self.budget)) is None:
            warnings.warn(
                "a coarse relaxation of the whole horizon has no schedule, or ran out of time, so the floors "
                f"of {', '.join(repr(asset.name) for asset, _ in stores)} lie on a straight line",
                IslesWarning,
                stacklevel=2,
            )
            return {}
        paths = {
            a.name: _Path(a, store, case, levels[a.name], step) for a, store in stores if a.name in levels
        }
        self.guided = list(paths)
        return paths


def is_seasonal(asset: Asset, store: Store, case: Case) -> bool:
    usable = store.highest - store.lowest
    return usable > 0 and (store.is_fed or usable > SEASONAL_HOURS * rating_in(asset, case.timeline) > 0)


class _Path:
    def __init__(self, asset: Asset, store: Store, case: Case, levels: Array, step: int) -> None:
        self.name, self.store, time = asset.name, store, case.timeline
        known = np.insert(levels, 0, store.initial)
        self.levels = np.interp(np.arange(case.periods + 1), step * np.arange(len(known)), known)
        self.gains = np.minimum(most_gain(asset, time), store.size) + np.zeros(case.periods)
        self.outflow = min(rating_in(asset, time) * time.dt, store.size)

    def floor(self, span: Span, state: State, share: float) -> float:
        """The path's level, as far as the store can get there from where it is.

        A lower `share` gives up part of what this one window could release, and not of the whole store. No
        share goes below the level from which the case's own final level is out of reach.
        """
        store = self.store
        begins = state.keys.get(self.name, {}).get(store.initial_key)
        now = begins * (store.size if store.in_shares else 1) if isinstance(begins, float) else store.initial
        most = min(now + self.gains[span.start : span.stop].sum(), store.highest)
        aim = min(self.levels[span.stop], most)
        spent = min(max(now - self.outflow * (span.stop - span.start), store.lowest), aim)
        floor = spent + share * (aim - spent) if share else store.lowest
        needed = min(store.final - self.gains[span.stop :].sum(), most)
        return float(max(floor, needed, store.lowest))
