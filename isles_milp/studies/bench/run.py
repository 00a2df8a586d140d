"""Carry out a plan, one run at a time, and keep each row as soon as it is known."""

import csv
import json
import logging
import pickle
import platform
import sys
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory

from isles_milp.engine.external import installed_version
from isles_milp.planners.workers import plugins_of
from isles_milp.readers.spreadsheet_text import escape
from isles_milp.results.assemble import versions
from isles_milp.studies.bench import worker
from isles_milp.studies.bench.plan import BenchPlan, BenchRun, parts_of
from isles_milp.studies.bench.process import run_limited
from isles_milp.studies.bench.verdicts import BenchRow, contradiction, name_of
from isles_milp.system.case import Case

TABLE, PROFILE = "bench.csv", "profile.png"
COLUMNS = (
    *("case", "solver", "formulation", "seed", "status"),
    *("build_seconds", "solve_seconds", "process_seconds", "peak_memory_mb"),
    *("objective", "bound", "gap", "relaxation"),
    *("rounds", "nodes", "rows", "columns", "integers", "nonzeros"),
    *("requested_gap", "time_limit", "threads", "own_methods"),
    *("solver_version", "isles_milp", "pyomo", "highspy", "python", "platform", "disagrees_with", "note"),
)
# Beyond its time limit a run may take these seconds and this share, to start, to stop and to be verified.
GRACE_SECONDS, GRACE_SHARE = 20.0, 0.1

_log = logging.getLogger("isles_milp.progress")


def run_plan(plan: BenchPlan, table: Path) -> Iterator[BenchRow]:
    """Each row is in the CSV file before it is yielded."""
    solvers = {name: installed_version(name) for name in {run.solver for run in plan.runs}}
    machine = versions() | {"platform": f"{platform.system()} {platform.machine()}"}
    rows: list[BenchRow] = []
    with table.open("w", newline="", encoding="utf-8", buffering=1) as file:
        writer = csv.writer(file)
        writer.writerow(COLUMNS)
        for run in plan.runs:
            doing = f"{run.case} on {run}".replace("%", "%%")
            _log.info(f"%d of %d runs done; {doing}", len(rows), len(plan.runs))
            known = asdict(run) | machine | _isolated(plan.cases[run.case], run)
            row = {key: known.get(key) for key in COLUMNS} | {"solver_version": solvers[run.solver]}
            others = [other for other in rows if contradiction(row, other) or contradiction(other, row)]
            row["disagrees_with"] = "; ".join(map(name_of, others)) or None
            writer.writerow(escape(cell) if isinstance(cell, str) else cell for cell in row.values())
            rows.append(row)
            yield row


def _write_job(case: Case, run: BenchRun, folder: Path) -> None:
    settings = {
        "solver": run.solver,
        "group": run.formulation == "grouped",
        "quadratic": "miqp" if run.formulation == "miqp" else "tangents",
        "parts": parts_of(run.formulation) or None,
        "plain_search": not run.own_methods,
        "seed": run.seed,
        "gap": run.requested_gap,
        "time_limit": run.time_limit,
        "threads": run.threads,
    }
    (folder / worker.JOB).write_bytes(pickle.dumps((case, settings, plugins_of(case))))


def _isolated(case: Case, run: BenchRun) -> dict[str, object]:
    allowed = run.time_limit * (1 + GRACE_SHARE) + GRACE_SECONDS
    with TemporaryDirectory(prefix="isles-bench-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        _write_job(case, run, folder)
        # -P keeps the files of the current folder from hiding modules.
        ending = run_limited([sys.executable, "-P", "-m", worker.__name__, name, *sys.path], allowed, folder)
        if ending.exit_status is None:
            figures = {"status": "killed", "note": f"still running after {allowed:g} s"}
        elif ending.exit_status or not (folder / worker.FIGURES).exists():
            cause = f"{'signal' if ending.exit_status < 0 else 'status'} {abs(ending.exit_status)}"
            figures = {"status": "error", "note": f"ended with {cause}. {ending.last_words}".strip()}
        else:
            figures = json.loads((folder / worker.FIGURES).read_text())
    return figures | {
        "process_seconds": round(ending.seconds, 2),
        "peak_memory_mb": round(ending.peak_memory_mb, 1),
    }
