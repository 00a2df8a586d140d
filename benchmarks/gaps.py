"""The gap that Egret and this package leave at a time limit, on pglib-uc files. See docs/bench.md."""

import sys
from argparse import ArgumentParser
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from math import inf
from pathlib import Path

from race import GAP, Lap, faults_of, run_lap

TOOLS = ("egret", "isles")


def gap_of(lap: Lap) -> float:
    if lap.objective is None or lap.bound is None:
        return inf
    return (lap.objective - lap.bound) / abs(lap.objective)


def shown(lap: Lap) -> str:
    if lap.finished:
        return f"proven in {lap.seconds:.0f} s"
    return lap.failure or ("no schedule" if gap_of(lap) == inf else f"{gap_of(lap):.3%}")


def main() -> bool:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--peer-python", default=sys.executable, help="a Python with peer-requirements.txt")
    parser.add_argument("--time-limit", type=float, default=60.0, metavar="SECONDS", help="default: 60")
    options, is_met = parser.parse_args(), True
    print("| Day | Egret | isles |\n|---|--:|--:|", flush=True)
    for path in sorted(options.folder.glob("*.json")):
        job = {"path": str(path.resolve()), "statement": None, "is_network": False, "seed": 0}
        job |= {"gap": GAP, "time_limit": options.time_limit}
        with ThreadPoolExecutor() as both:  # at once, so that a slow spell falls on them alike
            theirs, ours = both.map(partial(run_lap, job=job, peer_python=options.peer_python), TOOLS)
        faults = faults_of({"egret": [theirs], "isles": [ours]})
        print(f"| {path.stem} | {shown(theirs)} | {shown(ours)} |", *faults, flush=True)
        is_met &= not faults and (ours.finished or gap_of(ours) <= gap_of(theirs))
    return is_met


if __name__ == "__main__":
    sys.exit(not main())
