"""A budget of heavy oil on Kinmen: what paced windows cost against the whole horizon, and in time.

The heavy-fuel units' costs are restated as oil at a price of 1. The budget is a share of what the windows
burn without one, so the light-fuel units have to make up the rest. Give a number of days for another length.
"""

import sys
import time

from targets import at_most

import isles_milp as im

SHARE = 0.95
GAP = 5e-3


def on_oil(days: int) -> im.Case:
    case, entries = im.cases.kinmen_year(days), []
    for entry in case.thermal:
        terms = [] if entry.cost_curve else ["no_load", "linear", "quadratic"]
        keys = {f"{term}_fuel": getattr(entry, f"{term}_cost") for term in terms}
        entries.append(
            entry.replace(**keys, **{f"{t}_cost": 0 for t in terms}, fuel="oil" if terms else None)
        )
    return case.replace(thermal=entries, fuels=[{"name": "oil", "price": 1}], lost_load_cost=100)


def rolled(case: im.Case) -> tuple[im.Result, float]:
    began = time.process_time()
    result = im.solve(case, window=48, advance=24, gap=GAP, threads=1, time_limit=600)
    return result, time.process_time() - began


def main(days: int = 7) -> bool:
    free, free_cpu = rolled(case := on_oil(days))
    most = SHARE * free.summary["fuel_used"]["oil"]
    paced, paced_cpu = rolled(case := case.replace(budgets=[{"of": "oil", "max": most}]))
    whole = im.solve(case, gap=GAP, threads=1, time_limit=600)
    assert whole.bound is not None
    print(f"     CPU time: {free_cpu:.1f} s without the budget, {paced_cpu:.1f} s with it")
    print(f"     {paced.summary['budgets']['oil']['used'] / most:.2%} of the budget is used")
    return at_most(
        f"{days} days in windows, above the bound", 100 * (paced.objective / whole.bound - 1), 2, "%"
    )


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:])))
