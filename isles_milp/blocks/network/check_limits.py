"""The line limits that a case enforces, checked by solving each outaged grid afresh.

The model works with transfer and outage factors. Nothing here does.
"""

from collections.abc import Iterator

import numpy as np

from isles_milp.blocks.network.data import Network, islands
from isles_milp.physics.bus_angles import angle_solver
from isles_milp.system.values import Array


def enforced_loadings(network: Network, supply: Array) -> Iterator[tuple[str | None, Array]]:
    """For the intact grid (None) and each outage that `enforce` covers, the loadings as lines × states."""
    if network.enforce == "none":
        return
    buses, lines = network.bus_names, network.lines
    place = {bus: k for k, bus in enumerate(buses)}
    ends = np.array(
        [[place[line.from_bus] for line in lines], [place[line.to_bus] for line in lines]], dtype=np.intp
    )
    reactance, rating, circuits = (
        np.array([getattr(line, key) for line in lines], dtype=float)
        for key in ("reactance", "rating", "circuits")
    )
    injections = supply - np.outer(network.load_shares, supply.sum(axis=0))

    def loadings(in_service: Array) -> Array:
        angles = angle_solver(len(buses), ends, in_service / reactance)(injections)
        return np.abs((angles[ends[0]] - angles[ends[1]]) * ((in_service > 0) / reactance / rating)[:, None])

    yield None, loadings(circuits)
    if network.enforce == "n-1":
        for k, name in enumerate(network.line_names):
            if circuits[k] > 1 or len(islands(buses, lines[:k] + lines[k + 1 :])) == 1:
                yield name, loadings(circuits - (np.arange(len(lines)) == k))
