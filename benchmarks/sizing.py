"""Kinmen's battery as a decision: a week in one model against a sweep, and a year in windows.

    python benchmarks/sizing.py week|year

The prices are assumptions, in kNTD a year, and the sweep's totals add the investment at those prices. The
week runs in one process until it has proven its gap, and the year in two.
"""

import os
import sys
import time
from collections.abc import Callable
from typing import TypeVar

import numpy as np
from targets import at_most

import isles_milp as im

SIZES = {"power": {"max": 8, "cost": 6000}, "energy": {"max": 24, "cost": 1500}}
BEST_KNOWN_YEAR = 1_184_156  # the best of a 6 × 6 sweep is 1,189,261
_Found = TypeVar("_Found")


def timed(what: str, work: Callable[[], _Found]) -> tuple[_Found, float]:
    """With its wall seconds. The CPU seconds are those of this process and its workers."""
    wall, cpu = time.perf_counter(), sum(os.times()[:4])
    found = work()
    wall, cpu = time.perf_counter() - wall, sum(os.times()[:4]) - cpu
    print(f"     {what}: {wall:.1f} s, {cpu:.1f} s of CPU", flush=True)
    return found, wall


def to_size(case: im.Case) -> im.Case:
    return case.replace(batteries=[case.batteries[0].replace(**SIZES)])


def decided(case: im.Case, **settings: float) -> tuple[float, float]:
    result, seconds = timed("as a decision", lambda: im.solve(to_size(case), **settings))
    print(f"     {result.summary['sizes']['pss']} at {result.objective:,.2f}; gap {result.gap:.3%}")
    return result.objective, seconds


def week() -> list[bool]:
    case = im.cases.kinmen_year(7)
    grid = {f"pss.{key}": np.linspace(0, size["max"], 9).tolist() for key, size in SIZES.items()}
    table, swept = timed("the sweep", lambda: im.sweep(case, grid, workers=1, time_limit=60))
    yearly = sum(size["cost"] * table[f"pss.{key}"] for key, size in SIZES.items())
    totals = table["cost"] + yearly * case.timeline.years
    print(f"     {table.loc[totals.idxmin(), list(grid)].to_dict()} at {totals.min():,.2f}")
    cost, seconds = decided(case, time_limit=swept)
    return [
        at_most("a week, above the best of a 9 × 9 sweep", 100 * (cost / totals.min() - 1), 0, "%"),
        at_most("its time", seconds / swept, 1 / 5, "of the sweep's"),
    ]


def year() -> list[bool]:
    cost, seconds = decided(im.cases.kinmen_year(), window=48, workers=2, time_limit=1000)
    return [at_most("a year", cost, BEST_KNOWN_YEAR, "kNTD"), at_most("its time", seconds, 240)]


if __name__ == "__main__":
    if sys.argv[1:] not in (["week"], ["year"]):
        sys.exit(__doc__)
    sys.exit(not all(week() if sys.argv[1] == "week" else year()))
