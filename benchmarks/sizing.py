"""Kinmen's battery, chosen as a decision and by a sweep: a week in one model, and a year in windows.

    python benchmarks/sizing.py week|year [DAYS] [WORKERS]

Both ways get the same number of processes, by default one. The prices are assumptions, in kNTD a year: about
25 US dollars for a kW and 30 for a kWh. The sweep's totals add the investment at the same prices.
"""

import os
import sys
import time
from collections.abc import Callable
from typing import TypeVar

import numpy as np
from targets import at_most

import isles_milp as im

SIZES = {"power": {"max": 16, "cost": 800}, "energy": {"max": 40, "cost": 950}}
_Found = TypeVar("_Found")


def timed(work: Callable[[], _Found]) -> tuple[_Found, float, float]:
    """With its wall seconds, and the CPU seconds of this process and its workers."""
    wall, cpu = time.perf_counter(), sum(os.times()[:4])
    found = work()
    return found, time.perf_counter() - wall, sum(os.times()[:4]) - cpu


def main(span: str = "week", days: int | None = None, workers: int = 1) -> bool:
    is_week = span == "week"
    case = im.cases.kinmen_year(days or (7 if is_week else 365))
    points, excess, share = (9, 0.0, 1 / 5) if is_week else (6, 0.2, 1 / 3)
    settings = {"time_limit": 600} if is_week else {"time_limit": 36000, "window": 48, "advance": 24}
    to_size = case.replace(batteries=[case.batteries[0].replace(**SIZES)])
    own = {} if is_week else {"workers": workers}
    result, wall, cpu = timed(lambda: im.solve(to_size, **settings, **own))
    runs = len(result.summary["sizing"].get("runs", [result]))
    print(
        f"     chosen: {result.summary['sizes']['pss']} at {result.objective:,.2f}, bound {result.bound:,.2f}"
    )
    print(f"     {runs} runs in {wall:.1f} s, {cpu:.1f} s of CPU", flush=True)

    grid = {f"pss.{key}": np.linspace(0, size["max"], points).tolist() for key, size in SIZES.items()}
    table, sweep_wall, sweep_cpu = timed(lambda: im.sweep(case, grid, workers=workers, **settings))
    yearly = sum(size["cost"] * table[f"pss.{key}"] for key, size in SIZES.items())
    totals = table["cost"] + yearly * case.timeline.years
    print(f"     swept: {table.loc[totals.idxmin(), list(grid)].to_dict()} at {totals.min():,.2f}")
    print(f"     {len(table)} points in {sweep_wall:.1f} s, {sweep_cpu:.1f} s of CPU ({cpu / sweep_cpu:.3f})")
    what = f"Kinmen, {case.periods // 24} days, against a {points} × {points} sweep"
    return all(
        [
            at_most(f"{what}: cost above its best", 100 * (result.objective / totals.min() - 1), excess, "%"),
            at_most(f"{what}: time", wall / sweep_wall, share, "of its time"),
        ]
    )


if __name__ == "__main__":
    if sys.argv[1:2] not in ([], ["week"], ["year"]):
        sys.exit(__doc__)
    sys.exit(not main(*sys.argv[1:2], *map(int, sys.argv[2:])))
