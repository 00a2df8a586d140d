"""The keys of a case while they are gathered, and where each part of the network went."""

import re
from collections import defaultdict
from collections.abc import Container
from math import inf
from typing import Any

import numpy as np

from isles_milp.readers.pypsa.parts import Part
from isles_milp.system.size import HOURS_A_YEAR
from isles_milp.system.values import Array


def unused(name: str, taken: Container[str], joint: str = " ") -> str:
    """PyPSA lets a generator and a store share a name."""
    candidate, number = name, 1
    while candidate in taken:
        candidate = f"{name}{joint}{(number := number + 1)}"
    return candidate


class Draft:
    """`weight` is the hours that one hour counts for in the objective, and multiplies every running cost."""

    def __init__(self, network: Any, dt: float, weight: float) -> None:
        self.network, self.periods, self.dt, self.weight = network, len(network.snapshots), dt, weight
        self.keys: dict[str, Any] = defaultdict(list)
        self.columns: dict[str, list[float]] = {}
        self.buses: list[str] = []  # those of the grid
        self.load = np.zeros(self.periods)
        self.exports = 0.0  # the most MW that generators can take
        self.assets: dict[str, Part] = {}  # by their names in the case
        self.lines: dict[str, Part] = {}
        self.links: dict[str, tuple[Part, Part]] = {}  # into and out of each store that has a bus of its own
        self.shedding: Part | None = None  # the generator that became `lost_load_cost`

    def add(self, section: str, part: Part, bus: str, **keys: object) -> str:
        """Keys that are None are left out."""
        name = unused(part.name, self.assets)
        self.assets[name] = part
        keys = {"name": name, "bus": bus if len(self.buses) > 1 else None, **keys}
        self.keys[section].append({key: value for key, value in keys.items() if value is not None})
        return name

    def column(self, title: str, values: Array) -> str:
        name = unused(re.sub(r"\W+", "_", title).strip("_"), self.columns, "_")
        self.columns[name] = (values + 0.0).tolist()
        return name

    def series(self, key: str, part: Part, values: Array) -> float | str:
        """A number if it never changes, and else a new column."""
        return self.column(f"{key} {part.name}", values) if np.ptp(values) else float(values[0]) + 0.0

    def size(self, part: Part, rating: str) -> dict[str, float]:
        """Of an extendable part. PyPSA's cost is for the horizon, and a case's for a year."""
        least, most = part[f"{rating}_min"], part[f"{rating}_max"]
        if (chosen := part[f"{rating}_set"]) is not None:
            if not least <= chosen <= most:
                part.refuse(f"{rating}_set", f"lies outside {rating}_min and {rating}_max; correct it")
            least = most = chosen
        if most == inf:
            part.refuse(f"{rating}_max", "an open size needs a limit; give the most that could be built")
        part.ignore(rating)
        cost = float(self.network.components[part.component].periodized_cost.sel(name=part.name))
        yearly = cost * HOURS_A_YEAR / (self.periods * self.dt)
        return {"min": least, "max": most, "cost": yearly}


def times(rating: float, shares: Array) -> Array:
    """An infinite rating times 0 is 0, as in PyPSA."""
    return np.multiply(rating, shares, out=np.zeros(shares.shape), where=shares != 0)
