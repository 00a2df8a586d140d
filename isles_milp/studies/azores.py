"""How much of São Miguel's reserve a reversible hydro plant can take over."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from isles_milp import cases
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

NOTE = (
    "Costs are expected, in USD, and reserve is what the thermal units hold, in MWh. Our scenarios are "
    "synthetic, so our figures are no reproduction of the paper's. The paper lets hydro reserve be used "
    "without moving water."
)
HYDRO_POWERS = (0, 1, 2, 3)
LOST_LOAD_COSTS = (1000, 500, 250, 125)
PUBLISHED, PHYSICAL = "as published", "moving water"


def azores_study(solve: Solve) -> Study:
    base = cases.azores(0)
    no_hydro = solve(base)
    by_reading = {
        reading: [
            solve(cases.azores(power, activation_moves_water=reading == PHYSICAL)) if power else no_hydro
            for power in HYDRO_POWERS
        ]
        for reading in (PUBLISHED, PHYSICAL)
    }
    by_price = [
        no_hydro
        if price == base.lost_load_cost
        else solve(base.replace(name=f"{base.name} with lost load at {price}", lost_load_cost=price))
        for price in LOST_LOAD_COSTS
    ]
    ratings = [
        {"reading": reading, "hydro MW": power, **_figures(result), "hydro MWh planned": _hydro_plan(result)}
        for reading, results in by_reading.items()
        for power, result in zip(HYDRO_POWERS, results, strict=True)
    ]
    prices = [
        {"lost load price": price, **_figures(result)}
        for price, result in zip(LOST_LOAD_COSTS, by_price, strict=True)
    ]
    findings = [finding for item in by_reading.items() for finding in _hydro_findings(*item)]
    findings += [_price_finding(by_price), _water_finding(by_reading[PUBLISHED], by_reading[PHYSICAL])]
    tables = {
        "Hydro rating": pd.DataFrame(ratings),
        "Price of lost load, without hydro": pd.DataFrame(prices),
    }
    return Study(NOTE, tables, findings)


def _figures(result: Result) -> dict[str, Any]:
    return {
        "cost": result.objective,
        "gap %": gap_percent(result),
        "reserve up": _held(result, "reserve_up"),
        "reserve down": _held(result, "reserve_down"),
        "lost MWh": result.summary["lost_energy"],
    }


def _held(result: Result, *sides: str) -> float:
    thermal = result.schedule[result.schedule.kind == "thermal"]
    return float(thermal[list(sides)].to_numpy().sum() * result.case.dt)


def _hydro_plan(result: Result) -> float:
    """MWh pumped and generated in the plan."""
    return float(result.schedule.power[result.schedule.kind == "pumped_hydro"].abs().sum() * result.case.dt)


def _hydro_findings(reading: str, results: list[Result]) -> Iterator[Claim]:
    at = f"at {listed(HYDRO_POWERS)} MW"
    costs = [result.objective for result in results]
    held = [_held(result, "reserve_up", "reserve_down") for result in results]
    planned = [_hydro_plan(result) for result in results]
    yield Claim(f"More hydro lowers the cost, {reading}", cost_rises(results[::-1]), f"{at}: {listed(costs)}")
    yield Claim(f"More hydro lowers thermal reserve, {reading}", falls(held), f"{at}: {listed(held, 1)} MWh")
    yield Claim(
        f"Hydro is left out of the plan and serves only as reserve, {reading}",
        max(planned) <= NOISE,
        f"planned {at}: {listed(planned, 1)} MWh",
    )


def _price_finding(results: list[Result]) -> Claim:
    held = [_held(result, "reserve_up", "reserve_down") for result in results]
    evidence = f"at {listed(LOST_LOAD_COSTS)} per MWh: {listed(held, 1)} MWh"
    return Claim("A lower price for lost load buys less reserve", falls(held), evidence)


def _water_finding(published: list[Result], physical: list[Result]) -> Claim:
    saved = [published[0].objective - results[-1].objective for results in (published, physical)]
    return Claim(
        "Reserve that moves no water overstates the plant's worth (our claim, not the paper's)",
        all_hold(map(cheaper, published[1:], physical[1:])),
        f"{HYDRO_POWERS[-1]} MW save {saved[0]:z,.0f} {PUBLISHED} and {saved[1]:z,.0f} {PHYSICAL}",
    )
