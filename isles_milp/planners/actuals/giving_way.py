"""Rules that give way on actuals before load is shed, and no further than they must.

Each kind says how it gives way once, as the slacks with which it also explains a case with no schedule.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from math import inf
from typing import Any, Literal

import numpy as np
from pyomo.core import ConstraintList, Var, is_constant, quicksum, value

from isles_milp.errors import Infeasible, NoSchedule, UsageError
from isles_milp.explain.explanation import Finding
from isles_milp.explain.own_slack import asset_slacks, rule_slacks
from isles_milp.explain.reach import SystemReach
from isles_milp.explain.slack import Slack
from isles_milp.explain.words import PeriodNames, about, runs
from isles_milp.model.ports import CaseModel
from isles_milp.planners.optimise import Optimise
from isles_milp.planners.plan import Context, Plan, Planner
from isles_milp.planners.rolling.window import NEGLIGIBLE_MW
from isles_milp.results.outcome import Outcome
from isles_milp.system.case import Case

Miss = dict[str, Any]  # an entry of the summary's `missed`
# One solve's optimum is too tight as a limit for the next, which may exceed it a little, at a steep price.
LEEWAY, STEEP = 1e-4, 1e3
SCALE = 100.0  # of an objective that is no cost, since below 1 a solve's gap is absolute


@dataclass(frozen=True)
class GivingWay(Planner):
    """Plans with the `slacks` open, each under its section. Its plan's facts say what was `missed`."""

    inner: Planner
    slacks: list[tuple[str, Slack]]
    clock: PeriodNames
    most_shed: float = inf  # MW, summed over periods and scenarios
    most_missed: float = inf  # the slacks' weighted sum
    minimises: Literal["cost", "shed", "miss"] = "cost"

    def plan(self, case: Case, context: Context) -> Plan:
        reach, sums = SystemReach(case, self.clock), {}

        def loosen(model: CaseModel) -> None:
            if context.extend:
                context.extend(model)
            sums["miss"] = quicksum(slack.weight * slack.loosen(model, reach) for _, slack in self.slacks)
            sums["shed"] = quicksum(model.lost_load.amount[n] for n in case.tree.paths.ravel().tolist())
            model.add_component("_giving_way", limits := ConstraintList())
            model.add_component("_beyond", beyond := Var(bounds=(0, LEEWAY), initialize=0))
            for name, most in (("shed", self.most_shed), ("miss", self.most_missed)):
                if most < inf and not is_constant(sums[name]):
                    limits.add(sums[name] <= most + beyond)
            aim, price = model.total_cost.expr, max(case.lost_load_cost or 0, 1)
            if self.minimises != "cost":
                aim, price = SCALE * sums[self.minimises], SCALE
            model.total_cost.set_value(aim + STEEP * price * beyond)

        # The search over states knows the rules only as the case has them.
        settings = replace(context.settings, plain_search=True, costs_matter=self.minimises == "cost")
        inner = self.inner if settings.costs_matter else Optimise()
        options = replace(context.options, is_sealed=False)
        plan = inner.plan(case, replace(context, settings=settings, options=options, extend=loosen))
        facts = {"missed": list(self._misses(reach, plan.outcome)), "weighted_miss": value(sums["miss"])}
        return replace(plan, facts=plan.facts | facts)

    def _misses(self, reach: SystemReach, outcome: Outcome) -> Iterator[Miss]:
        for section, slack in self.slacks:
            for found in slack.read(reach, outcome)[0]:
                whole = miss(section, self.clock, 0, reach.case.periods, found.text)
                yield _as_miss(section, self.clock, found) if found.periods else whole


def least_giving_way(
    inner: Planner,
    case: Case,
    clock: PeriodNames,
    solve: Callable[[Planner], Plan],
    shed_now: float,
    gap: float,
) -> GivingWay | None:
    """None unless giving way sheds less than `shed_now`, which is infinite if there is no schedule yet.

    The least load to shed is found first, and then the least miss. So no miss needs a price, or a unit.
    """
    slacks = [(kind.section, one) for kind, own in case.sections for one in asset_slacks(kind, own)]
    slacks += [(kind.section, one) for kind, rule in case.rule_sections for one in rule_slacks(kind, rule)]
    if not slacks:
        return None
    free = GivingWay(inner, slacks, clock)
    try:
        try:
            least_shed = shed(solve(free).outcome)
        except (Infeasible, NoSchedule, UsageError):  # a plug-in's rows may be all that bounds its cost
            least_shed = shed(solve(replace(free, minimises="shed")).outcome)
        if shed_now <= least_shed * (1 + gap) + NEGLIGIBLE_MW:
            return None
        least = solve(replace(free, most_shed=least_shed, minimises="miss"))
    except Infeasible:
        return None
    return replace(free, most_shed=least_shed, most_missed=least.facts["weighted_miss"])


def stores_beyond_limits(case: Case, outcome: Outcome, clock: PeriodNames) -> Iterator[Miss]:
    """An outage that no plan has seen can leave a store outside its limits for some periods."""
    levels = {run.name: np.ravel(run.energy) for run in outcome.assets if run.energy is not None}
    for kind, entries in case.sections:
        for name, store in ((one.name, one.store) for one in entries if one.name in levels):
            if store is None:
                continue
            # The case's own first level may lie anywhere.
            level = np.insert(levels[name], 0, store.initial if clock.first else store.lowest)
            for side, excess in (
                ("below its lowest", store.lowest - level),
                ("above its highest", level - store.highest),
            ):
                worst = np.maximum(excess[:-1], excess[1:])
                for start, stop in runs(worst > NEGLIGIBLE_MW / 10):
                    text = f"{name} is up to {about(worst[start:stop].max())} MWh {side} level"
                    yield miss(kind.section, clock, start, stop, text)


def miss(section: str, clock: PeriodNames, start: int, stop: int, text: str) -> Miss:
    """A miss whose text opens with these periods."""
    return _as_miss(section, clock, clock.finding(section, start, stop, text))


def _as_miss(section: str, clock: PeriodNames, found: Finding) -> Miss:
    start, stop = clock.first + found.periods.start, clock.first + found.periods.stop
    return {"section": section, "start": start, "stop": stop, "text": found.text}


def shed(outcome: Outcome) -> float:
    return 0.0 if outcome.lost_load is None else float(outcome.lost_load.sum())
