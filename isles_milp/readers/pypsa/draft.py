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

WIDEST = 1e4  # times what the network can take: a larger size would blunt the solver's tolerances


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
        self.forced = 0.0  # the most MW that parts may have to give, or be paid to
        self.sizes: dict[Part, tuple[Part, str, float]] = {}  # as the arguments of `size` have them
        self.assets: dict[str, Part] = {}  # by their names in the case
        self.lines: dict[str, Part] = {}
        self.links: dict[str, tuple[Part, Part]] = {}  # into and out of each store that has a bus of its own
        self.shedding: Part | None = None  # the generator that became `lost_load_cost`

    @property
    def taken(self) -> float:
        """The most MW that the loads, the exports and the batteries so far can take."""
        ratings = (store.get("charge_power", store["power"]) for store in self.keys["batteries"])
        return float(self.load.max() + self.exports + sum(map(at_most, ratings)))

    def enough_of(self, output: Array) -> float:
        """So many times this output, unless that is 0, is all that can be taken. HiGHS reads 1e-9 as 0."""
        return self.taken / float(output[output > 1e-9].min(initial=inf))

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

    def each_series(self, part: Part, **series: Array) -> dict[str, float | str]:
        return {key: self.series(key, part, values) for key, values in series.items()}

    def rule(self, name: str, text: str, **keys: object) -> None:
        name = unused(name, [rule["name"] for rule in self.keys["rules"]])
        self.keys["rules"].append({"name": name, "rule": text, **keys})

    def capital_cost(self, part: Part) -> float:
        """For the horizon, however the network states it."""
        return float(self.network.components[part.component].periodized_cost.sel(name=part.name))

    def size(self, part: Part, owner: Part, key: str, enough: float, per: float = 1) -> dict[str, float]:
        """An extendable part as a key of its owner's asset, which is `per` times PyPSA's rating.

        Some optimum has the key at no more than `enough`, which so stands in for a limit that is too wide.
        """
        self.sizes[part], rating = (owner, key, per), part.rating
        part.ignore(rating)
        least, most, step = per * part[f"{rating}_min"], per * part.largest, per * part[f"{rating}_mod"]
        if (chosen := part[f"{rating}_set"]) is not None:
            if not part[f"{rating}_min"] <= chosen <= part[f"{rating}_max"]:
                part.refuse(f"{rating}_set", f"lies outside {rating}_min and {rating}_max; correct it")
            least = most
        if part.largest > WIDEST * self.taken >= enough:  # a round number, with room to spare
            most = min(most, float(f"{1.1 * (max(enough, least) + 2 * step):.2g}"))
        elif most == inf:
            why = "is infinite, and the network sets no limit that is of use"
            part.refuse(f"{rating}_max", f"{why}; give the most that could be built")
            most = least
        if not (yearly := self.capital_cost(part) / per * HOURS_A_YEAR / (self.periods * self.dt)) >= 0:
            part.refuse("capital_cost", "should be at least 0, and an overnight_cost needs a discount_rate")
        return {"min": least, "max": most, "cost": yearly} | ({"step": step} if step else {})

    def free_rating(self, part: Part) -> float:
        """Of a branch whose key cannot be a size. If that costs nothing, it may as well be the largest."""
        if part.is_extendable and (self.capital_cost(part) or part[f"{part.rating}_mod"]):
            why = "is taken here only with no cost and no modules; set this to false, and give the rating"
            part.refuse(f"{part.rating}_extendable", why)
        part.ignore(part.rating)
        return part.largest


def at_most(rating: float | dict[str, float]) -> float:
    return rating["max"] if isinstance(rating, dict) else rating


def times(rating: float, shares: Array) -> Array:
    """An infinite rating times 0 is 0, as in PyPSA."""
    return np.multiply(rating, shares, out=np.zeros(shares.shape), where=shares != 0)
