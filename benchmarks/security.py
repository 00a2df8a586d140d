"""Screening a large grid, and what line limits add to Tabuk's solve. About two minutes."""

import sys

import numpy as np
from targets import at_most, seconds

import isles_milp as im
from isles_milp.blocks.network.check import screen
from isles_milp.physics.dc_flow import DcGrid
from isles_milp.results.assemble import assemble
from isles_milp.results.outcome import AssetOutcome, Outcome
from isles_milp.system import Network

BUSES, LINES, PERIODS, PLANTS = 300, 400, 96, 60


def mesh(dice: np.random.Generator) -> Network:
    """Buses strewn over a square, each tied to its nearest earlier one; the other lines close short loops."""
    places = dice.random((BUSES, 2))
    distance = np.linalg.norm(places[:, None] - places, axis=2)
    ends = {(int(distance[bus, :bus].argmin()), bus) for bus in range(1, BUSES)}
    while len(ends) < LINES:
        bus = int(dice.integers(BUSES))
        other = int(distance[bus].argsort()[dice.integers(1, 8)])
        ends.add((min(bus, other), max(bus, other)))
    return Network(
        buses=[{"bus": bus, "load_share": dice.random()} for bus in range(BUSES)],
        lines=[
            {"from_bus": a, "to_bus": b, "reactance": distance[a, b], "rating": 1} for a, b in sorted(ends)
        ],
    )


def scheduled_day(weak_share: float, enforce: str) -> im.Result:
    """A synthetic schedule. The weak lines overload after their worst outage, and some without one."""
    dice = np.random.default_rng(0)
    network = mesh(dice)
    homes = dice.choice(BUSES, PLANTS, replace=False)
    day = np.linspace(0, 2 * np.pi, PERIODS)
    power = dice.uniform(10, 50, (PLANTS, 1)) * (1 + 0.3 * np.sin(day + dice.uniform(0, 2, (PLANTS, 1))))
    supply = np.zeros((BUSES, PERIODS))
    supply[homes] = power
    grid = DcGrid(network)
    needed = grid.worst_outages(grid.flows(supply))[0].max(axis=1)
    ratings = needed * np.where(dice.random(LINES) < weak_share, 0.85, 1.2)
    lines = [line.replace(rating=max(rating, 1)) for line, rating in zip(network.lines, ratings, strict=True)]
    case = im.Case(
        load=power.sum(axis=0),
        renewables=[{"name": f"plant{k}", "bus": bus, "available": 100} for k, bus in enumerate(homes)],
        network=network.replace(lines=lines, enforce=enforce),
    )
    assets = [AssetOutcome(f"plant{k}", "renewable", row) for k, row in enumerate(power)]
    return assemble(case, Outcome(assets), solver="none")


def screening(what: str, result: im.Result) -> bool:
    overloads = screen(result)[1]["overloads"]
    label = f"screening {BUSES} buses, {LINES} lines, {PERIODS} periods, {what} ({overloads:,} overloads)"
    return at_most(label, seconds(lambda: screen(result)), 2)


def tabuk() -> bool:
    plain, secure = (
        seconds(lambda n=n: im.solve(im.cases.load(n), time_limit=120))
        for n in ("tabuk-a1", "tabuk-grid-n-1")
    )
    return at_most(
        f"Tabuk under n-1, {secure:.1f} s, over {plain:.1f} s with no network", secure / plain, 3, "times"
    )


if __name__ == "__main__":
    met = [
        screening("5% of lines weak", scheduled_day(0.05, "none")),
        screening("with every outage solved afresh", scheduled_day(0, "n-1")),
        tabuk(),
    ]
    sys.exit(not all(met))
