"""What the flow battery of Osório et al. (2014) is worth, and what the MILP adds to their method."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from isles_milp import cases
from isles_milp.api import solve
from isles_milp.result import Result
from isles_milp.studies.findings import Claim, Study, listed
from isles_milp.studies.one_of_many import Solve
from isles_milp.system.case import Case

NOTE = (
    "Every row obeys the paper's whole reserve rule, and the battery is in physical mode. Only day 2 is the "
    "paper's data. The other days are synthetic and scaled to its totals without a battery, so agreement "
    "with those totals proves nothing. Missed energy is what the battery cannot take or give."
)


def osorio_study(optimise: Solve, case: Case | None = None) -> Study:
    """`optimise` solves a case by the MILP, and takes `repair`."""
    case = case or cases.load("osorio-week")
    bare = case.replace(name=f"{case.name} without a battery", batteries=())
    runs = {
        ("none", "priority list"): solve(bare, method="priority-list"),
        ("none", "MILP"): optimise(bare),
        ("2 MW", "nine-step"): solve(case, method="nine-step"),
        ("2 MW", "linear MILP"): optimise(case),
        ("2 MW", "repaired MILP"): optimise(case, repair=True),
    }
    rows = [
        {"battery": battery, "method": method, **_figures(run)} for (battery, method), run in runs.items()
    ]
    return Study(NOTE, {case.name: pd.DataFrame(rows)}, list(_findings(*runs.values())))


def _figures(result: Result) -> dict[str, Any]:
    replayed: dict[str, float] = next(iter(result.summary.get("replay", {}).values()), {})
    return {
        "fuel (L)": result.objective,
        "bound": result.bound,
        "curtailed (MWh)": result.summary["curtailed_energy"],
        "final charge": replayed.get("final_soc"),
        "missed (MWh)": replayed.get("missed_energy"),
        "deliverable": result.summary.get("deliverable"),
    }


def _findings(
    listed_bare: Result, bare: Result, nine: Result, linear: Result, repaired: Result
) -> Iterator[Claim]:
    saving = listed_bare.objective - nine.objective
    yield Claim(
        "Under the paper's methods, the battery saves fuel",
        saving > 0,
        f"{saving:,.0f} L or {saving / listed_bare.objective:.2%}; the paper has 1,971.5 L or 1.70%",
    )
    curtailed = [run.summary["curtailed_energy"] for run in (listed_bare, nine)]
    yield Claim(
        "Under the paper's methods, the battery lowers curtailment",
        curtailed[1] < curtailed[0],
        f"without / with it: {listed(curtailed, 1)} MWh; the paper has 99.6 / 79.3",
    )
    yield Claim(
        "Under the MILP, a battery that follows its physics saves fuel",
        True if bare.bound is not None and repaired.objective < bare.bound else None,
        f"{bare.objective - repaired.objective:,.0f} L; the linear battery promises "
        f"{repaired.objective - linear.objective:,.0f} L more",
    )
    gains = [listed_bare.objective - bare.objective, nine.objective - repaired.objective]
    yield Claim(
        "The MILP burns less than the paper's methods",
        True if min(gains) > 0 else None,
        f"without / with the battery: {listed(gains)} L less",
    )
