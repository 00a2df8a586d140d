"""Kinmen's synthetic year run on actuals, against the same windows with none.

The actuals are the forecast with seeded errors. Give a number of days for a shorter trial, and after it
another price for lost load, in thousand NTD.
"""

import sys
import time

from targets import at_most

import isles_milp as im
from isles_milp.scenarios import ErrorModel, sample

ERRORS = {"load": ErrorModel(relative_std=0.03), "pv": ErrorModel(relative_std=0.25)}


def timed(case: im.Case, **options: object) -> tuple[im.Result, float]:
    """With its CPU seconds."""
    began = time.process_time()
    result = im.solve(case, window=48, advance=24, threads=1, time_limit=3600, **options)
    return result, time.process_time() - began


def main(days: int = 365, lost_load_cost: int = 100) -> bool:
    case = im.cases.kinmen_year(days).replace(lost_load_cost=lost_load_cost)
    actuals = sample(case.profiles, ERRORS, 1)[["time", *ERRORS]]
    timed(case.replace(horizon={"to": 24}))  # the imports
    (plain, plain_seconds), (ran, seconds) = timed(case), timed(case, actuals=actuals)
    print(f"     CPU time: {plain_seconds:.1f} s plain, {seconds:.1f} s on actuals")
    print(f"     cost: {plain.objective:,.0f} plain, {ran.objective:,.0f} on actuals")
    print(f"     lost load on actuals: {ran.summary['lost_energy']:.1f} MWh")
    return at_most(f"Kinmen, {days} days on actuals, against plain", seconds / plain_seconds, 1.5, "times")


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:])))
