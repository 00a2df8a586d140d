"""The time to verify, save and read a result, and how it grows with its size."""

import sys
import tempfile
from pathlib import Path

from targets import at_most, seconds

import isles_milp as im
from isles_milp.verify.review import review

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from worked_results import fleet


def verifying(result: im.Result, repeats: int = 3) -> float:
    assert review(result).verified
    return seconds(lambda: review(result), repeats)


def main() -> bool:
    kinmen = im.solve(im.cases.kinmen("winter"))
    year = fleet(100, 8760)
    hundred, thousand = (verifying(fleet(10, 24, scenarios)) for scenarios in (100, 1000))
    with tempfile.TemporaryDirectory() as folder:
        met = [
            at_most("verify Kinmen", verifying(kinmen, 21), 0.01),
            at_most("verify a year of 100 units", verifying(year), 1),
            at_most("verify 1,000 scenarios of 10 units", thousand, 0.5),
            at_most("verify 1,000 scenarios against 100", thousand / hundred, 12, "times"),
            at_most("save a year of 100 units", seconds(lambda: year.save(folder, report=False), 1), 3),
            at_most("read a year of 100 units", seconds(lambda: im.read_result(folder), 1), 3),
        ]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
