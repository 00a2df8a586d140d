"""A long horizon's sizes are first searched on a sample of its windows."""

from itertools import product

import numpy as np
import pytest

import isles_milp as im
from isles_milp.planners.rolling.horizon import Windows
from isles_milp.planners.sizing import jobs
from isles_milp.planners.sizing.pattern import Space, search
from isles_milp.planners.sizing.screening import dips, is_borne_out, sample_of, screen
from isles_milp.system.sizing import open_sizes

ROLLING = {"window": 2, "advance": 2, "workers": 1}
# An hour of a MW costs 1. The reserve takes 3 units, or 2 from 2 MW of battery up, or 1 from 6 MW.
# That is 30, 22 and 16 an hour, while the relaxation saves 2.5 with each MW, and so buys 9.
STEPS = im.Case(
    load=[1] * 50,
    thermal=[{"name": "set", "count": 3, "p_min": 0, "p_max": 4, "no_load_cost": 10, "linear_cost": 0}],
    batteries=[{"name": "store", "power": {"max": 16, "cost": 8760}, "energy": 1, "reserve_hours": 0}],
    reserve={"up": {"fixed": 9}},
)


def space_of(**sizes):
    sizes = {key: {"max": most, "cost": 1} for key, most in sizes.items()}
    return Space(open_sizes(STEPS.replace(batteries=[{"name": "store", **sizes}])))


def recording(cost):
    costs = {}

    def costs_with(points):
        costs.update({point: cost(*point) for point in points})
        return costs

    return costs, costs_with


def test_a_year_has_a_sample_in_every_month_and_a_fortnight_has_none():
    year = Windows(im.cases.kinmen_year(), 48, 24)
    spans = sample_of(year.spans)
    assert len(spans) == 12
    assert {year.case.time[span.start].month for span in spans} == set(range(1, 13))
    assert sample_of(year.spans[:14]) == []


@pytest.mark.parametrize("deepest", [2, 7])
def test_the_screening_finds_the_deeper_dip_where_one_search_keeps_to_the_nearer(deepest):
    def cost(power, energy):
        useful = min(power, energy / 2)
        dip = {at: np.exp(-((useful - at) ** 2) / 2) for at in (2, 7)}
        return (
            1000 + 2 * (power - useful) + (energy - 2 * useful) - 20 * sum(dip.values()) - 15 * dip[deepest]
        )

    space, start = space_of(power=8, energy=24), (9.0 - deepest, 18.0 - 2 * deepest)
    least = min(cost(*point) for point in product(np.linspace(0, 8, 81), np.linspace(0, 24, 121)))
    local, costs_with = recording(cost)
    search(space, start, costs_with)
    assert min(local.values()) > 1.01 * least
    costs, costs_with = recording(cost)
    screen(space, start, costs_with, 1e-3)
    assert [costs[point] <= 1.002 * least for point in dips(space, costs)] == [True]
    assert len(costs) < 80


def test_the_samples_best_stands_after_one_round_if_no_neighbour_pays():
    # At such a kink a parabola promises a gain that is not there.
    costs, costs_with = recording(lambda power: 1000 + max(40 * (4 - power), power - 4))
    assert search(space_of(power=8, energy=0), (4.0,), costs_with, is_near=True)
    assert sorted(costs) == [(3.4,), (4.0,), (4.6,)]


def test_two_dips_that_the_sample_cannot_tell_apart_are_both_run():
    costs = {(1.0,): 1001.0, (1.5,): 1000.5, (7.0,): 1000.0, (4.0,): 1010.0, (0.0,): np.inf}
    assert dips(space_of(power=8, energy=0), costs) == [(7.0,), (1.5,)]


def test_the_sample_leads_to_few_whole_runs_and_is_kept_in_the_checkpoint(tmp_path, monkeypatch):
    result = im.solve(STEPS, checkpoint=tmp_path / "kept", **ROLLING)
    sizing = result.summary["sizing"]
    power = result.summary["sizes"]["store"]["power"]
    assert 6 <= power < 6.1
    assert result.objective == pytest.approx((10 + power) * 50)
    assert sizing["sample"]["windows"] == 5
    assert len(sizing["runs"]) <= 5 < sizing["sample"]["points"]
    monkeypatch.setattr(jobs, "sample", lambda *_, **__: pytest.fail("it was solved again"))
    again = im.solve(STEPS, checkpoint=tmp_path / "kept", **ROLLING)
    assert again.summary["sizing"] == sizing | {"reused": len(sizing["runs"])}


@pytest.mark.parametrize(("whole", "expected"), [(900, True), (985, False), (np.inf, False)])
def test_a_sample_is_trusted_only_if_the_whole_run_saves_what_it_promised(whole, expected):
    best, smallest = (4.0,), (0.0,)
    assert is_borne_out({best: 91, smallest: 100}, {best: whole, smallest: 1000}, best, smallest) is expected


def test_whole_runs_mend_a_sample_that_misses_the_peak():
    # Only the first hour, which no window of the sample holds, cannot do without 7.5 MW.
    case = STEPS.replace(reserve={"up": {"fixed": [18.5] + [9] * 49}})
    result = im.solve(case, **ROLLING)
    assert 7.5 <= result.summary["sizes"]["store"]["power"] < 7.7
    assert result.verified
