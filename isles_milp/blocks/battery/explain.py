"""Batteries in the explanation of a case with no schedule."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

import numpy as np

from isles_milp.blocks.battery.data import Battery
from isles_milp.blocks.battery.floors import fullest
from isles_milp.explain.explainer import MARGIN, Explainer, RunsByName, Spot
from isles_milp.explain.explanation import Finding
from isles_milp.explain.key_changes import KeyChange
from isles_milp.explain.words import about
from isles_milp.system.size import smallest
from isles_milp.system.values import Array, Mask


class BatteryExplainer(Explainer):
    def most_at_the_end(self) -> tuple[float, str] | None:
        if self._has_open_energy or self.entry.reachable_shares(self.case.timeline)[-1] < 1:
            return None  # what it must end with is not known beforehand, or is within its reach
        how = "charging at full power " + ("all the time" if self._works.all() else "while it is available")
        how += ", less its self_discharge," * bool(self.entry.self_discharge)
        return self._fullest(self.entry, inf)[-1], how

    def findings(self) -> Iterator[Finding]:
        """The smallest store is the easiest to bring within its limits."""
        battery = self.entry.replace(energy=smallest(self.entry.energy))
        store, dt = battery.store, self.case.dt
        owed = np.minimum(store.lowest, battery.energy * battery.reachable_shares(self.case.timeline))
        for t, most in enumerate(self._fullest(battery, store.highest)):
            if most < owed[t] - MARGIN:
                key = "self_discharge" if t or store.initial >= store.lowest else "soc_initial"
                why = f"its {key} leaves it at most {about(most)} MWh, below its soc_min"
                yield self._beyond_limit(t, why)
                break
        least = battery.kept(dt) * store.initial + battery.gain(0, battery.power * self._works[0], dt)
        if least > store.highest + MARGIN:
            why = f"its soc_initial leaves it at least {about(least)} MWh, above its soc_max"
            yield self._beyond_limit(0, why)

    def limits(
        self, needs_more: bool, for_reserve: bool, spot: Spot, runs: RunsByName
    ) -> Iterator[tuple[str, str]]:
        if not self._has_open_energy:  # the nearest schedule's levels are of some other size
            yield from super().limits(needs_more, for_reserve, spot, runs)

    @property
    def _has_open_energy(self) -> bool:
        return bool(self.entry.energy != smallest(self.entry.energy))

    def _beyond_limit(self, t: int, why: str) -> Finding:
        doing = "is at full power" if self._works[t] else "is not available"
        return self.clock.finding("state of charge", t, t + 1, f"{self.entry.name} {doing}, and {why}")

    @property
    def _works(self) -> Array:
        return self.case.by_period(self.entry.available)

    def _fullest(self, battery: Battery, ceiling: float) -> Array:
        """The MWh after each period, if it charges whenever it can."""
        dt = self.case.dt
        gains = battery.gain(battery.charge_rating * self._works, 0 * self._works, dt)
        return fullest(battery.store.initial, battery.kept(dt), gains, ceiling)

    def key_changes(self, trouble: Mask) -> Iterator[KeyChange]:
        battery, store = self.entry, self.entry.store
        yield from self.outage_changes(trouble)
        if battery.self_discharge:
            yield self.change_toward("self-discharge", "self_discharge", 0)
        if battery.begins_outside:
            key = "soc_min" if battery.soc_initial < battery.soc_min else "soc_max"
            change = self.change_toward("initial charge", key, battery.soc_initial)
            text = (
                f"{battery.name} cannot get from its soc_initial "
                f"of {battery.soc_initial:g} to its {key} of {getattr(battery, key):g} in one period"
            )
            yield replace(change, finding=self.clock.finding("initial charge", 0, 1, text))
        for key, free, is_narrower in (
            ("reserve_soc_min", battery.soc_min, battery.reserve_floor > store.lowest),
            ("reserve_soc_max", battery.soc_max, battery.reserve_ceiling < store.highest),
        ):
            if is_narrower and battery.provides_reserve and battery.reserve_hours:
                change = self.change_toward("reserve band", key, free)
                yield replace(change, finding=self._outside_band())

    def _outside_band(self) -> Finding:
        """A level outside the reserve's band. The quick sums miss that, and no slack can cure it."""
        battery = self.entry
        starts_inside = battery.reserve_floor <= battery.store.initial <= battery.reserve_ceiling
        t, level = (self.case.periods - 1, "soc_final") if starts_inside else (0, "soc_initial")
        text = (
            f"the {level} of {battery.name} is too far outside the band "
            "that its reserve must keep to (reserve_soc_min, reserve_soc_max)"
        )
        return self.clock.finding("reserve band", t, t + 1, text)
