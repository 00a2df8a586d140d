"""What is not taken is named, and files that PyPSA would misread are refused."""

import logging
import shutil
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa
import pytest

import isles_milp as im
from isles_milp.readers.pypsa import parts

pytestmark = pytest.mark.filterwarnings("ignore:::pypsa")
UNIT = {"bus": "a", "p_nom": 5, "committable": True, "p_min_pu": 0.2}
OPEN = {"bus": "a", "p_nom_extendable": True, "p_nom_max": 2}
WAY = {"bus0": "a", "bus1": "b"}
# Each part, and the attribute that its message names.
FAULTY = [
    ("Generator", UNIT | {"p_nom_mod": 1, "min_down_time": 2}, "min_down_time: .* to each module"),
    ("Generator", UNIT | {"p_nom_mod": 2}, "p_nom_mod: should go into p_nom"),
    ("Generator", UNIT | {"start_up_cost": [1, 2]}, "start_up_cost: changes over time"),
    ("Generator", UNIT | {"p_nom_extendable": True}, "p_nom_extendable: .* give p_nom_mod"),
    (
        "Generator",
        UNIT | {"p_set": 3, "colour": "red"},
        "colour: is no attribute.*\n(.*\n)*.*p_set: .*unset it",
    ),
    ("Generator", OPEN | {"p_nom_max": np.inf, "p_max_pu": [1, 1e-6]}, "p_nom_max: is infinite"),
    ("StorageUnit", OPEN | {"state_of_charge_initial": 1}, "state_of_charge_initial: .* set it to 0"),
    ("StorageUnit", OPEN | {"p_min_pu": -0.5}, "p_nom_extendable: needs the same limit"),
    ("Store", {"bus": "a", "e_nom_extendable": True}, "e_nom_max: is infinite"),
    ("Line", WAY | {"x": 1, "s_nom_extendable": True, "capital_cost": 5}, "s_nom_extendable: .* no cost"),
    ("Generator", {"bus": "a", "p_nom": 1, "p_set": 2}, "p_max_pu"),
    ("StorageUnit", {"bus": "a", "p_nom": 1, "cyclic_state_of_charge": True}, "cyclic_state_of_charge"),
    ("StorageUnit", {"bus": "a", "p_nom": 1, "inflow": 1}, "inflow"),
    ("Store", {"bus": "a", "e_nom": 1, "marginal_cost": {0: 0, 1: 4}}, "marginal_cost: a piecewise"),
    ("Line", WAY | {"s_nom": 1}, "x: is 0 in a loop"),
    ("Link", WAY | {"p_nom": 1, "efficiency": 0.4}, "efficiency"),
    ("Process", WAY, "is not taken"),
    ("GlobalConstraint", {"type": "operational_limit"}, "type"),
]


def island():
    network = pypsa.Network(snapshots=pd.date_range("2026-01-01", periods=2, freq="h"))
    network.add("Bus", ["a", "b"])
    network.add("Line", "line", **WAY, x=1, s_nom=9)
    network.add("Generator", "diesel", **UNIT, marginal_cost=100)
    network.add("Load", "town", bus="b", p_set=[2, 3])
    return network


def test_all_that_is_not_taken_is_named_at_once():
    network = island()
    for k, (component, keys, _) in enumerate(FAULTY):
        network.add(component, f"part {k}", **keys)
    with pytest.raises(im.CaseError) as refusal:
        im.from_pypsa(network)
    for k, (component, _, message) in enumerate(FAULTY):
        refusal.match(f"{component} 'part {k}': {message}")
    assert len(refusal.value.problems) == len(FAULTY) + 2  # the second attribute, and the link's loop


def test_an_attribute_of_a_later_pypsa_is_refused_once_it_is_set(monkeypatch):
    network = island()
    monkeypatch.setitem(parts._NO_EFFECT, "Generator", "")
    before = network.lines.copy()
    im.from_pypsa(network)
    assert network.lines.equals(before)
    network.generators["efficiency"] = 0.4
    with pytest.raises(im.CaseError, match=r"Generator 'diesel': efficiency: .*set it to 1"):
        im.from_pypsa(network)
    network.snapshot_weightings["objective"] = [1, 2]
    with pytest.raises(im.CaseError, match="snapshot_weightings: objective"):
        im.from_pypsa(network)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder, network = tmp_path_factory.mktemp("saved"), island()
    network.export_to_netcdf(folder / "island.nc")
    network.export_to_csv_folder(folder / "island")
    return folder


def test_both_kinds_of_file_are_read_and_leave_the_log_silent(saved, monkeypatch):
    monkeypatch.setattr(logging.root, "handlers", [])
    case = im.read_case(saved / "island.nc")
    assert not logging.root.handlers
    assert case == im.read_case(saved / "island")
    assert (case.name, im.solve(case).objective) == ("island", pytest.approx(500))


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("generators.csv", "True", "no", "committable: PyPSA reads 'no' as True"),
        ("generators.csv", "100.0", "n/a", "'diesel': marginal_cost: should be a number, not 'n/a'"),
        ("snapshots.csv", "2026-01-01", "01/03/2026", "may mistake the day"),
        ("snapshots.csv", "objective", "Objective", "column 'Objective'"),
        ("generators.csv", ",", ";", "needs commas"),
        ("loads-p_set.csv", "0,2.0\n1,3.0", "1,3.0\n0,2.0", "order of snapshots.csv"),
        ("loads-p_set.csv", "town", "Town", "Load 'Town': p_set: is a series of a name that is not listed"),
        ("loads-p_set.csv", "3.0", "", "p_set: has a value that is missing"),
    ],
)
def test_a_table_that_pypsa_would_misread_is_refused(saved, tmp_path, file, old, new, message):
    path = shutil.copytree(saved / "island", tmp_path / "island") / file
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(im.CaseError, match=message):
        im.read_case(path.parent)


def test_a_missing_extra_and_a_broken_file_are_named(tmp_path, monkeypatch):
    (path := tmp_path / "broken.nc").write_text("load: [1]")
    with pytest.raises(im.CaseError, match="PyPSA cannot read it"):
        im.read_case(path)
    with pytest.raises(im.UsageError, match=r"expected a pypsa\.Network"):
        im.from_pypsa(path)
    monkeypatch.setitem(sys.modules, "pypsa", None)
    with pytest.raises(im.UsageError, match=r"isles-milp\[pypsa\]"):
        im.read_case(path)


def test_both_racers_read_the_file(saved, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks" / "racers")
    job = {"path": str(saved / "island.nc"), "is_network": True, "gap": 1e-4, "time_limit": 30, "seed": 0}
    costs = [import_module(f"run_{tool}").race(job)["objective"] for tool in ("isles", "pypsa")]
    assert costs == pytest.approx([500, 500])
