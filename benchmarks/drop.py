"""What a binding limit on the frequency's drop adds to Kinmen's winter day. Under a minute."""

import sys

from targets import at_most, seconds

import isles_milp as im

ROCOF = {"nominal": 60, "max_rocof": 2}
DROP = {"max_drop": 1, "response_seconds": 5}


def with_inertia(**limits: float) -> im.Case:
    case = im.cases.load("kinmen-winter")
    return case.replace(thermal=[unit.replace(inertia=4) for unit in case.thermal], frequency=ROCOF | limits)


def main() -> bool:
    alone, both = (
        seconds(lambda keys=keys: im.solve(with_inertia(**keys), time_limit=120)) for keys in ({}, DROP)
    )
    result = im.solve(with_inertia(**DROP), time_limit=120)
    binding = int((result.system["drop"] > DROP["max_drop"] - 1e-4).sum())
    what = f"max_drop ({result.status}, binding in {binding} periods), {both:.1f} s over {alone:.1f} s"
    return at_most(what, both / alone, 10, "times") and binding > 0 and result.status == "optimal"


if __name__ == "__main__":
    sys.exit(not main())
