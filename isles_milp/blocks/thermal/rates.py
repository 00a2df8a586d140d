"""What a unit costs, burns or emits, as a function of its output and of its rest before a start."""

from collections.abc import Mapping, Sequence
from math import ceil
from typing import NamedTuple

import numpy as np

from isles_milp.blocks.thermal.curve import pieces_of
from isles_milp.blocks.thermal.values import Curve
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array, Mask

# How near to a jump in a curve, as a share of p_max, an output counts as being on it.
AT_JUMP = 1e-9
NO_TIERS = ((0.0, 0.0),)


class Rate(NamedTuple):
    """An amount an hour while the unit runs: the `curve` if there is one, else a + b·p + c·p²."""

    a: float = 0.0
    b: float = 0.0
    c: float = 0.0
    curve: Curve | None = None

    def in_chords(self, low: float, high: float, count: int | None) -> "Rate":
        if self.curve is not None or count is None:
            return self
        outputs = [low + k * ((high - low) / count) for k in range(count)] + [high]
        return Rate(curve=tuple((p, self.a + self.b * p + self.c * p * p) for p in outputs))

    def at(self, power: Array) -> Array:
        """The rate at each of these outputs. On a jump the lower side applies."""
        if self.curve is None:
            return self.a + self.b * power + self.c * power**2
        pieces = pieces_of(self.curve)
        power, near = np.clip(power, pieces[0].low, pieces[-1].high), AT_JUMP * pieces[-1].high
        lowest = np.full(power.shape, np.inf)
        for piece in pieces:
            is_on_it = (power >= piece.low - near) & (power <= piece.high + near)
            line = piece.cost_at_low + piece.slope * (power - piece.low)
            lowest = np.where(is_on_it, np.minimum(lowest, line), lowest)
        return lowest

    def least(self, low: float, high: float) -> float:
        if self.curve is not None:
            return min(amount for _, amount in self.curve)
        turning = np.clip(-self.b / (2 * self.c), low, high) if self.c else low
        return float(self.at(np.array([low, high, turning])).min())

    def slopes(self, lows: Array, highs: Array) -> Array:
        """The curve's slope at both ends of each range of output. No range may contain a breakpoint."""
        if self.curve is None:
            return self.b + 2 * self.c * np.append(lows, highs)
        pieces = [piece for piece in pieces_of(self.curve) if piece.high > piece.low]
        places = np.searchsorted([piece.low for piece in pieces[1:]], (lows + highs) / 2)
        return np.tile(np.array([piece.slope for piece in pieces] or [0.0])[places], 2)


def cut_to(points: Curve, low: float, high: float) -> Rate:
    """The part of a curve with no jumps that lies between two outputs."""
    outputs = dict.fromkeys([low, *(p for p, _ in points if low + 1e-9 < p < high - 1e-9), high])
    return Rate(curve=tuple((p, float(np.interp(p, *np.array(points).T))) for p in outputs))


def slope_range(priced: Sequence[tuple[Array, Rate]], low: float, high: float) -> tuple[Array, Array]:
    """The shallowest and the steepest slope in each period, of a sum of rates that each have a price."""
    bends = np.unique([low, high, *(p for _, rate in priced for p, _ in rate.curve or () if low < p < high)])
    is_wide = np.diff(bends) > 1e-9
    lows, highs = (bends[:-1][is_wide], bends[1:][is_wide]) if is_wide.any() else (bends[:1], bends[-1:])
    slopes = np.sum([np.outer(price, rate.slopes(lows, highs)) for price, rate in priced], axis=0)
    return slopes.min(axis=1), slopes.max(axis=1)


class Stream(NamedTuple):
    """A unit's fuel, or a pollutant by its own curve. `counts_as` has each resource's factor."""

    rate: Rate
    per_start: Curve  # tiers by hours off
    counts_as: Mapping[str, float]

    def prices(self, time: Timeline) -> dict[str, Array]:
        """The price of one unit of the fuel or pollutant in each period, by cost part."""
        prices: dict[str, Array] = {}
        for name, factor in self.counts_as.items():
            if (resource := time.resources.get(name)) and (resource.is_fuel or resource.price):
                part = "fuel" if resource.is_fuel else "emissions"
                prices[part] = prices.get(part, 0.0) + factor * time.by_period(resource.price)
        return prices

    def price(self, time: Timeline) -> Array:
        return sum(self.prices(time).values(), np.zeros(len(time.periods)))

    def is_limited(self, time: Timeline) -> bool:
        counted = (time.resources.get(name) for name, factor in self.counts_as.items() if factor)
        return any(resource and resource.is_limited for resource in counted)

    def steers(self, time: Timeline) -> bool:
        """Whether the model has to count it."""
        return self.is_limited(time) or bool(self.price(time).any())

    def amounts(self, on: Array, power: Array, initial_hours: float | None, dt: float) -> Array:
        """The amount that one generator burns or emits in each period."""
        return dt * on * self.rate.at(power) + at_starts(self.per_start, on > 0.5, initial_hours, dt)


def tier_after(tiers: Curve, hours_off: float) -> float:
    """The amount of the highest tier that a rest has reached, or of the first if it has reached none."""
    return next((amount for hours, amount in reversed(tiers) if hours_off >= hours - 1e-9), tiers[0][1])


def at_starts(tiers: Curve, on: Mask, initial_hours: float | None, dt: float) -> Array:
    """What one unit's starts cost, or burn, in each period."""
    amounts = np.zeros(len(on))
    was_on = np.append(on[0] if initial_hours is None else initial_hours > 0, on[:-1])
    since = -np.inf if initial_hours is None else -abs(initial_hours)
    for t in np.flatnonzero(on != was_on).tolist() if tiers != NO_TIERS else ():
        amounts[t] = tier_after(tiers, t * dt - since) if on[t] else 0.0
        since = t * dt
    return amounts


def whole_periods(hours: float, dt: float) -> int:
    """A duration rounded up to periods, and 0 if it is negative."""
    return max(ceil(hours / dt - 1e-9), 0)
