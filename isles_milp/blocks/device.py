"""What every block that trades with the grid has in common: its ports."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
from pyomo.core import Block, Component, value
from pyomo.core.base.block import BlockData, IndexedBlock, ScalarBlock

from isles_milp.blocks.lazy import Linear
from isles_milp.errors import UsageError, did_you_mean
from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array

PORTS = ("power", "reserve_up", "reserve_down", "cost")
SHOWN = ("on", "energy")  # in the schedule, and otherwise unused
MOST_LISTED = 12
_Kind = TypeVar("_Kind")


class DeviceData(BlockData):
    """A block that meets the rest of the model through components with these names, all optional.

    power                      MW into the grid
    reserve_up, reserve_down   MW toward the reserve rules
    cost                       money for the whole period
    on, energy                 shown in the schedule, and otherwise unused
    state                      what a rolling horizon hands to the next window, in `model.carried`

    A port indexed by `model.periods` is planned; one indexed by `model.nodes` is decided at each node.
    """

    kind = "custom"
    bus: str | None = None

    def port_at_nodes(self, name: str) -> list[Linear] | None:
        """The port's variable or expression at each node, or None if there is no such port."""
        port = getattr(self, name, None)
        if port is None:
            return None
        tree = timeline_of(self).tree
        return [port[index] for index in (tree.period if self.is_planned(name) else range(len(tree)))]

    def is_planned(self, name: str) -> bool:
        port, time = getattr(self, name), timeline_of(self)
        indices = set(port.keys()) if hasattr(port, "keys") else None
        if indices == set(time.periods):
            return True
        if indices == set(time.nodes):
            return False
        raise UsageError(
            f"{self.name}.{name} should have an entry for each of model.periods, or of model.nodes"
        )

    def read(self, name: str) -> Array:
        """A solved component's values: one a period if it is planned, else scenarios × periods."""
        values = values_of(getattr(self, name))
        return values if self.is_planned(name) else values[timeline_of(self).tree.paths]

    def outcomes(self) -> list[AssetOutcome]:
        """The block's rows in the result."""
        if not any(hasattr(self, port) for port in PORTS):
            return []  # it only carries a state
        label = self.getname(fully_qualified=True)
        shown = [name for name in (*SHOWN, "reserve_up", "reserve_down") if hasattr(self, name)]
        series: dict[str, Any] = {name: self.read(name) for name in shown}
        power = self.read("power") if hasattr(self, "power") else np.zeros(len(timeline_of(self).periods))
        costs = {label: self.read("cost")} if hasattr(self, "cost") else {}
        return [AssetOutcome(label, self.kind, power, costs=costs, bus=self.bus, **series)]


class Device(DeviceData, ScalarBlock):
    """A block of your own. Put it on a built model and give it ports: `power`, `reserve_up`,
    `reserve_down` and `cost`, each indexed by `model.periods` or `model.nodes`.

    `kind` labels its rows in the schedule. `bus` places it, in a case with a network.
    """

    def __init__(
        self, *, kind: str = "custom", bus: str | int | None = None, **block_options: object
    ) -> None:
        if not isinstance(kind, str) or not kind.strip():
            raise UsageError(f"a Device's kind should be a word, such as 'flexible_load', not {kind!r}")
        ScalarBlock.__init__(self, **block_options)
        self.kind = kind
        self.bus = None if bus is None else str(bus)


class Grouped(UsageError):
    """A unit was asked for by a name under which the grouping has left no block."""


class Devices(IndexedBlock):
    """The case's assets of one kind, by name. `refusals` has the reason for each name that is not there."""

    def __init__(
        self, names: Iterable[str | int], member: type[DeviceData], refusals: dict[str, str] | None = None
    ):
        self._ComponentDataClass = member
        self._refusals = refusals or {}
        self.totals: Mapping[str, object] = {}  # names that stand for a sum over several members
        super().__init__(list(names))

    def __getitem__(self, index: Any) -> Any:
        is_total = isinstance(index, str) and index in self.totals
        return self.totals[index] if is_total else super().__getitem__(index)

    def _validate_index(self, index: object) -> object:
        if isinstance(index, str) and index not in self.index_set():
            names = list(map(str, self.index_set()))
            listing = f"; it has {', '.join(names[:MOST_LISTED])}" + ", …" * (len(names) > MOST_LISTED)
            unknown = f"model.{self.name} has no {index!r}" + (did_you_mean(index, names) or listing)
            raise Grouped(self._refusals[index]) if index in self._refusals else UsageError(unknown)
        return super()._validate_index(index)


class Total:
    """The sum of a component over several blocks, by index. Its attributes are those of its members."""

    def __init__(self, members: Sequence[Block]) -> None:
        self._members = members

    def __getattr__(self, name: str) -> "Total":
        if name.startswith("_"):
            raise AttributeError(name)
        return Total([getattr(member, name) for member in self._members])

    def __getitem__(self, t: int) -> Linear:
        return sum(member[t] for member in self._members)


def timeline_of(block: Block) -> Timeline:
    """An asset's block has its own. A user's device goes by that of the model that it is on."""
    while not isinstance(time := getattr(block, "_timeline", None), Timeline):
        if (block := block.parent_block()) is None:
            raise UsageError("a Device belongs on a model that build() made")
    return time


def blocks_of(model: Block, kind: type[_Kind]) -> list[_Kind]:
    """Every active block of a class, however deep it lies."""
    return [block for block in model.block_data_objects(active=True) if isinstance(block, kind)]


def values_of(component: Component) -> Array:
    """The values of a solved component that is indexed by 0, 1, 2, …"""
    return np.array([value(component[index]) for index in range(len(component))], dtype=float)
