"""The problem that the method solves. Whoever states it may leave out any rule that only forbids schedules,
and any cost that is never negative: the bound then still holds.

Power is in MW, durations are in periods, and money is per period. An `Array` has one value a period.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Whole: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]

# MW or MWh by which a limit may be missed. It errs on the side of allowing, as a solver's tolerance does.
SLACK = 1e-6


@dataclass(frozen=True)
class Pieces:
    """One unit's convex running cost. `widths` and `slopes` are by period and piece, from p_min upward."""

    at_minimum: Array
    widths: Array
    slopes: Array


@dataclass(frozen=True)
class Before:
    """One unit as period 0 begins."""

    is_on: bool
    held: int = 0  # the first period in which it may change
    rested: float = 0.0  # how long it has been off


@dataclass(frozen=True)
class Group:
    """Identical units, of which `least` to `most` run. Each holds all its room as reserve."""

    count: int
    p_min: float
    cost: Pieces
    least: Whole
    most: Whole
    start_cost: Array
    stop_cost: Array
    cooling: tuple[
        tuple[float, float], ...
    ] = ()  # (periods off, what a start costs more from then on), rising
    min_up: int = 1
    min_down: int = 1
    before: tuple[Before, ...] | None = None  # None if period 0 is chosen freely
    inertia: float = 0.0  # MW·s of one unit

    @property
    def p_max(self) -> Array:
        return np.asarray(self.p_min + self.cost.widths.sum(axis=1))


@dataclass(frozen=True)
class Supply:
    """Any power from `least` to `most` at one price. A sink's is negative, and may have no lower limit."""

    least: Array
    most: Array
    price: Array
    holds_reserve: bool = False  # all its room, both ways
    up_share: float = 0.0  # the up reserve that each MW of it calls for


@dataclass(frozen=True)
class Backing:
    """The energy behind a store's reserve, with its level E taken at either end of the period:

    (up − charge)·per_up ≤ E − floor        (down − discharge)·per_down ≤ ceiling − E
    """

    per_up: float = 0.0
    per_down: float = 0.0
    floor: float = 0.0
    ceiling: float = np.inf


@dataclass(frozen=True)
class Store:
    """It charges c or discharges d, and ends each period between `lowest` and `highest`:

    E[t] = E[t−1] + stored·c − drawn·d + anything within `drift`
    """

    charge_max: Array
    discharge_max: Array
    lowest: Array
    highest: Array
    initial: float
    stored: float
    drawn: float
    charge_cost: float = 0.0
    discharge_cost: float = 0.0
    drift: tuple[Array, Array] | None = None
    reserve: Backing | None = None  # None if it holds none
    worth: Array | None = None  # a guess at the price of stored energy, such as a relaxation's duals


@dataclass(frozen=True)
class Rules:
    """What must be held in reserve, and what the trip of one unit must leave.

    With `rocof` k, a unit gives at most k·(`inertia` + that of the other running units). `drop` is the ease
    of drop.py, and needs `largest_unit`.
    """

    up: Array
    down: Array
    largest_unit: bool = False
    rocof: float | None = None
    inertia: Array | float = 0.0
    drop: float | None = None


@dataclass(frozen=True)
class Statement:
    load: Array
    groups: tuple[Group, ...]
    rules: Rules
    supplies: tuple[Supply, ...] = ()
    stores: tuple[Store, ...] = ()
    fixed_cost: float = 0.0

    @property
    def periods(self) -> int:
        return len(self.load)
