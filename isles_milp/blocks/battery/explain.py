"""Batteries in the explanation of a case with no schedule."""

from collections.abc import Iterator
from dataclasses import replace

from isles_milp.explain.explainer import Explainer
from isles_milp.explain.explanation import Finding
from isles_milp.explain.knobs import Knob, number_knob, outage_knobs
from isles_milp.system.values import Mask


class BatteryExplainer(Explainer):
    def most_at_the_end(self) -> tuple[float, str]:
        battery, hours = self.entry, self.case.by_period(self.entry.available).sum() * self.case.dt
        gained = hours * battery.charge_rating * battery.charge_efficiency
        return battery.store.initial + gained, "charging at full power all the time"

    def knobs(self, trouble: Mask) -> Iterator[Knob]:
        battery, store = self.entry, self.entry.store
        yield from outage_knobs(self.section, battery, self.case, self.clock, trouble)
        if battery.begins_outside:
            key = "soc_min" if battery.soc_initial < battery.soc_min else "soc_max"
            knob = number_knob("initial charge", self.section, battery, key, battery.soc_initial, "")
            text = (
                f"{self.clock.heading(0, 1)}: {battery.name} cannot get from its soc_initial "
                f"of {battery.soc_initial:g} to its {key} of {getattr(battery, key):g} in one period"
            )
            yield replace(knob, finding=Finding("initial charge", range(1), text))
        for key, free, is_narrower in (
            ("reserve_soc_min", battery.soc_min, battery.reserve_floor > store.lowest),
            ("reserve_soc_max", battery.soc_max, battery.reserve_ceiling < store.highest),
        ):
            if is_narrower and battery.provides_reserve and battery.reserve_hours:
                knob = number_knob("reserve band", self.section, battery, key, free, "")
                yield replace(knob, finding=self._outside_band())

    def _outside_band(self) -> Finding:
        """The one fault that neither the sums see nor any rule of the system can make up for."""
        battery = self.entry
        starts_inside = battery.reserve_floor <= battery.store.initial <= battery.reserve_ceiling
        t, level = (self.case.periods - 1, "soc_final") if starts_inside else (0, "soc_initial")
        text = (
            f"{self.clock.heading(t, t + 1)}: the {level} of {battery.name} is too far outside the band "
            "that its reserve must keep to (reserve_soc_min, reserve_soc_max)"
        )
        return Finding("reserve band", range(t, t + 1), text)
