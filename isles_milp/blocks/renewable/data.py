"""Wind, PV, or any other output that is free of cost."""

from collections.abc import Iterator

from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.asset import Asset, Reach
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array, Mask, Series


class Renewable(Asset):
    available: Series
    minimum: Series = 0.0
    curtailable: bool = True

    uncertain = ("available", "minimum")
    is_renewable = True
    rating_key = "available"

    @property
    def least(self) -> Series:
        """The series that output may not fall below."""
        return self.minimum if self.curtailable else self.available

    def reach(self, time: Timeline) -> Reach:
        return Reach(time.by_scenario(self.least), time.by_scenario(self.available), 0.0, 0.0)

    def ports(self, run: AssetOutcome, time: Timeline) -> dict[str, Array]:
        return {"renewable_power": run.power, "curtailed": time.by_scenario(self.available) - run.power}

    def series_problems(self, time: Timeline) -> Iterator[tuple[str, str, Mask]]:
        excess = time.by_scenario(self.minimum) > time.by_scenario(self.available)
        yield "minimum", "is above what is available", excess

    def _problems(self) -> Iterator[str]:
        if not self.curtailable and self.minimum not in (0.0, self.available):
            yield "curtailable: false sets the minimum to what is available; leave minimum out"
