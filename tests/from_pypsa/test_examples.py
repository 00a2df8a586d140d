"""Networks with known answers. Coal and gas have the data of PyPSA's notebook on unit commitment."""

import os
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa
import pytest
from random_networks import optimum, pypsa_model

import isles_milp as im
from isles_milp.readers.editable import write_editable

pytestmark = pytest.mark.filterwarnings("ignore::isles_milp.errors.IslesWarning", "ignore:::pypsa")
COAL = {"committable": True, "p_min_pu": 0.3, "marginal_cost": 20, "p_nom": 10000}
GAS = {"committable": True, "p_min_pu": 0.1, "marginal_cost": 70, "p_nom": 1000}
FREE = {"committable": False, "p_min_pu": 0}
RAMPS = ("ramp_limit_up", "ramp_limit_down", "ramp_limit_start_up", "ramp_limit_shut_down")
# Load, what differs in coal and in gas, and the optimum that PyPSA 1.4 finds.
EXAMPLES = {
    "part load": ([4000, 6000, 5000, 800], {}, {}, 356000),
    "up time": ([4000, 800, 5000, 3000], {}, {"up_time_before": 0, "min_up_time": 3}, 306000),
    "down time": (
        [3000, 800, 3000, 8000],
        {"min_down_time": 2, "down_time_before": 1},
        {"p_nom": 4000},
        486000,
    ),
    "start costs": (
        [3000, 800, 3000, 8000],
        {"min_down_time": 2, "start_up_cost": 5000},
        {"shut_down_cost": 25, "p_nom": 4000},
        491025,
    ),
    "ramps": (
        [4000, 7000, 7000, 7000, 7000, 3000],
        FREE | {"ramp_limit_up": 0.1, "ramp_limit_down": 0.2},
        FREE | {"p_nom": 4000},
        950000,
    ),
    "ramps at starts": (
        [0, 200, 7000, 7000, 7000, 2000, 0],
        {"p_min_pu": 0.05, "initial_status": 0} | dict(zip(RAMPS, (0.2, 0.25, 0.1, 0.15), strict=True)),
        FREE | {"p_nom": 10000},
        1149000,
    ),
    "thirty hours": (
        [4000, 5000, 700, 800, 4000] * 6,
        {"min_down_time": 2, "min_up_time": 3, "shut_down_cost": 150, "start_up_cost": 200}
        | dict.fromkeys(RAMPS, 1),
        {"up_time_before": 2, "min_up_time": 3, "shut_down_cost": 20, "start_up_cost": 50},
        2227450,
    ),
    "ramps alone": (
        [6000, 7000, 2000, 5000],
        {"ramp_limit_up": 0.2, "ramp_limit_down": 0.4},
        {"p_nom": 9000},
        1400000,
    ),
    "a short run": ([9000, 0, 4000, 0, 4000], {"ramp_limit_up": 0.2}, {"p_nom": 9000}, 540000),
    "modules": ([4000, 6000, 5000, 800], {"p_nom_mod": 2000, "start_up_cost": 70}, {}, 316140),
    "quadratic": ([1000], FREE | {"marginal_cost_quadratic": 0.05}, FREE, 57500),
}


def coal_and_gas(load, coal, gas):
    network = pypsa.Network(snapshots=range(len(load)))
    network.add("Bus", "bus")
    network.add("Generator", "coal", bus="bus", **COAL | coal)
    network.add("Generator", "gas", bus="bus", **GAS | gas)
    network.add("Load", "load", bus="bus", p_set=load)
    return network


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_has_its_optimum(name):
    *data, cost = EXAMPLES[name]
    network = coal_and_gas(*data)
    if os.environ.get("ISLES_SEEDS"):
        assert optimum(pypsa_model(network)) == pytest.approx(cost)
    assert im.solve(im.from_pypsa(network), gap=1e-7, time_limit=60).objective == pytest.approx(cost)


@pytest.fixture(scope="module")
def manual():
    page, names = Path(__file__).parents[2] / "docs" / "pypsa.md", {}
    exec(re.search(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.S)[1], names)
    return names


def test_the_manual_fills_a_network_that_pypsa_can_use(manual):
    network = manual["network"]
    assert network.objective == pytest.approx(200 * 6.4 + 50)
    assert network.generators_t.status["diesel"].tolist() == [1, 0, 1]
    assert network.generators_t.start_up["diesel"].tolist() == [0, 0, 1]
    assert network.lines_t.p0["feeder"].tolist() == pytest.approx([2, 1.5, 0.6])
    assert network.buses_t.p["town"].tolist() == pytest.approx([-2, -1.5, -0.6])
    assert network.buses_t.marginal_price.to_numpy() == pytest.approx(
        np.array([[200, 0], [0, 0], [200, 200]])
    )
    assert network.statistics.supply(components="Generator").sum() == pytest.approx(10.5)


def test_a_result_fills_no_other_network(manual):
    with pytest.raises(im.UsageError, match="only one has 'coal', 'diesel'"):
        manual["result"].to_pypsa(coal_and_gas([1, 2, 3], {}, {}))


def test_a_part_of_the_horizon_fills_its_own_snapshots_with_prices_per_mwh():
    network = coal_and_gas([4000, 800, 5000], {}, {})
    network.snapshots = pd.date_range("2026-01-01", periods=3, freq="h")
    network.loads_t.p_set["load"] = [4000, 800, 5000]
    network.snapshot_weightings["objective"] = 5
    im.solve(im.from_pypsa(network).replace(horizon={"from": 1})).to_pypsa(network)
    assert network.generators_t.p["gas"].tolist() == pytest.approx([np.nan, 800, 0], nan_ok=True)
    assert network.buses_t.marginal_price["bus"].tolist()[1:] == pytest.approx([70, 20])


def test_pypsa_counts_the_cost_of_a_curve_as_we_do():
    network = coal_and_gas([4000, 800], {"marginal_cost": {0: 0, 0.35: 20, 1: 30}, "stand_by_cost": 7}, {})
    im.solve(im.from_pypsa(network)).to_pypsa(network)
    assert network.statistics.opex().sum() == network.objective == pytest.approx(85007 + 56000)


def test_sizes_with_no_limit_are_chosen_and_filled_in_from_a_converted_case(tmp_path):
    """The night's 4 MWh take 5 from a store of 2 hours, and so 5 MW of sun in one hour, in steps of 2."""
    network = coal_and_gas([0, 2, 2], {"active": False}, FREE)
    sized = {"bus": "bus", "p_nom_extendable": True, "capital_cost": 3}
    network.add("Generator", "pv", p_max_pu=[1, 0, 0], p_nom_mod=2, p_nom=2, **sized)
    network.add("StorageUnit", "store", max_hours=2, efficiency_dispatch=0.8, fom_cost=1, **sized)
    case = im.from_pypsa(network)
    path, *tables = write_editable(case, tmp_path)
    assert im.read_case(path) == case and "batteries.csv" in [table.name for table in tables]
    im.solve(im.read_case(path), time_limit=60).to_pypsa(network)
    assert [network.generators.p_nom_opt["pv"], network.storage_units.p_nom_opt["store"]] == pytest.approx(
        [6, 5]
    )
    assert [network.objective, network.objective_constant] == pytest.approx([4 * 3 + 5 * 4, 2 * 3])


def test_the_advice_on_cyclic_storage_ends_it_where_it_began():
    network = coal_and_gas([3000, 800, 3000], {}, {})
    network.add("StorageUnit", "store", bus="bus", p_nom=2000, cyclic_state_of_charge=True)
    with pytest.raises(im.CaseError, match="state_of_charge_initial, and the same state_of_charge_set"):
        im.from_pypsa(network)
    network.storage_units[["cyclic_state_of_charge", "state_of_charge_initial"]] = False, 1000.0
    network.storage_units_t.state_of_charge_set["store"] = [np.nan, np.nan, 1000]
    im.solve(im.from_pypsa(network), time_limit=60).to_pypsa(network)
    assert network.storage_units_t.state_of_charge["store"].iloc[-1] == pytest.approx(1000)
    assert network.objective == pytest.approx(20 * 6800)


def test_storage_that_could_burn_a_surplus_brings_a_warning():
    network = coal_and_gas([4000], {}, {})
    network.add("StorageUnit", "gas", bus="bus", p_nom=1, efficiency_store=0.9)
    with pytest.warns(im.IslesWarning, match="charging and discharging 'gas' at once"):
        assert [asset.name for asset in im.from_pypsa(network).assets] == ["coal", "gas 2", "gas"]
