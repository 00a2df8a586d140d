"""What the record of any rule can be asked, and how it sees a schedule."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import ClassVar, NamedTuple, Protocol, Self

import numpy as np

from isles_milp.system.asset import Asset
from isles_milp.system.record import Record
from isles_milp.system.resources import Resources
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array, Mask, SeriesValue

Ports = dict[str, dict[str, Array]]  # by port, then by asset: by period, or scenarios × periods


class Totals(NamedTuple):
    """A schedule as the rules see it. `load` is scenarios × periods."""

    time: Timeline
    load: Array
    ports: Ports

    def of(self, port: str) -> Array:
        return sum(self.ports.get(port, {}).values(), np.zeros(self.load.shape))


class Whole(Protocol):
    """The case of a rolling run, as a rule sees it."""

    @property
    def timeline(self) -> Timeline: ...
    @property
    def assets(self) -> Sequence[Asset]: ...
    @property
    def load(self) -> SeriesValue: ...
    @property
    def lost_load_cost(self) -> float | None: ...


class Rule(Record):
    """The keys of a rule that binds the assets together."""

    is_standing: ClassVar[bool] = False  # whether a case that leaves it out has it, with its defaults
    needs_scenarios: ClassVar[bool] = False
    # Of a section that is a list or a mapping: the record's one key, whose value is that whole section.
    only_key: ClassVar[str | None] = None

    @property
    def assets_read(self) -> Collection[str] | None:
        """The entries or units that its block reads by name. None, in a plug-in, stands for all of them."""
        return None

    @property
    def ports_read(self) -> frozenset[str]:
        """None, if the rule asks nothing. Units are grouped only where that leaves these exact."""
        return frozenset()

    @property
    def idle_cost_parts(self) -> frozenset[str]:
        """Those of its kind's cost parts that these keys never charge, whose names are free for a user's."""
        return frozenset()

    def asset_problems(self, asset: Asset) -> Iterator[str]:
        yield from ()

    def own_loads(self) -> tuple[SeriesValue, ...]:
        """The parts of the case's load that it names. A case that gives no `load` has their sum."""
        return ()

    def load_problems(self, time: Timeline, load: Array) -> Iterator[tuple[str, Mask]]:
        yield from ()

    def slips(self) -> Iterator[str]:
        yield from ()

    def resources(self, known: Resources) -> Resources:
        """The fuels and pollutants that it adds to those of the rules before it, or says more of."""
        return {}

    def resource_problems(self, known: Resources, used: frozenset[str]) -> Iterator[str]:
        """`used` are the case's fuels, and the pollutants that something gives off."""
        yield from ()

    def resource_slips(self, used: frozenset[str]) -> Iterator[str]:
        yield from ()

    def in_window(self, whole: Whole, periods: range, used: Mapping[str, float]) -> object:
        """Its section for a window, once earlier ones have `used` so much. None leaves it as it is."""
        return None

    def for_kept_part(self, planned: Totals, periods: int) -> object:
        """Of a window's rule: its section for running the first periods of the plan on actuals, or None."""
        return None

    def figures(self, totals: Totals, prices: Mapping[str, Array]) -> dict[str, object]:
        """Its keys of the summary. `prices` has those of its block."""
        return {}

    def names_in_tables(self) -> list[str]:
        """Those of its own parts that a result's tables hold."""
        return []

    def least_reserve(self, side: str, totals: Totals) -> Array | float:
        """The MW that it asks for at these totals, or more."""
        return 0.0

    def up_reserve_lacking(self, totals: Totals) -> Array | float:
        """What rises when up reserve that it needs is taken away. By default it needs all that it reads."""
        return -totals.of("reserve_up") if "reserve_up" in self.ports_read else 0.0

    def on_actuals(self, lost_load_cost: float) -> Self:
        """As it stands once the commitment is held and the series have turned out otherwise."""
        return self

    @property
    def further_columns(self) -> tuple[str, ...]:
        """Those that these keys add to its kind's `optional` ones."""
        return ()

    def columns(self, totals: Totals) -> dict[str, Array | None]:
        """Its columns of the system table."""
        return {}

    def costs(self, totals: Totals) -> dict[str, Array]:
        """What it charges for a schedule, by part, as scenarios × periods. Its block has the same `cost`."""
        return {}

    def cost_premium(self, costs: Array, probabilities: Array) -> tuple[dict[str, float], dict[str, float]]:
        """From each scenario's cost: what it adds to the objective by part, and figures of those costs."""
        return {}, {}

    def overview(self) -> str | None:
        return None
