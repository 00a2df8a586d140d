"""A dam on Kinmen in windows of 48 h: floors from the coarse relaxation, against a straight line.

The river runs in the first third of the horizon. Give a number of days for a shorter trial.
"""

import sys
import time
from unittest.mock import patch

import numpy as np
from targets import at_most

import isles_milp as im
from isles_milp.engine.budget import Countdown
from isles_milp.planners.rolling.coarse import coarse_case, relaxed_levels
from isles_milp.planners.rolling.seasons import Seasons


def with_dam(days: int) -> im.Case:
    hours = 24 * days
    inflow = 0.5 + 12 * np.maximum(np.sin(3 * np.pi * np.arange(hours) / hours), 0) * (
        np.arange(hours) < hours / 3
    )
    dam = {"name": "dam", "turbine_max": 6, "pump_max": 0, "upper_max": 2 * hours, "upper_initial": hours / 4}
    return im.cases.kinmen_year(days).replace(pumped_hydro=[dam | {"inflow": inflow}])


def main(days: int = 365) -> bool:
    case, settings = with_dam(days), {"window": 48, "advance": 24, "time_limit": 3600, "threads": 1}
    began = time.process_time()
    relaxed_levels(coarse_case(case)[0], Countdown(None))
    relaxing = time.process_time() - began
    guided = im.solve(case, **settings)
    rolling = time.process_time() - began - relaxing
    with patch.object(Seasons, "floors", return_value={}):
        straight = im.solve(case, **settings)
    print(f"     CPU time: {relaxing:.1f} s for the relaxation, {rolling:.1f} s for the whole run")
    for name, result in (("relaxation", guided), ("straight line", straight)):
        spilled = result.summary["water"]["dam"]["spilled"]
        print(f"     {name}: cost {result.objective:,.0f}, {spilled:,.0f} MWh spilled")
    return all(
        [
            at_most("the cost against a straight line's", guided.objective / straight.objective, 1, "times"),
            at_most("the relaxation's share of the run", 100 * relaxing / rolling, 25, "%"),
        ]
    )


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:])))
