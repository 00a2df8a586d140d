"""The keys of the frequency rule."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from isles_milp.system.key import Key
from isles_milp.system.rule import Read, Rule, Totals
from isles_milp.system.values import Array, Positive

IDLE_MW = 1e-6


class Frequency(Rule):
    """Limits on how fast and how far the frequency falls after a trip."""

    nominal: Annotated[Positive, Key("Hz")]
    """The system's frequency."""
    max_rocof: Annotated[Positive | None, Key("Hz/s")] = None
    """The fastest fall that is allowed."""
    max_drop: Annotated[Positive | None, Key("Hz")] = None
    """How far below `nominal` the lowest point may lie. The up reserve that is left must then also cover the
    trip."""
    response_seconds: Annotated[Positive | None, Key("s")] = None
    """The time over which the up reserve of units and hydro comes. Given with `max_drop`, and only with
    it."""

    @property
    def reads(self) -> list[Read]:
        return [Read("trip"), Read("inertia"), *[Read("reserve_up")] * bool(self.max_drop)]

    @property
    def further_columns(self) -> tuple[str, ...]:
        return ("drop", "drop_unit") if self.max_drop else ()

    @property
    def ease(self) -> float | None:
        """The MW² of deficit that max_drop allows for each MW·s of inertia and MW of slow reserve."""
        if self.max_drop is None or self.response_seconds is None:
            return None
        return 4 * self.max_drop / (self.nominal * self.response_seconds)

    def rates(self, totals: Totals) -> Array:
        """Hz/s after each trip in each period, in the order of the `trip` port."""
        lost, left = np.array(list(totals.ports["trip"].values())), _left(totals, "inertia")[:, 0]
        rates = np.divide(self.nominal * lost, 2 * left, out=np.full(lost.shape, np.inf), where=left > 1e-9)
        return np.where(lost > IDLE_MW, rates, 0.0)

    def balances(self, totals: Totals) -> tuple[Array, Array]:
        """MW that fast reserve leaves uncovered, and of slow reserve left, as trips × scenarios × periods."""
        lost, fast = np.array(list(totals.ports["trip"].values())), totals.of("fast_reserve")
        return np.maximum(lost[:, None] - fast, 0), _left(totals, "reserve_up") - fast

    def drops(self, totals: Totals) -> Array:
        """Hz at the lowest point, if the slow reserve goes on rising until it has covered the deficit."""
        assert self.response_seconds
        deficit, relief = self.balances(totals)
        stiffness = 4 * _left(totals, "inertia") * relief
        pull = self.nominal * self.response_seconds * deficit**2
        drops = np.divide(pull, stiffness, out=np.full(pull.shape, np.inf), where=stiffness > 1e-12)
        return np.where(deficit > IDLE_MW, drops, 0.0)

    def up_reserve_lacking(self, totals: Totals) -> Array | float:
        """MW, in the worst trip: to cover it at all, and to do so in time."""
        if not (self.max_drop and self.response_seconds and totals.ports.get("trip")):
            return 0.0
        deficit, relief = self.balances(totals)
        stiffness = np.maximum(4 * self.max_drop * _left(totals, "inertia"), 1e-12)
        needed = np.maximum(deficit, self.nominal * self.response_seconds * deficit**2 / stiffness)
        return np.asarray(np.maximum(needed - relief, 0).max(axis=0))

    def columns(self, totals: Totals) -> dict[str, Array | None]:
        """The worst trip's figure, and the asset behind it. An infinite rate is left empty."""
        columns: dict[str, Array | None] = {}
        names = np.array(list(totals.ports.get("trip", {})), dtype=object)
        for key, of_trips in [("rocof", self.rates), *[("drop", self.drops)] * bool(self.max_drop)]:
            figures = of_trips(totals) if len(names) else np.zeros((1, len(totals.time.periods)))
            worst = figures.max(axis=0)
            columns[key] = np.where(np.isinf(worst), np.nan, worst)
            named = names[figures.argmax(axis=0)] if len(names) else names
            columns[f"{key}_unit"] = np.where(worst > 0, named, np.array(None)) if len(names) else None
        return columns

    def input_warnings(self) -> Iterator[str]:
        if self.max_drop and self.max_drop > self.nominal / 2:
            meant = f"; did you mean {self.nominal - self.max_drop:g}?" * (self.max_drop < self.nominal)
            yield f"max_drop: is how far the frequency may fall, and not its lowest value{meant}"

    def _problems(self) -> Iterator[str]:
        if self.max_rocof is None and self.max_drop is None:
            yield "needs max_rocof, max_drop or both"
        if self.max_drop and not self.response_seconds:
            yield "max_drop: needs response_seconds, the time in which the slow reserve comes"
        if self.response_seconds and not self.max_drop:
            yield "response_seconds: has no effect without max_drop"


def _left(totals: Totals, port: str) -> Array:
    """A port's total without each trip's own, as trips × scenarios × periods."""
    whole, own = totals.of(port), totals.ports.get(port, {})
    return np.array([whole - own.get(name, 0) for name in totals.ports["trip"]])
