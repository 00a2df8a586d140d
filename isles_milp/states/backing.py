"""The stored energy behind a store's reserve, as limits on the level from which a move may begin.

Say its output and up reserve must come to D > 0. What it discharges, d, needs no backing but drains it:

    E[t−1] ≥ floor + D·per_up + min(d, D)·(drawn − per_up)

Downward it is the same. Both D and d are part of the dispatch, so each is cut into ranges, and each range is
a move of its own. For a bound a range has its kindest limit, and for a schedule its strictest.
"""

from dataclasses import dataclass

import numpy as np

from isles_milp.states.levels import Levels
from isles_milp.states.paths import runs
from isles_milp.states.statement import SLACK, Array, Whole


@dataclass(frozen=True)
class Ranges:
    """How finely D and d are cut, and whether each range gets its kindest limit."""

    count: int
    kind: bool

    @property
    def relief(self) -> Array:
        """The shares of D that dear measures, such as shedding load, may take off the store."""
        return np.append(0, np.geomspace(1 / 512, 1, self.count))

    @property
    def delivered(self) -> Array:
        """The shares of D that the store may deliver: from none, through ever more, to any amount."""
        return np.concatenate([[0], np.linspace(0, 1, self.count + 1) ** 2, [1e12]])


@dataclass(frozen=True)
class Moves:
    """The cost of each move of the store, for the counts `rows`, from a level between floor and ceiling."""

    rows: Whole
    levels: Levels
    floor: Array
    ceiling: Array

    def take(self, which: Whole, levels: Levels | None = None) -> "Moves":
        levels = self.levels.take(which) if levels is None else levels
        return Moves(self.rows[which], levels, self.floor[which], self.ceiling[which])


def ranges_owed(usual: Array, least: Array, rating: float, ranges: Ranges) -> tuple[Whole, Array, Array]:
    """Ranges of D for each row, which owes `usual` in merit order, and `least` whatever the cost.

    For each range: its row, by how much D stays below the store's rating, and the D that must be backed.
    """
    usual, relief = np.minimum(usual, rating), ranges.relief
    row, step = _steps(np.where((usual > SLACK) & (usual > least + SLACK), len(relief) - 1, 1))
    most, fewest = (usual[row] * (1 - relief[k]) for k in (step, step + 1))
    owed = np.maximum(fewest if ranges.kind else most, least[row])
    return row, np.where(step > 0, rating - most, 0.0), owed - SLACK


def backed(
    moves: Moves, owed: Array, prices: Array, side: int, terms: tuple[float, float, float], ranges: Ranges
) -> Moves:
    """The moves, cut into ranges of what is delivered, each with its limit on the level.

    `side` is 1 for up and −1 for down. `terms` are that side's floor or ceiling, the energy behind a MW of
    reserve, and the energy that a MW delivered takes.
    """
    edge, held, taken = terms
    shares = ranges.delivered
    is_cut = (owed > 0) & (abs(taken - held) > 1e-9 * taken)
    move, step = _steps(np.where(is_cut, len(shares) - 1, 1))
    moves, owed, is_cut = moves.take(move), owed[move], is_cut[move]
    least, most = owed * shares[step], owed * shares[step + 1]
    levels = moves.levels
    if is_cut.any():
        ends = np.where(is_cut & (step > 0), least, -np.inf), np.where(is_cut, most, np.inf)
        low, high = (-side * taken * end for end in ends[::-side])
        levels = levels.within(prices, low, high)
    drained = [np.minimum(delivered, owed) * (taken - held) for delivered in (least, most)]
    behind = owed * held + (np.minimum(*drained) if ranges.kind else np.maximum(*drained))
    limit = edge + side * np.where(owed > 0, behind, -np.inf)
    moves = Moves(moves.rows, levels, *((limit, moves.ceiling) if side > 0 else (moves.floor, limit)))
    return moves.take(np.flatnonzero(np.isfinite(levels.heights[0])))


def _steps(lengths: Whole) -> tuple[Whole, Whole]:
    return runs(np.zeros_like(lengths), lengths)
