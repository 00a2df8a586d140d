"""A good schedule early on a model of the user's own, and the Osório week."""

import sys
from pathlib import Path

import pyomo.environ as pyo
from targets import at_most

import isles_milp as im

BEST_KNOWN = 750_893.09  # of diesel-battery-week


def with_own_device(case: im.Case) -> pyo.ConcreteModel:
    """It changes no cost, but makes the search over states step aside."""
    model = im.build(case)
    model.idle = im.Device()
    model.idle.power = pyo.Var(model.periods, bounds=(0, 0))
    return model


def main(time_limit: float = 20) -> bool:
    week = im.read_case(Path(__file__).with_name("cases") / "diesel-battery-week.yaml")
    changed = im.solve(with_own_device(week), time_limit=time_limit)
    osorio = im.cases.load("osorio-week").replace(
        reserve={"up": {"load_share": 0.1, "renewable_share": 0.15}}
    )
    plain = im.solve(osorio, gap=0.003, time_limit=60)
    excess = 100 * (changed.objective / BEST_KNOWN - 1)
    return all(
        [
            at_most(f"a changed diesel-battery-week at {time_limit:g} s, above the best", excess, 0.2, "%"),
            at_most("osorio-week to 0.3%", plain.summary["seconds"]["total"], 3),
        ]
    )


if __name__ == "__main__":
    sys.exit(not main(*map(float, sys.argv[1:])))
