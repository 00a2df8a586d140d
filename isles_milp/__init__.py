"""Schedule an island's generators and storage, and check the schedule."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

# Names load on first use, so that `isles --help` does not wait for Pyomo and pandas.
_HOMES = {
    "api": ["solve"],
    "blocks.device": ["Device"],
    "errors": [
        "CaseError",
        "CheckFailed",
        "Infeasible",
        "IslesError",
        "IslesWarning",
        "NoSchedule",
        "UsageError",
    ],
    "model": ["build", "complete"],
    "physics.levelised_cost": ["levelised_cost"],
    "physics.pv": ["pv_from_irradiance"],
    "readers.case_file": ["read_case"],
    "results.folder": ["read_result"],
    "results.result": ["Result"],
    "studies.evaluation": ["evaluate_plan"],
    "studies.sweeps.run": ["sweep"],
    "studies.worth": ["stochastic_worth"],
    "system": ["Battery", "Case", "PumpedHydro", "Renewable", "Thermal"],
}
_SUBMODULES = ["cases", "plot", "scenarios"]

if TYPE_CHECKING:
    from isles_milp import cases as cases
    from isles_milp import plot as plot
    from isles_milp import scenarios as scenarios
    from isles_milp.api import solve as solve
    from isles_milp.blocks.device import Device as Device
    from isles_milp.errors import CaseError as CaseError
    from isles_milp.errors import CheckFailed as CheckFailed
    from isles_milp.errors import Infeasible as Infeasible
    from isles_milp.errors import IslesError as IslesError
    from isles_milp.errors import IslesWarning as IslesWarning
    from isles_milp.errors import NoSchedule as NoSchedule
    from isles_milp.errors import UsageError as UsageError
    from isles_milp.model import build as build
    from isles_milp.model import complete as complete
    from isles_milp.physics.levelised_cost import levelised_cost as levelised_cost
    from isles_milp.physics.pv import pv_from_irradiance as pv_from_irradiance
    from isles_milp.readers.case_file import read_case as read_case
    from isles_milp.results.folder import read_result as read_result
    from isles_milp.results.result import Result as Result
    from isles_milp.studies.evaluation import evaluate_plan as evaluate_plan
    from isles_milp.studies.sweeps.run import sweep as sweep
    from isles_milp.studies.worth import stochastic_worth as stochastic_worth
    from isles_milp.system import Battery as Battery
    from isles_milp.system import Case as Case
    from isles_milp.system import PumpedHydro as PumpedHydro
    from isles_milp.system import Renewable as Renewable
    from isles_milp.system import Thermal as Thermal
else:
    __all__ = sorted([*_SUBMODULES, *(name for names in _HOMES.values() for name in names)])

    def __getattr__(name: str) -> Any:
        if name in _SUBMODULES:
            return import_module(f"{__name__}.{name}")
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{home}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
