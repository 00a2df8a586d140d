"""How a kind's units keep to an earlier plan. Each method has a default that holds nothing."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf
from typing import Generic, TypeVar

from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.asset import Asset
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array

_Unit = TypeVar("_Unit", bound=Asset)
Eased = dict[str, float | None]  # keys of which the lower value is the looser, and None the loosest


@dataclass(frozen=True)
class Handover:
    """How a unit must end a stretch for its plan to go on from there."""

    keys: Mapping[str, object] = field(default_factory=dict)
    # The least and the most in the last period, by the name of a component of its block.
    bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict)


class HoldPolicy(Generic[_Unit]):
    def held(self, unit: _Unit, on: Array, time: Timeline) -> dict[str, object]:
        """The keys that hold the unit to `on`, which is 1, 0, or NaN where it is free."""
        return {}

    def let_off(self, unit: _Unit, on: Array, time: Timeline) -> Eased:
        """The keys to relax, such as minimum times, where the unit's own keys now overrule `on`."""
        return {}

    def rests(self, unit: _Unit, on: Array, time: Timeline) -> bool:
        """Whether the unit, held to `on`, gives nothing and costs nothing."""
        return False

    def handover(self, unit: _Unit, plan: AssetOutcome, time: Timeline) -> Handover:
        """How the unit must end `time` for `plan` to go on. The plan is at least one period longer."""
        return Handover()

    def harmless_reserve(self, unit: _Unit, power: float) -> float:
        """The most up reserve that it can hold at this power, and be no less free in the next period."""
        return inf
