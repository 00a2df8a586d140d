"""The search over states against their targets, each solve in a new process.

    python benchmarks/fleets.py [--oahu FOLDER] [PATTERN ...]

The diesel island and the small one are synthetic, and in `cases/`. Oahu's cases need their folder.
"""

import argparse
import json
import resource
import subprocess
import sys
from fnmatch import fnmatch
from pathlib import Path
from tempfile import TemporaryDirectory

from solve_times import isles
from targets import at_most

# The case, the gap, and the most for `seconds.total`. The two days' are 1/30 and 1/5 of the faster peer's.
TARGETS = [
    ("diesel-day", 1e-4, 25 / 30),
    ("diesel-week", 1e-4, 2),
    ("diesel-secure-week", 1e-4, 10),
    ("diesel-products-week", 1e-4, 4),
    ("diesel-battery-week", 1e-3, 4),
    ("diesel-battery-week", 1e-4, 20),
    ("diesel-shortfall-week", 1e-4, 2),
    ("diesel-rules-week", 1e-4, 3),
    ("diesel-starts-week", 1e-4, 20),
    ("diesel-scenarios-day", 1e-4, 3),
    ("diesel-budget-week", 1e-3, 10),
    ("diesel-flexible-week", 1e-3, 10),
    ("small-island-days", 1e-3, 2),
    ("oahu-day", 1e-4, 17 / 5),
    ("oahu-3days", 1e-4, 20),
    ("oahu-week", 2e-3, 25),
    ("oahu-week", 1e-3, 60),
    ("oahu-curves", 3e-3, 60),
]
MOST_MEGABYTES = 2000


def meets_target(file: Path, gap: float, target: float) -> bool:
    what, limit = f"{file.stem} to {gap:.2%}", 2 * target + 10
    with TemporaryDirectory() as folder:
        settings = f"--gap {gap} --time-limit {limit} --no-report --out result".split()
        try:
            isles(["solve", str(file), *settings], folder, limit)
        except subprocess.SubprocessError as error:
            print(f"MISS {what}: {error}", flush=True)
            return False
        summary = json.loads(Path(folder, "result", "summary.json").read_text(encoding="utf-8"))
    if summary["status"] != "optimal":
        print(f"MISS {what}: stopped ({summary['stopped']}) at a gap of {summary['gap']}", flush=True)
        return False
    return at_most(f"{what}, bound from {summary['bound_from']}", summary["seconds"]["total"], target)


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("patterns", nargs="*", default=["*"], metavar="PATTERN")
    parser.add_argument("--oahu", type=Path, metavar="FOLDER")
    given = parser.parse_args()
    ours = Path(__file__).with_name("cases")
    met = [
        meets_target(folder.resolve() / f"{name}.yaml", gap, target)
        for name, gap, target in TARGETS
        if (folder := given.oahu if name.startswith("oahu") else ours)
        and any(fnmatch(name, p) for p in given.patterns)
    ]
    if not met:
        parser.error("no case matches; Oahu's need --oahu")
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )
    return at_most("the most memory", megabytes, MOST_MEGABYTES, "MB") and all(met)


if __name__ == "__main__":
    sys.exit(not main())
