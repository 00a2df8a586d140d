"""Years and their sizes with no window, against their targets, each solve in a new process.

    python benchmarks/years.py [PATTERN ...]

Times are those of the whole command, with its report. Each case is then run again with a time limit that is
too short. Both islands are synthetic, and the diesel island's year is its week, scaled with the seasons.
"""

import json
import subprocess
import sys
import time
from fnmatch import fnmatch
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import psutil
import yaml
from targets import at_most

CASES = Path(__file__).parent / "cases"
TARGET = {"rule": "power(thermal) <= 0.2 * load", "every_hours": "all"}
# The case, the gap, the most cost and seconds, and a time limit that stops it.
TARGETS = [
    ("small-island-year", 0.01, 519_500, 20, 8),
    ("small-island-plan", 0.03, 1_310_000, 120, 30),
    ("small-island-target", 0.03, None, 240, 40),
    ("diesel-year", 1e-4, None, 60, 15),
]
MOST_MEGABYTES, MOST_OVERRUN = 2000, 1.1


def case_file(name: str, folder: Path) -> Path:
    source = {"small-island-target": "small-island-plan", "diesel-year": "diesel-week"}.get(name, name)
    keys = yaml.safe_load((CASES / f"{source}.yaml").read_text(encoding="utf-8")) | {"name": name}
    profiles = pd.read_csv(CASES / keys["profiles"])
    if name == "diesel-year":
        hours = np.arange(8760)
        profiles = profiles.select_dtypes("number").iloc[hours % len(profiles)]
        profiles = profiles.mul(0.92 + 0.08 * np.cos(2 * np.pi * hours / 8760), axis=0).round(2)
    profiles.to_csv(folder / keys["profiles"], index=False)
    keys |= {"rules": [TARGET]} if name == "small-island-target" else {}
    (file := folder / "case.yaml").write_text(yaml.safe_dump(keys), encoding="utf-8")
    return file


def solved(file: Path, gap: float, limit: float) -> tuple[dict, float, float]:
    """The summary, which is empty if there is no schedule, and the command's seconds and most MB."""
    out, began, most = file.with_name(f"in-{limit}"), time.perf_counter(), 0
    options = f"--gap {gap} --time-limit {limit} --out".split()
    command = [sys.executable, "-m", "isles_milp", "solve", str(file), *options, str(out)]
    with psutil.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None and time.perf_counter() - began < 2 * limit + 30:
            most = max(most, process.memory_info().rss)
            time.sleep(0.05)
        if process.poll() is None:
            process.kill()
    summary = json.loads((out / "summary.json").read_text(encoding="utf-8")) if out.exists() else {}
    return summary, time.perf_counter() - began, most / 1e6


def meets_targets(name: str, gap: float, cost: float | None, seconds: float, short: float) -> bool:
    with TemporaryDirectory() as folder:
        file = case_file(name, Path(folder))
        (summary, took, memory), (stopped, took_stopped, _) = (solved(file, gap, x) for x in (seconds, short))
    if not summary:
        print(f"MISS {name}: no schedule")
        return False
    print(
        f"     {name}: {summary['objective']:,.0f}, bound {summary['bound']:,.0f} {summary.get('sizes', '')}"
    )
    reached = f"{stopped['objective']:,.0f} at a gap of {stopped['gap']:.2%}" if stopped else "no schedule"
    counted = stopped["seconds"]["total"] if stopped else took_stopped
    return all(
        [
            cost is None or at_most(f"{name}: cost", summary["objective"], cost, "USD"),
            at_most(f"{name}: gap", 100 * summary["gap"], 100 * gap, "%"),
            at_most(f"{name}: time", took, seconds),
            at_most(f"{name}: memory", memory, MOST_MEGABYTES, "MB"),
            at_most(f"{name}: with a limit of {short} s, {reached}", counted, MOST_OVERRUN * short),
        ]
    )


if __name__ == "__main__":
    chosen = [row for row in TARGETS if any(fnmatch(row[0], pattern) for pattern in sys.argv[1:] or ["*"])]
    outcomes = [meets_targets(*row) for row in chosen]
    sys.exit(not (outcomes and all(outcomes)))
