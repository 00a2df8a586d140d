"""Two small valid results, with every cost worked out on paper, and ways to spoil them. No solver runs."""

from copy import deepcopy
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache

import numpy as np
from tabled import assemble

from isles_milp.results.outcome import AssetOutcome, Outcome
from isles_milp.system import Case
from isles_milp.verify.review import review


def asset(name, kind, costs=None, mode=None, **series):
    arrays = {key: np.array(values, dtype=float) for key, values in series.items()}
    costs = {part: np.array(values, dtype=float) for part, values in (costs or {}).items()}
    return AssetOutcome(name, kind, costs=costs, mode=mode and np.array(mode, dtype=object), **arrays)


@cache
def day():
    """Six half hours with every kind of asset. It costs 432.5."""
    case = Case(
        name="day",
        currency="EUR",
        profiles={
            "columns": {"load": [4, 11, 14.4, 8.8, 4.5, 8]},
            "time": [datetime(2030, 1, 1) + t * timedelta(minutes=30) for t in range(6)],
        },
        load="load",
        lost_load_cost=100,
        dump_cost=8,
        thermal=[
            {"name": "A", "p_min": 2, "p_max": 10, "no_load_cost": 4, "linear_cost": 10, "quadratic_cost": 1}
            | {"initial_hours": 1, "initial_power": 5, "ramp_up": 6, "ramp_down": 6, "reserve_up_cost": 2}
            | {"inertia": 5, "emissions": {"co2": [[2, 20], [10, 100]]}},
            {"name": "B", "p_min": 1, "p_max": 5, "cost_curve": [[1, 20], [3, 40], [3, 60], [5, 100]]}
            | {"startup_cost": [[0, 7], [2, 11]], "shutdown_cost": 3, "min_up": 1, "min_down": 1}
            | {"initial_hours": -1.5, "startup_limit": 3, "shutdown_limit": 4},
        ],
        renewables=[{"name": "wind", "available": 2, "minimum": 0.5}],
        batteries=[
            {"name": "store", "power": 2, "energy": 4, "charge_efficiency": 0.8, "discharge_efficiency": 0.5}
            | {"usage_cost": 5, "inertia": 100}
        ],
        pumped_hydro=[
            {"name": "dam", "turbine_min": 0.5, "turbine_max": 3, "pump_min": 1, "pump_max": 2}
            | {"upper_max": 10, "upper_initial": 5, "lower_max": 10, "lower_initial": 4}
            | {"turbine_efficiency": 0.8, "pump_efficiency": 0.5, "pump_cost": 1}
            | {"pump_startup_cost": 2, "pump_shutdown_cost": 1, "turbine_startup_cost": 4}
        ],
        reserve={"up": {"fixed": 1.5}, "down": {"fixed": 1.5}},
        frequency={"nominal": 50, "max_rocof": 1},
    )
    costs_a = {"running": [39.5, 50, 61.5, 50, 30, 30], "reserve": [1] * 6}
    costs_b = {
        "running": [0, 20, 40, 0, 0, 15],
        "startup": [0, 11, 0, 0, 0, 7],
        "shutdown": [0, 0, 0, 3, 0, 0],
    }
    costs_dam = {"startup": [2, 0, 0, 4, 0, 0], "shutdown": [0, 1, 0, 0, 0, 0], "pumping": [1, 0, 0, 0, 0, 0]}
    ones, none = (
        {"reserve_up": [1] * 6, "reserve_down": [1] * 6},
        {"reserve_up": [0] * 6, "reserve_down": [0] * 6},
    )
    assets = [
        asset("A", "thermal", costs_a, on=[1] * 6, power=[5, 6, 7, 6, 4, 4], **ones),
        asset("B", "thermal", costs_b, on=[0, 1, 1, 0, 0, 1], power=[0, 3, 4, 0, 0, 2], **none),
        asset("wind", "renewable", power=[2, 2, 2, 2, 1, 2]),
        asset(
            "store",
            "battery",
            {"battery_usage": [2.5, 0, 1, 0, 0, 0]},
            power=[-1, 0, 0.4, 0, 0, 0],
            energy=[2.4, 2.4, 2, 2, 2, 2],
            reserve_up=[0.5] * 6,
            reserve_down=[0.5] * 6,
        ),
        asset(
            "dam",
            "pumped_hydro",
            costs_dam,
            mode=["pump", "off", "off", "turbine", "off", "off"],
            on=[1, 0, 0, 1, 0, 0],
            power=[-2, 0, 0, 0.8, 0, 0],
            energy=[5.5, 5.5, 5.5, 5, 5, 5],
            reserve_up=[0, 1, 1, 1, 1, 1],
            reserve_down=[0, 1, 1, 0, 1, 1],
        ),
        asset("still", "desalination", {"still": [1] * 6}, power=[0] * 6),
    ]
    outcome = Outcome(assets, np.array([[0, 0, 1, 0, 0, 0.0]]), np.array([[0, 0, 0, 0, 0.5, 0]]))
    return review(assemble(case, outcome, solver="paper", status="optimal", bound=432.5, requested_gap=1e-4))


@cache
def tree():
    """Three hours. `high` and `mid` part in the last, and `low` leaves them in the second.

    The scenarios cost 189, 155 and 144, which is 158 on average. The costlier half costs 172.
    """
    case = Case(
        name="tree",
        scenarios={
            "names": ["high", "low", "mid"],
            "probabilities": [0.25, 0.5, 0.25],
            "columns": {"load": [[5, 6, 9], [5, 3, 4], [5, 6, 4]], "unused": [[1] * 3, [2] * 3, [3] * 3]},
        },
        load="load",
        lost_load_cost=100,
        risk={"weight": 0.5, "level": 0.5},
        thermal=[{"name": "G", "p_max": 10, "linear_cost": 10, "activation_down_cost": -5}],
        batteries=[{"name": "store", "power": 1, "energy": 4, "soc_final": 0, "provides_reserve": False}],
        pumped_hydro=[
            {"name": "dam", "turbine_max": 3, "pump_max": 2, "upper_max": 10, "upper_initial": 5}
            | {"lower_max": 10, "lower_initial": 4, "upper_final": 4, "provides_reserve": False}
            | {"activation_up_cost": 9, "activation_down_cost": 4}
        ],
    )
    assets = [
        asset(
            "G",
            "thermal",
            {"running": [50] * 3, "activation": [[0, 10, 20], [0, -5, -5], [0, 10, -5]]},
            on=[1] * 3,
            power=[5] * 3,
            reserve_up=[2] * 3,
            reserve_down=[2] * 3,
            activation_up=[[0, 1, 2], [0, 0, 0], [0, 1, 0]],
            activation_down=[[0, 0, 0], [0, 1, 1], [0, 0, 1]],
        ),
        asset("store", "battery", power=[[0, 0, 1], [0] * 3, [0] * 3], energy=[[2, 2, 1], [2] * 3, [2] * 3]),
        asset(
            "dam",
            "pumped_hydro",
            {"activation": [[0, 0, 9], [0, 4, 0], [0, 0, 0]]},
            mode=["off"] * 3,
            on=[0] * 3,
            power=[0] * 3,
            energy=[5] * 3,
            activation_up=[[0, 0, 1], [0] * 3, [0] * 3],
            activation_down=[[0] * 3, [0, 1, 0], [0] * 3],
            activated_energy=[[5, 5, 4], [5, 6, 6], [5] * 3],
        ),
    ]
    return review(assemble(case, Outcome(assets), solver="paper"))


def with_cells(result, table, where, **cells):
    """A copy with some cells changed, in the rows whose keys are as in `where`."""
    frame = getattr(result, table).copy()
    rows = (frame[list(where)] == list(where.values())).all(axis=1)
    assert rows.any()
    for column, value in cells.items():
        if isinstance(value, str):
            frame[column] = frame[column].astype(object)
        frame.loc[rows, column] = value
    return replace(result, **{table: frame})


def with_keys(result, name=None, **keys):
    """The same tables under a case with other keys, or with other keys for the asset of that name."""
    case = result.case
    if name is not None:
        keys = {
            section: [
                entry.replace(**keys) if entry.name == name else entry for entry in getattr(case, section)
            ]
            for section in ("thermal", "renewables", "batteries", "pumped_hydro")
        }
    return replace(result, case=case.replace(**keys))


def with_summary(result, **keys):
    return replace(result, summary=deepcopy(result.summary) | keys)


def breaches(result):
    summary = review(result).summary
    assert summary["verified"] == (not summary["breaches"])
    return summary["breaches"]


def assert_caught(result, beginning):
    found = breaches(result)
    assert any(breach.startswith(beginning) for breach in found), found


def fleet(units, periods, scenarios=None):
    """Free units that share the load equally, for tests and benchmarks of size."""
    load = np.full(periods, float(units))
    table, used = None, {}
    if scenarios:
        swings = np.random.default_rng(0).uniform(-0.5, 0.5, (scenarios, periods))
        columns = {"load": (load + units * swings).tolist()}
        table = {
            "names": list(range(scenarios)),
            "probabilities": [1 / scenarios] * scenarios,
            "columns": columns,
        }
        used = {"activation_up": np.maximum(swings, 0), "activation_down": np.maximum(-swings, 0)}
    case = Case(
        scenarios=table,
        load="load" if scenarios else load,
        thermal=[{"name": f"G{k}", "p_max": 2, "min_up": 3, "ramp_up": 1} for k in range(units)],
    )
    series = dict.fromkeys(("on", "power", "reserve_up", "reserve_down"), np.ones(periods)) | used
    return assemble(
        case, Outcome([asset(unit.name, "thermal", **series) for unit in case.units]), solver="paper"
    )
