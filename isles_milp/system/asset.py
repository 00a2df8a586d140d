"""What the record of any asset can be asked. Planners, results and reports ask nothing else."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import inf
from typing import ClassVar, NamedTuple, Self

import numpy as np
from pydantic import ConfigDict

from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.record import KEYS_ONLY, Record
from isles_milp.system.resources import FullOutput, Resources
from isles_milp.system.size import Size
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array, Mask, Name


class Reach(NamedTuple):
    """The MW that an asset can give or hold at most, and must give at least. By default nothing is known."""

    least: Array | float = -inf
    most: Array | float = inf
    reserve_up: Array | float = inf
    reserve_down: Array | float = inf


@dataclass(frozen=True, kw_only=True)
class Store:
    """An asset's stored energy, in MWh. The two keys set its first and its least last level."""

    size: float
    lowest: float
    highest: float
    initial: float
    final: float
    initial_key: str
    final_key: str
    in_shares: bool = False  # whether those keys are shares of `size`
    is_fed: bool = False  # whether it fills by itself, as from a river
    label: str = "Stored energy"

    def as_key(self, level: float) -> float:
        return level / self.size if self.in_shares else level


class Asset(Record):
    """The keys of a device. Each method has a default that claims nothing."""

    model_config = ConfigDict(defer_build=True)  # until the keys are in their order

    name: Name
    """Its name in results, which no other asset has."""
    bus: Name | None = None
    """Where it connects. Required with a `network`."""

    is_unit: ClassVar[bool] = False  # whether it is one of the fleet, whose starts and hours a summary counts
    is_renewable: ClassVar[bool] = False
    is_paced: ClassVar[bool] = False  # whether `in_window` sets it a floor
    has_fast_reserve: ClassVar[bool] = False  # whether its up reserve comes at once after a trip
    rating_key: ClassVar[str] = "power"  # the key that a message names for its size

    @classmethod
    def __pydantic_init_subclass__(cls, **_: object) -> None:
        cls.__pydantic_fields__["bus"] = cls.__pydantic_fields__.pop("bus")  # last, in files and messages
        cls.model_rebuild(raise_errors=False)
        KEYS_ONLY.add(cls)

    @property
    def unit_count(self) -> int:
        return 1

    def units(self) -> tuple[Self, ...]:
        """One record for each row that it has in a schedule."""
        return (self,)

    @property
    def sizes(self) -> dict[str, Size]:
        """Its keys that are given as {min, max, cost}."""
        return {key: value for key, value in vars(self).items() if isinstance(value, Size)}

    def at_sizes(self, chosen: Mapping[str, float]) -> Self:
        settled = {key: self.sizes[key].replace(min=value, max=value) for key, value in chosen.items()}
        return self.replace(**settled) if settled else self

    def reach(self, time: Timeline) -> Reach:
        """For one unit, and whatever sizes it gets."""
        return Reach()

    def rating_in(self, time: Timeline) -> float:
        return float(np.max(self.reach(time).most))

    @property
    def cost_at_full_output(self) -> float | None:
        """At full output, for an asset that burns something and says what that costs."""
        return None

    @property
    def store(self) -> Store | None:
        return None

    def most_gain(self, time: Timeline) -> Array | float:
        """The MWh by which its store can rise at most, in each period."""
        return inf

    def needed_levels(self, time: Timeline) -> Array | None:
        """The least MWh after each period with which its store can keep its later limits, if known."""
        return None

    def lowered_on_actuals(self, time: Timeline) -> dict[str, Array]:
        """The series that it cannot keep to when its others turn out as in `time`, each as far as it can."""
        return {}

    def ending_at(self, level: float | None) -> dict[str, float]:
        """The keys with which its store must end at `level` MWh, or for None where it must end now."""
        store = self.store
        assert store is not None
        initial, given = getattr(self, store.initial_key), getattr(self, store.final_key)
        final = initial if given is None else given
        if level is None:
            return {store.final_key: final}
        # The way through MWh could lift it a hair over the keys that it lies between.
        most = max(initial, final) if level <= max(store.initial, store.final) else inf
        return {store.final_key: min(store.as_key(level), most)}

    @property
    def idle_cost_parts(self) -> frozenset[str]:
        """Those of its kind that its keys leave out, so that a user's block may bear their names."""
        return frozenset()

    @property
    def state_before_start(self) -> int | None:
        """Before period 0: 0 for off, 1 for on, or its place among the kind's modes. None if it is open."""
        return None

    def series_problems(self, time: Timeline) -> Iterator[tuple[str, str, Mask]]:
        """A key, what is wrong with its series, and where."""
        yield from ()

    def slips(self) -> Iterator[str]:
        """What is legal, and almost surely not meant."""
        yield from ()

    def keys_for_a_case(self) -> Iterator[str]:
        """Those that it has set, and that mean nothing to its block alone."""
        yield from ()

    def without_costs(self) -> Self:
        """What is as feasible, and may be quicker to solve."""
        return self

    def state_after(self, run: AssetOutcome, dt: float, before: Mapping[str, object]) -> dict[str, object]:
        """The keys with which a case goes on after `run`. `before` has those that `run` itself began with."""
        store = self.store
        if store is None or run.energy is None or not store.size:
            return {}
        # Solvers overstep a bound by a hair, which a case would refuse.
        return {store.initial_key: store.as_key(float(np.clip(run.energy[-1], store.lowest, store.highest)))}

    def in_window(self, time: Timeline, periods: range, floor_share: float) -> dict[str, object]:
        """The keys that tell a case of only these periods what lies beyond its end. `time` is the whole's.

        A floor keeps a window from leaving its work to later ones. At a `floor_share` of 0 there is none.
        """
        return {}

    @property
    def memory_in_hours(self) -> float:
        """For how many hours one of its decisions can bind later ones."""
        return 0.0

    @property
    def carries_reserve(self) -> bool:
        """Whether the reserve that it holds in one period limits it in the next."""
        return False

    def deadlines(self, time: Timeline) -> Iterator[tuple[int, int]]:
        """Each period that a plan has to see coming, and how many periods ahead."""
        yield from ()

    def port_values(self, run: AssetOutcome, time: Timeline) -> dict[str, Array]:
        """What the rules read of a schedule besides power and reserve, named as the block's ports are."""
        return {}

    @property
    def resources_used(self) -> frozenset[str]:
        """The fuels and pollutants that its own keys name."""
        return frozenset()

    def resource_problems(self, known: Resources) -> Iterator[str]:
        yield from ()

    def uses(self, run: AssetOutcome, time: Timeline, before: Mapping[str, object]) -> dict[str, Array]:
        """Of each fuel and pollutant, by period and after activation. `before` is as in `state_after`."""
        return {}

    def at_full_output(self, time: Timeline) -> FullOutput:
        return FullOutput(0.0 if self.store else np.nan_to_num(self.reach(time).most, posinf=0.0))

    def is_budgeted(self, time: Timeline) -> bool:
        """Whether a budget counts something that it uses."""
        return False

    @property
    def own_columns(self) -> tuple[str, ...]:
        """Those that it adds to the schedule. `columns` fills them."""
        return ()

    def columns(self, run: AssetOutcome, time: Timeline) -> dict[str, Array]:
        return {}

    @classmethod
    def statistics(cls, runs: Sequence[tuple[Self, AssetOutcome]], time: Timeline) -> dict[str, object]:
        """The kind's figures in a result's summary."""
        return {}

    @classmethod
    def overview(cls, assets: Sequence[Self], time: Timeline) -> str:
        power = sum(asset.rating_in(time) for asset in assets)
        return f"{len(assets)}" + f", up to {power:g} MW in all" * (power < inf)
