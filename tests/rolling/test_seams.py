"""Each kind of state crosses a seam, on cases small enough to check by eye."""

import numpy as np
import pytest

import isles_milp as im
from isles_milp.planners.rolling.piece import Piece
from isles_milp.planners.rolling.slices import window_case
from isles_milp.planners.rolling.state import State
from isles_milp.results.outcome import AssetOutcome, Outcome

pytestmark = pytest.mark.filterwarnings("error::isles_milp.IslesWarning")

DEAR = {"name": "dear", "p_max": 20, "linear_cost": 100}


def island(load, **cheap):
    return im.Case(
        load=load, thermal=[{"name": "cheap", "p_min": 1, "p_max": 10, "linear_cost": 1} | cheap, DEAR]
    )


def column(result, asset, key="power"):
    return result.schedule.query("asset == @asset")[key].tolist()


def test_the_result_is_verified_and_claims_no_bound():
    result = im.solve(island([5, 6, 7, 8, 9]), window=2, advance=1)
    assert (result.status, result.bound, result.gap, result.verified) == ("feasible", None, None, True)
    assert result.objective == pytest.approx(35)
    assert result.summary["rolling"]["windows"] == 4
    assert result.system["price"].tolist() == pytest.approx([1] * 5)


def test_a_free_first_run_owes_no_minimum_time():
    result = im.solve(island([5, 5, 0, 0], min_up=6, shutdown_cost=3), window=1, advance=1)
    assert result.objective == pytest.approx(10 + 3)


def test_a_free_first_rest_owes_no_minimum_time_and_ends_in_a_cold_start():
    case = island([0, 5, 0, 5], min_down=1, startup_cost=[(1, 2), (8, 30)])
    assert column(im.solve(case, window=1, advance=1), "cheap", "cost") == pytest.approx([0, 35, 0, 7])


def test_hours_off_add_up_over_several_windows():
    case = island([0, 5, 5, 5, 5], min_down=4, initial_hours=-0.5, startup_cost=[(0, 2), (4.5, 9), (5, 30)])
    assert column(im.solve(case, window=1, advance=1), "cheap", "cost") == pytest.approx([0, 0, 0, 0, 14])


def test_ramps_bind_across_seams():
    case = island([2, 10, 10, 10], ramp_up=3, initial_hours=1, initial_power=2)
    assert column(im.solve(case, window=1, advance=1), "cheap") == pytest.approx([2, 5, 8, 10])


def test_the_shutdown_limit_binds_across_a_seam_and_not_at_a_windows_end():
    case = island([9, 9, 9, 0], shutdown_limit=4)
    assert column(im.solve(case, window=2, advance=1), "cheap") == pytest.approx([9, 9, 4, 0])


def test_a_unit_is_not_started_too_near_an_outage_beyond_the_window():
    case = island([0, 5, 5, 5, 5, 5], min_up=4, available=[1, 1, 1, 1, 0, 0])
    assert column(im.solve(case, window=2, advance=2), "cheap", "on") == [0] * 6


def test_a_unit_ramps_down_in_time_for_an_outage_beyond_the_window():
    case = island([10] * 7, ramp_down=2, shutdown_limit=3, available=[1] * 6 + [0])
    assert column(im.solve(case, window=1, advance=1), "cheap") == pytest.approx([10, 10, 9, 7, 5, 3, 0])


def test_a_dead_end_is_solved_again_from_further_back_with_a_warning():
    case = island([5, 5, 0, 0, 0], min_up=3, initial_hours=-1)
    with pytest.warns(im.IslesWarning, match="1 of 5 windows, the first at period 2"):
        result = im.solve(case, window=1, advance=1)
    assert result.objective == pytest.approx(1000)
    assert result.summary["rolling"]["redone"] == [2]


def with_battery(load, **keys):
    battery = {"name": "store", "power": 2, "energy": 8} | keys
    return im.Case(load=load, thermal=[DEAR | {"p_max": 6}], batteries=[battery])


@pytest.mark.parametrize(
    ("first", "last", "energy"), [(0.5, None, [4, 4, 4, 4]), (0, 1, [2, 4, 6, 8]), (1, 0.5, [7, 6, 5, 4])]
)
def test_storage_ends_each_window_on_the_line_to_its_final_charge(first, last, energy):
    case = with_battery([4] * 4, soc_initial=first, soc_final=last)
    assert column(im.solve(case, window=1, advance=1), "store", "energy") == pytest.approx(energy)


@pytest.mark.parametrize("lost_load_cost", [None, 1000])
def test_the_floor_gives_way_to_the_load_but_no_further_than_it_must(lost_load_cost):
    case = with_battery([7, 4, 4]).replace(lost_load_cost=lost_load_cost)
    result = im.solve(case, window=1, advance=1)
    assert column(result, "store", "energy") == pytest.approx([3, 4, 4])
    assert result.summary["lost_energy"] == pytest.approx(0)
    assert result.summary["rolling"]["floors_lowered"] == 1


def test_water_and_the_hydro_mode_carry_over():
    plant = {"name": "dam", "turbine_max": 2, "pump_max": 2, "upper_max": 8, "lower_max": 8}
    plant |= {"upper_initial": 8, "lower_initial": 0, "upper_final": 2, "turbine_startup_cost": 7}
    result = im.solve(im.Case(load=[4] * 3, thermal=[DEAR], pumped_hydro=[plant]), window=1, advance=1)
    assert column(result, "dam", "energy") == pytest.approx([6, 4, 2])
    assert column(result, "dam", "cost") == pytest.approx([7, 0, 0])


@pytest.mark.parametrize("error", [1e-9, -1e-9])
def test_a_rounding_error_in_the_state_still_makes_a_case(error):
    plant = {"name": "dam", "turbine_max": 2, "pump_max": 2, "upper_max": 8, "lower_max": 8}
    case = with_battery([4, 4]).replace(pumped_hydro=[plant | {"upper_initial": 5, "lower_initial": 3}])
    full = error > 0
    level = {"power": np.zeros(1), "energy": np.array([8 * full + error])}
    runs = [
        AssetOutcome(
            "dear", "thermal", np.array([6 * full + error]), np.ones(1), reserve_up=np.array([error])
        ),
        AssetOutcome("store", "battery", **level),
        AssetOutcome("dam", "pumped_hydro", mode=np.array(["pump"]), **level),
    ]
    later = window_case(case, 1, 2, State().after(case, Piece(Outcome(runs), 1)))
    carried = (
        later.units[0].initial_power,
        later.batteries[0].soc_initial,
        later.pumped_hydro[0].lower_initial,
    )
    assert carried == ((6, 1, 0) if full else (0, 0, 8))


def test_hours_are_hours_at_any_step():
    case = island([5] * 12).replace(step_minutes=20)
    assert im.solve(case, window=2).summary["rolling"] | {"redone": None} == {
        "window": 2, "advance": 1, "windows": 3, "reused": 0, "short_of_gap": 0, "floors_lowered": 0,
        "redone": None, "widest_gap": 0,
    }  # fmt: skip


def test_line_limits_and_bus_prices_hold_in_every_window():
    network = {
        "buses": [{"bus": "far"}, {"bus": "town", "load_share": 1}],
        "lines": [{"from_bus": "far", "to_bus": "town", "reactance": 0.1, "rating": 6}],
        "enforce": "intact",
    }
    cheap = {"name": "cheap", "p_max": 10, "linear_cost": 1, "bus": "far"}
    case = im.Case(
        load=[5, 8, 5, 9], thermal=[cheap, DEAR | {"bus": "town", "must_run": True}], network=network
    )
    result = im.solve(case, window=2, advance=1, strict=True)
    assert column(result, "cheap") == pytest.approx([5, 6, 5, 6])
    assert result.bus_prices.query("bus == 'town'")["price"].tolist() == pytest.approx([1, 100, 1, 100])
