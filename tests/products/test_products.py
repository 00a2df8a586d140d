"""Reserve products, on cases small enough to work out on paper."""

from dataclasses import replace
from functools import cache

import pandas as pd
import pyomo.environ as pyo
import pytest
from by_eye import column, fan
from saved_files import Folder
from worked_results import breaches, with_cells

import isles_milp as im
from isles_milp import plugin
from isles_milp.system.edits import edited

BASE = {"name": "base", "count": 2, "p_max": 10, "no_load_cost": 5, "linear_cost": 10, "initial_hours": 9}
PEAK = {"name": "peak", "p_max": 6, "p_min": 1, "no_load_cost": 50, "linear_cost": 10, "fast_start": True}
PRIMARY = {"name": "primary", "fixed": 1, "max_share": 0.1, "from": ["base"]}


def island(*products, load=(4, 4), thermal=(BASE, PEAK), **keys):
    return im.Case(load=load, thermal=thermal, reserve={"products": products}, **keys)


def solve(case, **options):
    result = im.solve(case, **{"gap": 1e-7, "time_limit": 30} | options)
    assert result.verified
    return result


def test_a_cap_on_each_unit_starts_a_second_and_the_result_says_who_holds_what(tmp_path):
    result = solve(island(PRIMARY | {"name": "FCR (fast) unit", "fixed": [1, 2], "cost": 3}))
    assert result.costs == pytest.approx({"running": 95, "startup": 0, "reserve_products": 9})
    stem = "reserve_up_fcr_fast_unit"
    assert result.schedule.query("period == 1")[f"{stem}_held"].fillna(0).tolist() == pytest.approx([1, 1, 0])
    assert result.system[f"{stem}_required"].tolist() == [1, 2]
    assert result.system[f"{stem}_missed"].tolist() == pytest.approx([0, 0])
    result.save(tmp_path / "out")
    again = im.read_result(tmp_path / "out")
    assert not breaches(again)
    pd.testing.assert_frame_equal(again.schedule, result.schedule)
    assert "FCR (fast) unit (up)" in (tmp_path / "out" / "report.html").read_text("utf-8")


def test_a_miss_has_its_price_and_binds():
    result = solve(island(PRIMARY | {"fixed": [0.5, 3], "shortfall_cost": 20}))
    assert result.system["reserve_up_primary_price"].tolist() == pytest.approx([0, 20])
    figures = result.summary["reserve_products"]["primary"]
    assert figures == pytest.approx({"missed": 1, "binding_periods": 1, "mean_price": 10})


def test_counting_is_not_passed_on():
    chain = [
        {"name": "b", "fixed": 2, "counts": ["a"], "cost": 1},
        {"name": "c", "fixed": 2, "counts": ["b"], "cost": 5},
    ]
    result = solve(island({"name": "a", "fixed": 2}, *chain, load=[4]))
    assert result.costs["reserve_products"] == pytest.approx(2)


def test_groups_stay_whole_unless_a_product_tells_their_units_apart():
    def groups(**keys):
        return list(im.build(island(PRIMARY | keys, thermal=[BASE | {"count": 3}])).thermal)

    assert groups(largest_unit=True, standing=True) == ["base"]
    assert groups(**{"from": ["base_2"]}) == ["base_1+base_3", "base_2"]


@pytest.mark.parametrize(
    ("keys", "standby"),
    [
        ({}, [6, 6, 6]),
        ({"fast_start": False}, [0, 0, 0]),
        ({"startup_limit": 4, "derated_to": [3, 0.5, 6]}, [3, 0, 4]),
        ({"available": [1, 0, 1]}, [6, 0, 6]),
        ({"min_down": 2, "initial_hours": -1}, [0, 6, 6]),
        ({"min_down": 2, "initial_hours": 5}, [0, 0, 6]),
        ({"count": {"max": 2, "cost": 8760}}, [12, 12, 12]),
        ({"count": {"max": 2, "cost": 87600}}, [0, 0, 0]),
        ({"count": {"max": 2, "cost": 87600}, "ramp_up": 1}, [0, 0, 0]),
    ],
)
def test_what_a_unit_gives_from_rest(keys, standby):
    product = {"name": "slow", "fixed": 12, "standing": True, "from": ["peak"], "shortfall_cost": 1}
    case = island(product, load=[4] * 3, thermal=[BASE, PEAK | keys])
    for windows in ({}, {} if "count" in keys else {"window": 1, "advance": 1}):
        assert solve(case, **windows).system["reserve_up_slow_held"].tolist() == pytest.approx(standby)


@cache
def solved():
    products = [
        PRIMARY,
        {"name": "second", "largest_unit": True, "minutes": 10, "counts": ["primary"], "from": ["base"]},
        {"name": "third", "fixed": 6, "standing": True, "cost": 1, "from": ["peak"]},
        {"name": "lower", "direction": "down", "load_share": 0.25},
    ]
    return solve(
        island(*products, thermal=[BASE | {"ramp_up": 12, "must_run": True}, PEAK | {"initial_hours": -1}])
    )


@pytest.mark.parametrize(
    ("product", "keys", "breach"),
    [
        ("primary", {"fixed": 3}, "products: the product 'primary' is"),
        ("primary", {"max_share": 0.01}, "max_share: "),
        ("primary", {"from": ["peak"]}, "from: "),
        ("second", {"minutes": 0}, "minutes: "),
        ("second", {"largest_unit": 2}, "largest_unit: "),
        ("second", {"counts": []}, "largest_unit: "),
        ("third", {"standing": False}, "standing: "),
        ("third", {"cost": 2}, "the part 'reserve_products'"),
        ("third", {"fixed": 7, "shortfall_cost": 1}, "the part 'reserve_shortfall'"),
        ("lower", {"load_share": 0.9}, "products: the product 'lower' is"),
    ],
)
def test_the_verifier_holds_a_schedule_to_each_key(product, keys, breach):
    case = edited(solved().case, {("reserve", "products", product, key): new for key, new in keys.items()})
    assert any(breach in text for text in breaches(replace(solved(), case=case)))


@pytest.mark.parametrize(
    ("asset", "cells", "breach"),
    [
        ("base_1", {"reserve_up_second_held": -1}, "below the least of 0"),
        ("base_1", {"reserve_up": 0}, "the sum of the up products is"),
        ("base_1", {"reserve_down_lower_held": 5}, "the sum of the down products is"),
        ("peak", {"reserve_up_third_held": 6.5}, "standing: the sum of the up products while off is 6.5"),
    ],
)
def test_the_verifier_holds_each_slice_within_its_reserve(asset, cells, breach):
    spoilt = with_cells(solved(), "schedule", {"asset": asset, "period": 1}, **cells)
    assert any(breach in text for text in breaches(spoilt))


def test_a_unit_that_has_not_rested_is_caught_standing_by():
    case = edited(solved().case, {("thermal", "peak", "min_down"): 2})
    (breach,) = breaches(replace(solved(), case=case))
    assert breach.startswith("asset 'peak', period 0: standing")


def test_a_units_slice_is_planned_on_a_tree():
    case = island(
        {"name": "p", "load_share": 0.5, "cost": 1}, load="load", scenarios=fan(0.5, 0.5, load=[[2], [4]])
    )
    result = solve(case)
    assert result.costs["reserve_products"] == pytest.approx(2)
    spoilt = with_cells(result, "scenarios", {"asset": "base_1", "scenario": "a"}, reserve_up_p_held=1.5)
    assert any(": plan: the product 'p'" in text for text in breaches(spoilt))


def test_tables_events_and_sweeps(tmp_path):
    case = Folder(tmp_path).read(
        "load: [4, 4]\nprofiles: s.csv\nreserve: {products: p.csv}\nevents: e.csv\n"
        "thermal: [{name: g, count: 2, p_max: 10, linear_cost: 1}]",
        s_csv="need (kW)\n500\n500\n",
        p_csv="name,fixed,from,largest_unit,max_share (%),minutes (s),counts,cost\n"
        "a,need,g_1; g_2,no,20,30,,1\nb,0,,yes,,,a,0\nc,0,,0.5,,,a|b,0\n",
        e_csv="asset,from,to,fixed (kW)\na,1,2,1500\n",
    )
    a, b, c = case.reserve.products
    assert (a.holders, a.max_share, a.minutes) == (("g_1", "g_2"), 0.2, 0.5)
    assert (a.largest_unit, b.largest_unit, c.largest_unit, c.counts) == (False, True, 0.5, ("a", "b"))
    for windows in ({}, {"window": 1, "advance": 1}):
        assert solve(case, **windows).system["reserve_up_a_required"].tolist() == [0.5, 1.5]
    table = im.sweep(case, vary={"reserve.products.a.cost": [1, 2]})
    assert table["cost"].tolist() == pytest.approx([10, 12])


@pytest.mark.parametrize(
    ("products", "fault"),
    [
        (
            [{"from": ["bsae"]}],
            "products 'p': from: the case has no asset, unit, tag or section 'bsae'.*'base'",
        ),
        ([{"from": ["sun"]}], "'sun' can hold no up reserve"),
        ([{"from": []}], "from: names nobody"),
        ([{"counts": ["p"]}], "counts: should name other products"),
        ([{"counts": ["q"]}, {"name": "q", "direction": "down"}], "counts: there is no up product 'q'"),
        ([{}, {"name": "P"}], "2 are called 'p'"),
        ([{"direction": "down", "standing": True}], "standing: applies to up reserve only"),
        ([{"largest_unit": -1}], "largest_unit: should be true, false or a share, not -1"),
        ([{"largest_unit": "half"}], "largest_unit: should be true, false or a share"),
        ([{"fixed": "nowhere"}], "products 'p': fixed: .*'nowhere'"),
    ],
)
def test_faults_are_named(products, fault):
    with pytest.raises(im.CaseError, match=fault):
        island(*({"name": "p"} | keys for keys in products), renewables=[{"name": "sun", "available": 1}])


@pytest.mark.parametrize(
    ("keys", "finding", "remedy"),
    [
        (
            {"fixed": [1, 3]},
            "the product primary is 1 MW short, within its from and max_share",
            "primary.fixed by 1 MW",
        ),
        ({"largest_unit": True}, "short of covering the loss", "primary.largest_unit to false"),
    ],
)
def test_a_product_out_of_reach_is_explained(keys, finding, remedy):
    with pytest.raises(im.Infeasible) as error:
        solve(island(PRIMARY | keys, thermal=[BASE]))
    assert finding in str(error.value)
    assert f"reserve.products.{remedy}" in str(error.value)


def test_on_actuals_a_product_is_missed_before_load_is_shed():
    case = island(
        PRIMARY, load="load", profiles=pd.DataFrame({"load": [4, 4]}), thermal=[BASE], lost_load_cost=1000
    )
    result = solve(case, window=2, advance=1, actuals=pd.DataFrame({"load": [4, 9.5]}))
    assert result.system["reserve_up_primary_missed"].tolist() == pytest.approx([0, 0.5])
    assert result.system["lost_load"].tolist() == pytest.approx([0, 0])


@pytest.mark.parametrize(("fixed", "is_on"), [(1, 0), (3, 1)])
def test_after_a_result_only_the_reserve_that_a_product_needed_bars_a_stop(fixed, is_on):
    unit = PEAK | {"shutdown_limit": 3, "initial_hours": 1}
    earlier = solve(island({"name": "p", "fixed": fixed}, load=[1], thermal=[unit]))
    result = solve(earlier.case.replace(reserve={}, load=[0], dump_cost=0), after=earlier)
    assert column(result.schedule, "on", "peak") == [is_on]


def test_a_users_device_may_hold_a_product():
    model = im.build(island({"name": "p", "fixed": 30, "cost": 1}, load=[4], thermal=[BASE]))
    model.flywheel = im.Device()
    model.flywheel.reserve_up = pyo.Var(model.periods, bounds=(0, 14))
    assert column(solve(model).schedule, "reserve_up_p_held", "flywheel") == [14]


def test_the_papers_methods_refuse_products():
    with pytest.raises(im.UsageError, match="reserve products"):
        im.solve(island(PRIMARY), method="priority-list")


class Wheel(plugin.Asset):
    most: plugin.NonNegative


class WheelBlock(plugin.AssetBlock):
    def build(self, wheel, time):
        self.power = pyo.Var(time.nodes, bounds=(0, 0))
        self.reserve_up = pyo.Var(time.nodes, bounds=(0, wheel.most))


def test_a_plugins_asset_may_hold_a_product_of_any_name(register, tmp_path):
    register("wheels", record=Wheel, block=WheelBlock)
    product = {"name": "Primär 一次", "fixed": 3, "from": ["spinning"], "shortfall_cost": 7}
    case = island(product, wheels=[{"name": "w", "most": 2, "tags": ["spinning"]}])
    again = im.read_result(solve(case, window=1, advance=1).save(tmp_path / "out", report=False))
    assert not breaches(again)
    assert column(again.schedule, "reserve_up_primär_一次_held", "w") == [2, 2]
    assert again.costs["reserve_shortfall"] == pytest.approx(14)
