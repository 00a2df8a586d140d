"""Solve times against their targets, each in a new process. Patterns such as 'tabuk-*' pick some."""

import json
import subprocess
import sys
from fnmatch import fnmatch
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from targets import at_most, seconds

# The most for `seconds.total`. Each case is solved to a gap of 1e-4, or to the one in GAPS.
TARGETS = {
    "kinmen-winter": 0.5,
    "kinmen-summer": 0.5,
    "race-week": 3,
    "kazarlis-10": 1.6,
    "kazarlis-40": 14.4,
    "kazarlis-100": 12.4,
    "tabuk-a1": 25,
    "tabuk-a2": 20.2,
    "tabuk-c1": 7,
    "tabuk-d2": 6.4,
    "tabuk-e2": 2.8,
    "azores-tree": 18.4,
    "azores-0mw": 13.8,
    "azores-3mw-published": 54,
    "azores-3mw": 30,
}
GAPS = {"azores-3mw": 0.001}
COMMANDS = {
    "kinmen-command": ("solve kinmen-winter --no-report --out result", 2),
    "help": ("--help", 0.3),
}


def isles(words: list[str], folder: str, limit: float) -> None:
    command = [sys.executable, "-m", "isles_milp", *words]
    subprocess.run(command, cwd=folder, stdout=subprocess.DEVNULL, timeout=limit + 60, check=True)


def solve(name: str, limit: float) -> dict[str, Any]:
    file = Path(__file__).resolve().with_name("cases") / f"{name}.yaml"
    settings = f"--gap {GAPS.get(name, 1e-4)} --time-limit {limit} --no-report --out result".split()
    with TemporaryDirectory() as folder:
        isles(["solve", str(file) if file.exists() else name, *settings], folder, limit)
        return json.loads(Path(folder, "result", "summary.json").read_text(encoding="utf-8"))


def meets_target(name: str) -> bool:
    try:
        if name in COMMANDS:
            words, target = COMMANDS[name]
            with TemporaryDirectory() as folder:
                return at_most(
                    f"isles {words}", seconds(lambda: isles(words.split(), folder, target)), target
                )
        summary = solve(name, limit=2 * TARGETS[name] + 10)
    except subprocess.SubprocessError as error:
        print(f"MISS {name}: {error}", flush=True)
        return False
    if summary["status"] != "optimal":
        print(f"MISS {name}: stopped ({summary['stopped']}) at a gap of {summary['gap']}", flush=True)
        return False
    return at_most(name, summary["seconds"]["total"], TARGETS[name])


def main(patterns: list[str]) -> bool:
    names = [*COMMANDS, *TARGETS]
    for pattern in patterns:
        if not any(fnmatch(name, pattern) for name in names):
            sys.exit(f"nothing matches {pattern!r}; there are {', '.join(names)}")
    chosen = [name for name in names if any(fnmatch(name, pattern) for pattern in patterns or ["*"])]
    return sum(not meets_target(name) for name in chosen) == 0


if __name__ == "__main__":
    sys.exit(not main(sys.argv[1:]))
