"""A cable's keys. Power is measured at the island, and prices hold at the far end."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.asset import Asset, Reach
from isles_milp.system.key import Key
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array, NonNegative, Prices, Series


class Cable(Asset):
    """A link to another grid."""

    import_max: Annotated[Series, Key("MW")]
    """The most that arrives at the island."""
    export_max: Annotated[Series, Key("MW")] = 0.0
    """The most that leaves the island."""
    import_price: Annotated[Prices, Key("money/MWh")]
    """At the far end, and may be negative. A MWh that arrives costs `import_price`/(1 − `loss`)."""
    export_price: Annotated[Prices, Key("money/MWh")] = 0.0
    """At the far end, and may be negative. A MWh that leaves earns `export_price`·(1 − `loss`)."""
    loss: Annotated[NonNegative, Field(lt=1), Key("share")] = 0.0
    """The part of the power sent that is lost. Below 1."""

    signed = ("import_price", "export_price")
    rating_key = "import_max"

    def prices_at_island(self, time: Timeline) -> tuple[Array, Array]:
        """What a MWh costs to import, and what one earns as export."""
        arriving = 1 - self.loss
        return time.by_period(self.import_price) / arriving, time.by_period(self.export_price) * arriving

    def reach(self, time: Timeline) -> Reach:
        return Reach(-time.by_scenario(self.export_max), time.by_scenario(self.import_max), 0.0, 0.0)

    def port_values(self, run: AssetOutcome, time: Timeline) -> dict[str, Array]:
        return {"trip": np.maximum(run.power, 0)}

    def input_warnings(self) -> Iterator[str]:
        if self.loss >= 0.5:
            yield f"loss: {self.loss:g} loses {self.loss:.0%}; is it the efficiency, or in percent?"
