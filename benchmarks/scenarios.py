"""Reading, building and verifying should grow in step with the number of scenarios.

The case is São Miguel with 3 MW of hydro and sampled scenarios. The schedule to verify is a plan made for
five of them and run on all, since only its size matters here.
"""

import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from targets import at_most, seconds

import isles_milp as im

FEW, MANY = 100, 1000


def prepare(count: int, folder: Path) -> None:
    from isles_milp.studies.evaluation import build_with_plan

    azores = im.cases.azores().replace(dump_cost=100)
    forecast = {name: azores.by_scenario(name).mean(axis=0) for name in ("load", "wind")}
    errors = {
        "load": im.scenarios.ErrorModel(relative_std=0.03),
        "wind": im.scenarios.ErrorModel(std=1.5, capacity=9),
    }
    table = im.scenarios.sample(forecast, errors, count)
    plan = im.solve(azores.replace(scenarios=im.scenarios.reduce(table, 5)), gap=0.05).schedule
    model = build_with_plan(azores.replace(scenarios=table), plan, leeway=0, all_free_reserve=False)
    im.solve(model, gap=0.5, time_limit=600).save(folder, report=False)


def measure(folder: Path) -> tuple[dict[str, float], float]:
    """Seconds for each step, and the process's peak memory in GB."""
    from isles_milp.verify.review import review

    result = im.read_result(folder)
    if not review(result).verified:
        sys.exit(f"the schedule in {folder} does not verify")
    steps = {
        "read": seconds(lambda: im.read_case(folder / "case.yaml")),
        # A fresh copy each time, since a case keeps its tree once it has found it.
        "build": seconds(lambda: im.build(result.case.replace())),
        "verify": seconds(lambda: review(result)),
    }
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return steps, peak / (1e9 if sys.platform == "darwin" else 1e6)


def main() -> bool:
    # A process for each step, so that the solver's memory is not counted.
    with TemporaryDirectory() as scratch, ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        found = {}
        for count in (FEW, MANY):
            folder = Path(scratch, str(count))
            pool.submit(prepare, count, folder).result()
            found[count] = pool.submit(measure, folder).result()
    (few, _), (many, memory) = found[FEW], found[MANY]
    for step in few:
        print(f"     {step}: {few[step]:.3f} s with {FEW} scenarios, {many[step]:.3f} s with {MANY:,}")
    ratio = sum(many.values()) / sum(few.values())
    return all(
        [
            at_most(f"read, build and verify, {MANY:,} scenarios against {FEW}", ratio, 12, "times"),
            at_most(f"peak memory with {MANY:,} scenarios", memory, 2, "GB"),
        ]
    )


if __name__ == "__main__":
    sys.exit(not main())
