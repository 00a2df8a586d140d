"""Renewable plants in the explanation of a case with no schedule."""

from collections.abc import Iterator

from isles_milp.explain.explainer import Explainer, RunsByName, Spot
from isles_milp.explain.key_changes import KeyChange
from isles_milp.explain.words import about
from isles_milp.system.values import Mask


class PlantExplainer(Explainer):
    def key_changes(self, trouble: Mask) -> Iterator[KeyChange]:
        plant = self.entry
        if self.reach.least.any() and (plant.curtailable or plant.minimum == 0):
            key, new, said = ("minimum", 0.0, "0") if plant.curtailable else ("curtailable", True, "true")
            yield self.change("curtailment", key, [(new, f"set {key} of {plant.name} to {said}")])

    def limits(
        self, needs_more: bool, for_reserve: bool, spot: Spot, runs: RunsByName
    ) -> Iterator[tuple[str, str]]:
        if not needs_more and (least := self.reach.least[spot]):
            key = "minimum" if self.entry.curtailable else "curtailable: false"
            yield self.entry.name, f"must give {about(least)} MW ({key})"
