"""A thermal unit, or several identical ones."""

from collections.abc import Iterator, Mapping, Sequence
from math import ceil
from typing import Any, Self

import numpy as np

from isles_milp.blocks.thermal.keys import BURN_KEYS, RUNNING_COSTS, UnitKeys
from isles_milp.blocks.thermal.problems import unit_problems
from isles_milp.blocks.thermal.rates import NO_TIERS, Stream, cut_to, whole_periods
from isles_milp.errors import did_you_mean
from isles_milp.planners.rolling.hooks import memory_in_hours
from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.asset import Reach, hours_as_it_ends
from isles_milp.system.limits import LARGEST
from isles_milp.system.resources import FullOutput, Resources
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array, FrozenDict, Mask


class Thermal(UnitKeys):
    """A generator that is started and stopped, or several identical ones."""

    is_unit = True
    rating_key = "p_max"
    when_unset = FrozenDict(derated_to="p_max")

    def capacity(self, time: Timeline) -> Array:
        """The most output plus up reserve of one running unit, in each period."""
        derated = self.p_max if self.derated_to is None else self.derated_to
        return np.minimum(time.by_period(derated), self.p_max)

    def can_run(self, time: Timeline) -> Mask:
        """In which periods it is available, and not derated to below p_min."""
        is_there = float(self.count) * time.by_period(self.available) > 0
        return is_there & (self.capacity(time) >= self.p_min - 1e-9)

    def streams(self, time: Timeline) -> list[Stream]:
        """What the unit burns and emits: its fuel first, and then each pollutant that it has a curve for."""
        own = [
            Stream(cut_to(points, self.p_min, self.p_max), NO_TIERS, {pollutant: 1.0})
            for pollutant, points in sorted(self.emissions.items())
        ]
        if self.fuel is None or self.fuel not in time.resources:
            return own
        counts_as = {self.fuel: 1.0, **time.resources[self.fuel].gives_off}
        return [Stream(self.fuel_rate, self.startup_fuel, counts_as), *own]

    def activation_prices_in(self, time: Timeline) -> tuple[Array, Array]:
        """The prices of up and down activation in each period. The defaults follow fuel and emissions too."""
        priced = [(stream.price(time), stream.rate) for stream in self.streams(time) if stream.steers(time)]
        return self._activation_prices([(np.ones(len(time.periods)), self.cost_rate), *priced])

    def periods_owed(self, dt: float) -> int:
        """For how many periods its `min_up` or `min_down` still keeps one unit in its initial state."""
        if self.initial_hours is None:
            return 0
        least = whole_periods(self.min_up if self.initial_hours > 0 else self.min_down, dt)
        return whole_periods(least * dt - abs(self.initial_hours), dt)

    def last_output(self, dt: float) -> float | None:
        """The most MW in the period before a stop. Up reserve counts only toward `shutdown_limit` itself."""
        ramped = None if self.ramp_down is None or not self.ramp_to_stop else self.p_min + self.ramp_down * dt
        return min((most for most in (self.shutdown_limit, ramped) if most is not None), default=None)

    @property
    def cost_at_full_output(self) -> float | None:
        """The average cost of a MWh at `p_max`, without fuel."""
        if self.fuel is None and not RUNNING_COSTS & self.model_fields_set:
            return None
        if self.cost_curve:
            return self.cost_curve[-1][1] / self.p_max
        return self.no_load_cost / self.p_max + self.linear_cost + self.quadratic_cost * self.p_max

    def reach(self, time: Timeline) -> Reach:
        span, caps = self.p_max - self.p_min, (self.reserve_up_max, self.reserve_down_max)
        up, down = (span if most is None else min(most, span) for most in caps)
        return Reach(self.p_min, self.p_max, up, down)

    @property
    def initial_state(self) -> int | None:
        return None if self.initial_hours is None else int(self.initial_hours > 0)

    def without_costs(self) -> Self:
        """The unit with no costs, so that more units are identical and can be grouped."""
        kept = self.model_fields_set - {"emissions", "fuel", *BURN_KEYS}
        return type(self)(**{key: getattr(self, key) for key in kept if "cost" not in key})

    @property
    def memory_in_hours(self) -> float:
        return max(self.min_up, self.min_down)

    @property
    def carries_reserve(self) -> bool:
        return self.shutdown_limit is not None and self.shutdown_limit < self.p_max

    def deadlines(self, time: Timeline) -> Iterator[tuple[int, int]]:
        """Each outage, derating and spell of must_run, with the most periods that a unit needs to meet it."""
        notice = ceil(self.min_up / time.dt) - 1
        if (last := self.last_output(time.dt)) is not None and last < self.p_max:
            way_down = ceil((self.p_max - last) / (self.ramp_down * time.dt)) if self.ramp_down else 1
            notice = max(notice, way_down)
        can_run, capacity = self.can_run(time), self.capacity(time)
        for first in np.flatnonzero(can_run[:-1] & ~can_run[1:]).tolist():
            yield first + 1, notice
        for first in np.flatnonzero(np.diff(capacity) < 0).tolist() if self.ramp_down else ():
            yield first + 1, ceil((self.p_max - capacity[first + 1]) / ((self.ramp_down or 0) * time.dt))
        for first in np.flatnonzero(np.diff(time.by_period(self.must_run)) > 0).tolist():
            yield first + 1, ceil(self.min_down / time.dt) - 1

    def state_after(self, run: AssetOutcome, dt: float, before: Mapping[str, Any]) -> dict[str, object]:
        assert run.on is not None and run.reserve_up is not None
        on, hours_before = run.on > 0.5, before.get("initial_hours", self.initial_hours)
        # After this long no minimum time is owed and a start is cold, which is how a free start counts too.
        settled = min(
            max(memory_in_hours(self), self.startup_cost[-1][0], self.startup_fuel[-1][0]) + dt, LARGEST
        )
        hours = hours_as_it_ends(on, dt, hours_before, settled)
        if not on[-1]:
            return {"initial_hours": -hours, "initial_power": 0.0, "initial_reserve_up": 0.0}
        power = float(np.clip(run.power[-1], self.p_min, self.p_max))
        reserve = float(np.clip(run.reserve_up[-1], 0, self.p_max - power))
        return {"initial_hours": hours, "initial_power": power, "initial_reserve_up": reserve}

    def port_values(self, run: AssetOutcome, time: Timeline) -> dict[str, Array]:
        assert run.on is not None
        return {"trip": run.power, "inertia": self.inertia * self.p_max * run.on}

    @property
    def resources_used(self) -> frozenset[str]:
        return frozenset(self.emissions)

    def resource_problems(self, known: Resources) -> Iterator[str]:
        fuels = [name for name, resource in known.items() if resource.is_fuel]
        if self.fuel is not None and self.fuel not in fuels:
            hint = did_you_mean(self.fuel, fuels) or f"; the fuels are {', '.join(fuels)}" * bool(fuels)
            yield f"fuel: no entry of fuels is called {self.fuel!r}{hint}"
        for name in self.emissions.keys() & fuels:
            yield f"emissions: {name!r} is the name of a fuel; rename one"

    def series_problems(self, time: Timeline) -> Iterator[tuple[str, str, Mask]]:
        if self.activation_down_cost is not None or self.activation_up_cost is not None:
            fault = "and activation_down_cost should sum to at least 0, with fuel and emissions in a default"
            yield "activation_up_cost", fault, np.add(*self.activation_prices_in(time)) < -1e-9

    def uses(self, run: AssetOutcome, time: Timeline, before: Mapping[str, object]) -> dict[str, Array]:
        hours, used = before.get("initial_hours", self.initial_hours), dict[str, Array]()
        assert run.on is not None and isinstance(hours, float | int | None)
        for stream in self.streams(time):
            amounts = stream.amounts(run.on, run.activated_power, hours, time.dt)
            for name, factor in stream.counts_as.items():
                used[name] = used.get(name, 0.0) + factor * amounts
        return used

    def at_full_output(self, time: Timeline) -> FullOutput:
        full, uses = np.array([self.p_max]), dict[str, float]()
        cost = self.cost_rate.at(full) / self.p_max
        for stream in self.streams(time):
            per_mwh = float(stream.rate.at(full)[0]) / self.p_max
            cost = cost + stream.price(time) * per_mwh
            for name, factor in stream.counts_as.items():
                uses[name] = uses.get(name, 0.0) + factor * per_mwh
        return FullOutput(self.capacity(time) * self.can_run(time), cost, uses)

    def is_budgeted(self, time: Timeline) -> bool:
        return bool(time.resources) and any(stream.is_limited(time) for stream in self.streams(time))

    @property
    def own_columns(self) -> tuple[str, ...]:
        return () if self.fuel is None else ("fuel_used",)

    def columns(self, run: AssetOutcome, time: Timeline) -> dict[str, Array]:
        return {} if self.fuel is None else {"fuel_used": self.uses(run, time, {})[self.fuel]}

    @classmethod
    def statistics(cls, runs: Sequence[tuple[Self, AssetOutcome]], time: Timeline) -> dict[str, object]:
        """Emissions are in kilograms, at the output that the units really give."""
        starts, hours, emitted = 0, 0.0, dict[str, float]()
        for unit, run in runs:
            assert run.on is not None
            before = run.on[0] if unit.initial_state is None else unit.initial_state
            starts += int((np.diff(run.on, prepend=before) > 0.5).sum())
            hours += float(run.on.sum()) * time.dt
            used = unit.uses(run, time, {})
            for name in dict.fromkeys([*unit.emissions, *used]):  # in the order that the case gives
                if name != unit.fuel:
                    emitted[name] = emitted.get(name, 0.0) + time.expected_sum(used[name] / time.dt)
        return {"starts": starts, "unit_hours": hours, **({"emissions": emitted} if emitted else {})}

    def _problems(self) -> Iterator[str]:
        return unit_problems(self)
