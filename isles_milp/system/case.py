"""A whole case: the system, its series and its rules."""

from collections.abc import Iterator
from datetime import datetime
from functools import cached_property
from itertools import islice
from typing import Annotated, Any, ClassVar

from pydantic import ConfigDict, Field, field_validator, model_validator

from isles_milp.system import hooks
from isles_milp.system.asset import Asset
from isles_milp.system.calendar import Calendar
from isles_milp.system.contents import Contents
from isles_milp.system.economics import Economics
from isles_milp.system.events import Events
from isles_milp.system.horizon import Horizon, HorizonKeys, cut_keys
from isles_milp.system.key import Key
from isles_milp.system.kind import Kind
from isles_milp.system.record import Record
from isles_milp.system.registry import REGISTERED, UnknownRule, asset_kinds, kinds
from isles_milp.system.rule import Rule
from isles_milp.system.sections import Sections
from isles_milp.system.selectors import Selectors
from isles_milp.system.series import Placed, series_of, value_problems
from isles_milp.system.shape import (
    column_problems,
    index_problems,
    length_problems,
    size_problems,
    timestamp_problems,
)
from isles_milp.system.stamps import minutes_apart
from isles_milp.system.tables import Profiles, Scenarios
from isles_milp.system.timeline import Timeline
from isles_milp.system.tree import ScenarioTree
from isles_milp.system.values import Array, Count, NonNegative, Number, Positive, Series, Summed
from isles_milp.system.wording import shown_time

FORMAT = 1


class SolveDefaults(Record):
    gap: Annotated[Annotated[NonNegative, Field(lt=1)] | None, Key("share", default="0.0001")] = None
    """Stop once the cost is proven this close to the optimum."""
    time_limit: Annotated[Positive | None, Key("s")] = None
    """Stop after this long, with the best schedule found."""


class Case(Record):
    """Everything that a schedule depends on, in MW, MWh, hours and one currency."""

    model_config = ConfigDict(defer_build=True)

    format: Count = FORMAT
    """Version of the format. A release refuses a later one than it knows."""
    name: Annotated[str, Key(default="the file's stem")] = "case"
    """Shown in results."""
    currency: str | None = None
    """A label for costs; no currency is converted to another."""
    step_minutes: Annotated[
        Annotated[Number, Field(ge=0.001)] | None, Key("min", default="from the timestamps, else 60")
    ] = None
    """Length of a period. It is an error if timestamps say otherwise."""
    profiles: Profiles | None = Field(default=None, repr=False)
    """A table of series, one row a period, or a list of tables."""
    scenarios: Scenarios | None = Field(default=None, repr=False)
    """A table of series, one row a scenario and period. Makes the case stochastic."""
    horizon: Annotated[HorizonKeys, Key(default="all periods")] = Field(
        default=None, exclude=True, repr=False
    )
    """`{from: …, to: …}`: the part of the series to solve."""
    load: Annotated[Series, Key("MW")]
    """The whole demand to serve. If buses have loads of their own, it may be left out, and is their sum."""
    lost_load_cost: Annotated[NonNegative | None, Key("money/MWh")] = None
    """Allows any part of the load to be shed at this price. Otherwise none may be."""
    dump_cost: Annotated[NonNegative | None, Key("money/MWh")] = None
    """Allows any surplus to be burnt in a dump load at this price. Otherwise none may be."""
    # Each registered kind's section comes here; see `prepare`.
    events: Events = Field(default=(), repr=False)
    """A calendar of outages, deratings, must-run hours and prices."""
    economics: Economics | None = None
    """The discount rate and the project's length, for a size's `price` and for the appraisal of a plan."""
    solve: SolveDefaults = Field(default_factory=SolveDefaults)
    """The case's own solver settings."""

    uncertain = ("load",)
    unknown_key_advice: ClassVar[str] = (
        "If it is a plug-in's section, load that with --plugin, or import it in Python"
    )

    @classmethod
    def prepare(cls) -> None:
        """Give the class a key for each kind that has been registered since the last call."""
        _SECTIONS.update()

    _before_each = prepare

    def __getattr__(self, name: str) -> Any:
        """A case that is older than a plug-in has none of its assets."""
        if name in REGISTERED:
            return None if REGISTERED[name].entry is None else ()
        return super().__getattr__(name)  # type: ignore[misc]

    @property
    def sections(self) -> list[tuple[Kind, tuple[Asset, ...]]]:
        """Each kind of asset that the case has, with its entries."""
        return [(kind, entries) for kind in asset_kinds() if (entries := getattr(self, kind.section))]

    @property
    def rule_sections(self) -> list[tuple[Kind, Rule]]:
        """Each kind of rule that the case has, with its record."""
        given = ((kind, getattr(self, kind.section)) for kind in kinds() if kind.is_rule)
        return [
            (kind, kind.rule_of(section))
            for kind, section in given
            if section or (kind.keys is UnknownRule and section is not None)  # its keys may all be defaults
        ]

    @cached_property
    def _contents(self) -> Contents:
        return Contents(self.sections, self.rule_sections)

    @property
    def settled(self) -> "Case":
        """The same case with no events, since its series say all that they do. Its entries may be split."""
        return self._settled if self.events else self

    @cached_property
    def _settled(self) -> "Case":
        return self.calendar.applied_to(self._without_events)

    @cached_property
    def _without_events(self) -> "Case":
        return Case(**{key: getattr(self, key) for key in self.model_fields_set - {"events"}})

    @cached_property
    def calendar(self) -> Calendar:
        plain = self._without_events if self.events else self
        keys = {key: getattr(plain, key) for key in Case.model_fields}
        return Calendar(self.events, keys, plain.timeline)

    def keys_within(self, periods: range) -> dict[str, object]:
        events = [event.within(periods, self.timeline) for event in self.events]
        return {"events": events} if events else {}

    @cached_property
    def entries(self) -> tuple[Asset, ...]:
        return tuple(entry for _, entries in self.sections for entry in entries)

    @cached_property
    def assets(self) -> tuple[Asset, ...]:
        """One for each row of a schedule, with every `count` spelt out and the events applied."""
        return tuple(unit for entry in self.settled.entries for unit in entry.units())

    @cached_property
    def units(self) -> tuple[Any, ...]:
        """The thermal units one by one."""
        return tuple(asset for asset in self.assets if asset.is_unit)

    @cached_property
    def selectors(self) -> Selectors:
        return Selectors((kind.section, entries) for kind, entries in self.settled.sections)

    @cached_property
    def kind_of(self) -> dict[str, str]:
        """The name of each asset's kind."""
        return {
            u.name: kind.name for kind, entries in self.sections for entry in entries for u in entry.units()
        }

    @cached_property
    def own_columns(self) -> tuple[str, ...]:
        """The columns that the case's assets add to the schedule."""
        records: list[Asset | Rule] = [*self.entries, *(rule for _, rule in self.rule_sections)]
        return tuple(dict.fromkeys(column for record in records for column in hooks.own_columns(record)))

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
        return (self.step_minutes or minutes_apart(self.time) or 60) / 60

    @cached_property
    def timeline(self) -> Timeline:
        if self.events:
            return self.settled.timeline
        uncertain = [one.series for one in self.series() if one.is_uncertain]
        step = self.dt * 60 if len(self.time or ()) < 2 else None
        time = Timeline(
            self.periods, step, profiles=self.profiles, scenarios=self.scenarios, uncertain=uncertain
        )
        time.dt, time.resources, time.economics = self.dt, self._contents.resources, self.economics
        time.selectors = self.selectors
        return time

    @property
    def tree(self) -> ScenarioTree:
        return self.timeline.tree

    def by_scenario(self, series: Series) -> Array:
        """A series as a read-only array of scenarios × periods; one row if the case has no scenarios."""
        return self.timeline.by_scenario(series)

    def by_period(self, series: Series) -> Array:
        """A series that is the same in every scenario, as one value a period."""
        return self.timeline.by_period(series)

    def series(self) -> Iterator[Placed]:
        yield from series_of(self, descend=False)
        yield from self._contents.series()
        if self.events:
            yield from self.calendar.series()

    def named_columns(self) -> Iterator[tuple[str, type[Record], str]]:
        """The columns that its rules name in their text."""
        for _, entry in self._contents.listed:
            yield from hooks.columns_named(entry)

    def input_warnings(self, *, of_units: bool = True) -> Iterator[str]:
        """A warning for each value in an entry that is legal, but probably a mistake."""
        return self._contents.warnings(of_units)

    def overview(self) -> dict[str, str]:
        """A line on each part that the case has, by which its author sees that it was read as meant."""
        load = self.by_scenario(self.load)
        lines = {"periods": f"{self.periods} of {self.dt * 60:g} minutes"}
        if self.time:
            lines["periods"] += f", from {shown_time(self.time[0])} to {shown_time(self.time[-1])}"
        if self.scenarios:
            lines["scenarios"] = f"{len(self.scenarios.names)}, in a tree of {len(self.tree)} nodes"
        lines["load"] = f"{load.min():g} to {load.max():g} MW"
        for kind, entries in self.sections:
            units = [unit for entry in entries for unit in entry.units()]
            lines[kind.section.replace("_", " ")] = units[0].overview(units, self.timeline)
        if self.events:
            current = self.calendar.current()
            lines["events"] = f"{len(self.events)}, of which {len(current)} within the horizon"
        for kind, rule in self.rule_sections:
            if line := rule.overview():
                lines[kind.section.replace("_", " ")] = line
        return lines

    def _repr_html_(self) -> str:
        from isles_milp.report.markup import case_html

        return case_html(self.name, self.overview(), self.entries, self.kind_of, self.timeline)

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

    @model_validator(mode="before")
    @classmethod
    def _load_may_be_left_to_buses(cls, keys: object) -> object:
        return {"load": Summed(), **keys} if isinstance(keys, dict) and keys.get("network") else keys

    def model_post_init(self, _: object) -> None:
        if isinstance(self.load, Summed):
            parts = (load for _, rule in self.rule_sections for load in hooks.own_loads(rule))
            vars(self)["load"] = Summed(tuple(parts))

    def _lengths(self) -> Iterator[tuple[str, int]]:
        for place, table in (("profiles", self.profiles), ("scenarios", self.scenarios)):
            if table:
                yield place, table.periods
        yield from ((one.place, len(one.series)) for one in self.series() if isinstance(one.series, tuple))

    def _problems(self) -> Iterator[str]:
        if self.load == Summed():
            yield "load: is required, unless the buses have a load of their own"
            return
        if self.events:  # the case without them, and the one with them applied, check all else
            if problems := list(islice(self.calendar.problems(), 200)):
                yield from problems
            else:
                _ = self.settled
            return
        lengths, assets = list(self._lengths()), sum(entry.unit_count for entry in self.entries)
        if too_large := list(size_problems(assets, lengths, self.scenarios)):
            yield from too_large
            return
        columns = column_problems(list(self.series()), self.profiles, self.scenarios)
        unreadable = [*length_problems(lengths), *islice(columns, 200)]
        yield from (faults := unreadable or list(self._value_problems()))
        for _, rule in () if faults else self.rule_sections:
            yield from hooks.case_problems(rule, self)
        yield from self._contents.name_problems(self.selectors)
        yield from self._contents.asset_problems(has_economics=self.economics is not None)
        yield from self._contents.resource_problems()
        yield from index_problems(self.series(), self.dt)
        yield from timestamp_problems(self.step_minutes, self.profiles, self.scenarios)
        for kind, rule in self.rule_sections:
            if rule.needs_scenarios and not self.scenarios:
                yield f"{kind.section}: needs scenarios"

    def _value_problems(self) -> Iterator[str]:
        for one in self.series():
            yield from value_problems(one, self.timeline)
        yield from self._contents.series_problems(self.timeline, self.by_scenario(self.load))


_SECTIONS = Sections(Case)
