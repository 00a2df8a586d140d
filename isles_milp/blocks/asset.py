"""The block of a registered kind of asset, and the ports beyond a device's that the rules read."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

import pandas as pd
from pyomo.core import Block, Component, Constraint, Expression, NonNegativeIntegers, Var
from pyomo.core.base.block import ScalarBlock

from isles_milp.blocks.device import SHOWN, DeviceData, Devices, blocks_of
from isles_milp.blocks.lazy import Declares, FreeVariable, Linear, Shortcut
from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.asset import Asset
from isles_milp.system.kind import RESERVES
from isles_milp.system.registry import asset_kinds
from isles_milp.system.size import HOURS_A_YEAR, Size
from isles_milp.system.timeline import Timeline

Grouping = Mapping[str, Sequence[str]]  # the names of the units in each block
Held = tuple[Linear, float, float]  # a quantity, its planned value, and the rating that it may stray by


@dataclass(frozen=True)
class Options:
    """How a model is to be written."""

    group: bool | Sequence[str] = True
    parts: Mapping[str, str | Callable[..., Block]] = field(default_factory=dict)
    is_sealed: bool = True  # that no user changes the model, which allows it some shortcuts
    is_watched: bool = True  # that its shortcuts are checked before any solver gets it
    ports_read: frozenset[str] = frozenset()  # by the rules
    units_read: frozenset[str] = frozenset()  # those that a rule tells apart, which stay single
    # For each unit, which of the rules' selections it is in. A group's units are all in the same ones.
    selected_by: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    entries: Grouping = field(default_factory=dict)  # each entry's units in the whole case, also in a window
    layouts: Mapping[str, Grouping] = field(default_factory=dict)  # by section, in place of `group`
    # By section, in place of the kind's own.
    blocks: Mapping[str, type["AssetBlock"]] = field(default_factory=dict)


@dataclass(frozen=True)
class Trip:
    """A contingency: the loss of any one of `count` equal units. Components are their totals, by period."""

    name: str
    count: int
    rating: float
    inertia: float  # MW·s of one unit
    on: Component
    power: Component
    reserve_up: Component
    holds_headroom: Shortcut | None = None  # how a group stops holding all of its headroom as reserve


@dataclass(frozen=True)
class Holder:
    """A block that can hold reserve products. `rows` picks its units among its device's solved rows."""

    block: Block
    name: str = ""  # of one of its units
    trips: Sequence[Trip] = ()
    rows: slice = field(default_factory=lambda: slice(None))
    unit: Any = None  # the record of a thermal unit
    standby: Sequence[Linear] = ()  # the MW that its units could give from rest, by period
    standby_of: Callable[[Sequence[AssetOutcome]], list[Any]] = list  # the same for each solved row


class Investment(DeviceData, ScalarBlock):
    """cost[t] = dt/8760 · Σ cost a year · size. A result works it out from its own case, so it has no row."""

    def __init__(self, yearly: Linear, time: Timeline) -> None:
        ScalarBlock.__init__(self, concrete=True)
        self.cost = Expression(time.periods, rule=lambda _, t: time.dt / HOURS_A_YEAR * yearly)

    def outcomes(self) -> list[AssetOutcome]:
        return []


class AssetBlock(DeviceData, Declares):
    """A subclass writes `build`, which gives the block its variables, rows and ports.

    It has its record as `asset`, its `timeline` and its `options`, and reads nothing else of the model.
    """

    part_names: ClassVar[Sequence[str]] = ()  # the parts that a user may swap

    @property
    def planned_ports(self) -> list[str]:
        kind = next(kind for kind in asset_kinds() if kind.name == self.kind)
        return [port for port in ("on", "power") if port in kind.planned and hasattr(self, port)]

    def build(self, asset: Any, time: Timeline) -> None:
        raise NotImplementedError

    @property
    def timeline(self) -> Timeline:
        return self._timeline

    def begin(self, kind: str, asset: Asset, time: Timeline, options: Options, copies: int = 1) -> None:
        """The block pays for `copies` of the asset."""
        self.kind, self.asset, self.bus, self._timeline, self.options = kind, asset, asset.bus, time, options
        if ranges := {key: (size.min, size.max) for key, size in asset.sizes.items() if size.is_open}:
            self.size = Var(list(ranges), bounds=lambda _, key: ranges[key])
        if steps := {key: step for key in ranges if (step := asset.sizes[key].step)}:
            most = {key: round(ranges[key][1] / step) for key, step in steps.items()}
            self.steps = Var(list(steps), domain=NonNegativeIntegers, bounds=lambda _, key: (0, most[key]))
            self.in_steps = Constraint(list(steps), rule=lambda b, k: b.size[k] == steps[k] * b.steps[k])
        if asset.sizes:
            each = (self.scaled(key, size.yearly(time.economics) * size) for key, size in asset.sizes.items())
            self.investment = Investment(copies * sum(each), time)

    def is_open(self, key: str) -> bool:
        """Whether this key of its asset is a size that the solve chooses."""
        return isinstance(size := getattr(self.asset, key), Size) and size.is_open

    def open_sizes(self) -> Iterator[Var]:
        """The open sizes that are continuous, on which a solver does not branch by itself."""
        sizes = self.asset.sizes.items()
        return (self.size[key] for key, size in sizes if size.is_open and not (size.step or size.follows))

    def scaled(self, key: str, amount: float) -> Linear:
        """An amount that is in proportion to this key. The record gives it for the largest size."""
        return amount / getattr(self.asset, key) * self.size[key] if self.is_open(key) else float(amount)

    def chosen_sizes(self) -> dict[str, float]:
        """The value that the solve gave each open size."""
        sizes = self.asset.sizes.items()
        return {key: size.nearest(float(self.size[key].value)) for key, size in sizes if size.is_open}

    @classmethod
    def layout(cls, assets: Sequence[Any], time: Timeline, options: Options) -> Grouping:
        return {unit.name: [unit.name] for asset in assets for unit in asset.units()}

    @classmethod
    def add_all(
        cls, parent: Block, kind: str, section: str, assets: Sequence[Any], time: Timeline, options: Options
    ) -> None:
        """Put the blocks of these assets on `parent`, by name under `section`."""
        units = [unit for asset in assets for unit in asset.units()]
        parent.add_component(section, members := Devices([unit.name for unit in units], cls))
        for unit in units:
            members[unit.name].begin(kind, unit, time, options)
            members[unit.name].build(unit, time)

    def unit_names(self) -> list[str]:
        return [self.asset.name]

    def scheduled(self, column: str) -> list[Linear] | None:
        """What the schedule will show at each node, after activation, summed over the block's units."""
        return self.port_at_nodes(column)

    def trips(self) -> Iterator[Trip]:
        yield from ()

    def reserve_holders(self) -> Iterator[Holder]:
        yield Holder(self, self.asset.name, list(self.trips()))

    def use_at_nodes(self, resource: str) -> list[Linear]:
        """The port `uses[resource]`: its amount at each node, after activation. Empty if it has none."""
        return []

    def inertia_at(self, t: int) -> Linear:
        """The inertia that the asset gives in period t, in MW·s."""
        return 0

    def free_variables(self, seam: int | None) -> Iterator[FreeVariable]:
        """The reserve variables, so that a result shows all the reserve that the asset could hold."""
        ports = (getattr(self, side, {}) for side in RESERVES)
        entries = (entry for port in ports for entry in port.values())
        yield from (FreeVariable(entry) for entry in entries if entry.is_variable_type())

    def spare(self, seam: int | None) -> Iterator[FreeVariable]:
        """The released name of `free_variables`, which a plug-in may still override."""
        return AssetBlock.free_variables(self, seam)

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        if callable(former := vars(cls).get("spare")) and "free_variables" not in vars(cls):
            cls.free_variables = former  # type: ignore[method-assign]

    def series(self) -> dict[str, Any]:
        """The solved ports that the schedule shows."""
        return {name: self.read(name) for name in ("power", *SHOWN, *RESERVES) if hasattr(self, name)}

    def outcomes(self) -> list[AssetOutcome]:
        """The solved block as rows of the schedule, with its cost as a part under the name of its kind."""
        costs = {self.kind: self.read("cost")} if hasattr(self, "cost") else {}
        return [AssetOutcome(self.asset.name, self.kind, costs=costs, **self.series())]

    def further_claims(self) -> Iterator[tuple[str, Any, Any]]:
        """Further components to compare with the result: each name, with its solved and implied values."""
        yield from ()

    def held(self, rows: pd.DataFrame, *, all_free_reserve: bool) -> Iterator[Held]:
        """The decisions to fix at their values in a schedule's `rows`, to run it in other scenarios."""
        for port in self.planned_ports:
            for t, planned in enumerate(rows[port]):
                yield getattr(self, port)[t], planned, abs(planned)


def trips_of(model: Block) -> list[Trip]:
    return [trip for block in blocks_of(model, AssetBlock) for trip in block.trips()]
