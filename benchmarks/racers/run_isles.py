"""This package's run in the race."""

from importlib import import_module
from time import perf_counter

from job import Answer, Job, answer

from isles_milp import NoSchedule, read_case, solve


def race(job: Job) -> Answer:
    if job["is_network"]:  # imports are left out of every tool's time
        for module in ("dask.array", "netCDF4", "pypsa"):
            import_module(module)
    began = perf_counter()
    case = read_case(job["path"])
    try:
        result = solve(case, gap=job["gap"], time_limit=job["time_limit"], seed=job["seed"])
    except NoSchedule:
        return {"objective": None, "bound": None, "finished": False, "seconds": perf_counter() - began}
    seconds = perf_counter() - began
    return {
        "objective": result.objective,
        "bound": result.bound,
        "finished": result.status == "optimal",
        "seconds": seconds,
    }


if __name__ == "__main__":
    answer(race)
