"""With no time limit, a hard window is left after a fixed effort."""

import pytest

import isles_milp as im
from isles_milp.planners.rolling import window

SIZES = [2.2, 3.1, 4.3, 5.2, 6.9, 8.4, 3.7, 4.9]
CASE = im.Case(
    load=[14.1, 17.7, 19.8, 19.5, 16.7, 12.9, 9.5, 8.1],
    thermal=[
        {
            "name": f"e{k}",
            "p_min": 0.7 * size,
            "p_max": size,
            "no_load_cost": 60 * size,
            "linear_cost": 170 + k,
        }
        | {"startup_cost": 50 * size, "min_up": 2}
        for k, size in enumerate(SIZES)
    ],
)


def test_the_effort_repeats_and_the_widest_gap_is_reported(monkeypatch):
    monkeypatch.setattr(window, "MOST_NODES", 1)
    first, again = (im.solve(CASE, window=7, advance=7, gap=0, plain_search=True) for _ in range(2))
    facts = first.summary["rolling"]
    assert first.verified and first.summary["stopped"].startswith("node limit, in ")
    assert (again.objective, again.summary["rolling"]) == (first.objective, facts)
    optimum = im.solve(CASE, gap=0).objective
    assert facts["widest_gap"] > 0 and (1 - facts["widest_gap"]) * first.objective <= optimum


def test_a_time_limit_takes_its_place(monkeypatch):
    monkeypatch.setattr(window, "MOST_NODES", 0)
    result = im.solve(CASE, window=4, advance=4, time_limit=60)
    assert not result.summary.get("stopped")
    assert result.summary["rolling"]["widest_gap"] == pytest.approx(0, abs=1e-4)
