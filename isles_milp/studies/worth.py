"""Was it worth it: the value of the stochastic solution and of perfect information."""

from dataclasses import dataclass
from functools import partial
from math import inf

import numpy as np
import pandas as pd

from isles_milp.errors import Infeasible
from isles_milp.result import Result
from isles_milp.results.hooks import cost_premium
from isles_milp.studies.evaluation import Evaluation, run_plan
from isles_milp.studies.one_of_many import Solve, solve_one_of_many
from isles_milp.studies.subcases import mean_forecast, only, scenarios_of
from isles_milp.system.case import Case


@dataclass(frozen=True, eq=False)
class Worth:
    """Three ways to face the same scenarios, and the differences between their costs.

    `table` has the rows `perfect_information`, `stochastic`, `mean_plan`, `vss` and `evpi`. Beside each
    `value` stand the `low` and `high` between which the solves' gaps leave the exact one.
    """

    table: pd.DataFrame
    stochastic: Result
    mean_plan: Evaluation

    @property
    def vss(self) -> float:
        """What planning for the scenarios saves over planning for their mean; infinite if that plan fails."""
        return float(self.table.value["vss"])

    @property
    def evpi(self) -> float:
        """What knowing the scenario beforehand would save on top."""
        return float(self.table.value["evpi"])


def stochastic_worth(case: Case, **settings: object) -> Worth:
    """Solve a stochastic case, each of its scenarios alone, and its mean forecast, and compare the costs.

    `settings` are those of `solve`, for each solve.
    """
    return worth_with(partial(solve_one_of_many, **settings), case)


def worth_with(solver: Solve, case: Case) -> Worth:
    count = len(scenarios_of(case).names)
    stochastic = solver(case)
    mean_plan = run_plan(case, _mean_plan(case, solver), solver, all_free_reserve=True)
    foreseen = (solver(only(case, [s])) for s in range(count))
    costs, bounds = zip(*((result.objective, result.bound) for result in foreseen), strict=True)
    bound_foreseen = None if None in bounds else _objective(case, bounds)
    found = {
        "perfect_information": (_objective(case, costs), bound_foreseen),
        "stochastic": (stochastic.objective, stochastic.bound),
        "mean_plan": (mean_plan.cost, mean_plan.bound),
    }
    rows = {name: (cost, -inf if bound is None else bound, cost) for name, (cost, bound) in found.items()}
    rows["vss"] = _difference(rows["mean_plan"], rows["stochastic"])
    rows["evpi"] = _difference(rows["stochastic"], rows["perfect_information"])
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["value", "low", "high"])
    return Worth(table, stochastic, mean_plan)


def _mean_plan(case: Case, solver: Solve) -> pd.DataFrame:
    try:
        return solver(mean_forecast(case)).schedule
    except Infeasible as error:
        raise Infeasible(f"the mean forecast has no plan to compare with: {error}") from None


def _objective(case: Case, scenario_costs: tuple[object, ...]) -> float:
    costs, weights = np.array(scenario_costs), case.tree.scenario_probability
    premiums = (sum(cost_premium(rule, costs, weights)[0].values()) for _, rule in case.rule_sections)
    return float(weights @ costs) + sum(premiums)


def _difference(dearer: tuple[float, ...], cheaper: tuple[float, ...]) -> tuple[float, float, float]:
    """Value, low and high. The exact difference is never negative, though that of two early stops can be."""
    differences = (dearer[0] - cheaper[0], dearer[1] - cheaper[2], dearer[2] - cheaper[1])
    value, low, high = (max(difference, 0.0) for difference in differences)
    return value, low, high
