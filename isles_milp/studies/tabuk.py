"""Tabuk with fewer and fewer units, with and without PV (Albalawi, Balasubramaniam and Makram, 2017)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from isles_milp import cases
from isles_milp.cases.tabuk_grid import OLD_STATION_UNITS
from isles_milp.result import Result
from isles_milp.studies.findings import (
    NOISE,
    Claim,
    Study,
    all_hold,
    cheaper,
    cost_rises,
    falls,
    gap_percent,
    listed,
)
from isles_milp.studies.one_of_many import Solve
from isles_milp.system.case import Case

NOTE = (
    "Costs are in USD. Cases ending in 1 have PV and those in 2 have none. Our load and PV are synthetic, so "
    "our figures are no reproduction of the paper's. Cycles are spells of discharge, with / without the "
    "usage cost."
)
LETTERS = "ABCDE"


class Published(NamedTuple):
    cost: float
    old_station_runs: bool
    cycles: tuple[int, int]


PUBLISHED = {
    "A1": Published(372_157.63, False, (1, 1)),
    "A2": Published(400_753.56, False, (1, 3)),
    "B1": Published(381_402.58, False, (2, 4)),
    "B2": Published(411_176.83, False, (1, 8)),
    "C1": Published(389_417.36, False, (1, 5)),
    "C2": Published(426_429.99, True, (1, 4)),
    "D1": Published(406_474.32, False, (1, 6)),
    "D2": Published(452_259.31, True, (1, 3)),
    "E1": Published(432_883.13, True, (2, 4)),
    "E2": Published(516_537.07, True, (2, 4)),
}


def tabuk_study(solve: Solve) -> Study:
    priced, free = {}, {}
    for label in PUBLISHED:
        case = cases.tabuk(label[0], pv=label[1] == "1")
        priced[label], free[label] = solve(case), solve(_without_usage_cost(case))
    rows = [
        {
            "case": label,
            "cost": priced[label].objective,
            "gap %": gap_percent(priced[label]),
            "paper's cost": paper.cost,
            "old station runs": _old_station_runs(priced[label]),
            "in the paper": paper.old_station_runs,
            "cycles": listed([_cycles(priced[label]), _cycles(free[label])]),
            "paper's cycles": listed(paper.cycles),
        }
        for label, paper in PUBLISHED.items()
    ]
    findings = [*_cost_findings(priced), _cycling_finding(priced, free), _old_station_finding(priced)]
    return Study(NOTE, {"Tabuk": pd.DataFrame(rows)}, findings)


def _without_usage_cost(case: Case) -> Case:
    batteries = [battery.replace(usage_cost=0) for battery in case.batteries]
    return case.replace(name=f"{case.name} without usage cost", batteries=batteries)


def _old_station_runs(result: Result) -> bool:
    return bool(result.schedule.on[result.schedule.asset.str.startswith(OLD_STATION_UNITS)].sum() > 0)


def _cycles(result: Result) -> int:
    """Spells of discharge with no charging in between."""
    power = result.schedule.power[result.schedule.asset == result.case.batteries[0].name].to_numpy()
    discharging = power[np.abs(power) > NOISE] > 0
    return int((np.diff(discharging.astype(int), prepend=0) > 0).sum())


def _cost_findings(results: dict[str, Result]) -> Iterator[Claim]:
    sunny, dark = ([results[letter + number] for letter in LETTERS] for number in "12")
    for series, sun in ((sunny, "with"), (dark, "without")):
        costs = listed(result.objective for result in series)
        yield Claim(f"Cost rises from A to E {sun} PV", cost_rises(series), costs)
    extra = listed(
        without.objective - with_pv.objective for with_pv, without in zip(sunny, dark, strict=True)
    )
    yield Claim("Cost is higher without PV", all_hold(map(cheaper, sunny, dark)), f"from A to E, by {extra}")


def _cycling_finding(priced: dict[str, Result], free: dict[str, Result]) -> Claim:
    cycles = [sum(map(_cycles, results.values())) for results in (free, priced)]
    passed = [
        sum(use["throughput"] for result in results.values() for use in result.summary["batteries"].values())
        for results in (free, priced)
    ]
    return Claim(
        "The usage cost cuts battery cycling",
        falls(cycles) and falls(passed),
        f"over the ten cases, without / with it: {listed(cycles)} cycles and {listed(passed)} MWh",
    )


def _old_station_finding(results: dict[str, Result]) -> Claim:
    short = [label for label, result in results.items() if _new_station_falls_short(result.case)]
    spared = [label for label in short if not _old_station_runs(results[label])]
    return Claim(
        "PV and the battery can stand in for the old station",
        bool(spared),
        f"the new station alone is short of the peak in {', '.join(short) or 'no case'}, "
        f"and the old one stays off in {', '.join(spared) or 'none of them'}",
    )


def _new_station_falls_short(case: Case) -> bool:
    capacity = sum(unit.p_max for unit in case.units if not unit.name.startswith(OLD_STATION_UNITS))
    return bool(capacity < case.by_period(case.load).max())
