"""A model in which the plan is given, and only what is decided at the nodes is left to choose."""

import pandas as pd
from pyomo.core import ConstraintList

from isles_milp.blocks.asset import Options
from isles_milp.model.build import build_with
from isles_milp.model.ports import CaseModel
from isles_milp.system.case import Case


def build_with_plan(
    case: Case, schedule: pd.DataFrame, *, leeway: float, all_free_reserve: bool
) -> CaseModel:
    """Hold what each asset plans once for all scenarios, as `schedule` has it.

    Each power may stray by `leeway` times its asset's rating. With `all_free_reserve`, reserve that has no
    price is whatever room the planned output leaves.
    """
    model = build_with(case, Options(group=False))
    model.plan = ConstraintList()
    rows = {name: rows.sort_values("period") for name, rows in schedule.groupby("asset")}
    for kind, _ in case.sections:
        for name, block in model.component(kind.section).items():
            for quantity, planned, rating in block.held(
                rows.get(name, schedule[:0]), all_free_reserve=all_free_reserve
            ):
                model.plan.add((float(planned) - leeway * rating, quantity, float(planned) + leeway * rating))
    return model
