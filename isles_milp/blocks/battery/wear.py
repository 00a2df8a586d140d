"""Wear by depth of cycle, after Xu, Zhao, Zheng, Litvinov and Kirschen (2018).

The store is cut into slices at the depths of its `wear_curve`. The cheapest fill and empty first.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator

from isles_milp.system.values import Array, Points, pairs

WearCurve = Annotated[Points, BeforeValidator(pairs("depth", "cost"))]
Filling = Annotated[Points, BeforeValidator(pairs("depth", "charge"))]
ROUNDING = 1e-6  # of a share


@dataclass(frozen=True)
class WearSlices:
    """Entry k is for the k + 1 cheapest slices together, which act as a smaller store of their own."""

    depths: Array  # shares of the battery's energy; the last is 1
    slopes: Array  # per MWh drawn from the last of them
    initial: Array  # the share of the battery's energy that they hold at first

    @classmethod
    def of(cls, curve: Points, filling: Points | None, soc_initial: float) -> "WearSlices":
        depths, costs = np.transpose(curve)
        known = np.transpose(filling or ((0, 0), (soc_initial, soc_initial)))
        return cls(depths[1:], np.diff(costs) / np.diff(depths), np.interp(depths[1:], *known))

    def follow(self, gains: Array, size: float, kept: float) -> tuple[Array, Array]:
        """The MWh that they hold at the end, and the wear of each period. Periods are the last axis.

        `gains` are the MWh that enter the store, and `kept` is the share that outlasts a period.
        """
        surcharges = np.diff(self.slopes)
        held, wear = size * self.initial, self.slopes[0] * np.maximum(-gains, 0)
        for t in range(gains.shape[-1]):
            wanted = kept * held + gains[..., t, None]
            wear[..., t] += np.maximum(-wanted[..., :-1], 0) @ surcharges
            held = np.clip(wanted, 0, size * self.depths)
        return held, wear

    def filling(self, held: Array, soc: float) -> Points:
        """The key `wear_initial` for these shares `held`, corrected for rounding to end exactly at `soc`."""
        points = [(1.0, soc)]
        for depth, share in zip(self.depths[-2::-1].tolist(), held[-2::-1].tolist(), strict=True):
            deeper, more = points[-1]
            points.append((depth, min(max(share, more - (deeper - depth), 0.0), more, depth)))
        return ((0.0, 0.0), *reversed(points))


def curve_problems(curve: Points) -> Iterator[str]:
    if faults := list(_depth_problems("wear_curve", curve)):
        yield from faults
        return
    depths, costs = np.transpose(curve)
    slopes = np.diff(costs) / np.diff(depths)
    if slopes[0] < 0:
        yield f"wear_curve: a cycle should not earn money, as one of depth {depths[1]:g} does"
    for k in np.flatnonzero(slopes[1:] < slopes[:-1] - 1e-9 * np.abs(slopes[:-1]))[:1]:
        yield (
            f"wear_curve: should be convex, but its slope falls from {slopes[k]:g} to {slopes[k + 1]:g} "
            f"at depth {depths[k + 1]:g}"
        )


def filling_problems(filling: Points, soc_initial: float) -> Iterator[str]:
    if faults := list(_depth_problems("wear_initial", filling)):
        yield from faults
        return
    widths, held = np.diff(filling, axis=0).T
    for k in np.flatnonzero((held < -ROUNDING) | (held > widths + ROUNDING))[:1]:
        yield (
            f"wear_initial: the slice from depth {filling[k][0]:g} to {filling[k + 1][0]:g} "
            f"cannot hold {held[k]:g} of the energy"
        )
    if abs(filling[-1][1] - soc_initial) > ROUNDING:
        yield f"wear_initial: ends at a charge of {filling[-1][1]:g}, and soc_initial is {soc_initial:g}"


def _depth_problems(key: str, points: Points) -> Iterator[str]:
    if points[0] != (0, 0):
        yield f"{key}: should begin at [0, 0]"
    if points[-1][0] != 1:
        yield f"{key}: should end at depth 1, the whole of `energy`, not at {points[-1][0]:g}"
    if (np.diff([depth for depth, _ in points]) <= 0).any():
        yield f"{key}: each depth should be greater than the one before"
