"""The square in a quadratic cost: as it is, or in linear terms that the search refines at its solutions."""

from bisect import bisect
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from pyomo.core import Binary, Block, Constraint, ConstraintList, Expression, NonNegativeReals, Var, VarList
from pyomo.core.base.block import ScalarBlock

from isles_milp.blocks.device import blocks_of

FIRST_TANGENTS = 2
# A point this near to one that is there, as a share of the span, adds nothing that a solver can tell.
CLOSEST_POINTS = 1e-5


class _Chord(NamedTuple):
    low: float
    high: float
    chosen: Var
    amount: Var


class Square(ScalarBlock):
    """term[t] = q[t]²/(span·on[t]), where `on` equal units, at most `count`, share the amount q.

    Dividing by the span keeps it in MW, so that the rows are well scaled for units of any size. For the
    search, the variable `square` stands in for the term. Tangents at loadings x hold it from below. They are
    the perspective cuts of Frangioni and Gentile (2006), which hold for a group too:

        square[t] ≥ 2·x·q[t] − x²·span·on[t]

    Chords hold it from above, for a single unit. One binary picks the chord k from loading low[k] to high[k]:

        square[t] ≤ Σ_k (low[k] + high[k])·q[k] − low[k]·high[k]·span·chosen[k]

    `price` is the money for one MW of the term. Its sign says which of the two the cost itself needs.
    """

    def __init__(self, on: Var, amount: Var, *, span: float, count: int, price: float) -> None:
        super().__init__(concrete=True)
        self.inputs = (on, amount)
        self.span, self.count, self.price = span, count, price
        self.is_true = False
        self.square = Var(list(amount), bounds=(0, span * count))
        self.term = Expression(list(amount), rule=lambda b, t: b.square[t])
        self.tangents, self.chords = ConstraintList(), ConstraintList()
        self.chosen, self.piece = VarList(domain=Binary), VarList(domain=NonNegativeReals)
        self._points: dict[int, list[float]] = {}
        self._chords: dict[int, list[_Chord]] = {}
        self.hold(from_below=price > 0, from_above=price < 0)

    def hold(self, *, from_below: bool, from_above: bool) -> None:
        """Write the first tangents, or the first chord, where they are not there yet."""
        on, q = self.inputs
        for t in self.square:
            if from_below and t not in self._points:
                self._points[t] = [0.0]
                for k in range(1, FIRST_TANGENTS + 1):
                    self._add_tangent(t, k / FIRST_TANGENTS)
            if from_above and t not in self._chords:
                self._chords[t] = [_Chord(0.0, 1.0, on[t], q[t])]
                self._cap(t)

    def restate(self, *, truly: bool) -> None:
        """Switch between the true term and its stand-in. A group's true term is a cone: `on` divides it."""
        on, q = self.inputs
        self.is_true = truly
        for rows in (self.tangents, self.chords):
            rows.deactivate() if truly else rows.activate()
        self.del_component("cone")
        if self.count == 1:
            for t, term in self.term.items():
                term.set_value(q[t] ** 2 / self.span if truly else self.square[t])
        elif truly:
            self.cone = Constraint(list(q), rule=lambda b, t: q[t] ** 2 <= b.span * on[t] * b.square[t])

    def refine(self, tolerance: float) -> bool:
        """Make it exact at the present values, wherever it can be wrong by over `tolerance` in money."""
        on, q = self.inputs
        refined = False
        for t, square in self.square.items():
            room = self.span * on[t].value
            if on[t].value <= 1e-6:
                continue
            x = min(max(q[t].value / room, 0.0), 1.0)
            least = max(CLOSEST_POINTS**2 * self.span, tolerance / max(abs(self.price), 1e-12)) / room
            if t in self._points and min((x - point) ** 2 for point in self._points[t]) > least:
                self._add_tangent(t, x)
                refined = True
            # Each chord costs two binaries, so a convex term gets one only where the solver made use of it.
            if t in self._chords and (self.price < 0 or square.value > (x * x + least) * room):
                k = bisect(self._chords[t], x, key=lambda chord: chord.low) - 1
                if (x - self._chords[t][k].low) * (self._chords[t][k].high - x) > least:
                    self._split_chord(t, k, x)
                    refined = True
        return refined

    def _add_tangent(self, t: int, loading: float) -> None:
        on, q = self.inputs
        self._points[t].append(loading)
        self.tangents.add(2 * loading * q[t] - loading**2 * self.span * on[t] - self.square[t] <= 0)

    def _split_chord(self, t: int, k: int, loading: float) -> None:
        whole = self._chords[t][k]
        ends = ((whole.low, loading), (loading, whole.high))
        self._chords[t][k : k + 1] = halves = [
            _Chord(*end, self.chosen.add(), self.piece.add()) for end in ends
        ]
        self.chords.add(sum(half.chosen for half in halves) == whole.chosen)
        self.chords.add(sum(half.amount for half in halves) == whole.amount)
        for half in halves:
            self.chords.add(half.amount >= half.low * self.span * half.chosen)
            self.chords.add(half.amount <= half.high * self.span * half.chosen)
        self._cap(t)

    def _cap(self, t: int) -> None:
        lines = ((c.low + c.high) * c.amount - c.low * c.high * self.span * c.chosen for c in self._chords[t])
        self.chords.add(self.square[t] <= sum(lines))


def state_squares(model: Block, *, truly: bool) -> None:
    for square in blocks_of(model, Square):
        if square.is_true != truly:
            square.restate(truly=truly)


@contextmanager
def squares_stated(model: Block, *, truly: bool) -> Iterator[None]:
    """Afterwards every square, a new one too, is in the form that the model had before."""
    were_true = any(square.is_true for square in blocks_of(model, Square))
    state_squares(model, truly=truly)
    try:
        yield
    finally:
        state_squares(model, truly=were_true)
