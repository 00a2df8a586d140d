"""The searches of Lujano-Rojas et al. (2019) beside the exact optimum, in the fitted and physical modes."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import pandas as pd

from isles_milp import cases
from isles_milp.api import solve
from isles_milp.result import Result
from isles_milp.studies.findings import Claim, Study, listed

NOTE = (
    "The methods minimise the score, in kW²·h, which steers discharge toward the peaks and is no cost. "
    "Emissions are in kg, on curves that are fitted to the paper's totals; CO2 stands for the fuel. The "
    "fitted mode reproduces the paper's tables, and creates energy. The physical mode does not, and its "
    "coefficients are unconfirmed."
)
NUMERALS = {1: "I", 2: "II", 3: "III"}
MODES = ("fitted", "physical")
METHODS = {"ga": "GA", "bpso": "BPSO", "dp": "exact"}

_Runs = dict[tuple[str, str], Result]  # by mode and method


def lujano_study(strengths: Sequence[float] = (0.2,), seed: int = 0) -> Study:
    """One table for each case and diurnal strength."""
    days = {
        (number, strength): _runs(number, strength, seed) for strength, number in product(strengths, NUMERALS)
    }
    tables = {
        f"Case {NUMERALS[number]}, diurnal strength {strength:g}": pd.DataFrame(
            {"battery": mode, "method": method, **_figures(run)} for (mode, method), run in runs.items()
        )
        for (number, strength), runs in days.items()
    }
    calm = [runs for (number, _), runs in days.items() if number == 1]
    return Study(NOTE, tables, list(_findings(list(days.values()), calm)))


def _runs(number: int, strength: float, seed: int) -> _Runs:
    bare = cases.lujano(number, strength=strength).replace(batteries=())
    runs = {("none", ""): solve(bare, method="priority-list")}
    for mode, (method, label) in product(MODES, METHODS.items()):
        case = cases.lujano(number, strength=strength, mode=mode)
        runs[mode, label] = solve(case, method=method, seed=None if method == "dp" else seed)
    return runs


def _figures(result: Result) -> dict[str, Any]:
    summary = result.summary
    replayed = summary.get("replay", {}).get("vrb", {})
    flows = None if result.replay is None else 1000 * result.case.dt * result.replay["delivered"]
    return {
        "score": summary.get("peak_score"),
        **summary["emissions"],
        "dumped (kWh)": 1000 * summary["dumped_energy"],
        "in (kWh)": None if flows is None else -flows.clip(upper=0).sum(),
        "out (kWh)": None if flows is None else flows.clip(lower=0).sum(),
        "final charge": replayed.get("final_soc"),
        "missed (kWh)": 1000 * replayed["missed_energy"] if replayed else None,
    }


def _findings(days: list[_Runs], calm: list[_Runs]) -> Iterator[Claim]:
    def total(label: str) -> float:
        return sum(runs[mode, label].summary["peak_score"] for runs in days for mode in MODES)

    shortfalls = [100 * (1 - total(label) / total("exact")) for label in ("GA", "BPSO")]
    yield Claim(
        "The genetic algorithm scores at least as well as the swarm",
        shortfalls[0] <= shortfalls[1] + 1e-9,
        f"over all rows, GA / BPSO fall {listed(shortfalls, 3)}% short of the exact score",
    )
    savings = [
        sum(runs["none", ""].objective - runs[mode, "exact"].objective for runs in calm) for mode in MODES
    ]
    yield Claim(
        "A physical battery saves as much CO2 in Case I as the paper's",
        savings[1] >= savings[0],
        f"fitted / physical: {listed(saving / len(calm) for saving in savings)} kg a day",
    )
    (battery,) = calm[0]["fitted", "exact"].case.batteries
    held = 1000 * (battery.soc_initial - battery.soc_min) * battery.energy
    given = [max(_figures(runs[mode, "exact"])["out (kWh)"] for runs in calm) for mode in MODES]
    yield Claim(
        "The paper's battery gives no more than it holds in Case I",
        given[0] <= held,
        f"it holds {held:.0f} kWh and is never charged; fitted / physical, it gives {listed(given)} kWh",
    )
