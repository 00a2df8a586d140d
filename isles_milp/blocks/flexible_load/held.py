"""A flexible load at the end of a stretch of periods that is run to a plan."""

from isles_milp.blocks.flexible_load.data import FlexibleLoad
from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.hold_policy import Handover, HoldPolicy
from isles_milp.system.timeline import Timeline


class LoadHoldPolicy(HoldPolicy[FlexibleLoad]):
    def handover(self, unit: FlexibleLoad, plan: AssetOutcome, time: Timeline) -> Handover:
        """The load may leave no more of its energy for later than its plan did."""
        last = unit.stretches(time)[-1]
        left = last.owed + time.dt * float(plan.power[last.periods.start : last.periods.stop].sum())
        return Handover({"later_energy": max(left, 0.0)} if left < last.later_most else {})
