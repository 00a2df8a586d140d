"""A thousand rules on a week: the time to read and build them has to grow in proportion.

python benchmarks/rules.py
"""

import sys
import time
from pathlib import Path

from targets import at_most

import isles_milp as im

FEW, MANY = 250, 1000


def seconds_with(week: im.Case, count: int) -> float:
    """CPU seconds. No two rules are alike, and one in four is summed."""
    names = [entry.name for entry in week.thermal]
    rules = [
        {
            "rule": f"power({names[k % 8]}, {names[k // 8 % 8]}) - 2 * on(large) <= load + {count + k}",
            "every_hours": None if k % 4 else 24,
        }
        for k in range(count)
    ]
    began = time.process_time()
    im.build(week.replace(rules=rules))
    return time.process_time() - began


def main() -> bool:
    week = im.read_case(Path(__file__).with_name("cases") / "diesel-rules-week.yaml")
    _, none, few, many = (seconds_with(week, count) for count in (0, 0, FEW, MANY))
    print(f"     {FEW} rules add {few - none:.2f} s, and {MANY:,} add {many - none:.2f} s")
    growth = (many - none) / MANY / ((few - none) / FEW)
    return at_most(f"the time a rule among {MANY:,}, over that among {FEW}", growth, 1.25, "times")


if __name__ == "__main__":
    sys.exit(not main())
