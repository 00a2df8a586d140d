"""A whole case: the system, its series and its rules."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from functools import cached_property
from itertools import islice
from math import isclose
from typing import Annotated, Any

import numpy as np
from pydantic import Field, field_validator, model_validator

from isles_milp.errors import did_you_mean
from isles_milp.system import limits
from isles_milp.system.horizon import Horizon, HorizonKeys, cut_keys
from isles_milp.system.network import Network
from isles_milp.system.record import Record
from isles_milp.system.renewable import Renewable
from isles_milp.system.rules import Frequency, Reserve, Risk, SolveDefaults
from isles_milp.system.storage import Battery, PumpedHydro
from isles_milp.system.tables import Profiles, Scenarios
from isles_milp.system.thermal import Thermal
from isles_milp.system.tree import ScenarioTree
from isles_milp.system.values import Array, Count, NonNegative, Number, Scaled, Series, Stamped, column_of
from isles_milp.system.wording import constant_hint

FORMAT = 1


class Case(Record):
    """Everything that a schedule depends on, in MW, MWh, hours and one currency."""

    format: Count = FORMAT
    name: str = "case"
    currency: str | None = None
    step_minutes: Annotated[Number, Field(ge=0.001)] | None = None
    profiles: Profiles | None = Field(default=None, repr=False)
    scenarios: Scenarios | None = Field(default=None, repr=False)
    horizon: HorizonKeys = Field(default=None, exclude=True, repr=False)  # spent once the series are cut
    load: Series
    lost_load_cost: NonNegative | None = None
    dump_cost: NonNegative | None = None
    thermal: tuple[Thermal, ...] = ()
    renewables: tuple[Renewable, ...] = ()
    batteries: tuple[Battery, ...] = ()
    pumped_hydro: tuple[PumpedHydro, ...] = ()
    reserve: Reserve = Field(default_factory=Reserve)
    risk: Risk | None = None
    network: Network | None = None
    frequency: Frequency | None = None
    solve: SolveDefaults = Field(default_factory=SolveDefaults)

    @cached_property
    def units(self) -> tuple[Thermal, ...]:
        """The thermal units one by one, with every `count` spelt out."""
        return tuple(unit for entry in self.thermal for unit in entry.units())

    @property
    def assets(self) -> tuple[Thermal | Renewable | Battery | PumpedHydro, ...]:
        return (*self.units, *self.renewables, *self.batteries, *self.pumped_hydro)

    @cached_property
    def periods(self) -> int:
        return next(length for _, length in self._lengths())

    @property
    def time(self) -> tuple[datetime, ...] | None:
        """When each period begins, if a table says."""
        return next((table.time for table in (self.profiles, self.scenarios) if table and table.time), None)

    @property
    def dt(self) -> float:
        """The step in hours."""
        return (self.step_minutes or self._timestamp_minutes() or 60) / 60

    @cached_property
    def tree(self) -> ScenarioTree:
        uncertain = [self.by_scenario(series) for _, series, may_vary in self._series() if may_vary]
        weights = np.array(self.scenarios.probabilities if self.scenarios else [1.0])
        return ScenarioTree.from_series(uncertain, weights / weights.sum())

    def by_scenario(self, series: Series) -> Array:
        """A series as a read-only array of scenarios × periods; one row if the case has no scenarios."""
        if isinstance(series, Scaled):
            values: Any = series.scale * np.asarray(self._columns[series.column])
        else:
            values = self._columns[series] if isinstance(series, str) else series
        rows = len(self.scenarios.names) if self.scenarios else 1
        return np.broadcast_to(np.asarray(values, dtype=float), (rows, self.periods))

    def by_period(self, series: Series) -> Array:
        """A series that is the same in every scenario, as one value a period."""
        return np.asarray(self.by_scenario(series)[0])

    def _repr_html_(self) -> str:
        from isles_milp.report.notebook import case_html

        return case_html(self)

    @cached_property
    def _columns(self) -> dict[str, Any]:
        tables = [table for table in (self.profiles, self.scenarios) if table]
        return {name: values for table in tables for name, values in table.columns.items()}

    @field_validator("format")
    @classmethod
    def _known_format(cls, number: int) -> int:
        if number > FORMAT:
            raise ValueError(
                f"this is format {number}, and this version reads up to {FORMAT}; upgrade isles-milp"
            )
        return number

    @model_validator(mode="before")
    @classmethod
    def _within_horizon(cls, keys: object) -> object:
        if not isinstance(keys, dict) or "horizon" not in keys:
            return keys
        horizon, whole = Horizon.of(keys["horizon"]), cls(**{k: keys[k] for k in keys if k != "horizon"})
        periods = horizon.periods(whole.periods, whole.dt, whole.time)
        return cut_keys(whole, periods) | ({"step_minutes": whole.dt * 60} if len(periods) == 1 else {})

    def _series(self) -> Iterator[tuple[str, Series, bool]]:
        """Every series: its place, its value, and whether it may differ between scenarios."""
        yield "load", self.load, True
        for plant in self.renewables:
            for key in ("available", "minimum"):
                yield f"renewables {plant.name!r}: {key}", getattr(plant, key), True
        for unit in self.thermal:
            for key in ("available", "reserve_up_cost", "reserve_down_cost"):
                yield f"thermal {unit.name!r}: {key}", getattr(unit, key), False
        for side in ("up", "down"):
            yield f"reserve: {side}: fixed", getattr(self.reserve, side).fixed, False

    def _lengths(self) -> Iterator[tuple[str, int]]:
        for place, table in (("profiles", self.profiles), ("scenarios", self.scenarios)):
            if table:
                yield place, table.periods
        yield from ((place, len(series)) for place, series, _ in self._series() if isinstance(series, tuple))

    def _timestamp_minutes(self) -> float | None:
        return (
            (self.time[1] - self.time[0]).total_seconds() / 60 if self.time and len(self.time) > 1 else None
        )

    def _problems(self) -> Iterator[str]:
        if too_large := list(self._size_problems()):
            yield from too_large
            return
        unreadable = [*self._length_problems(), *islice(self._column_problems(), 200)]
        yield from unreadable or self._value_problems()
        yield from self._asset_problems()
        yield from self._index_problems()
        stamped = self._timestamp_minutes()
        if stamped and self.step_minutes and not isclose(stamped, self.step_minutes):
            yield f"step_minutes: is {self.step_minutes:g}, but the timestamps are {stamped:g} minutes apart"
        if len({table.time for table in (self.profiles, self.scenarios) if table and table.time}) > 1:
            yield "scenarios: the timestamps differ from those of profiles"
        if self.risk and not self.scenarios:
            yield "risk: needs scenarios"

    def _index_problems(self) -> Iterator[str]:
        """A pandas Series gives only its values, so its quarter hours would pass for hours."""
        for place, series, _ in self._series():
            steps = series.minutes if isinstance(series, Stamped) else ()
            if odd := [minutes for minutes in steps if not isclose(minutes, self.dt * 60)]:
                yield (
                    f"{place}: has timestamps {min(odd):g} minutes apart, but the step is {self.dt * 60:g}; "
                    "set step_minutes, or give the table as profiles"
                )

    def _size_problems(self) -> Iterator[str]:
        assets = sum(entry.count for entry in self.thermal)
        assets += len(self.renewables) + len(self.batteries) + len(self.pumped_hydro)
        periods = max((length for _, length in self._lengths()), default=0)
        decisions = assets * periods * (len(self.scenarios.names) if self.scenarios else 1)
        for size, what, limit in (
            (assets, "assets", limits.ASSETS),
            (periods, "periods", limits.PERIODS),
            (decisions, "assets × periods × scenarios", limits.DECISIONS),
        ):
            if size > limit:
                yield f"the case has {size:,} {what}, and the limit is {limit:,}"

    def _length_problems(self) -> Iterator[str]:
        lengths = list(self._lengths())
        if not lengths:
            yield "load: nothing says how many periods there are; give a list, profiles or scenarios"
        for place, length in lengths:
            if length != lengths[0][1]:
                yield f"{place}: has {length} periods, and {lengths[0][0]} has {lengths[0][1]}"

    def _column_problems(self) -> Iterator[str]:
        tables = {key: table.columns for key in ("profiles", "scenarios") if (table := getattr(self, key))}
        for place, given, _ in self._series():
            if (series := column_of(given)) is None:
                continue
            homes = [key for key, columns in tables.items() if series in columns]
            if not homes:
                where = f"in {' or '.join(tables)}" if tables else "without profiles or scenarios"
                hint = constant_hint(series) or did_you_mean(series, self._columns)
                yield f"{place}: there is no column {series!r} {where}" + hint
            elif len(homes) > 1:
                advice = (
                    "keep one"
                    if self._needs_profiles()
                    else "the scenarios have every column, so delete `profiles`"
                )
                yield f"{place}: column {series!r} is in both profiles and scenarios; {advice}"

    def _needs_profiles(self) -> bool:
        named = {column_of(series) for _, series, _ in self._series()} - {None}
        return not (self.scenarios and named <= self.scenarios.columns.keys())

    def _value_problems(self) -> Iterator[str]:
        for place, series, may_vary in self._series():
            values = self.by_scenario(series)
            if place.startswith("thermal") and place.endswith("available"):
                yield from self._first(place, "should be 0 or 1", (values != 0) & (values != 1))
            else:
                yield from self._first(place, "should not be negative", values < 0)
                yield from self._first(
                    place, f"should be at most {limits.LARGEST:g}", values > limits.LARGEST
                )
            if not may_vary:
                only = "only the load and the renewables may differ between scenarios, but this does"
                yield from self._first(place, only, values != values[0])
        for plant in self.renewables:
            excess = self.by_scenario(plant.minimum) > self.by_scenario(plant.available)
            yield from self._first(
                f"renewables {plant.name!r}: minimum", "is above what is available", excess
            )

    def _first(self, place: str, fault: str, faulty: Any) -> Iterator[str]:
        if faulty.any():
            s, t = np.argwhere(faulty)[0]
            scenario = f" of scenario {self.scenarios.names[s]!r}" if self.scenarios else ""
            yield f"{place}: {fault} (period {t}{scenario})"

    def _asset_problems(self) -> Iterator[str]:
        names = [asset.name for asset in self.assets] + [
            entry.name for entry in self.thermal if entry.count > 1
        ]
        for name, times in Counter(names).items():
            if times > 1:
                yield f"name {name!r} is used {times} times; names should be unique over all assets"
        if self.network is None:
            return
        buses = {bus.bus for bus in self.network.buses}
        for section in ("thermal", "renewables", "batteries", "pumped_hydro"):
            for asset in getattr(self, section):
                if asset.bus is None:
                    yield f"{section} {asset.name!r}: bus: is required, since the case has a network"
                elif asset.bus not in buses:
                    hint = did_you_mean(asset.bus, buses)
                    yield f"{section} {asset.name!r}: bus: the network has no bus {asset.bus!r}" + hint
