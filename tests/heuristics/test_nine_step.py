import numpy as np
import pytest
from plain_flow_battery import controller, island

import isles_milp as im
from isles_milp.planners.baselines.nine_step import level_for
from isles_milp.verify.review import review

DAY_2 = slice(24, 48)
# Tables 2 and 3 of Osório et al. (2014), hours 25 to 48.
UNITS_WITHOUT = [1] * 9 + [2, 3, 4, 3, 4, 4, 4, 3, 2, 2, 3, 3, 2, 3, 1]
UNITS_WITH = [1] * 9 + [2, 2, 3, 2, 4, 4, 3, 3, 2, 2, 2, 2, 2, 2, 1]
CHARGE = [0.21, 0, 0.41, 1.04, 1.53, 1.02, 0.43, 0.14, -0.37, -0.36, -0.36, -0.36, -0.37, -0.37, -0.36, -0.36]
CHARGE += [-0.37, -0.37, -0.36, -0.36, -0.37, -0.36, -0.36, 0]


def week(**keys):
    case = im.cases.load("osorio-week")
    return im.solve(case.replace(batteries=[controller(soc_initial=0.15, **keys)]), method="nine-step")


def running(result):
    return result.schedule.groupby("period")["on"].sum().tolist()[DAY_2]


def test_the_week_without_a_battery():
    result = im.solve(im.cases.load("osorio-week").replace(batteries=()), method="priority-list")
    assert running(result) == UNITS_WITHOUT
    assert result.objective == pytest.approx(115_754.8, abs=0.05)
    assert result.summary["curtailed_energy"] == pytest.approx(99.620, abs=5e-4)


@pytest.mark.parametrize(
    ("mode", "fuel", "energies", "soc"),
    [
        ("paper", 113_502.3, (79.643, 20.214, 12.628), 0.700),
        ("physical", 113_774.7, (74.870, 24.908, 10.662), 0.587),
    ],
)
def test_the_weeks_regression_rows(mode, fuel, energies, soc):
    result = week(mode=mode)
    power = result.replay["delivered"]
    assert result.objective == pytest.approx(fuel, abs=0.05)
    figures = (result.summary["curtailed_energy"], -power.clip(upper=0).sum(), power.clip(lower=0).sum())
    assert figures == pytest.approx(energies, abs=5e-4)
    assert result.summary["replay"]["vrb"]["final_soc"] == pytest.approx(soc, abs=5e-4)
    assert result.summary["deliverable"] and result.bound is None


def test_day_2_in_paper_mode_is_the_papers():
    result = week(mode="paper")
    charge = -result.replay["delivered"].to_numpy()[DAY_2]
    assert charge == pytest.approx(CHARGE, abs=0.01)
    assert 1000 * charge[4] == pytest.approx(1530, abs=1)
    assert 1000 * charge[8:23] == pytest.approx(-367, abs=0.6)
    # Hour 37 misses the reserve by 3 kW, which is less than the table's rounding.
    assert running(result) == [*UNITS_WITH[:12], 3, *UNITS_WITH[13:]]


def test_day_2_in_physical_mode_discharges_288_kw():
    assert 1000 * week().replay["delivered"].to_numpy()[32:47] == pytest.approx(288, abs=0.5)


def test_the_store_drains_through_the_converter_in_hours_77_to_143():
    replay = week().replay[76:143]
    assert not replay["delivered"].any()
    assert replay["soc"].iloc[0] > 0.25 and replay["soc"].iloc[-1] == pytest.approx(0.15)


@pytest.mark.parametrize("mode", ["paper", "physical"])
def test_a_saved_week_passes_its_check(mode, tmp_path):
    assert review(im.read_result(week(mode=mode).save(tmp_path / "out", report=False)), strict=True).verified


@pytest.mark.parametrize(("total", "level"), [(0, 0), (1.5, 0.5), (6, 2.5), (99, 5)])
def test_the_level_fills_the_peaks_up_to_what_each_wants(total, level):
    assert level_for(np.array([5, 0, 1, 3.0]), total) == pytest.approx(level)


def test_step_9_lowers_the_discharge_until_the_diesel_has_no_excess():
    result = im.solve(island(controller(soc_initial=0.9), [1, 1.25, 1], dump_cost=None), method="nine-step")
    assert result.replay["delivered"].tolist() == pytest.approx([0, 0.5, 0], abs=1e-6)


@pytest.mark.parametrize("mode", ["paper", "physical"])
@pytest.mark.parametrize("minutes", [10, 60, 180])
def test_random_weather_is_delivered_at_any_step(mode, minutes):
    random = np.random.default_rng(minutes)
    battery = controller(mode=mode, charge_power=1.5, usage_cost=2)
    case = island(
        battery, random.uniform(1.2, 2.8, 200), random.uniform(0, 1.3, 200) ** 3, step_minutes=minutes
    )
    result = im.solve(case, method="nine-step")
    assert result.summary["replay"]["vrb"]["worst_miss"] < 1e-9
    assert result.costs["battery_usage"] > 0
