"""A hydro plant at the end of a stretch that is run to a plan."""

from isles_milp.blocks.pumped_hydro.data import PumpedHydro
from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.hold_policy import Handover, HoldPolicy
from isles_milp.system.timeline import Timeline


class HydroHoldPolicy(HoldPolicy[PumpedHydro]):
    def handover(self, unit: PumpedHydro, plan: AssetOutcome, time: Timeline) -> Handover:
        """The plant ends in its planned mode, where another would cost the next window a start or a stop."""
        assert plan.mode is not None
        last = str(plan.mode[len(time.periods) - 1])
        bounds = {
            f"{mode}.on": (float(mode == last),) * 2
            for mode in ("turbine", "pump")
            if getattr(unit, f"{mode}_startup_cost") or getattr(unit, f"{mode}_shutdown_cost")
        }
        return Handover(bounds=bounds if time.by_period(unit.available)[-1] else {})
