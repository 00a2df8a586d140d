"""The solves of one repair, which share its time limit."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from isles_milp.blocks.battery.data import Battery
from isles_milp.engine.budget import Countdown
from isles_milp.engine.settings import Settings
from isles_milp.errors import NoSchedule
from isles_milp.model.ports import CaseModel
from isles_milp.model.solution import Schedule, find_schedule
from isles_milp.physics.simulators import simulator
from isles_milp.planners.plan import Plan, tabled
from isles_milp.results.outcome import AssetOutcome, Outcome
from isles_milp.results.tables import ResultTables
from isles_milp.system.case import Case
from isles_milp.verify.review import review


class Replayed(NamedTuple):
    plan: Plan
    result: ResultTables  # reviewed


class Rounds:
    def __init__(self, case: Case, settings: Settings) -> None:
        self.case, self.settings = case, settings
        self.budget = Countdown(settings.time_limit)
        self.count = 0
        self.stopped: str | None = None  # why a round ended short of its gap

    @property
    def is_spent(self) -> bool:
        return self.budget.is_spent

    @property
    def left(self) -> float:
        return 0.0 if self.is_spent else self.budget.left

    def solve(self, model: CaseModel, share: float = 1.0, *, gap: float | None = None) -> Schedule:
        """One round, in that share of the time that is left."""
        seconds = None if self.settings.time_limit is None else max(share * self.budget.left, 1e-9)
        self.count += 1
        settings = replace(self.settings, time_limit=seconds, gap=self.settings.gap if gap is None else gap)
        try:
            found = find_schedule(model, settings)
        except NoSchedule as error:
            self._note("interrupt" if error.stopped == "interrupt" else "time limit")
            raise
        self._note(found.stopped)
        return found

    def replayed(self, found: Schedule, *, prices: bool = True) -> Replayed:
        """The schedule with each simulator's own stored energy, reviewed."""
        physical = {battery.name: battery for battery in self.case.batteries if battery.physics}
        assets = [
            self._simulated(physical[asset.name], asset) if asset.name in physical else asset
            for asset in found.outcome.assets
        ]
        outcome = replace(found.outcome, assets=assets)
        if not prices:
            outcome = Outcome(assets, outcome.lost_load, outcome.dump)
        facts = found.facts | {"physical_batteries": list(physical)}
        plan = Plan(outcome, self.settings.solver, facts=facts, states=found.states)
        return Replayed(plan, review(tabled(self.case, plan, self.settings.gap)))

    def _note(self, stopped: str | None) -> None:
        self.stopped = self.stopped or stopped
        self.budget.interrupted |= stopped == "interrupt"

    def _simulated(self, battery: Battery, asset: AssetOutcome) -> AssetOutcome:
        model = simulator(battery)
        energy = [model.follow(path, self.case.dt)[1] for path in np.atleast_2d(asset.power).tolist()]
        return replace(asset, energy=np.reshape(energy, asset.power.shape))
