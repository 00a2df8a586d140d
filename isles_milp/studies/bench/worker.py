"""One run, as a program: it reads a job from the folder that it is given, and leaves its figures there."""

import json
import os
import pickle
import sys
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from isles_milp.api import solve
from isles_milp.engine.budget import Countdown
from isles_milp.engine.matrix import Matrix
from isles_milp.engine.parts import Parts
from isles_milp.engine.relaxation import solve_relaxation
from isles_milp.errors import CheckFailed, Infeasible, NoSchedule
from isles_milp.model.build import build_with, options_of
from isles_milp.result import Result
from isles_milp.studies.bench.process import kill_with_descendants
from isles_milp.system.case import Case
from isles_milp.system.kind import Kind
from isles_milp.system.registry import register

JOB, FIGURES = "job.pickle", "figures.json"
RELAXATION_SECONDS = 30.0  # of which it may take a third


def measure(case: Case, settings: dict[str, Any], plugins: Sequence[Kind] = ()) -> dict[str, Any]:
    for kind in plugins:
        register(kind)
    try:
        return _figures(solve(case, **settings)) | {"relaxation": _relaxation(case, settings)}
    except CheckFailed as error:
        return (_figures(error.result) if error.result else {}) | _failure("check failed", error)
    except Infeasible as error:
        return _failure("infeasible", error)
    except NoSchedule as error:
        return _failure("no schedule", error)
    except Exception as error:  # whatever a solver's library raises is a finding of the benchmark
        return _failure("error", f"{type(error).__name__}: {error}")


def _relaxation(case: Case, settings: dict[str, Any]) -> float | None:
    """The bound with no variable whole, which says how tight a formulation is. It is not timed."""
    model = build_with(case, options_of(settings["group"], settings.get("parts")))
    found = solve_relaxation(Parts(model, Matrix(model)), settings["gap"], Countdown(RELAXATION_SECONDS))
    return found.bound if found else None


def _figures(result: Result) -> dict[str, Any]:
    summary = result.summary
    return {
        **{key: summary[key] for key in ("status", "objective", "bound", "gap")},
        **{f"{step}_seconds": round(summary["seconds"][step], 6) for step in ("build", "solve")},
        **summary["search"],
        "note": summary.get("stopped"),
    }


def _failure(status: str, cause: object) -> dict[str, object]:
    return {"status": status, "note": " ".join(str(cause).split())}


def _end_with_parent() -> None:
    """A benchmark that is killed must leave no solver running."""
    lifeline = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # or a solver might wait on it for commands

    def follow() -> None:
        os.read(lifeline, 1)
        kill_with_descendants(os.getpid())

    threading.Thread(target=follow, daemon=True).start()


if __name__ == "__main__":
    _end_with_parent()
    home = Path(sys.argv[1])
    sys.path += sys.argv[2:]  # where the plug-ins are
    (home / FIGURES).write_text(json.dumps(measure(*pickle.loads((home / JOB).read_bytes()))))
