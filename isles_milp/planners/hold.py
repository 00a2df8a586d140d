"""A case whose units keep the commitment of an earlier result."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf, isfinite
from numbers import Real

import numpy as np

from isles_milp.errors import UsageError
from isles_milp.planners.earlier import Earlier, span_of
from isles_milp.planners.plan import Context, Plan, Planner
from isles_milp.planners.unit_keys import hold_policies, plan_changed, with_unit_keys
from isles_milp.system.case import Case
from isles_milp.system.hold_policy import Eased
from isles_milp.system.sizing import open_sizes
from isles_milp.system.values import Array

ROUNDING = 1e-6  # of a period


class HeldCommitment:
    """What `earlier` has each unit of `case` do in each period: 1, 0, or NaN where it says nothing."""

    def __init__(self, case: Case, earlier: Earlier, hours: float | None) -> None:
        if hours is not None and (
            isinstance(hours, bool) or not isinstance(hours, Real) or not (isfinite(hours) and hours >= 0)
        ):
            raise UsageError(f"hold_hours should be a number of hours, at least 0, not {hours!r}")
        refuse_units_that_cannot_be_held("hold", case)
        self.earlier = earlier
        self.note = (
            f"The commitment of {earlier.name} is held: a unit has must_run where that has it on, "
            "and is unavailable where it is off. fast_start, hold_hours and lost_load_cost leave more room"
        )
        starts = np.arange(case.periods) * case.dt
        # Each period of the case lies in the result's periods from `first` up to `stop`.
        offset, step = earlier.hours_until(case) or 0.0, earlier.case.dt
        first = np.floor((offset + starts) / step + ROUNDING).astype(int)
        stop = np.ceil((offset + starts + case.dt) / step - ROUNDING).astype(int)
        covered = (first >= 0) & (stop <= earlier.case.periods)
        if not covered.any():
            spans = f": it runs {span_of(earlier.case)}, and the case {span_of(case)}" if offset else ""
            raise UsageError(f"hold: {earlier.name} covers no period of this case{spans}")
        covered &= starts < (inf if hours is None else hours - ROUNDING * case.dt)
        runs, self.on = earlier.runs(), dict[str, Array]()
        for name in earlier.shared(case, [unit.name for unit in case.units], "is left free"):
            if (planned := runs[name].on) is None:
                continue
            so_far = np.append(0, np.cumsum(planned.round()))
            share = (so_far[stop[covered]] - so_far[first[covered]]) / (stop - first)[covered]
            self.on[name] = np.full(case.periods, np.nan)
            self.on[name][covered] = np.where(share % 1 == 0, share, np.nan)
        self.hours = float(covered.sum() * case.dt)

    def applied(self, case: Case, *, warn: bool = True) -> tuple[Case, dict[str, object]]:
        """The case with the commitment held, and its facts for the summary."""
        keys, eased = held_keys(case, self.on if self.hours else {})
        if eased and warn:
            self.earlier.warn(f"the commitment can no longer be kept whole; {let_off_text(eased)}")
        facts = {"result": self.earlier.name, "hours": self.hours, "let_off": eased}
        return with_unit_keys(case, keys), facts


def held_keys(case: Case, on: Mapping[str, Array]) -> tuple[dict[str, dict[str, object]], dict[str, Eased]]:
    """For each unit: the keys that hold it to the plan, and those among them that relax one of its rules."""
    keys, eased = {}, dict[str, Eased]()
    for unit, policy in hold_policies(case):
        if unit.name in on:
            own = policy.let_off(unit, on[unit.name], case.timeline)
            keys[unit.name] = policy.held(unit, on[unit.name], case.timeline) | own
            eased |= {unit.name: own} if own else {}
    return keys, eased


def let_off_text(eased: Mapping[str, Eased]) -> str:
    def said(key: str, value: float | None) -> str:
        return f"no {key}" if value is None or value is False else f"{key}: {value:g}"

    units = (f"{name!r} has {', '.join(map(said, keys, keys.values()))}" for name, keys in eased.items())
    return f"in the result's case, {'; '.join(units)}"


def refuse_units_that_cannot_be_held(option: str, case: Case) -> None:
    for kind, entries in case.sections:
        if entries[0].is_unit and kind.hold is None:
            raise UsageError(f"{option}: the kind {kind.name!r} does not say how to hold {entries[0].name!r}")
    for one in (one for one in open_sizes(case) if one.key == "count"):
        raise UsageError(f"{option}: the {one.label} is open, so its units cannot be held; give it a number")


@dataclass(frozen=True)
class Hold(Planner):
    inner: Planner
    commitment: HeldCommitment

    def refuse(self, case: Case, context: Context) -> None:
        self.inner.refuse(case, context)

    def plan(self, case: Case, context: Context) -> Plan:
        held, facts = self.commitment.applied(case)
        return plan_changed(self.inner, case, held, context, {"hold": facts}, self.commitment.note)
