"""Race Egret, PyPSA and this package to a proven optimum on HiGHS. See docs/bench.md."""

import json
import sys
from argparse import ArgumentParser, Namespace
from dataclasses import dataclass
from fnmatch import fnmatch
from itertools import product
from pathlib import Path
from shutil import which
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from race_statement import obstacles, statement

from isles_milp import read_case
from isles_milp.studies.bench.process import run_limited
from isles_milp.studies.bench.verdicts import TOLERANCE

HERE = Path(__file__).parent
GAP = 1e-4
TOOLS = {"egret": "Egret", "pypsa": "PyPSA", "isles": "isles"}
# How many times faster than the faster peer.
TARGETS = {
    "race-day": 10,
    "race-3days": 10,
    "race-week": 10,
    "race-100-units": 20,
    "race-15min": 3,
    "diesel-day": 30,
    "oahu-day": 5,
    "rts-2020-07-06": 1.5,
    "rts-2020-08-12": 1.5,
}
# A peer's time limit binds only its solver, so this is left for its imports and its building.
GRACE_SECONDS = 120


@dataclass(frozen=True)
class Lap:
    seconds: float = 0.0
    finished: bool = False
    objective: float | None = None
    bound: float | None = None
    failure: str | None = None


def run_lap(tool: str, job: dict[str, Any], peer_python: str) -> Lap:
    python = sys.executable if tool == "isles" else peer_python
    with TemporaryDirectory() as name:
        job_file = Path(name, "job.json")
        job_file.write_text(json.dumps(job))
        command = [python, str(HERE / "racers" / f"run_{tool}.py"), str(job_file)]
        ending = run_limited(command, job["time_limit"] + GRACE_SECONDS, job_file.parent)
        if ending.exit_status is None:
            return Lap(job["time_limit"])
        if ending.exit_status:
            return Lap(failure=f"exit status {ending.exit_status}: {ending.last_words}")
        return Lap(**json.loads(job_file.with_name("answer.json").read_text()))


def race(path: Path, options: Namespace) -> tuple[dict[str, list[Lap]], list[str]]:
    """The laps of each tool that can state the case, and a note on each that cannot."""
    case = read_case(path)
    unstated, is_network = obstacles(case), path in options.network
    readers = {"isles": True, "egret": path.suffix == ".json", "pypsa": is_network}
    able = [tool for tool in options.tool if readers[tool] or not unstated]
    notes = [
        f"{path.stem}: not given to {TOOLS[tool]}, for {', '.join(unstated)}"
        for tool in options.tool
        if tool not in able
    ]
    job: dict[str, Any] = {"path": str(path.resolve()), "statement": None if unstated else statement(case)}
    job |= {"is_network": is_network, "gap": GAP, "time_limit": options.time_limit}
    laps: dict[str, list[Lap]] = {tool: [] for tool in able}
    # In turns, so that a slow spell of the machine falls on all alike.
    for seed, tool in product(range(options.repeats), able):
        laps[tool].append(run_lap(tool, job | {"seed": seed}, options.peer_python))
    return laps, notes


def faults_of(laps: dict[str, list[Lap]]) -> list[str]:
    every = [(TOOLS[tool], lap) for tool, own in laps.items() for lap in own]
    faults = [f"{tool} failed with {lap.failure}" for tool, lap in every if lap.failure]
    for (prover, proof), (finder, found) in product(every, every):
        if proof.bound is None or found.objective is None:
            continue
        if proof.bound - found.objective > TOLERANCE * max(abs(found.objective), 1):
            faults.append(
                f"{prover}'s bound {proof.bound:,.4f} is above {finder}'s cost {found.objective:,.4f}"
            )
    return list(dict.fromkeys(faults))


def typical(laps: list[Lap]) -> tuple[float, bool] | None:
    """The median seconds, and whether the true median is above that, for laps that were cut short."""
    if any(lap.failure for lap in laps):
        return None
    seconds = median(lap.seconds for lap in laps)
    return seconds, seconds < median(lap.seconds if lap.finished else float("inf") for lap in laps)


def table_row(name: str, laps: dict[str, list[Lap]], tools: list[str]) -> tuple[list[str], bool]:
    """Its cells, and whether the case is free of a miss."""
    times = {tool: typical(own) for tool, own in laps.items()}
    cells = [_shown(times[tool]) if tool in times else "" for tool in tools]
    ours, target = times.get("isles"), TARGETS.get(name)
    peer = min((time for tool, time in times.items() if time and tool != "isles"), default=None)
    ratio, met = "", not (ours and ours[1])
    if ours and peer and met:
        ratio = _shown((peer[0] / ours[0], peer[1]))
        met = peer[0] / ours[0] >= (target or 0)
    verdict = f"{target or ''} {'' if met else '**missed**'}".strip()
    costs = [lap.objective for own in laps.values() for lap in own if lap.objective is not None]
    return [name, *cells, ratio, verdict, f"{min(costs):,.2f}" if costs else ""], met


def _shown(figure: tuple[float, bool] | None) -> str:
    if figure is None:
        return "failed"
    value, is_more = figure
    return ("over " if is_more else "") + (f"{value:.3g}" if value < 100 else f"{value:,.0f}")


def parse_options() -> tuple[Namespace, list[Path]]:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--peer-python", default=sys.executable, help="a Python with peer-requirements.txt")
    parser.add_argument(
        "--pglib", type=Path, metavar="DIR", help="add the pglib-uc JSON files in this folder"
    )
    parser.add_argument("--oahu", type=Path, metavar="DIR", help="add the case files in this folder")
    parser.add_argument(
        "--network",
        nargs="+",
        type=Path,
        default=[],
        metavar="FILE",
        help="race from these PyPSA networks instead",
    )
    parser.add_argument("--case", nargs="+", action="extend", metavar="PATTERN", help="default: all")
    parser.add_argument("--tool", nargs="+", action="extend", choices=TOOLS, help="default: all")
    parser.add_argument("--repeats", type=int, default=1, help="each with another seed; default: 1")
    parser.add_argument("--time-limit", type=float, default=300.0, metavar="SECONDS", help="default: 300")
    options = parser.parse_args()
    options.tool = [tool for tool in TOOLS if tool in (options.tool or TOOLS)]
    if options.repeats < 1 or not options.time_limit > 0:
        parser.error("--repeats and --time-limit should be positive")
    if not which(options.peer_python):
        parser.error(f"there is no program {options.peer_python}")
    library = sorted(options.pglib.rglob("*.json")) if options.pglib else []
    if options.pglib and not library:
        parser.error(f"there is no JSON file in {options.pglib}")
    island = sorted(options.oahu.glob("*.yaml")) if options.oahu else []
    if options.oahu and not island:
        parser.error(f"there is no case file in {options.oahu}")
    for path in options.network:
        if not (path.suffix == ".nc" and path.is_file()) and not (path / "buses.csv").is_file():
            parser.error(f"{path} is neither a .nc file nor a folder of PyPSA's tables")
    paths = [*(options.network or sorted((HERE / "cases").glob("*.yaml"))), *island, *library]
    paths.sort(key=lambda path: [*TARGETS, path.stem].index(path.stem))
    for pattern in options.case or ():
        if not any(fnmatch(path.stem, pattern) for path in paths):
            parser.error(f"no case matches {pattern!r}; there are {', '.join(path.stem for path in paths)}")
    return options, [
        path for path in paths if any(fnmatch(path.stem, like) for like in options.case or ["*"])
    ]


def main() -> bool:
    options, paths = parse_options()
    headers = ["Case", *(f"{TOOLS[tool]} (s)" for tool in options.tool), "Times faster", "Target", "Cost"]
    print(f"| {' | '.join(headers)} |\n|---|{'--:|' * (len(headers) - 1)}", flush=True)
    notes, faults, all_met = [], [], True
    for path in paths:
        laps, refusals = race(path, options)
        cells, met = table_row(path.stem, laps, options.tool)
        print(f"| {' | '.join(cells)} |", flush=True)
        notes += refusals
        faults += [f"{path.stem}: {fault}" for fault in faults_of(laps)]
        all_met &= met
    print(
        "", *(f"- {line}" for line in notes + (faults or ["No bound lies above any tool's cost."])), sep="\n"
    )
    return all_met and not faults


if __name__ == "__main__":
    sys.exit(not main())
