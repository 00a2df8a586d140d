"""What a planner is given, and what it returns."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any

import numpy as np

from isles_milp.blocks.asset import Options
from isles_milp.engine.run import within_noise
from isles_milp.engine.search import NOISE
from isles_milp.engine.settings import Settings
from isles_milp.errors import UsageError
from isles_milp.model.build import build_with
from isles_milp.model.ports import CaseModel
from isles_milp.results.assemble import assemble
from isles_milp.results.outcome import Outcome, relative_gap
from isles_milp.results.tables import ResultTables
from isles_milp.system.case import Case
from isles_milp.system.sizing import open_sizes, ranges_of, sized
from isles_milp.system.values import Array

# Further columns of the result's tables, by period: under an asset's name, or SYSTEM for the system table.
Beside = dict[str, dict[str, Array]]
SYSTEM = ""


@dataclass(frozen=True)
class Context:
    settings: Settings
    options: Options
    extend: Callable[[CaseModel], None] | None = None  # changes each model once it is built
    seam: int | None = None  # the period after which another window takes over
    is_window: bool = False
    keeps_idle: bool = False  # units that are on for nothing, which a forecast's error may yet need

    def after(self, seconds: float) -> "Context":
        """With what is left of the time limit once so many seconds are spent."""
        limit = self.settings.time_limit
        return replace(self, settings=replace(self.settings, time_limit=limit and max(limit - seconds, 1e-9)))

    def build(self, case: Case, **blocks: type) -> CaseModel:
        """`blocks` stand in for those of some sections."""
        model = build_with(case, replace(self.options, blocks=blocks))
        if self.extend:
            self.extend(model)
        return model


@dataclass(frozen=True)
class Plan:
    outcome: Outcome
    solver: str
    bound: float | None = None
    claims_bound: bool = False  # whether it sought one, so that falling short of the gap needs a reason
    stopped: str | None = None  # why it ended short of its gap
    facts: dict[str, Any] = field(default_factory=dict)  # for the summary; `sizes` has those that it chose
    states: dict[str, Any] = field(default_factory=dict)  # the solved `state` of a user's blocks, by name
    build_seconds: float = 0.0
    case: Case | None = None  # that which the outcome obeys, if it is not the one that was given
    beside: Beside = field(default_factory=dict)
    gap: float | None = None  # that which its search has proven


class Planner:
    aims_at_levels = True  # whether it can make a store end at a given level
    builds_models = True

    def refuse(self, case: Case, context: Context) -> None:
        """Raise UsageError for what it cannot honour, before any time is spent."""

    def plan(self, case: Case, context: Context) -> Plan:
        """Raises Infeasible, with its explanation if the settings ask for one, or NoSchedule."""
        raise NotImplementedError


def refuse_open_sizes(case: Case, what: str) -> None:
    if labels := [one.label for one in open_sizes(case)]:
        raise UsageError(
            f"{what} cannot choose sizes, and the case leaves open the {', '.join(labels)}. "
            "Give each a number, or choose them first and use the result's case"
        )


def tabled(case: Case, plan: Plan, gap: float) -> ResultTables:
    """Not yet reviewed. The tables have the last word on the cost, so they settle the status too."""
    case, facts = plan.case or case, dict(plan.facts)
    if chosen := facts.pop("sizes", None):
        facts["sizing"] = {"ranges": ranges_of(case)} | facts.get("sizing", {})
        plan, case = _with_built_units(plan, case, settled := sized(case, chosen)), settled
    result = assemble(case, plan.outcome, solver=plan.solver, **facts)
    _add_columns(result, plan)
    bound = None if plan.bound is None else within_noise(plan.bound, result.objective)
    reached = None if bound is None else relative_gap(result.objective, bound)
    is_proven = reached is not None and reached <= max(gap, NOISE) + 1e-12
    result.summary.update(bound=bound, gap=reached, status="optimal" if is_proven else "feasible")
    if not is_proven and (plan.stopped or plan.claims_bound):
        result.summary["stopped"] = plan.stopped or "numerical tolerances"
    return result


def _with_built_units(plan: Plan, case: Case, settled: Case) -> Plan:
    """A unit that was not built loses its row, and the only one of a `count` bears its entry's name."""
    names = {
        unit.name: built and built.name
        for before, after in zip(case.entries, settled.entries, strict=True)
        for unit, built in zip_longest(before.units(), after.units())
    }
    runs = [replace(run, name=name) for run in plan.outcome.assets if (name := names.get(run.name, run.name))]
    return replace(plan, outcome=replace(plan.outcome, assets=runs))


def _add_columns(result: ResultTables, plan: Plan) -> None:
    for column, values in plan.beside.get(SYSTEM, {}).items():
        result.system[column] = values + 0.0  # no −0
    own, empty = (
        [plan.beside.get(run.name, {}) for run in plan.outcome.assets],
        np.full(len(result.system), np.nan),
    )
    for column in dict.fromkeys(column for columns in own for column in columns):
        result.schedule[column] = np.ravel([columns.get(column, empty) for columns in own], order="F") + 0.0
