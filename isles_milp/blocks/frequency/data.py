"""The keys of the frequency rule."""

import numpy as np

from isles_milp.system.asset import Rule, Totals
from isles_milp.system.values import Array, Positive


class Frequency(Rule):
    """The limit on the rate of change of frequency after a trip, in Hz and Hz/s."""

    nominal: Positive
    max_rocof: Positive

    @property
    def ports_read(self) -> frozenset[str]:
        return frozenset({"trip", "inertia"})

    def rates(self, totals: Totals) -> Array:
        """Hz/s after each trip in each period, in the order of the `trip` port."""
        trips, inertia = totals.ports["trip"], totals.ports.get("inertia", {})
        lost = np.array(list(trips.values()))
        left = np.array([totals.of("inertia")[0] - inertia.get(name, 0) for name in trips])
        rates = np.divide(self.nominal * lost, 2 * left, out=np.full(lost.shape, np.inf), where=left > 1e-9)
        return np.where(lost > 1e-6, rates, 0.0)

    def columns(self, totals: Totals) -> dict[str, Array | None]:
        """The fastest fall of frequency in each period, and the unit whose trip causes it."""
        if not totals.ports.get("trip"):
            return {"rocof": np.zeros(len(totals.time.periods)), "rocof_unit": None}
        rates = self.rates(totals)
        names = np.array(list(totals.ports["trip"]), dtype=object)[rates.argmax(axis=0)]
        names[rates.max(axis=0) == 0] = None
        return {"rocof": rates.max(axis=0), "rocof_unit": names}
