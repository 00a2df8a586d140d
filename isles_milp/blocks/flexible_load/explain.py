"""Flexible loads that cannot get their energy."""

from collections.abc import Iterator, Sequence
from itertools import product
from math import ceil, floor

import numpy as np

from isles_milp.blocks.device import blocks_of
from isles_milp.blocks.flexible_load.block import FlexibleLoadBlock
from isles_milp.blocks.flexible_load.data import FlexibleLoad, Stretch
from isles_milp.blocks.lazy import Linear
from isles_milp.explain.explainer import MARGIN, Explainer, RunsByName, Spot
from isles_milp.explain.explanation import Finding
from isles_milp.explain.key_changes import KeyChange
from isles_milp.explain.reach import SystemReach
from isles_milp.explain.slack import Diagnosis, Slack
from isles_milp.explain.words import about, figure
from isles_milp.explain.words import runs as spells
from isles_milp.model.ports import CaseModel
from isles_milp.results.outcome import Outcome
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Mask

CAUSE = "flexible load"


class LoadExplainer(Explainer):
    def findings(self) -> Iterator[Finding]:
        for stretch, why in _out_of_reach(self.entry, self.case.timeline):
            text = f"{_cannot_get(self.entry, stretch)}; {why}"
            yield self.clock.finding(CAUSE, stretch.periods.start, stretch.periods.stop, text)

    def key_changes(self, trouble: Mask) -> Iterator[KeyChange]:
        load, time = self.entry, self.case.timeline
        if load.energy:
            steps = self.change_toward(CAUSE, "energy", 0.0).steps
            steps = [step for step in steps if not any(_out_of_reach(load.replace(energy=step[0]), time))]
            yield self.change(CAUSE, "energy", steps)
        if load.p_min:
            yield self.change_toward("least draw", "p_min", 0.0)
        for key in (key for key in ("min_up", "min_down") if getattr(load, key)):
            yield self.change_toward("minimum time", key, 0.0)

    def limits(
        self, needs_more: bool, for_reserve: bool, spot: Spot, runs: RunsByName
    ) -> Iterator[tuple[str, str]]:
        if (run := runs.get(self.entry.name)) is None:
            return
        draw = -np.broadcast_to(run.power, self.case.tree.paths.shape)[spot]
        if needs_more and draw > MARGIN and not (for_reserve and self.entry.provides_reserve):
            yield run.name, f"draws {about(draw)} MW to get its energy (energy)"


def slacks(loads: Sequence[FlexibleLoad]) -> list[Slack]:
    return [OwedEnergy(), *[MinimumTimes()] * any(load.min_up or load.min_down for load in loads)]


class MinimumTimes(Slack):
    """One amount for each load and period in which it stops or starts too soon, as after an outage."""

    cause = "minimum time"
    only_on_actuals = True

    def loosen(self, model: CaseModel, reach: SystemReach) -> Linear:
        self.loads = [block for block in blocks_of(model, FlexibleLoadBlock) if block.built]
        self._open(model, len(self.loads) * len(model.periods))
        for (block, t), amount in zip(
            product(self.loads, model.periods), self.block.amount.values(), strict=True
        ):
            self._widen(block.commitment.min_up[t], amount)
            self._widen(block.commitment.min_down[t], amount)
            for rows in (block.component(name) or {} for name in ("later_up", "later_down")):
                for row in rows.values() if t == model.periods.last() else ():
                    self._widen(row, amount)
        return self._total()

    def read(self, reach: SystemReach, outcome: Outcome) -> Diagnosis:
        findings = []
        for block, amounts in zip(self.loads, self._amounts().reshape(len(self.loads), -1), strict=True):
            text = f"the flexible load {block.load.name} cuts a run or a rest short (min_up, min_down)"
            findings += [reach.finding(self.cause, *span, text) for span in spells(amounts > 0)]
        return findings, []


class OwedEnergy(Slack):
    """One amount for each load, stretch and path through it: the MWh that it goes without."""

    cause = CAUSE
    only_locates = True

    def loosen(self, model: CaseModel, reach: SystemReach) -> Linear:
        self.rows = [(block, *key) for block in blocks_of(model, FlexibleLoadBlock) for key in block.owed]
        self._open(model, len(self.rows))
        for amount, (block, k, last) in zip(self.block.amount.values(), self.rows, strict=True):
            row = block.owed[k, last]
            row.set_value((row.lower, row.body + amount, row.upper))
        return self._total()

    def read(self, reach: SystemReach, outcome: Outcome) -> Diagnosis:
        missing: dict[tuple[FlexibleLoad, Stretch], dict[int, float]] = {}
        for amount, (block, k, last) in zip(self._amounts().tolist(), self.rows, strict=True):
            if amount:
                missing.setdefault((block.load, block.stretches[k]), {})[last] = amount
        findings, time = [], reach.case.timeline
        for (load, stretch), by_node in missing.items():
            periods, most = stretch.periods, max(by_node.values())
            in_scenario = np.isin(time.tree.paths[:, periods[-1]], list(by_node))
            why = dict(_out_of_reach(load, time)).get(stretch, "the rest of the system cannot supply more")
            text = f"{_cannot_get(load, stretch)}, and is {about(most)} MWh short; {why}"
            findings.append(reach.finding(CAUSE, periods.start, periods.stop, text, in_scenario))
        return findings, []


def _cannot_get(load: FlexibleLoad, stretch: Stretch) -> str:
    return f"the flexible load {load.name} cannot get its energy of {about(stretch.owed)} MWh"


def _out_of_reach(load: FlexibleLoad, time: Timeline) -> Iterator[tuple[Stretch, str]]:
    """The stretches whose energy it could not draw even with all the supply that it wanted, and why."""
    available, least, most = time.by_period(load.available), load.p_min * time.dt, load.p_max * time.dt
    for stretch in load.stretches(time):
        hours = time.dt * available[stretch.periods].sum()
        if stretch.owed > (room := hours * load.p_max + stretch.later_most) + MARGIN:
            span = f"the {about(hours + stretch.later_most / load.p_max)} h that it is available"
            yield stretch, f"{figure(load.p_max)} MW in {span} give {about(room)} MWh (p_max, available)"
        elif least and (runs := ceil((stretch.owed - MARGIN) / most)) > floor(
            (stretch.owed + MARGIN) / least
        ):
            between = f"between {about((runs - 1) * most)} and {about(runs * least)} MWh"
            yield stretch, f"no whole number of periods gives {between} (p_min, p_max)"
