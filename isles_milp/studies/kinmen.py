"""What Kinmen's battery saves by counting as reserve (Chen, Kuo and Jhan, 2021)."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from isles_milp import cases
from isles_milp.errors import Infeasible
from isles_milp.result import Result
from isles_milp.studies.findings import Claim, Study, cheaper, falls, listed
from isles_milp.studies.one_of_many import Solve
from isles_milp.system.case import Case

NOTE = (
    "Costs are in thousand NTD. Our load and PV are synthetic, so our costs are no reproduction of the "
    "paper's."
)
NO_STORAGE, NO_CREDIT, CREDIT = "none", "without reserve credit", "with reserve credit"
# With reserve credit.
PUBLISHED = {
    "winter": {"paper's cost": 2259, "paper's starts": 2},
    "summer": {"paper's cost": 4985, "paper's starts": 4},
}


def kinmen_study(solve: Solve) -> Study:
    rows = []
    findings: list[Claim] = []
    for season, published in PUBLISHED.items():
        variants = _variants(cases.kinmen(season))
        try:
            bare = _figures(solve(variants[NO_STORAGE]))
        except Infeasible:
            bare = {"status": "infeasible"}
        without, credited = solve(variants[NO_CREDIT]), solve(variants[CREDIT])
        figures = {NO_STORAGE: bare, NO_CREDIT: _figures(without), CREDIT: _figures(credited) | published}
        rows += [{"season": season, "storage": storage, **row} for storage, row in figures.items()]
        findings += _findings(season, without, credited)
    counts = ["starts", "unit-hours", *PUBLISHED["winter"]]
    return Study(NOTE, {"Kinmen": pd.DataFrame(rows).astype(dict.fromkeys(counts, "Int64"))}, findings)


def _figures(result: Result) -> dict[str, Any]:
    return {
        "status": result.status,
        "cost": result.objective,
        "starts": result.summary["starts"],
        "unit-hours": result.summary["unit_hours"],
    }


def _variants(case: Case) -> dict[str, Case]:
    idle = [battery.replace(provides_reserve=False) for battery in case.batteries]
    return {
        NO_STORAGE: case.replace(name=f"{case.name} without storage", batteries=()),
        NO_CREDIT: case.replace(name=f"{case.name} {NO_CREDIT}", batteries=idle),
        CREDIT: case,
    }


def _findings(season: str, without: Result, credited: Result) -> Iterator[Claim]:
    hours, starts = ([without.summary[key], credited.summary[key]] for key in ("unit_hours", "starts"))
    yield Claim(
        f"Reserve credit spares early starts and late stops in {season}",
        falls(hours),
        f"without / with it: {listed(hours)} unit-hours and {listed(starts)} starts",
    )
    yield Claim(
        f"Reserve credit lowers the cost in {season}",
        cheaper(credited, without),
        f"cost without / with it: {listed([without.objective, credited.objective], 2)}",
    )
