"""The repair of the Osório week, and a year of hourly replay on each flow-battery model."""

import sys
from functools import partial
from time import perf_counter

import numpy as np
from targets import at_most, seconds

import isles_milp as im
from isles_milp.blocks.battery.replay import replay
from isles_milp.results.assemble import assemble
from isles_milp.results.outcome import AssetOutcome, Outcome

HOURS = 8760


def year(model: str) -> im.Result:
    """A battery that works in every hour and always holds reserve, which is the most to replay."""
    battery = im.Battery(name="vrb", power=2, energy=8, soc_min=0.15, soc_max=0.9, physics={"model": model})
    case = im.Case(
        load=[5.0] * HOURS, renewables=[im.Renewable(name="wind", available=10)], batteries=[battery]
    )
    power = np.random.default_rng(0).uniform(-2, 2, HOURS)
    held = np.full(HOURS, 0.5)
    store = AssetOutcome("vrb", "battery", power, energy=8 * held, reserve_up=held, reserve_down=held)
    return assemble(case, Outcome([AssetOutcome("wind", "renewable", 5 - power), store]), solver="none")


def main() -> bool:
    met = [
        at_most(f"a year of replay on {model}", seconds(partial(replay, year(model))), 1)
        for model in ("vrb-controller", "vrb-stack")
    ]
    # The targets are for the reserve rule without its two terms in battery power.
    week = im.cases.load("osorio-week").replace(reserve={"up": {"load_share": 0.1, "renewable_share": 0.15}})
    plain = im.solve(week, gap=0.003, time_limit=60)
    met.append(at_most("the week with no repair", plain.summary["seconds"]["total"], 3))
    began = perf_counter()
    result = im.solve(week, repair=True, gap=0.003, time_limit=300, strict=True)
    met.append(at_most("repair of the week", perf_counter() - began, 30))
    met.append(at_most("its fuel", result.objective, 108_810, "L"))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
