"""Thermal units in the explanation of a case with no schedule."""

from collections.abc import Iterator
from math import floor

import numpy as np

from isles_milp.blocks.thermal.data import Thermal
from isles_milp.blocks.thermal.holds import holds_of
from isles_milp.blocks.thermal.limits import Run
from isles_milp.blocks.thermal.rates import whole_periods
from isles_milp.explain.explainer import Explainer, RunningRange, RunsByName, Spot
from isles_milp.explain.key_changes import KeyChange
from isles_milp.explain.words import PeriodNames, listed
from isles_milp.system.asset import Reach
from isles_milp.system.case import Case
from isles_milp.system.values import Array, Mask


class UnitExplainer(Explainer):
    steps: RunningRange

    def __init__(self, entry: Thermal, section: str, case: Case, clock: PeriodNames) -> None:
        super().__init__(entry, section, case, clock)
        self.holds = holds_of(case, entry, clock)
        fewest, most = self._held(True), entry.unit_count - self._held(False)
        self.steps = RunningRange(fewest, most, entry.p_min, entry.p_max)
        self.capacity = entry.capacity(case.timeline)
        span = (self.capacity - entry.p_min).clip(0)
        up, down = (
            np.minimum(span, held) * most for held in (self.reach.reserve_up, self.reach.reserve_down)
        )
        self.reach = Reach(entry.p_min * fewest, self.capacity * most, up, down)

    def _held(self, on: bool) -> Array:
        """How many of its units are held so in each period."""
        held: dict[str | None, Mask] = {}
        for hold in (hold for hold in self.holds if hold.on == on):
            held[hold.unit] = held.get(hold.unit, hold.periods) | hold.periods
        each = (periods * (1 if unit else self.entry.unit_count) for unit, periods in held.items())
        return sum(each, np.zeros(self.case.periods))

    def key_changes(self, trouble: Mask) -> Iterator[KeyChange]:
        unit, dt, during = self.entry, self.case.dt, self.clock.during
        yield from self.outage_changes(trouble)
        derated = self.capacity < unit.p_max
        if steps := [
            (
                np.where(out, unit.p_max, self.capacity).tolist(),
                f"lift derated_to of {unit.name} {during(out)}",
            )
            for out in (derated, derated & trouble)
            if out.any()
        ]:
            yield self.change("derating", "derated_to", steps)
        if (must := self.case.by_period(unit.must_run) > 0).any():
            text = f"set must_run of {unit.name} to false" + ("" if must.all() else f" {during(must)}")
            yield self.change("must run", "must_run", [(False, text)])
        newest = min(abs(one.initial_hours or dt) for one in unit.units())
        for key in ("min_up", "min_down"):
            periods = whole_periods(getattr(unit, key), dt)
            if periods > 1 or (periods and newest < dt):
                counts = np.unique(np.linspace(0, periods - 1, min(periods, 200)).round())
                # Rounded down, so that the hours as printed are that many periods.
                hours = [floor(count * dt * 1000 + 1e-6) / 1000 for count in counts]
                yield self.change_through("minimum time", key, hours)
        for keys, cause, free in (
            (("ramp_up", "ramp_down"), "ramp", unit.p_max / dt),
            (("startup_limit", "shutdown_limit"), "start or stop limit", unit.p_max),
            (("reserve_up_max", "reserve_down_max"), "cap on reserve", unit.p_max - unit.p_min),
        ):
            for key in keys:
                if getattr(unit, key) is not None and getattr(unit, key) < free:
                    yield self.change_toward(cause, key, free)
        # A budget would need to know what the unit uses below its p_min.
        if unit.p_min and not unit.is_budgeted(self.case.timeline):
            curves = listed(key for key in ("cost_curve", "fuel_curve", "emissions") if getattr(unit, key))
            note = f", with its {curves} drawn down to there" * bool(curves)
            yield self.change_toward("least output", "p_min", 0, note)

    def limits(
        self, needs_more: bool, for_reserve: bool, spot: Spot, runs: RunsByName
    ) -> Iterator[tuple[str, str]]:
        t = spot[1]
        is_held = bool(self.steps.fewest[t] or not self.steps.most[t])
        for unit in self.entry.units() if runs else ():
            run = Run(unit, runs[unit.name], t, self.case.dt)
            capped = run.cap(needs_more, for_reserve, self.capacity[t])
            if why := capped or (run.ceiling(is_held) if needs_more else run.floor(is_held)):
                yield unit.name, why
