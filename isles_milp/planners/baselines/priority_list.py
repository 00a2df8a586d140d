"""Unit commitment by a priority list, in the six stages of Osório et al. (2014)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from isles_milp.errors import NoSchedule
from isles_milp.planners.baselines.dispatch import Demand, MeritDispatch, dispatch
from isles_milp.planners.baselines.fleet import ROUNDING, OnOff, UnitTable


@dataclass(frozen=True, eq=False)
class PriorityList:
    """Units are numbered by rank, the cheapest first. `barred` says when each may not start."""

    fleet: UnitTable
    demand: Demand

    def schedule(self) -> MeritDispatch:
        return self.shed(self.substitute())

    def primary(self, barred: OnOff) -> OnOff:
        """Stage 1: in each period, switch units on by rank until the reserve holds. Ramps are ignored."""
        on = self.fleet.forced.copy()
        for k in range(len(on)):
            on[k] |= self._lacks_capacity(on) & ~barred[k]
        return on

    def keep_minimum_times(self, on: OnOff, k: int) -> None:
        """Stage 2: leave unit k on where it has run too briefly, or is wanted again too soon."""
        min_up, min_down = self.fleet.min_up[k, 0], self.fleet.min_down[k, 0]
        if min_up == min_down == 1:
            return
        running, free_from = self.fleet.was_on(on)[k, 0], 0  # `forced` holds what the first run owes
        for t in range(on.shape[1]):
            if running and not on[k, t]:
                on[k, t] = t < free_from or on[k, t : t + min_down].any()
            elif on[k, t] and not running:
                free_from = t + min_up
            running = on[k, t]

    def repair(self, primary: OnOff, barred: OnOff) -> MeritDispatch:
        """Stage 2, then stage 3 for the reserve with ramps, and stage 4 for runs that end too high."""
        on = primary.copy()
        for k in range(len(on)):
            self.keep_minimum_times(on, k)
        # Each pass switches a unit on for at least one more period, so the passes run out.
        while True:
            plan = dispatch(self.fleet, self.demand, on)
            if plan.is_short.any():
                t = int(plan.is_short.argmax())
                if not (idle := ~on[:, t] & ~barred[:, t]).any():
                    raise NoSchedule(
                        f"the priority list has no unit left to start in period {t}, and is "
                        f"{-plan.spare[t]:.4g} MW short of the load and reserve; the MILP may find a schedule"
                    )
                k = int(idle.argmax())
            elif plan.too_high_to_stop.any():
                last, k = np.argwhere(plan.too_high_to_stop.T)[0]
                t = last + 1
            else:
                return plan
            on[k, t] = True
            self.keep_minimum_times(on, k)

    def substitute(self) -> MeritDispatch:
        """Stage 5: bar a unit from a run that only its minimum time prolongs, while that saves money."""
        barred = self.fleet.barred
        primary = self.primary(barred)
        best = self.repair(primary, barred)
        while run := next((run for run in self._prolonged(best.on, primary) if not barred[run].all()), None):
            barred = barred.copy()
            barred[run] = True
            primary = self.primary(barred)
            try:
                trial = self.repair(primary, barred)
            except NoSchedule:
                break
            if self._cost(trial) > self._cost(best):
                break
            best = trial
        return best

    def shed(self, plan: MeritDispatch) -> MeritDispatch:
        """Stage 6: in each period, stop the dearest running unit if it may stop and is not needed."""
        could_stop = self._dearest_is_spare(plan.on)
        for t in range(plan.on.shape[1]):
            if not could_stop[t]:
                continue
            on = plan.on.copy()
            k = int(np.flatnonzero(on[:, t])[-1])
            if self.fleet.forced[k, t] or not self._has_served(on, k, t):
                continue
            on[k, t] = False
            self.keep_minimum_times(on, k)
            trial = dispatch(self.fleet, self.demand, on)
            if not (trial.is_short.any() or trial.too_high_to_stop.any()):
                plan, could_stop = trial, self._dearest_is_spare(on)
        return plan

    def _lacks_capacity(self, on: OnOff) -> OnOff:
        least, most = ((limit * on).sum(axis=0) for limit in (self.fleet.p_min, self.fleet.p_max))
        return self.demand.spare(least, most) < -ROUNDING

    def _dearest_is_spare(self, on: OnOff) -> OnOff:
        without_dearest = on & (on.cumsum(axis=0) < on.sum(axis=0))
        return np.asarray(on.any(axis=0) & ~self._lacks_capacity(without_dearest))

    def _has_served(self, on: OnOff, k: int, t: int) -> bool:
        """Whether unit k has run for its minimum time before period t."""
        starts = np.flatnonzero((on & ~self.fleet.was_on(on))[k, : t + 1])
        return not len(starts) or bool(t - starts[-1] >= self.fleet.min_up[k, 0])

    def _prolonged(self, on: OnOff, primary: OnOff) -> Iterator[tuple[int, slice]]:
        """Runs that stage 1 began, that stage 2 added to, and that last no longer than they must."""
        for t, k in np.argwhere((on & primary & ~self.fleet.was_on(on)).T):
            end = t + self.fleet.min_up[k, 0]
            if not on[k, end : end + 1].any() and not primary[k, t:end].all():
                yield k, slice(t, end)

    def _cost(self, plan: MeritDispatch) -> float:
        return sum(float(part.sum()) for part in self.fleet.costs(plan.on, plan.power).values())
