"""Buses with loads of their own."""

from random import Random

import numpy as np
import pandas as pd
import pytest
from random_cases import random_case, seeds
from random_grids import on_random_grid, triangle

import isles_milp as im
from isles_milp.blocks.network.check import line_loadings

pytestmark = pytest.mark.filterwarnings("ignore::isles_milp.errors.IslesWarning")


def two_towns(west="west", east="east", **changes):
    """The cheap unit is in the west, and 4 MW can cross. Serving 6 MW in the east costs 120, and 3 MW 30."""
    keys = {
        "profiles": {"west": [1, 5, 0, 2], "east": [6, 3, 0, 6]},
        "thermal": [
            {"name": "cheap", "bus": "w", "p_max": 20, "linear_cost": 10},
            {"name": "dear", "bus": "e", "p_max": 20, "linear_cost": 40},
        ],
        "network": {
            "buses": [{"bus": "w", "load": west}, {"bus": "e", "load": east}],
            "lines": [{"from_bus": "w", "to_bus": "e", "reactance": 1, "rating": 4}],
            "enforce": "intact",
        },
    }
    return im.Case(**keys | changes)


@pytest.mark.parametrize("options", [{}, {"window": 2, "advance": 1}])
@pytest.mark.parametrize("east", ["east", [6, 3, 0, 6]])
def test_the_load_is_their_sum_and_each_stays_at_its_bus(east, options, tmp_path):
    result = im.solve(two_towns(east=east), **options)
    assert result.objective == pytest.approx(80 + 270)
    assert result.system["load"].tolist() == [7, 8, 0, 8]
    assert line_loadings(result)["flow"].tolist() == pytest.approx([4, 3, 0, 4])
    prices = result.bus_prices.pivot(index="period", columns="bus", values="price").drop(2)
    assert prices[["w", "e"]].to_numpy() == pytest.approx(np.array([[10, 40], [10, 10], [10, 40]]))
    assert im.read_result(result.save(tmp_path / "out", report=False)).case == result.case


def test_the_sum_follows_a_horizon_a_sweep_and_the_actuals():
    case = two_towns(east=[6, 3, 0, 6], lost_load_cost=1000)
    assert im.solve(case.replace(horizon={"from": 1, "to": 2})).objective == pytest.approx(80)
    for one in (case, case.replace(load=[7, 8, 0, 8])):
        halved = im.sweep(one, scale={"load": [0.5]}, workers=1)
        assert halved["cost"].item() == pytest.approx(115)
    actual = im.solve(case, window=4, actuals={"west": [2, 5, 0, 2]})
    assert actual.system["load"].tolist() == [8, 8, 0, 8]


def test_scenarios_part_where_only_the_place_of_the_load_differs():
    table = pd.DataFrame({"scenario": ["a", "b"], "probability": 0.5, "west": [1, 6], "east": [6, 1]})
    result = im.solve(two_towns(profiles=None, scenarios=table))
    assert len(result.case.tree) == 2
    assert result.objective == pytest.approx((130 + 70) / 2)


def test_lost_load_is_spread_as_the_load_is():
    case = two_towns(lost_load_cost=1000)
    case = case.replace(thermal=case.thermal[:1])
    assert im.solve(case).system["lost_load"].tolist() == pytest.approx([7 / 3, 0, 0, 8 / 3])
    with pytest.raises(im.Infeasible, match="line w-e is 2 MW over its rating"):
        im.solve(case.replace(lost_load_cost=None))


def test_the_shares_divide_the_rest():
    network = triangle("intact").network
    buses = [{"bus": "a", "load": [0, 45]}, *network.buses[1:]]
    assert im.solve(triangle("intact", network=network.replace(buses=buses))).objective == pytest.approx(1200)


@pytest.mark.parametrize("seed", seeds(2))
def test_loads_in_fixed_shares_are_the_same_as_the_shares(seed):
    case = on_random_grid(random_case(seed, tree=0), seed, "n-1")
    network, dice = case.network, Random(seed)
    buses = [
        {"bus": bus.bus, "load": share * case.by_period(case.load)} if dice.random() < 0.7 else bus
        for bus, share in zip(network.buses, network.load_shares, strict=True)
    ]

    def cost(one):
        try:
            return im.solve(one, gap=1e-7, time_limit=60).objective
        except im.Infeasible:
            return np.inf

    assert cost(case.replace(network=network.replace(buses=buses))) == pytest.approx(cost(case), rel=1e-6)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"load": 7}, r"load: is the whole load, but is less than the buses' own loads.* \(period 1\)"),
        ({"load": 8}, r"no bus has a load_share for the rest.* \(period 0\)"),
        ({"east": "eats"}, "network: buses 'e': load: there is no column 'eats'"),
        ({"east": [1, 2]}, "network: buses 'e': load: has 2 periods"),
        ({"east": -1}, "network: buses 'e': load: should not be negative"),
        ({"network": triangle("none").network, "thermal": []}, "load: is required"),
    ],
)
def test_faults(changes, message):
    with pytest.raises(im.CaseError, match=message):
        two_towns(**changes)


def test_a_table_of_buses_names_columns_in_any_unit(tmp_path):
    (tmp_path / "buses.csv").write_text("bus,load\nw,west\ne,2\n")
    (tmp_path / "loads.csv").write_text("west (kW)\n1000\n3000\n")
    lines = "[{from_bus: w, to_bus: e, reactance: 1, rating: 4}]"
    (tmp_path / "case.yaml").write_text(f"profiles: loads.csv\nnetwork: {{buses: buses.csv, lines: {lines}}}")
    case = im.read_case(tmp_path / "case.yaml")
    assert case.by_period(case.load).tolist() == [3, 5]
