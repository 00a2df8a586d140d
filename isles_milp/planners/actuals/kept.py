"""The kept part of a window, run on what happened with its commitment held."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf

import numpy as np

from isles_milp.errors import CaseError, Infeasible, NoSchedule
from isles_milp.explain.words import PeriodNames
from isles_milp.model.plugins import has_plugins
from isles_milp.model.ports import CaseModel
from isles_milp.planners.actuals.ending import EndConditions
from isles_milp.planners.actuals.giving_way import least_giving_way, shed
from isles_milp.planners.hold import held_keys
from isles_milp.planners.optimise import Optimise
from isles_milp.planners.plan import Context, Plan, Planner
from isles_milp.planners.rolling.window import NEGLIGIBLE_MW
from isles_milp.planners.unit_keys import hold_policies, with_unit_keys
from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.case import Case

HAIR = 1e-7  # MW or MWh


class KeptPart:
    """`case` has the kept periods, and `plan` the whole window. `solve` keeps to the time limit."""

    def __init__(
        self,
        case: Case,
        plan: Mapping[str, AssetOutcome],
        runner: Planner,
        context: Context,
        solve: Callable[..., Plan],
        clock: PeriodNames,
    ) -> None:
        self.case, self.runner, self.solve, self.order = case, runner, solve, case.kind_of
        self.clock = clock
        self.optimiser: Planner = Optimise()
        options = replace(context.options, layouts={}, group=bool(context.options.group))
        self.context = replace(context, options=options)
        planned = ((unit.name, plan[unit.name].on) for unit in case.units)
        on = {name: values[: case.periods].round() for name, values in planned if values is not None}
        self.keys, self.eased = held_keys(case, on)
        self.ending = EndConditions.of(case, plan)
        # Much of a fleet rests all day, and building its blocks would take most of the run's time.
        is_read = context.extend or has_plugins(case)
        self.resting = {
            unit.name: _at_rest(plan[unit.name], case.periods)
            for unit, policy in hold_policies(case)
            if unit.name in on and not is_read and policy.rests(unit, on[unit.name], case.timeline)
        }
        if len(self.resting) == len(on):
            self.resting = {}
        try:
            self.case = _without(case, self.resting)
        except CaseError:  # some rule needs one of them
            self.resting = {}

    def best(self) -> Plan:
        try:
            ran = self._best()
        except Infeasible:
            if not (eased := self._giving_way(inf)):
                raise
            ran = eased
        else:
            if shed(ran.outcome) > NEGLIGIBLE_MW:
                ran = self._giving_way(shed(ran.outcome)) or ran
        runs = {run.name: run for run in ran.outcome.assets} | self.resting
        return replace(ran, outcome=replace(ran.outcome, assets=[runs[name] for name in self.order | runs]))

    def _giving_way(self, shed_now: float) -> Plan | None:
        """The run in which rules give way, if that sheds less."""
        self.context = replace(self.context, options=replace(self.context.options, group=False))
        case, gap = self.held_case(EndConditions()), self.context.settings.gap
        solve = partial(self.solve, case=case, context=self.context)
        if not (eased := least_giving_way(self.runner, case, self.clock, solve, shed_now, gap)):
            return None
        self.runner, self.optimiser = eased, replace(eased, inner=self.optimiser)
        with suppress(Infeasible):
            return self._best()
        return None

    def _best(self) -> Plan:
        """A run that ends as planned, unless that sheds more load. Then stores end as high as they can."""
        ending, slack = self.ending, 1 + self.context.settings.gap
        # Only a unit that is kept from coming down can force a surplus.
        counts_dump = any(one.bounds for one in ending.handovers.values())
        ran = self._attempt(ending)
        if ran and shed(ran.outcome) + counts_dump * _dumped(ran) <= NEGLIGIBLE_MW:
            return ran
        free = ran if ran and ending == EndConditions() else self._solve(EndConditions())

        def sheds_no_more(plan: Plan) -> bool:
            return shed(plan.outcome) <= shed(free.outcome) * slack + NEGLIGIBLE_MW

        if ran and sheds_no_more(ran) and counts_dump * _dumped(ran) <= _dumped(free) * slack + NEGLIGIBLE_MW:
            return ran
        if ending.handovers and (ran := self._attempt(EndConditions(ending.levels))) and sheds_no_more(ran):
            return ran
        if ending.levels:
            aim = partial(ending.aim_at_levels, most_shed=shed(free.outcome) + HAIR)
            with suppress(Infeasible):
                fullest = self._solve(EndConditions(), aim)
                if (ran := self._attempt(ending.lowered_to(fullest.outcome))) and sheds_no_more(ran):
                    return ran
        return free

    def _attempt(self, ending: EndConditions) -> Plan | None:
        try:
            return self._solve(ending)
        except Infeasible:
            return None
        except NoSchedule as error:
            if error.stopped:
                raise
            return None  # it found none, and no proof

    def held_case(self, ending: EndConditions) -> Case:
        own = ending.keys(self.case)
        keys = {name: self.keys.get(name, {}) | own.get(name, {}) for name in self.case.kind_of}
        return with_unit_keys(self.case, keys)

    def _solve(self, ending: EndConditions, aim: Callable[[CaseModel], None] | None = None) -> Plan:
        case, context = self.held_case(ending), self.context
        changes = [context.extend, aim or (ending.add_rows if ending.needs_rows(case) else None)]

        def extend(model: CaseModel) -> None:
            for change in filter(None, changes):
                change(model)

        if any(changes):
            context = replace(context, extend=extend, options=replace(context.options, is_sealed=False))
        return self.solve(self.optimiser if aim else self.runner, case, context)


def _without(case: Case, names: Mapping[str, object]) -> Case:
    """Each entry of a window's case is one unit."""
    sections = {kind.section: [e for e in entries if e.name not in names] for kind, entries in case.sections}
    return case.replace(**sections) if names else case


def _at_rest(run: AssetOutcome, periods: int) -> AssetOutcome:
    zeros = {key: np.zeros(periods) for key in ("power", "on", "reserve_up", "reserve_down")}
    return AssetOutcome(run.name, run.kind, **zeros)  # type: ignore[arg-type]


def _dumped(plan: Plan) -> float:
    return 0.0 if plan.outcome.dump is None else float(plan.outcome.dump.sum())
