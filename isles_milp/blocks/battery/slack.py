"""A battery's limits, as they give way on actuals."""

from collections.abc import Sequence

import numpy as np
from pyomo.core import Constraint

from isles_milp.blocks.battery.block import BatteryBlock
from isles_milp.blocks.battery.data import Battery
from isles_milp.blocks.device import blocks_of, values_of
from isles_milp.blocks.lazy import Linear
from isles_milp.explain.explainer import MARGIN
from isles_milp.explain.reach import SystemReach
from isles_milp.explain.slack import Diagnosis, Slack
from isles_milp.explain.words import runs
from isles_milp.model.ports import CaseModel
from isles_milp.results.outcome import Outcome


def slacks(batteries: Sequence[Battery]) -> list[Slack]:
    return [IdleLevels()] * any(map(_may_stray, batteries))


def _may_stray(battery: Battery) -> bool:
    is_in_band = battery.reserve_floor <= battery.store.initial <= battery.reserve_ceiling
    return bool(battery.self_discharge) or battery.begins_outside or not is_in_band


class IdleLevels(Slack):
    """Two amounts for each battery and node: the MWh below its limits, and above them.

    It may stray only as far as it would by standing idle, so it is never drained beyond them.
    """

    cause = "state of charge"
    weight = 10.0
    only_on_actuals = True

    def loosen(self, model: CaseModel, reach: SystemReach) -> Linear:
        self.blocks = [block for block in blocks_of(model, BatteryBlock) if _may_stray(block.battery)]
        self._open(model, 2 * len(self.blocks) * len(model.nodes))
        amounts, time = iter(self.block.amount.values()), reach.case.timeline
        for block in self.blocks:
            battery = block.battery
            for n, t in enumerate(time.tree.period):
                level, below, above = block.energy[n], next(amounts), next(amounts)
                start, end = (battery.store.initial * battery.kept(time.dt * k) for k in (t, t + 1))
                lowest, highest = level.bounds
                below.setub(max(lowest - end, battery.reserve_floor - end, 0))
                above.setub(max(end - highest, start - battery.reserve_ceiling, 0))
                level.bounds = min(lowest, end), max(highest, end)
                self.block.rows.add(level + below >= lowest)
                self.block.rows.add(level - above <= highest)
                for name, amount in (("final_energy", below), ("up_energy", below), ("down_room", above)):
                    for row in _rows_at(block.component(name), n):
                        self._widen(row, amount)
        return self._total()

    def read(self, reach: SystemReach, outcome: Outcome) -> Diagnosis:
        """Report only misses of the reserve's band. `stores_beyond_limits` reports the others."""
        findings = []
        for block, amounts in zip(self.blocks, self._amounts().reshape(len(self.blocks), -1, 2), strict=True):
            store, levels = block.battery.store, values_of(block.energy)
            is_inside = np.abs(levels - levels.clip(store.lowest, store.highest)) < MARGIN / 10
            for start, stop in runs((amounts.any(axis=1) & is_inside)[reach.case.tree.paths].any(axis=0)):
                text = f"{block.battery.name} is outside the band that its reserve must keep to"
                findings.append(reach.finding(self.cause, start, stop, text))
        return findings, []


def _rows_at(rows: Constraint | None, n: int) -> list[Constraint]:
    return [rows[key] for key in (n, (n, "start"), (n, "end")) if rows is not None and key in rows]
