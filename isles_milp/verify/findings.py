"""Comparing within the tolerance, and wording each breach.

Arrays are assets × periods for what is planned once, and scenarios × assets × periods for what is decided at
the nodes, so the two broadcast together. A total over the system has one nameless asset.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from isles_milp.system.values import Array, Mask

ABSOLUTE_TOLERANCE = 2e-6  # twice what solvers allow a row
RELATIVE_TOLERANCE = 1e-7  # CBC reports eight digits
MOST_LISTED = 50  # of one rule at one asset; the rest are counted

Amounts = Array | float


def tolerance(size: Amounts) -> Any:
    return ABSOLUTE_TOLERANCE + RELATIVE_TOLERANCE * np.abs(size)


def shown(value: object) -> str:
    if isinstance(value, str):
        return repr(str(value))
    return "empty" if value is None or value != value else f"{value:z.10g}"


@dataclass(frozen=True, eq=False)
class Findings:
    """The breaches so far. `about` gives a view that adds to the same list."""

    scenarios: Sequence[str] | None = None
    breaches: list[str] = field(default_factory=list)
    rules: set[str] = field(default_factory=set)  # those that are broken
    assets: Sequence[str] = ()
    size: Amounts = 0.0
    excused: Mask | None = None  # the periods in which the result declares that this kind gave way
    may_miss: Callable[[str], bool] = lambda rule: False

    def excusing(self, periods: Mask, may_miss: Callable[[str], bool]) -> Self:
        return replace(self, excused=periods, may_miss=may_miss) if periods.any() else self

    def about(self, assets: Sequence[str], size: Amounts = 0.0) -> Self:
        """`size` is each asset's rating: a small difference of large numbers carries their error."""
        return replace(self, assets=assets, size=size)

    def at_most(
        self, rule: str, what: str, value: Amounts, limit: Amounts, where: Mask | bool = True
    ) -> None:
        broken = self._exceeds(value - limit, limit) & where
        self.flag(rule, what + " is {}, above the limit of {}", broken, value, limit)

    def at_least(
        self, rule: str, what: str, value: Amounts, limit: Amounts, where: Mask | bool = True
    ) -> None:
        broken = self._exceeds(limit - value, limit) & where
        self.flag(rule, what + " is {}, below the least of {}", broken, value, limit)

    def equal(self, rule: str, what: str, value: Amounts, due: Amounts, where: Mask | bool = True) -> None:
        self.flag(rule, what + " is {}, and should be {}", self.differs(value, due) & where, value, due)

    def differs(self, value: Amounts, due: Amounts) -> Mask:
        return self._exceeds(np.abs(value - due), due)

    def flag(self, rule: str, message: str, broken: Mask, *values: ArrayLike) -> None:
        """One breach wherever `broken` holds, with `values` there filled into `message`."""
        if self.excused is not None and self.may_miss(rule):
            broken = broken & ~self.excused
        if not broken.any():
            return
        broken, *arrays = np.broadcast_arrays(broken, *values)
        for asset in range(broken.shape[-2]):
            places = np.argwhere(broken[..., asset, :])
            who = [f"asset {self.assets[asset]!r}"] if self.assets else []
            for *scenario, period in places[:MOST_LISTED].tolist():
                place = [*who, f"period {period}"]
                if scenario and self.scenarios:
                    place.append(f"scenario {self.scenarios[scenario[0]]!r}")
                numbers = (shown(array[*scenario, asset, period]) for array in arrays)
                self.add(", ".join(place), rule, message.format(*numbers))
            if len(places) > MOST_LISTED:
                self.add(who[0] if who else "system", rule, f"{len(places) - MOST_LISTED:,} more like these")

    def add(self, place: str, rule: str, message: str) -> None:
        self.breaches.append(f"{place}: {rule}: {message}")
        self.rules.add(rule)

    def _exceeds(self, excess: Amounts, reference: Amounts) -> Mask:
        # Written so that a NaN is a breach.
        return ~(excess <= tolerance(np.maximum(np.abs(reference), self.size)))
