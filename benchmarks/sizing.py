"""Kinmen's battery, chosen by a sweep and as a decision: a week in one model, and a year in windows.

    python benchmarks/sizing.py week|year [DAYS] [WORKERS] [GAP]

Both ways get the same gap and the same number of processes, by default one. The prices are assumptions, in
kNTD a year, and the sweep's totals add the investment at those prices. The week's one model runs until it
has proven its gap.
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
_Found = TypeVar("_Found")


def timed(what: str, work: Callable[[], _Found]) -> tuple[_Found, float]:
    """With its wall seconds. The CPU seconds are those of this process and its workers."""
    wall, cpu = time.perf_counter(), sum(os.times()[:4])
    found = work()
    wall, cpu = time.perf_counter() - wall, sum(os.times()[:4]) - cpu
    print(f"     {what}: {wall:.1f} s, {cpu:.1f} s of CPU", flush=True)
    return found, wall


def main(span: str = "week", days: int | None = None, workers: int = 1, gap: float = 1e-4) -> bool:
    is_week = span == "week"
    case = im.cases.kinmen_year(days or (7 if is_week else 365))
    points, excess, share = (9, 0.0, 1 / 5) if is_week else (6, 0.2, 1 / 3)
    settings = {"gap": gap} | ({"time_limit": 60} if is_week else {"time_limit": 36000, "window": 48})

    grid = {f"pss.{key}": np.linspace(0, size["max"], points).tolist() for key, size in SIZES.items()}
    table, swept = timed("the sweep", lambda: im.sweep(case, grid, workers=workers, **settings))
    yearly = sum(size["cost"] * table[f"pss.{key}"] for key, size in SIZES.items())
    totals = table["cost"] + yearly * case.timeline.years
    print(
        totals.groupby([table[key].round(1) for key in grid]).min().unstack().round().to_string(), flush=True
    )
    stopped = table["note"].str.contains("stopped").sum()
    best = table.loc[totals.idxmin(), list(grid)].to_dict()
    print(f"     {best} at {totals.min():,.2f}; {stopped} stopped early")

    to_size = case.replace(batteries=[case.batteries[0].replace(**SIZES)])
    settings |= {"time_limit": swept} if is_week else {"workers": workers}
    result, seconds = timed("as a decision", lambda: im.solve(to_size, **settings))
    runs = len(result.summary["sizing"].get("runs", [result]))
    print(
        f"     {result.summary['sizes']['pss']} at {result.objective:,.2f}; gap {result.gap:.3%}, {runs} runs"
    )
    what = f"Kinmen, {case.periods // 24} days, against a {points} × {points} sweep"
    return all(
        [
            at_most(f"{what}: above its best", 100 * (result.objective / totals.min() - 1), excess, "%"),
            at_most(f"{what}: time", seconds / swept, share, "of its time"),
        ]
    )


if __name__ == "__main__":
    if sys.argv[1:2] not in ([], ["week"], ["year"]):
        sys.exit(__doc__)
    sys.exit(
        not main(*(read(text) for read, text in zip((str, int, int, float), sys.argv[1:], strict=False)))
    )
