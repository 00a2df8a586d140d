"""Which circuits split a grid when they open, alone or two together.

Each circuit outside a spanning tree closes one loop. A circuit that lies on none of these loops splits the
grid alone, and two split it together exactly when they lie on the same ones. That is a matter of the graph,
so no tolerance on a nearly singular matrix decides it.
"""

from collections import defaultdict

import numpy as np

from isles_milp.blocks.network.data import Network
from isles_milp.system.values import Mask


class GridCuts:
    """Lines are counted as in `network.lines`, and open one circuit at a time."""

    def __init__(self, network: Network) -> None:
        # Two openings never part three circuits, so further ones make no difference.
        circuits = [(k, c) for k, line in enumerate(network.lines) for c in range(min(line.circuits, 3))]
        ends = [(network.lines[k].from_bus, network.lines[k].to_bus) for k, _ in circuits]
        loops = dict(zip(circuits, _loops_through(network.buses[0].bus, ends), strict=True))
        lines = range(len(network.lines))
        kinds = {0: 0}
        self._kind = np.array([kinds.setdefault(loops[k, 0], len(kinds)) for k in lines], dtype=int)
        self._twins_split = [loops[k, 0] == loops.get((k, 1)) for k in lines]
        self.alone: Mask = self._kind == 0

    def after(self, outage: int) -> Mask:
        """The lines where opening a circuit splits the grid, once a circuit of line `outage` is out."""
        splits = self.alone | (self._kind == self._kind[outage])
        splits[outage] = self._twins_split[outage]
        return splits

    def pairs(self) -> list[tuple[int, int]]:
        """Circuits that split the grid together and not alone. (k, k) is both circuits of a double line."""
        return [
            (k, j)
            for k in np.flatnonzero(~self.alone).tolist()
            for j in np.flatnonzero(self.after(k) & ~self.alone).tolist()
            if j >= k
        ]


def _loops_through(root: str, ends: list[tuple[str, str]]) -> list[int]:
    """For each circuit, the loops that it lies on, as the bits of an integer."""
    touching = defaultdict(list)
    for circuit, (start, end) in enumerate(ends):
        touching[start].append((circuit, end))
        touching[end].append((circuit, start))
    reached, feeder = [root], {root: (-1, root)}
    for bus in reached:
        for circuit, other in touching[bus]:
            if other not in feeder:
                feeder[other] = (circuit, bus)
                reached.append(other)
    loops = [0] * len(ends)
    leaving = dict.fromkeys(reached, 0)  # loops with one end at or below a bus
    for bit, circuit in enumerate(set(range(len(ends))) - {circuit for circuit, _ in feeder.values()}):
        loops[circuit] = 1 << bit
        for bus in ends[circuit]:
            leaving[bus] ^= loops[circuit]
    for bus in reversed(reached[1:]):
        circuit, parent = feeder[bus]
        loops[circuit] = leaving[bus]
        leaving[parent] ^= leaving[bus]
    return loops
