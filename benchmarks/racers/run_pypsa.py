"""PyPSA's run in the race. It has no reserve rule, so that is added to its model."""

from time import perf_counter
from typing import Any

import dask.array  # noqa: F401 (xarray would load it while the clock runs)
import highspy
import netCDF4  # noqa: F401 (likewise)
import pandas as pd
import pypsa
from job import Answer, Job, answer


def race(job: Job) -> Answer:
    began = perf_counter()
    if job["is_network"]:
        pypsa.options.general.allow_network_requests = False
        model = pypsa.Network(job["path"]).optimize.create_model(include_objective_constant=False)
    else:
        model = _model(job["statement"])
    return _solve(model, job) | {"seconds": perf_counter() - began}


def _model(case: dict[str, Any]) -> Any:
    network = network_of(case)
    model = network.optimize.create_model()
    ratings = pd.Series({name: unit["p_max"] for name, unit in case["units"].items()}).rename_axis("name")
    output = model["Generator-p"].sel(name=ratings.index.tolist())
    spare = (model["Generator-status"] * ratings.to_xarray() - output).sum("name")
    model.add_constraints(spare >= pd.Series(case["reserve"], network.snapshots).to_xarray(), name="reserve")
    for name, battery in case["batteries"].items():
        last = model["StorageUnit-state_of_charge"].sel(name=name, snapshot=network.snapshots[-1])
        model.add_constraints(last >= battery["final"] - battery["floor"], name=f"final {name}")
    return model


def _solve(model: Any, job: Job) -> Answer:
    # The model's own solve spares PyPSA the time of copying the solution into the network.
    _, ending = model.solve(
        solver_name="highs",
        io_api="direct",
        mip_rel_gap=job["gap"],
        time_limit=job["time_limit"],
        random_seed=job["seed"],
        output_flag=False,
    )
    if ending not in ("optimal", "time_limit"):
        raise RuntimeError(ending)
    info = model.solver_model.getInfo()
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    return {
        "objective": info.objective_function_value if found else None,
        "bound": info.mip_dual_bound if len(model.binaries) else None,
        "finished": ending == "optimal",
    }


def network_of(case: dict[str, Any]) -> pypsa.Network:
    network = pypsa.Network()
    network.set_snapshots(range(len(case["load"])))
    network.snapshot_weightings = case["dt"] * network.snapshot_weightings.astype(float)
    network.add("Bus", "island")
    network.add("Load", "load", bus="island", p_set=case["load"])
    units = pd.DataFrame.from_dict(case["units"], orient="index")
    network.add(
        "Generator",
        units.index,
        bus="island",
        committable=True,
        p_nom=units["p_max"],
        p_min_pu=units["p_min"] / units["p_max"],
        stand_by_cost=units["no_load_cost"],
        marginal_cost=units["linear_cost"],
        start_up_cost=units["startup_cost"],
        min_up_time=units["min_up"],
        min_down_time=units["min_down"],
        up_time_before=units["initial_periods"].clip(lower=0),
        down_time_before=(-units["initial_periods"]).clip(lower=0),
    )
    for name, plant in case["renewables"].items():
        network.add("Generator", name, bus="island", p_nom=1, p_min_pu=plant["least"], p_max_pu=plant["most"])
    for name, battery in case["batteries"].items():
        # A storage unit has no least charge, so its charge is counted from the floor.
        network.add(
            "StorageUnit",
            name,
            bus="island",
            p_nom=battery["power"],
            max_hours=(battery["energy"] - battery["floor"]) / battery["power"],
            state_of_charge_initial=battery["initial"] - battery["floor"],
            efficiency_store=battery["charge_efficiency"],
            efficiency_dispatch=battery["discharge_efficiency"],
        )
    return network


if __name__ == "__main__":
    answer(race)
