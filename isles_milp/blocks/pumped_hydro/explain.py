"""Hydro plants in the explanation of a case with no schedule."""

from collections.abc import Iterator

from isles_milp.explain.explainer import Explainer, RunsByName, Spot
from isles_milp.explain.key_changes import KeyChange
from isles_milp.system.values import Mask


class HydroExplainer(Explainer):
    def most_at_the_end(self) -> tuple[float, str]:
        plant, time = self.entry, self.case.timeline
        unpumped = plant.upper_initial + plant.arriving(time).sum()
        if not plant.pump_max:
            return unpumped, "keeping all its inflow" if plant.spills else "keeping all its water"
        also = ", with all its inflow," * plant.spills
        return min(
            (plant.upper_initial + plant.most_gain(time).sum(), f"pumping at full power all the time{also}"),
            (unpumped + plant.lower_initial - plant.lower_min, f"all the water above lower_min{also}"),
        )

    def limits(
        self, needs_more: bool, for_reserve: bool, spot: Spot, runs: RunsByName
    ) -> Iterator[tuple[str, str]]:
        if needs_more or self.entry.pump_max:
            yield from super().limits(needs_more, for_reserve, spot, runs)

    def key_changes(self, trouble: Mask) -> Iterator[KeyChange]:
        yield from self.outage_changes(trouble)
        for key in ("turbine_min", "pump_min"):
            if getattr(self.entry, key):
                yield self.change_toward("least output", key, 0)
