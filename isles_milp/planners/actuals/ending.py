"""How the kept part of a window must end when it is run, so that its plan can go on."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from pyomo.core import ConstraintList, NonNegativeReals, Var, quicksum

from isles_milp.model.ports import CaseModel, unwatched
from isles_milp.planners.rolling.hooks import ending_at
from isles_milp.planners.unit_keys import hold_policies
from isles_milp.results.outcome import AssetOutcome, Outcome
from isles_milp.system.case import Case
from isles_milp.system.hold_policy import Handover
from isles_milp.system.values import Array


@dataclass(frozen=True)
class EndConditions:
    """How a stretch must end, by asset. `levels` are the least MWh in each store, users' blocks included."""

    levels: Mapping[str, float] = field(default_factory=dict)
    handovers: Mapping[str, Handover] = field(default_factory=dict)

    @classmethod
    def of(cls, case: Case, plan: Mapping[str, AssetOutcome]) -> "EndConditions":
        """`case` has the kept periods, and `plan` the whole window."""
        last, stores = case.periods - 1, {asset.name: asset.store for asset in case.assets}
        levels, handovers = {}, {}
        for name, run in plan.items():
            if run.energy is not None and name not in stores:
                levels[name] = float(run.energy[last])
            elif run.energy is not None and (store := stores[name]) and store.size:
                levels[name] = float(min(run.energy[last], store.highest))
        for unit, policy in hold_policies(case):
            if len(plan[unit.name].power) > case.periods:
                handovers[unit.name] = policy.handover(unit, plan[unit.name], case.timeline)
        return cls(levels, {name: one for name, one in handovers.items() if one != Handover()})

    def keys(self, case: Case) -> dict[str, dict[str, object]]:
        keys = {name: dict(one.keys) for name, one in self.handovers.items()}
        for asset in case.assets:
            if asset.store and asset.store.size:
                level = max(self.levels.get(asset.name, 0.0), 0.0)
                keys[asset.name] = keys.get(asset.name, {}) | ending_at(asset, level)
        return keys

    def needs_rows(self, case: Case) -> bool:
        return any(one.bounds for one in self.handovers.values()) or bool(self.levels.keys() - case.kind_of)

    def add_rows(self, model: CaseModel) -> None:
        """Add the end conditions that no key of the case can state."""
        last, rows = model.case.periods - 1, ConstraintList()
        model.add_component("_as_planned", rows)
        for name, handover in self.handovers.items():
            for port, (least, most) in handover.bounds.items():
                rows.add((least, _block(model, name).find_component(port)[last], most))
        for name in self.levels.keys() - model.case.kind_of:
            rows.add(_block(model, name).energy[last] >= self.levels[name])

    def aim_at_levels(self, model: CaseModel, most_shed: float) -> None:
        """Minimise the MWh by which the stores end short, in place of the cost."""
        last, rows = model.case.periods - 1, ConstraintList()
        short = Var(list(self.levels), domain=NonNegativeReals)
        with unwatched(model):
            model.add_component("_short_of_plan", short)
            model.add_component("_as_planned", rows)
            for name, level in self.levels.items():
                rows.add(_block(model, name).energy[last] + short[name] >= level)
            rows.add(quicksum(model.lost_load.amount.values()) <= most_shed)
            model.objective.expr = quicksum(short.values())

    def lowered_to(self, outcome: Outcome) -> "EndConditions":
        reached = {
            run.name: float(np.ravel(run.energy)[-1]) for run in outcome.assets if run.energy is not None
        }
        return EndConditions({name: min(level, reached[name]) for name, level in self.levels.items()})


def expected_plan(
    case: Case, outcome: Outcome, system: Mapping[str, Array | None]
) -> dict[str, AssetOutcome]:
    """Each asset's expected schedule, with its reserve scaled down to what the rules require."""
    weights, shares = case.tree.scenario_probability, {}

    def mean(values: Array | None) -> Array | None:
        return None if values is None else values if values.ndim == 1 else weights @ values

    for side in ("reserve_up", "reserve_down"):
        asked, held = (mean(system[f"{side}_{which}"]) for which in ("required", "held"))
        assert asked is not None and held is not None
        shares[side] = np.divide(asked, held, out=np.zeros(case.periods), where=held > 0).clip(0, 1)

    def needed(run: AssetOutcome, side: str) -> Any:
        held = mean(getattr(run, side))
        sliced = [mean(values) for column, values in run.products.items() if column.startswith(side)]
        return np.clip(np.sum(sliced, axis=0), shares[side] * held, held)  # type: ignore[arg-type]

    return {
        run.name: replace(
            run,
            power=mean(run.activated_power),  # type: ignore[arg-type]
            on=mean(run.on),
            energy=mean(run.level),
            **{side: needed(run, side) for side in shares if getattr(run, side) is not None},
        )
        for run in outcome.assets
    }


def _block(model: CaseModel, name: str) -> CaseModel:
    sections = {kind.name: kind.section for kind, _ in model.case.sections}
    kind = model.case.kind_of.get(name)
    return model.find_component(name) if kind is None else model.component(sections[kind])[name]
