"""Where the parts of a model that the search refines lie in its matrix."""

from itertools import compress

import numpy as np
from numpy.typing import NDArray
from pyomo.core import Block

from isles_milp.blocks.asset import AssetBlock
from isles_milp.blocks.device import blocks_of
from isles_milp.blocks.lazy import Declares, LazyRows, OneWay
from isles_milp.blocks.square import Square
from isles_milp.engine.matrix import Indices, Matrix
from isles_milp.system.values import Array

IDLE_MW = 1e-7
# By this share of its terms' size, a row may miss its bound once the true squares are put in.
TRULY = 1e-8
# The share of the gap that understated quadratic terms may use up, all together.
SQUARE_SHARE = 0.1


class Squares:
    """Every quadratic term, with one entry a group and period.

    Its price is what the objective has for it. A term that other rows read is `is_read`, and is held from
    whichever side those rows press on.
    """

    def __init__(self, model: Block, matrix: Matrix) -> None:
        self.blocks = blocks_of(model, Square)
        self.read_blocks = []
        self.concave_blocks = []  # those that only the objective wants larger
        for block in self.blocks:
            columns = matrix.columns(block.square.values())
            lowered, raised = (bool(eases.any()) for eases in matrix.eases_rows(columns, block))
            prices = matrix.cost[columns]
            block.price = float(prices[np.abs(prices).argmax()])
            if lowered or raised or prices.min() < 0 < prices.max():
                self.read_blocks.append(block)
            elif block.price <= 0 and len(block.chords):
                self.concave_blocks.append(block)
            block.hold(from_below=lowered or prices.max() > 0, from_above=raised or prices.min() < 0)
        matrix.take_in(self.blocks)
        terms = [(block, t) for block in self.blocks for t in block.square]
        self.on = matrix.columns(block.inputs[0][t] for block, t in terms)
        self.output = matrix.columns(block.inputs[1][t] for block, t in terms)
        self.square = matrix.columns(block.square[t] for block, t in terms)
        self.span = np.array([block.span for block, _ in terms])
        self.price = matrix.cost[self.square]
        self.is_read = np.array([block in self.read_blocks for block, _ in terms], dtype=bool)
        own = matrix.rows(
            row for b in self.read_blocks for rows in (b.tangents, b.chords) for row in rows.values()
        )
        self.readers = np.setdiff1d(matrix.rows_with(self.square[self.is_read]), own)

    def made_true(self, values: Array) -> Array:
        values = values.copy()
        values[self.square] = self.loading(values) * values[self.output]
        return values

    def tolerance(self, gap: float, cost: float) -> float:
        """By how much each term may be understated."""
        return SQUARE_SHARE * gap * max(abs(cost), 1) / max(len(self.price), 1)

    def loading(self, values: Array) -> Array:
        room = self.span * values[self.on]
        return np.clip(np.divide(values[self.output], room, out=np.zeros(len(room)), where=room > 1e-9), 0, 1)

    def understated(self, values: Array) -> Array:
        """How much each term's true cost exceeds what the solution has for it."""
        return np.asarray(self.price * (self.loading(values) * values[self.output] - values[self.square]))


class Directions:
    """Every pair of flows that may not both be used, with one entry a store and node.

    A binary that another row, a bound or the cost reads is left out. It is then an integer like any other.
    """

    def __init__(self, model: Block, matrix: Matrix) -> None:
        blocks = blocks_of(model, OneWay)
        pairs = [(block, n) for block in blocks for n in block.is_forward]
        columns = matrix.columns(block.is_forward[n] for block, n in pairs)
        is_read = np.logical_or(*matrix.eases_rows(columns, *blocks)) | (matrix.cost[columns] != 0)
        is_read |= (matrix.lower[columns] > 0) | (matrix.upper[columns] < 1)
        pairs = list(compress(pairs, ~is_read))
        self.forward = matrix.columns(block.flows[0][n] for block, n in pairs)
        self.backward = matrix.columns(block.flows[1][n] for block, n in pairs)
        self.is_forward = matrix.columns(block.is_forward[n] for block, n in pairs)

    def clashing(self, values: Array) -> NDArray[np.bool_]:
        return np.asarray(np.minimum(values[self.forward], values[self.backward]) > IDLE_MW)

    def one_way(self, values: Array) -> NDArray[np.bool_]:
        return np.asarray((values[self.forward] > IDLE_MW) != (values[self.backward] > IDLE_MW))

    def prevailing(self, values: Array) -> Array:
        """1 where more flows forward than back, else 0."""
        return (values[self.forward] >= values[self.backward]).astype(float)


class Parts:
    def __init__(self, model: Block, matrix: Matrix, *, as_miqp: bool = False) -> None:
        self.matrix = matrix
        self.squares = Squares(model, matrix)
        # Whether the solver gets the squares themselves. The search cannot refine what it cannot read.
        self.is_stated_truly = as_miqp or bool(matrix.in_curves(self.squares.square).any())
        needs_chords = any(len(block.chords) for block in self.squares.read_blocks)
        self.can_dispatch = not matrix.nonlinear and not (self.is_stated_truly and needs_chords)
        self.directions = Directions(model, matrix)
        self.timeline = next((block.timeline for block in blocks_of(model, AssetBlock)), None)
        self.lazy = blocks_of(model, LazyRows)
        declaring = blocks_of(model, Declares)
        self.units_on = matrix.columns(on for block in declaring for on in block.switches())
        self.counts = [counts for block in declaring for counts in block.counts()]
        self.sizes = matrix.columns(size for block in declaring for size in block.open_sizes())
        self._changes = matrix.columns(count for block in declaring for count in block.whole_numbers())

    def true_cost(self, values: Array) -> float:
        return self.matrix.objective(values) + float(self.squares.understated(values).sum())

    def holds_truly(self, values: Array) -> bool:
        """Whether the rows that read a square hold with the true square in place of its stand-in."""
        squares = self.squares
        return not len(squares.readers) or self.matrix.admits(
            squares.made_true(values), TRULY, squares.readers
        )

    def is_a_schedule(self, values: Array) -> bool:
        """Whether a solution of the relaxed model is known, without a dispatch, to obey the whole one."""
        return not self.lazy and not self.directions.clashing(values).any() and self.holds_truly(values)

    def decisions(self) -> Indices:
        """The integer columns that make a commitment: all but the directions and the choice of chords."""
        fixed = self.matrix.integer.copy()
        fixed[self.directions.is_forward] = False
        fixed[self.chords()] = False
        return np.flatnonzero(fixed).astype(np.int32)

    def chords(self) -> Indices:
        return self.matrix.columns(one for block in self.squares.blocks for one in block.chosen.values())

    def whole_numbers(self) -> Indices:
        """The decisions, and the starts and stops, which are whole numbers without being declared so."""
        return np.union1d(self.decisions(), self._changes)

    def add_broken_rows(self, values: Array) -> bool:
        """Bring in the lazy rows that a solution breaks, and say whether there were any."""
        if not self.lazy:
            return False
        self.matrix.load(values)
        grown = [block for block in self.lazy if block.refine()]
        self.matrix.take_in(grown)
        return bool(grown)

    def refine_squares(self, values: Array, tolerance: float, *, convex_only: bool = False) -> bool:
        """Make the quadratic terms exact at a solution, to within `tolerance` each."""
        if not self.squares.blocks:
            return False
        self.matrix.load(values)
        blocks = [block for block in self.squares.blocks if not (convex_only and len(block.chords))]
        is_broken = not self.holds_truly(values)
        grown = [
            b for b in blocks if b.refine(0 if is_broken and b in self.squares.read_blocks else tolerance)
        ]
        self.matrix.take_in(grown)
        return bool(grown)
