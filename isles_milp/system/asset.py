"""The base of every asset's record. What only some kinds answer is a hook; see `hook.py`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf
from typing import ClassVar, NamedTuple, Self

import numpy as np
from pydantic import ConfigDict

from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.former_members import OF_ASSET, add_former_members
from isles_milp.system.hook import hook
from isles_milp.system.record import KEYS_ONLY, Record
from isles_milp.system.size import Size
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array, Mask, Name, Names


class Reach(NamedTuple):
    """Bounds on an asset's power and reserve in MW, as one number or one a period. The defaults say nothing.

    Power is into the grid, so `least` is negative for an asset that can draw.
    """

    least: Array | float = -inf
    most: Array | float = inf
    reserve_up: Array | float = inf
    reserve_down: Array | float = inf


@dataclass(frozen=True, kw_only=True)
class Store:
    """An asset's stored energy, in MWh.

    The level stays between `lowest` and `highest`, begins at `initial`, and ends at `final` or above.
    `initial_key` and `final_key` name the record's keys for those two, which each window sets anew.
    """

    size: float
    lowest: float
    highest: float
    initial: float
    final: float
    initial_key: str
    final_key: str
    in_shares: bool = False  # whether those keys are shares of `size`
    final_key_max: float = inf  # the highest value that `final_key` accepts
    is_fed: bool = False  # whether it fills by itself, as from a river
    label: str = "Stored energy"

    def as_key(self, level: float) -> float:
        """A level in MWh as a value of `initial_key` or `final_key`."""
        return level / self.size if self.in_shares else level


class Asset(Record):
    """The base of an asset's record. A subclass adds its keys, and may leave each method as it is."""

    model_config = ConfigDict(defer_build=True)  # `__pydantic_init_subclass__` first reorders the keys

    name: Name
    """Its name in results, which no other asset has."""
    tags: Names = ()
    """Names that it shares with other assets, by which a rule selects them all."""
    bus: Name | None = None
    """Where it connects. Required with a `network`."""

    is_unit: ClassVar[bool] = False  # whether it is a generator whose starts and hours on a summary counts
    is_renewable: ClassVar[bool] = False
    has_fast_reserve: ClassVar[bool] = False  # whether its up reserve comes at once after a trip
    rating_key: ClassVar[str] = "power"  # the key with its MW, for a message that doubts their size

    @classmethod
    def __pydantic_init_subclass__(cls, **_: object) -> None:
        for key in ("tags", "bus"):  # last, in files and messages
            cls.__pydantic_fields__[key] = cls.__pydantic_fields__.pop(key)
        cls.model_rebuild(raise_errors=False)
        KEYS_ONLY.add(cls)  # `help` lists its keys, and not these methods

    @property
    def unit_count(self) -> int:
        return 1

    def units(self) -> tuple[Self, ...]:
        """The entry split into its units: with `count: 3`, three records with names of their own."""
        return (self,)

    @property
    def sizes(self) -> dict[str, Size]:
        """Its keys that are given as a range to invest in, such as `power: {max: 5, cost: 900}`."""
        return {key: value for key, value in vars(self).items() if isinstance(value, Size)}

    def at_sizes(self, chosen: Mapping[str, float]) -> Self:
        """The same asset with these sizes fixed."""
        settled = {key: self.sizes[key].replace(min=value, max=value) for key, value in chosen.items()}
        return self.replace(**settled) if settled else self

    def reach(self, time: Timeline) -> Reach:
        """The limits on one unit's power and reserve, whatever sizes the solve chooses."""
        return Reach()

    @property
    def store(self) -> Store | None:
        return None

    def state_after(self, run: AssetOutcome, dt: float, before: Mapping[str, object]) -> dict[str, object]:
        """The keys to replace, such as the initial level, in a case that begins where `run` ends.

        `run` is this asset's solved schedule, and `before` has the keys that were replaced for it.
        """
        store = self.store
        if store is None or run.energy is None or not store.size:
            return {}
        # Solvers overstep a bound by a hair, which a case would refuse.
        return {store.initial_key: store.as_key(float(np.clip(run.energy[-1], store.lowest, store.highest)))}

    @classmethod
    def statistics(cls, runs: Sequence[tuple[Self, AssetOutcome]], time: Timeline) -> dict[str, object]:
        """The kind's figures in a result's summary."""
        return {}

    @classmethod
    def overview(cls, assets: Sequence[Self], time: Timeline) -> str:
        """The kind's line in the overview of a case."""
        power = sum(rating_in(asset, time) for asset in assets)
        return f"{len(assets)}, up to {power:g} MW in all" if 0 < power < inf else f"{len(assets)}"


def hours_as_it_ends(on: Mask, dt: float, before: float | None, most: float) -> float:
    """For how long a machine has run or rested after these periods. `before` is negative for a rest."""
    if (otherwise := np.flatnonzero(on != on[-1])).size:
        return min((len(on) - 1 - int(otherwise[-1])) * dt, most)
    return most if before is None else min(len(on) * dt + abs(before) * bool((before > 0) == on[-1]), most)


@hook
def rating_in(asset: Asset, time: Timeline) -> float:
    """The asset's size in MW. By default the most that it gives, so one that only draws should answer."""
    return float(np.max(asset.reach(time).most))


add_former_members(Asset, OF_ASSET)
Asset.__class_vars__.add("is_paced")  # so that a plug-in may set it with no annotation
