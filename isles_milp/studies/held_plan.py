"""A model in which the plan is given, and only what is decided at the nodes is left to choose."""

from typing import Any

import pandas as pd
from pyomo.core import ConstraintList

from isles_milp.model import build_with
from isles_milp.system import Case


def build_with_plan(case: Case, schedule: pd.DataFrame, *, leeway: float, all_free_reserve: bool) -> Any:
    """Hold commitment, thermal output and reserve, and hydro mode and power as `schedule` has them.

    Each power may stray by `leeway` times its asset's rating. With `all_free_reserve`, reserve that has no
    price is whatever room the planned output leaves.
    """
    model = build_with(case, group=False)
    model.plan = ConstraintList()
    rows = {name: rows.sort_values("period") for name, rows in schedule.groupby("asset")}

    def hold(quantity: Any, value: float, rating: float = 0) -> None:
        slack = leeway * rating
        model.plan.add((float(value) - slack, quantity, float(value) + slack))

    for unit in case.units:
        block, planned = model.thermal[unit.name], rows[unit.name]
        for t, (on, power) in enumerate(zip(planned.on, planned.power, strict=True)):
            hold(block.on[t], on)
            hold(block.power[t], power, unit.p_max)
        for side in ("reserve_up", "reserve_down"):
            reserve, prices = getattr(block, side), case.by_period(getattr(unit, f"{side}_cost"))
            for t, held in enumerate(planned[side]):
                # Reserve that is no variable is the room that is left, and follows from the output.
                if reserve[t].is_variable_type() and (prices[t] or not all_free_reserve):
                    hold(reserve[t], held, unit.p_max)
    for plant in case.pumped_hydro:
        block, planned = model.pumped_hydro[plant.name], rows[plant.name]
        for t, (mode, power) in enumerate(zip(planned["mode"], planned.power, strict=True)):
            hold(block.turbine.on[t], mode == "turbine")
            hold(block.pump.on[t], mode == "pump")
            hold(block.power[t], power, max(plant.turbine_max, plant.pump_max))
    return model
