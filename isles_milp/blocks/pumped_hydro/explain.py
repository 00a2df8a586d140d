"""Hydro plants in the explanation of a case with no schedule."""

from collections.abc import Iterator

from isles_milp.explain.explainer import Explainer
from isles_milp.explain.knobs import Knob, number_knob, outage_knobs
from isles_milp.system.values import Mask


class HydroExplainer(Explainer):
    def most_at_the_end(self) -> tuple[float, str]:
        plant, hours = self.entry, self.case.by_period(self.entry.available).sum() * self.case.dt
        pumped = plant.upper_initial + hours * plant.pump_max * plant.pump_efficiency
        return min(
            (pumped, "pumping at full power all the time"),
            (plant.store.highest, "all the water above lower_min"),
        )

    def knobs(self, trouble: Mask) -> Iterator[Knob]:
        yield from outage_knobs(self.section, self.entry, self.case, self.clock, trouble)
        for key in ("turbine_min", "pump_min"):
            if getattr(self.entry, key):
                yield number_knob("least output", self.section, self.entry, key, 0, " MW")
