"""Inflow, spill and plain dams, and the floors that lead a seasonal store through its windows."""

import numpy as np
import pyomo.environ as pyo
import pytest
from infeasible_cases import explained
from random_cases import seeds
from random_stores import random_stores
from worked_results import assert_caught, with_cells, with_keys

import isles_milp as im
from isles_milp.blocks.pumped_hydro.view import HydroView
from isles_milp.planners.rolling import coarse
from isles_milp.report.readings import Readings

FLEET = [{"name": "cheap", "p_max": 5, "linear_cost": 10}, {"name": "dear", "p_max": 10, "linear_cost": 100}]
DAM = {"name": "h", "turbine_max": 2, "pump_max": 0, "upper_max": 4, "upper_initial": 2}
PUMP = {"pump_max": 2, "lower_max": 1, "lower_initial": 1}


def island(load, case=(), **keys):
    return im.Case(load=load, thermal=FLEET, pumped_hydro=[DAM | keys], **dict(case))


def levels(result):
    return result.schedule.query("asset == 'h'")["energy"].tolist()


def wet_then_dry(**case):
    """Four wet days of low load, and four dry ones whose load needs the dear unit or the water."""
    load, inflow = [4] * 96 + [6] * 96, [1] * 96 + [0] * 96
    return island(load, case, upper_max=200, upper_initial=10, inflow=inflow)


@pytest.mark.parametrize(
    ("load", "keys", "cost"),
    [
        ([7, 7], {"upper_final": 0}, 300),
        ([7, 7], {"inflow": [1, 0.5]}, 350),
        ([0, 7, 7], {"inflow": [9, 0, 0]}, 300),
        ([7, 7], {"inflow": 1, "available": [0, 1]}, 300),
        ([3, 7], {"inflow": 0} | PUMP, 190),
        ([7, 3], {"inflow": [2, 0]} | PUMP, 80),
    ],
)
def test_worked_costs(load, keys, cost):
    result = im.solve(island(load, **keys))
    assert result.verified and result.objective == pytest.approx(cost)


def test_water_is_spilt_only_when_the_reservoir_is_full_or_a_row_asks():
    case = island([0, 0, 0], inflow=1)
    result = im.solve(case)
    assert levels(result) == pytest.approx([3, 4, 4])
    assert result.summary["water"] == {"h": {"inflow": 3, "pumped": 0, "released": 0, "spilled": 1}}
    assert [float(cell) for cell in HydroView().section(Readings(result), None).tables[0].rows[0][1:]] == [
        3,
        0,
        0,
        1,
    ]
    model = im.build(case)
    model.flood_room = pyo.Constraint(expr=model.pumped_hydro["h"].energy[1] <= 1)
    assert levels(im.solve(model)) == pytest.approx([3, 1, 2])


def test_the_verifier_catches_a_breach():
    result = im.solve(island([3, 7], inflow=0.25, **PUMP))
    assert_caught(with_keys(result, "h", inflow=0.2), "asset 'h', period 0: inflow")
    assert_caught(with_keys(result, "h", inflow=None), "asset 'h', period 0: energy")
    assert_caught(with_keys(result, "h", lower_initial=0.5), "asset 'h', period 0: lower_min")
    assert_caught(with_keys(result, "h", available=[1, 0]), "asset 'h', period 1: available")
    held = with_cells(result, "schedule", {"asset": "h", "period": 0}, reserve_down=0.5)
    assert_caught(held, "asset 'h', period 0: reserve_hours")


def test_a_dam_is_a_block_on_its_own():
    model = pyo.ConcreteModel()
    model.dam = im.block(im.PumpedHydro(**DAM, inflow=[9, 0, 0.5]), im.Timeline(3))
    model.most = pyo.Objective(expr=sum(model.dam.power[t] for t in range(3)), sense=pyo.maximize)
    assert im.optimise(model).objective == pytest.approx(4.5)


def test_a_table_gives_a_dam_beside_a_pumped_plant(tmp_path):
    (tmp_path / "h.csv").write_text(
        "name,turbine_max,pump_max,upper_max,upper_initial,lower_max,lower_initial,inflow (kW)\n"
        "h,2,0,4,2,,,500 | 0\nk,2,2,4,2,1,1,\n"
    )
    (tmp_path / "case.yaml").write_text("load: [1, 1]\npumped_hydro: h.csv")
    wanted = (im.PumpedHydro(**DAM, inflow=[0.5, 0]), im.PumpedHydro(**DAM | PUMP | {"name": "k"}))
    assert im.read_case(tmp_path / "case.yaml").pumped_hydro == wanted


@pytest.mark.parametrize(
    ("keys", "fault"),
    [
        ({"pump_max": 1, "lower_initial": 1}, "lower_max: is required with a pump"),
        ({"lower_max": 1}, "lower_initial: is required unless"),
        ({"inflow": -1}, "inflow: should not be negative"),
    ],
)
def test_bad_keys_are_refused(keys, fault):
    with pytest.raises(im.CaseError, match=f"'h'.*{fault}"):
        island([1], **keys)


def test_the_explanation_names_the_water_and_the_outage():
    assert "short of its upper_final" in str(explained(island([1, 1], inflow=0.5, upper_final=4)))
    assert "make h available" in str(explained(island([16, 1], inflow=2, available=[0, 1])))


@pytest.mark.parametrize("most_periods", [coarse.MOST_PERIODS, 30])
def test_windows_keep_the_wet_seasons_water_for_the_dry_one(most_periods, monkeypatch):
    monkeypatch.setattr(coarse, "MOST_PERIODS", most_periods)
    result = im.solve(wet_then_dry(), window=48, advance=24)
    assert result.verified and result.summary["rolling"]["seasonal"] == ["h"]
    assert result.objective == pytest.approx(10 * (4 * 96 + 5 * 96), rel=1e-4)


def test_a_large_battery_is_seasonal_too():
    battery = {"name": "b", "power": 1, "energy": 100, "soc_initial": 0}
    case = im.Case(load=[4] * 48 + [6] * 48, thermal=FLEET, batteries=[battery])
    assert im.solve(case, window=24, advance=24).objective == pytest.approx(10 * 5 * 96, rel=1e-4)


def test_shedding_less_now_costs_a_seasonal_store_only_that_water():
    load = np.full(96, 4.0)
    load[30] = 16
    case = island(load, {"lost_load_cost": 1000}, upper_max=900, upper_initial=500, upper_final=590, inflow=1)
    result = im.solve(case, window=12, advance=12)
    assert result.summary["lost_energy"] == pytest.approx(0) and result.summary["rolling"]["redone"] == []


def test_without_a_relaxation_the_floors_are_straight_and_a_warning_says_so(monkeypatch):
    monkeypatch.setattr(coarse, "TIME_SHARE", 0.0)
    with pytest.warns(im.IslesWarning, match="'h' lie on a straight line"):
        result = im.solve(wet_then_dry(), window=96, advance=96, time_limit=60)
    assert result.verified and "seasonal" not in result.summary["rolling"]


@pytest.mark.parametrize("seed", seeds(4))
def test_a_coarse_case_has_the_expected_energy_of_the_whole(seed, monkeypatch):
    monkeypatch.setattr(coarse, "MOST_PERIODS", 2)
    case = random_stores(seed, "hydro_trees", periods=(4,))
    shorter, step = coarse.coarse_case(case)
    assert (step, shorter.periods) == (2, 2)
    for whole, part in zip((case, *case.pumped_hydro), (shorter, *shorter.pumped_hydro), strict=True):
        key = "load" if whole is case else "inflow"
        sums = [
            one.timeline.expected_sum(one.by_scenario(getattr(record, key) or 0.0))
            for one, record in ((case, whole), (shorter, part))
        ]
        assert sums[0] == pytest.approx(sums[1])
