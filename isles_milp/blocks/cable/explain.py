"""Cables in the explanation of a case with no schedule."""

from collections.abc import Iterator

from isles_milp.explain.explainer import MARGIN, Explainer, RunsByName, Spot
from isles_milp.explain.words import about


class CableExplainer(Explainer):
    def limits(
        self, needs_more: bool, for_reserve: bool, spot: Spot, runs: RunsByName
    ) -> Iterator[tuple[str, str]]:
        name, sign, way = self.entry.name, *((1, "import") if needs_more else (-1, "export"))
        most = self.case.by_period(getattr(self.entry, f"{way}_max"))[spot[1]]
        if name not in runs or sign * runs[name].power[spot[1]] >= most - MARGIN:
            yield name, (f"can {way} only {about(most)} MW" if most else f"cannot {way}") + f" ({way}_max)"
