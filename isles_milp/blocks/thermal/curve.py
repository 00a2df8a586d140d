"""A cost curve as straight pieces."""

from itertools import pairwise
from math import isclose
from typing import NamedTuple

from isles_milp.blocks.thermal.values import Curve


class Segment(NamedTuple):
    low: float
    high: float
    slope: float
    cost_at_low: float

    def cost(self, output: float) -> float:
        return self.cost_at_low + self.slope * (output - self.low)


def pieces_of(curve: Curve) -> list[Segment]:
    """A jump at either end of the curve, if it is the cheaper side, is a piece of no width."""
    pieces = [Segment(x0, x1, (y1 - y0) / (x1 - x0), y0) for (x0, y0), (x1, y1) in pairwise(curve) if x1 > x0]
    first, last = (min(point for point in curve if point[0] == end[0]) for end in (curve[0], curve[-1]))
    if not pieces or first[1] < pieces[0].cost_at_low:
        pieces.insert(0, Segment(first[0], first[0], 0.0, first[1]))
    if last[1] < pieces[-1].cost(last[0]) and not _same(last[1], pieces[-1].cost(last[0])):
        pieces.append(Segment(last[0], last[0], 0.0, last[1]))
    return pieces


def is_convex(pieces: list[Segment]) -> bool:
    return all(
        _same(left.cost(left.high), right.cost_at_low)
        and (left.slope < right.slope or _same(left.slope, right.slope))
        for left, right in pairwise(pieces)
    )


def _same(a: float, b: float) -> bool:
    return isclose(a, b, rel_tol=1e-11, abs_tol=1e-11)
