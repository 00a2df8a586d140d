"""The periods and the scenario tree that a block is written over."""

from collections.abc import Sequence
from datetime import datetime
from functools import cached_property
from math import isclose, isfinite
from numbers import Integral, Real

import numpy as np

from isles_milp.errors import CaseError, UsageError, did_you_mean
from isles_milp.system.economics import Economics
from isles_milp.system.record import Record
from isles_milp.system.resources import Resources
from isles_milp.system.selectors import Selectors
from isles_milp.system.size import HOURS_A_YEAR
from isles_milp.system.stamps import minutes_apart
from isles_milp.system.tables import Profiles, Scenarios
from isles_milp.system.tree import ScenarioTree
from isles_milp.system.values import Array, Scaled, SeriesValue, Summed, column_of


class _GivenTables(Record):
    profiles: Profiles | None = None
    scenarios: Scenarios | None = None


class Timeline:
    """`periods` and `nodes` are ranges to index components by, and `dt` is the step in hours.

    A series may name a column of `profiles` or `scenarios`, which are as in a case. With scenarios, those
    share a node for as long as they agree on the `uncertain` series: by default, on every column. `tree` has
    each node's `period`, `parent` and `probability`, and the `leaves`. Without scenarios node t is period t.
    """

    def __init__(
        self,
        periods: int | None = None,
        step_minutes: float | None = None,
        *,
        profiles: object = None,
        scenarios: object = None,
        uncertain: Sequence[SeriesValue] | None = None,
    ) -> None:
        given = _GivenTables(profiles=profiles, scenarios=scenarios)  # type: ignore[arg-type]
        self.scenarios = given.scenarios
        tables = [table for table in (given.profiles, given.scenarios) if table]
        self.time: tuple[datetime, ...] | None = next((table.time for table in tables if table.time), None)
        self.periods = range(_count(periods, [table.periods for table in tables]))
        self.dt = _minutes(step_minutes, self.time) / 60
        self._columns = {name: values for table in tables for name, values in table.columns.items()}
        self._uncertain = uncertain
        self.resources: Resources = {}  # a case's timeline has its fuels and pollutants
        self.economics: Economics | None = None  # and the terms of its purchases
        self.selectors = Selectors(())  # and the units that each name stands for

    @cached_property
    def tree(self) -> ScenarioTree:
        uncertain: list[SeriesValue] = [*self.scenarios.columns] if self.scenarios else [0.0]
        series = [self.by_scenario(one) for one in (self._uncertain or uncertain)]
        weights = np.array(self.scenarios.probabilities if self.scenarios else [1.0])
        return ScenarioTree.from_series(series, weights / weights.sum())

    @property
    def nodes(self) -> range:
        return range(len(self.tree))

    @property
    def column_names(self) -> list[str]:
        return list(self._columns)

    def has_column(self, name: str) -> bool:
        return name in self._columns

    @property
    def years(self) -> float:
        return len(self.periods) * self.dt / HOURS_A_YEAR

    def by_scenario(self, series: SeriesValue) -> Array:
        """A series as a read-only array of scenarios × periods; one row if there are no scenarios."""
        if isinstance(series, Summed):
            total = sum(map(self.by_scenario, series.parts), self.by_scenario(0.0))
            return np.broadcast_to(total, total.shape)
        name = column_of(series)
        if name is not None and name not in self._columns:
            raise CaseError(f"the timeline has no column {name!r}" + did_you_mean(name, self._columns))
        values = np.asarray(series if name is None else self._columns[name], dtype=float)
        if values.ndim and values.shape[-1] != len(self.periods):
            raise CaseError(f"a series has {values.shape[-1]} periods, and the timeline {len(self.periods)}")
        values = series.scale * values if isinstance(series, Scaled) else values
        return np.broadcast_to(
            values, (len(self.scenarios.names) if self.scenarios else 1, len(self.periods))
        )

    def by_period(self, series: SeriesValue) -> Array:
        """A series that is the same in every scenario, as one value a period."""
        return np.asarray(self.by_scenario(series)[0])

    def at_nodes(self, series: SeriesValue) -> list[float]:
        return self.tree.at_nodes(self.by_scenario(series))

    def expected_sum(self, rates: Array) -> float:
        """The expected total of a rate per hour over the horizon."""
        totals = np.broadcast_to(rates, self.tree.paths.shape).sum(axis=1)
        return float(self.tree.scenario_probability @ totals) * self.dt

    def __repr__(self) -> str:
        return (
            f"<Timeline of {len(self.periods)} periods of {self.dt * 60:g} minutes, {len(self.nodes)} nodes>"
        )

    def __deepcopy__(self, _: object) -> "Timeline":
        return self  # it never changes, so a model's clone shares it


def _count(periods: object, of_tables: list[int]) -> int:
    if periods is None and of_tables:
        periods = of_tables[0]
    if not isinstance(periods, Integral) or isinstance(periods, bool) or periods < 1:
        raise UsageError(f"periods should be a whole number of at least 1, not {periods!r}")
    if other := set(of_tables) - {periods}:
        raise UsageError(f"there are {periods} periods, but a table has {min(other)}")
    return int(periods)


def _minutes(given: object, time: Sequence[datetime] | None) -> float:
    stamped = minutes_apart(time)
    if given is None:
        return stamped or 60
    if not isinstance(given, Real) or isinstance(given, bool) or not (isfinite(given) and float(given) > 0):
        raise UsageError(f"step_minutes should be a positive number, not {given!r}")
    if stamped and not isclose(stamped, given):
        raise UsageError(
            f"step_minutes: is {float(given):g}, but the timestamps are {stamped:g} minutes apart"
        )
    return float(given)
