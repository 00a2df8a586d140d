"""The grid of levels by itself, on a few like sets with a battery that holds reserve."""

from random import Random

import pytest
from agreement import ABSOLUTE, RELATIVE, solve_quietly
from plain_model import solve_plain
from random_cases import seeds

import isles_milp as im
from isles_milp.engine.states import grid, passes
from isles_milp.engine.states.passes import Passes


@pytest.fixture
def grids(forced, monkeypatch):
    """Those that are laid, on any horizon."""
    grids = []
    monkeypatch.setattr(grid, "FEWEST_PERIODS", 0)
    monkeypatch.setattr(grid, "PERIODS_A_PROGRAMME", 0)
    monkeypatch.setattr(Passes, "_beams", lambda _: iter(()))
    monkeypatch.setattr(passes, "Grid", lambda fleet: grids.append(grid.Grid(fleet)) or grids[-1])
    return grids


def small_island(seed, periods=8):
    dice = Random(f"grid {seed}")
    one_of = dice.choice
    store = {
        "name": "store",
        "power": one_of([0.5, 1]),
        "energy": one_of([1, 2, 4]),
        "soc_min": one_of([0, 0.25]),
    }
    store |= {"charge_efficiency": one_of([1, 0.9]), "reserve_hours": one_of([0, 0.5, 1, 2])}
    sets = {"name": "set", "count": 3, "p_min": 0.25, "p_max": 1, "no_load_cost": 40, "linear_cost": 200}
    return im.Case(
        load=[dice.randint(2, 8) / 4 for _ in range(periods)],
        thermal=[sets | {"startup_cost": one_of([0, 5, 50]), "initial_hours": one_of([None, -5, 5])}],
        renewables=[{"name": "wind", "available": [one_of([0, 0, 0.5, 2]) for _ in range(periods)]}],
        batteries=[store | {"self_discharge": one_of([0, 0, 0.05])}],
        reserve={"up": {"load_share": 0.1, "renewable_share": 0.25}, "down": {"fixed": one_of([0, 0, 0.25])}},
    )


@pytest.mark.parametrize("seed", seeds(6))
def test_its_bound_is_just_below_the_plain_optimum(seed, grids, monkeypatch):
    is_coarse = seed % 3 == 2
    monkeypatch.setattr(grid, "CELLS", 5 if is_coarse else grid.CELLS)
    optimum = solve_plain(case := small_island(seed))
    assert solve_quietly(case).objective == pytest.approx(optimum, rel=1e-5, abs=ABSOLUTE)
    [bound] = [one.bound for one in grids]
    assert bound <= optimum * (1 + RELATIVE) + ABSOLUTE
    assert is_coarse or bound > 0.97 * optimum - 45  # an hour of one set


def test_with_no_time_limit_a_long_horizon_ends_with_its_schedule_and_bound(grids):
    result = im.solve(small_island(0, periods=72), gap=0)
    assert result.verified and result.summary["stopped"] == "long horizon"
    assert result.bound == pytest.approx(grids[0].bound) and result.gap < 0.02
    assert "with --time-limit, the search goes on for that long" in result.summary["advice"]
