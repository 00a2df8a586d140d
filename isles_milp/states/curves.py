"""Running costs as convex pieces that never overstate them."""

from collections.abc import Sequence
from math import ceil, sqrt

import numpy as np

from isles_milp.states.statement import Array, Pieces, Whole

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


def convex_pieces(curves: Sequence[Sequence[tuple[float, float]]], which: Whole, cap: Array) -> Pieces:
    """Period t costs the hull of the (MW, money) points `curves[which[t]]`, up to `cap[t]` MW."""
    hulls = [np.array(lower_hull(points)) for points in curves]
    edges = np.zeros((len(hulls), max(map(len, hulls))))
    slopes = np.zeros((len(hulls), edges.shape[1] - 1))
    for k, hull in enumerate(hulls):
        edges[k] = np.pad(hull[:, 0], (0, edges.shape[1] - len(hull)), mode="edge")
        slopes[k, : len(hull) - 1] = np.diff(hull[:, 1]) / np.diff(hull[:, 0])
    widths = np.diff(np.minimum(edges[which], cap[:, None]), axis=1)
    return Pieces(np.array([hull[0, 1] for hull in hulls])[which], widths, slopes[which])
