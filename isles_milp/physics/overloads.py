"""Overloads after the loss of any one circuit, and the second opening that would clear each (N-1-1).

The search follows Albalawi, Balasubramaniam and Makram (2017), on outage factors in place of repeated flows.
"""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from isles_milp.blocks.network.data import OVERLOAD
from isles_milp.physics.cuts import Mask
from isles_milp.physics.dc_flow import DcGrid, LineNumbers, Switching
from isles_milp.system.values import Array


class Overload(NamedTuple):
    state: int
    outage: str | None  # None is the intact grid
    line: str
    loading: float
    relieved_by: tuple[str, ...]


def overloads(grid: DcGrid, flows: Array) -> Iterator[Overload]:
    """From the intact flows, as lines × states. Outages that split the grid are left out."""
    names = np.array(grid.line_names, dtype=object)
    for outage, after in chain([(None, flows)], grid.after_outages(flows)):
        loadings = grid.loadings(after)
        overloaded = loadings > OVERLOAD
        if not overloaded.any():
            continue
        switching = Switching(grid, outage)
        tripped = None if outage is None else names[outage]
        for line in np.flatnonzero(overloaded.any(axis=1)).tolist():
            states = np.flatnonzero(overloaded[line])
            opened, relieves = _relief(switching, line, after[:, states], OVERLOAD * grid.rating)
            openings = names[opened]
            for state, loading, works in zip(
                states.tolist(), loadings[line, states].tolist(), relieves, strict=True
            ):
                yield Overload(state, tripped, names[line], loading, tuple(openings[works]))


def _relief(switching: Switching, line: int, flows: Array, limits: Array) -> tuple[LineNumbers, Mask]:
    """Candidates to open and, as states × candidates, whether that clears `line` and overloads no other."""
    opened = switching.openable
    shares = switching.factors(np.array([line]), opened)[0]
    works = np.abs(flows[line, :, None] + shares * flows[opened].T) <= limits[line]
    promising = works.any(axis=0)
    opened, works = opened[promising], works[:, promising]

    factors = switching.factors(np.arange(len(limits)), opened)
    peak = np.abs(flows).max(axis=1)
    # Most lines stay within their limits even if both flows peak together, and need no look state by state.
    exposed = peak[:, None] + np.abs(factors) * peak[opened] > limits[:, None]
    for k, lines in enumerate(map(np.flatnonzero, exposed.T)):
        before = flows[lines]
        after = before + np.outer(factors[lines, k], flows[opened[k]])
        limit = limits[lines, None]
        works[:, k] &= ~((np.abs(after) > limit) & (np.abs(before) <= limit)).any(axis=0)
    return opened, works
