"""Egret's run in the race, with its tight formulation and no slack."""

from time import perf_counter
from typing import Any

import highspy  # noqa: F401 (loaded before the clock starts)
from egret.data.model_data import ModelData
from egret.model_library.unit_commitment.uc_utils import SlackType
from egret.models.unit_commitment import create_tight_unit_commitment_model
from egret.parsers import pglib_uc_parser
from job import Answer, Job, answer
from pyomo.contrib.solver.common.results import TerminationCondition
from pyomo.contrib.solver.solvers.highs import Highs

BUS = "island"


def race(job: Job) -> Answer:
    began = perf_counter()
    data = (
        _model_data(job["statement"]) if job["statement"] else pglib_uc_parser.create_ModelData(job["path"])
    )
    model = create_tight_unit_commitment_model(
        data, network_constraints="copperplate_power_flow", slack_type=SlackType.NONE
    )
    for hour in model.TransmissionBlock.values():  # as built, supply may exceed the load and pass for reserve
        hour.eq_p_balance.set_value(hour.eq_p_balance.body == 0)
    # Egret's own solve drops the gap and the time limit on HiGHS.
    results = Highs().solve(
        model,
        rel_gap=job["gap"],
        time_limit=job["time_limit"],
        solver_options={"random_seed": job["seed"]},
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
    )
    ending = results.termination_condition
    finished = ending == TerminationCondition.convergenceCriteriaSatisfied
    if not finished and ending != TerminationCondition.maxTimeLimit:
        raise RuntimeError(ending.name)
    return {
        "objective": results.incumbent_objective,
        "bound": results.objective_bound,
        "finished": finished,
        "seconds": perf_counter() - began,
    }


def _model_data(case: dict[str, Any]) -> ModelData:
    data, dt = ModelData.empty_model_data_dict(), case["dt"]
    data["system"] |= {
        "time_keys": list(range(1, len(case["load"]) + 1)),
        "time_period_length_minutes": round(60 * dt),
        "baseMVA": 1.0,
        "reference_bus": BUS,
        "reference_bus_angle": 0.0,
        "reserve_requirement": _series(case["reserve"]),
    }
    generators = {name: _thermal(unit, dt) for name, unit in case["units"].items()}
    for name, plant in case["renewables"].items():
        limits = {"p_min": _series(plant["least"]), "p_max": _series(plant["most"])}
        generators[name] = {"generator_type": "renewable", "fuel": "W", **limits}
    on_the_bus = {
        "generator": generators,
        "storage": {name: _storage(battery, dt) for name, battery in case["batteries"].items()},
        "load": {"load": {"p_load": _series(case["load"])}},
    }
    data["elements"] |= {"bus": {BUS: {}}, "branch": {}, "zone": {}}
    for kind, elements in on_the_bus.items():
        data["elements"][kind] = {
            name: keys | {"bus": BUS, "in_service": True} for name, keys in elements.items()
        }
    return ModelData(data)


def _thermal(unit: dict[str, float], dt: float) -> dict[str, Any]:
    low, high = unit["p_min"], unit["p_max"]
    points = [(power, unit["no_load_cost"] + unit["linear_cost"] * power) for power in sorted({low, high})]
    # Egret multiplies the part of a start or stop limit above p_min by the step.
    no_limit = low + (high - low) / dt
    return {
        "generator_type": "thermal",
        "fuel": "G",
        "p_min": low,
        "p_max": high,
        "p_cost": {"data_type": "cost_curve", "cost_curve_type": "piecewise", "values": points},
        "startup_cost": [(unit["min_down"] * dt, unit["startup_cost"])],
        "min_up_time": unit["min_up"] * dt,
        "min_down_time": unit["min_down"] * dt,
        "initial_status": unit["initial_periods"] * dt,
        "initial_p_output": low if unit["initial_periods"] > 0 else 0.0,
        **dict.fromkeys(("ramp_up_60min", "ramp_down_60min"), high / dt),
        **dict.fromkeys(("startup_capacity", "shutdown_capacity"), no_limit),
    }


def _storage(battery: dict[str, float], dt: float) -> dict[str, Any]:
    power, energy = battery["power"], battery["energy"]
    ramps = [f"ramp_{way}_60min" for way in ("up_input", "up_output", "down_input", "down_output")]
    return {
        "energy_capacity": energy,
        "minimum_state_of_charge": battery["floor"] / energy,
        "initial_state_of_charge": battery["initial"] / energy,
        "end_state_of_charge": battery["final"] / energy,
        "charge_efficiency": battery["charge_efficiency"],
        # Version 0.6.2 reads only the misspelt key, and would otherwise discharge without loss.
        **dict.fromkeys(("discharge_efficiency", "discharge_efficienty"), battery["discharge_efficiency"]),
        **dict.fromkeys(("min_charge_rate", "min_discharge_rate"), 0.0),
        **dict.fromkeys(("max_charge_rate", "max_discharge_rate"), power),
        **dict.fromkeys(ramps, 2 * power / dt),
    }


def _series(values: list[float]) -> dict[str, Any]:
    return {"data_type": "time_series", "values": values}


if __name__ == "__main__":
    answer(race)
