"""How a plan fares in scenarios that it was not made for."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from math import inf
from typing import Any

import numpy as np
import pandas as pd
from pyomo.core import ConstraintList

from isles_milp.blocks.asset import Options
from isles_milp.errors import Infeasible, IslesWarning, UsageError
from isles_milp.model.build import build_with
from isles_milp.model.ports import CaseModel
from isles_milp.result import Result
from isles_milp.studies.one_of_many import Solve, solve_one_of_many
from isles_milp.studies.subcases import only, scenarios_of, with_scenarios
from isles_milp.system.case import Case

# A plan meets its own rules only to a solver's tolerance, and must not be said to fail for that.
ROUNDING = 1e-7


@dataclass(frozen=True, eq=False)
class Evaluation:
    """`cost` is the case's objective under the plan, and infinite if the plan fails in any scenario.

    `bound` is the least that it could be, given the solve's gap. `scenarios` has a row for each: `scenario`,
    `probability`, `met`, and where it is met its `cost` and `lost_energy`.
    """

    cost: float
    bound: float | None
    scenarios: pd.DataFrame

    @property
    def failed(self) -> list[str]:
        """The scenarios that the plan cannot meet."""
        return list(self.scenarios.scenario[~self.scenarios.met])


def evaluate_plan(result: Result, scenarios: object, **settings: object) -> Evaluation:
    """Hold the plan of `result` and make the best of each of `scenarios`, a table laid out as the file is.

    The plan is commitment, thermal output and reserve held, and hydro mode and power. Activation, batteries,
    renewables, lost load and the dump are decided anew. `settings` are those of `solve`, for each solve.
    """
    return evaluate_with(partial(solve_one_of_many, **settings), result, scenarios)


def evaluate_with(solver: Solve, result: Result, scenarios: Any) -> Evaluation:
    if not isinstance(result, Result):
        raise UsageError(f"expected a Result, not {type(result).__name__}; read_result() opens a folder")
    if blocks := result.summary["unchecked"]:
        raise UsageError(f"the plan relies on your own block {blocks[0]!r}, which a result cannot rebuild")
    if physical := result.summary.get("physical_batteries"):
        warnings.warn(
            f"the plan was made for the physics of battery {physical[0]!r}, and is run with a linear store, "
            "so its cost does not compare with the planned one",
            IslesWarning,
            stacklevel=3,
        )
    return run_plan(with_scenarios(result.case, scenarios), result.schedule, solver)


def run_plan(case: Case, plan: pd.DataFrame, solver: Solve, *, all_free_reserve: bool = False) -> Evaluation:
    def attempt(under: Case, leeway: float = ROUNDING) -> Result | None:
        try:
            return solver(build_with_plan(under, plan, leeway=leeway, all_free_reserve=all_free_reserve))
        except Infeasible:
            return None

    if whole := attempt(case, leeway=0) or attempt(case):
        return Evaluation(whole.objective, whole.bound, _by_scenario(case, [whole]))
    return Evaluation(inf, inf, _by_scenario(case, list(_survivors(case, attempt))))


def _survivors(case: Case, attempt: Callable[[Case], Result | None]) -> Iterator[Result]:
    """Results for the scenarios that can be met.

    Those that begin alike must be met together, since no decision sees the future. If each can be met but
    no one response serves them all, they all fail.
    """
    roots = case.tree.paths[:, 0]
    for root in np.unique(roots):
        alone = {int(s): attempt(only(case, [int(s)])) for s in np.flatnonzero(roots == root)}
        met = [s for s, result in alone.items() if result]
        if met and (together := alone[met[0]] if len(met) == 1 else attempt(only(case, met))):
            yield together


def _by_scenario(case: Case, results: list[Result]) -> pd.DataFrame:
    cost, lost = {}, {}
    for result in results:
        assert result.scenario_system is not None
        totals = result.scenario_system.groupby("scenario")[["cost", "lost_load"]].sum()
        cost.update(totals.cost)
        lost.update(totals.lost_load * case.dt)
    names = scenarios_of(case).names
    return pd.DataFrame(
        {
            "scenario": names,
            "probability": case.tree.scenario_probability,
            "met": [name in cost for name in names],
            "cost": [cost.get(name, np.nan) for name in names],
            "lost_energy": [lost.get(name, np.nan) for name in names],
        }
    )


def build_with_plan(
    case: Case, schedule: pd.DataFrame, *, leeway: float, all_free_reserve: bool
) -> CaseModel:
    """A model in which the plan is as `schedule` has it, and only the decisions at the nodes are free.

    Each power may stray by `leeway` times its asset's rating. With `all_free_reserve`, reserve that has no
    price is whatever room the planned output leaves.
    """
    model = build_with(case, Options(group=False))
    model.plan = ConstraintList()
    rows = {name: rows.sort_values("period") for name, rows in schedule.groupby("asset")}
    for kind, _ in case.sections:
        for name, block in model.component(kind.section).items():
            own = rows.get(name, schedule[:0])
            for quantity, planned, rating in block.held(own, all_free_reserve=all_free_reserve):
                model.plan.add((float(planned) - leeway * rating, quantity, float(planned) + leeway * rating))
    return model
