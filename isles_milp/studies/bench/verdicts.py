"""What a benchmark's rows say together: who contradicts whom, and each setup's typical figures."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import permutations
from statistics import median
from typing import Any

BenchRow = dict[str, Any]

# A bound may lie this share above a cost through the solvers' tolerances alone.
TOLERANCE = 1e-6
_VERIFIED = ("optimal", "feasible")


def name_of(row: BenchRow) -> str:
    return f"{row['solver']} {row['formulation']} (seed {row['seed']})"


def seconds_of(row: BenchRow) -> float:
    return row["build_seconds"] + row["solve_seconds"]


def contradiction(claim: BenchRow, witness: BenchRow) -> str | None:
    """How one run's claim is refuted by the verified schedule of another."""
    if claim["case"] != witness["case"] or witness["status"] not in _VERIFIED:
        return None
    cost = witness["objective"]
    if claim["status"] == "infeasible":
        claimed = "calls it infeasible"
    elif claim["bound"] is not None and claim["bound"] - cost > TOLERANCE * max(abs(cost), 1):
        claimed = f"has the bound {claim['bound']:,.10g}"
    else:
        return None
    refuted = f"{name_of(witness)} has a schedule at {cost:,.10g}"
    return f"{claim['case']}: {name_of(claim)} {claimed}, but {refuted}"


def disagreements(rows: Sequence[BenchRow]) -> list[str]:
    """One line for each refuted run, which names the cheapest schedule against it."""
    lines: dict[int, str] = {}
    for claim, witness in permutations(sorted(rows, key=lambda row: row["objective"] or 0), 2):
        if line := contradiction(claim, witness):
            lines.setdefault(id(claim), line)
    return list(lines.values())


def overview(rows: Sequence[BenchRow]) -> list[BenchRow]:
    """One line for all the seeds of a case, solver and formulation."""
    repeats = defaultdict(list)
    for row in rows:
        repeats[row["case"], row["solver"], row["formulation"]].append(row)
    lines = []
    for (case, solver, formulation), runs in repeats.items():
        solved = [run for run in runs if run["status"] in _VERIFIED]
        counts = Counter(run["status"] for run in runs)
        status = ", ".join(f"{count} {name}" if len(runs) > 1 else name for name, count in counts.items())
        is_refuted = any(contradiction(run, other) for run in runs for other in rows)
        gap, nodes = max(_known(solved, "gap"), default=None), _median(_known(solved, "nodes"))
        lines.append(
            {
                "case": case,
                "solver": solver,
                "formulation": formulation,
                "status": f"{status}: DISAGREES" if is_refuted else status,
                "seconds": _median(map(seconds_of, solved)),
                "MB": round(max(_known(runs, "peak_memory_mb"))),
                "objective": min(_known(solved, "objective"), default=None),
                "gap %": None if gap is None else 100 * gap,
                "nodes": None if nodes is None else round(nodes),
            }
        )
    return lines


def _known(rows: Iterable[BenchRow], key: str) -> list[float]:
    return [row[key] for row in rows if row[key] is not None]


def _median(values: Iterable[float]) -> float | None:
    values = list(values)
    return median(values) if values else None
