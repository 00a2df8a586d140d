"""What a worker does: one case in, one row out. It touches no file."""

import warnings
from typing import Any

from isles_milp.api import solve
from isles_milp.errors import CheckFailed, Infeasible, IslesWarning, NoSchedule
from isles_milp.result import Result
from isles_milp.studies.sweeps.units import ECONOMICS, EMISSIONS, FUEL_USED, SIZE
from isles_milp.system.case import Case

PointRow = dict[str, Any]

# Another try could end differently for any other status, so only these are kept.
SETTLED = ("optimal", "feasible", "infeasible")


def solve_point(case: Case, settings: dict[str, Any]) -> PointRow:
    with warnings.catch_warnings(record=True) as caught:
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
    row = _figures(result)
    if economics := result.summary.get("economics"):
        row |= {key: economics.get(key) for key in ECONOMICS} | {"unit_hours": result.summary["unit_hours"]}
        if why := economics.get("baseline", {}).get("note"):
            notes.append(f"the system with every size at its min {why}")
    return row | {"note": "\n".join(notes)}


def _figures(result: Result) -> PointRow:
    summary = result.summary
    burnt = summary.get("fuel_used", {})  # without fuels, a part called "fuel" is a plug-in's own
    rows = result.schedule if result.scenarios is None else result.scenarios
    of_units = rows["asset"].isin([unit.name for unit in result.case.units])
    power, sizes = (rows["power"] * rows.get("probability", 1.0))[of_units], summary.get("sizes", {})
    return {
        "status": result.status,
        "cost": result.objective,
        "gap": result.gap,
        "fuel_cost": result.costs.get("running", 0.0) + (result.costs.get("fuel", 0.0) if burnt else 0.0),
        "thermal_energy": float(power.sum()) * result.case.dt,
        **{key: summary[key] for key in ("curtailed_energy", "dumped_energy", "lost_energy", "starts")},
        **{f"{SIZE}{name}.{key}": size for name, own in sizes.items() for key, size in own.items()},
        **{FUEL_USED + fuel: amount for fuel, amount in burnt.items()},
        **{EMISSIONS + pollutant: kg for pollutant, kg in summary.get("emissions", {}).items()},
    }
