"""What a worker does: one case in, one row out. It touches no file."""

import threading
import warnings
from collections.abc import Sequence
from typing import Any

from isles_milp import __version__
from isles_milp.api import solve
from isles_milp.errors import CheckFailed, Infeasible, IslesWarning, NoSchedule, UsageError
from isles_milp.result import Result
from isles_milp.system.case import Case
from isles_milp.system.kind import Kind
from isles_milp.system.registry import is_plugin, register

Row = dict[str, Any]

# Another try could end differently for any other status, so only these are kept.
SETTLED = ("optimal", "feasible", "infeasible")

# Pyomo and Python's warning filters are not made for threads, and a Dask worker may run several.
_ONE_AT_A_TIME = threading.Lock()


def plugins_of(case: Case) -> list[Kind]:
    return [kind for kind, _ in (*case.sections, *case.rules) if is_plugin(kind)]


def solve_point(case: Case, settings: dict[str, Any], version: str, plugins: Sequence[Kind] = ()) -> Row:
    """The `plugins` travel with the case, so a worker needs no option of its own for them."""
    if version != __version__:
        raise UsageError(f"a worker has isles-milp {__version__}, and the sweep has {version}")
    with _ONE_AT_A_TIME, warnings.catch_warnings(record=True) as caught:
        for kind in plugins:
            register(kind)
        Case.prepare()
        warnings.simplefilter("always", IslesWarning)
        try:
            result = solve(case, explain=False, **settings)
        except Infeasible as error:
            return {"status": "infeasible", "note": str(error)}
        except NoSchedule as error:
            return {"status": "no schedule", "note": str(error)}
        except CheckFailed as error:
            return {"status": "check failed", "note": str(error)}
    notes = [str(warning.message) for warning in caught if issubclass(warning.category, IslesWarning)]
    if stopped := result.summary.get("stopped"):
        notes.append(f"stopped early: {stopped}")
    return _figures(result) | {"note": "\n".join(notes)}


def _figures(result: Result) -> Row:
    summary = result.summary
    rows = result.schedule if result.scenarios is None else result.scenarios
    power = (rows["power"] * rows.get("probability", 1.0))[
        rows["asset"].isin([unit.name for unit in result.case.units])
    ]
    return {
        "status": result.status,
        "cost": result.objective,
        "gap": result.gap,
        "fuel_cost": result.costs.get("running", 0.0),
        "thermal_energy": float(power.sum()) * result.case.dt,
        **{key: summary[key] for key in ("curtailed_energy", "dumped_energy", "lost_energy", "starts")},
        **{f"emissions_{pollutant}": kg for pollutant, kg in summary.get("emissions", {}).items()},
    }
