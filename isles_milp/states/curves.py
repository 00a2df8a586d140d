"""Running costs as convex pieces that never overstate them."""

from collections.abc import Sequence
from math import ceil, sqrt

import numpy as np

from isles_milp.states.statement import Array, Pieces

MOST_TANGENTS = 16
# The share of a unit's cost at full output by which tangents may understate a quadratic.
ERROR = 1e-5

Points = list[tuple[float, float]]


def under_quadratic(a: float, b: float, c: float, p_min: float, p_max: float) -> Points:
    """Points of a curve below a + b·p + c·p²: its chord if it is concave, else where its tangents meet.

    Tangents a step s apart meet halfway, c·s²/4 below it.
    """

    def cost(p: float) -> float:
        return a + b * p + c * p * p

    corners = []
    if c > 0 and p_max > p_min:
        widest = 2 * sqrt(ERROR * max(abs(cost(p_max)), 1e-9) / c)
        steps = min(ceil((p_max - p_min) / widest), MOST_TANGENTS)
        step = (p_max - p_min) / steps
        corners = [(p, cost(p) - c * step**2 / 4) for p in (p_min + (k + 0.5) * step for k in range(steps))]
    return [(p_min, cost(p_min)), *corners, (p_max, cost(p_max))]


def lower_hull(points: Sequence[tuple[float, float]]) -> Points:
    hull: Points = []
    for x, y in sorted(points):
        if hull and x <= hull[-1][0]:
            continue
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (x - x1) < (y - y1) * (x1 - x0):
                break
            hull.pop()
        hull.append((x, y))
    return hull


def convex_pieces(priced: Sequence[tuple[Array, Sequence[tuple[float, float]]]], cap: Array) -> Pieces:
    """The sum of some curves' hulls, up to `cap` MW. Each curve has a price a period, which is at least 0."""
    hulls = [np.array(lower_hull(points)).T for _, points in priced]
    edges = np.unique(np.concatenate([outputs for outputs, _ in hulls]))
    at_minimum, slopes = np.zeros(len(cap)), np.zeros((len(cap), len(edges) - 1))
    for (price, _), (outputs, amounts) in zip(priced, hulls, strict=True):
        at_minimum += price * amounts[0]
        if len(outputs) > 1:
            piece = np.searchsorted(outputs[1:-1], (edges[:-1] + edges[1:]) / 2)
            slopes += np.outer(price, (np.diff(amounts) / np.diff(outputs))[piece])
    return Pieces(at_minimum, np.diff(np.minimum(edges, cap[:, None]), axis=1), slopes)
