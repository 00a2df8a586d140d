"""Keys that stand for several entries, and sweeps of a case with events."""

import pandas as pd
import pytest

import isles_milp as im
from isles_milp.cli.sweep import _print
from isles_milp.studies.sweeps.grid import SweepGrid

CASE = im.Case(
    currency="USD",
    load=[3, 3, 3],
    thermal=[
        {"name": "Kahe_1", "p_max": 2, "linear_cost": 10, "ramp_up": 5},
        {"name": "Kahe_2", "p_max": 2, "linear_cost": 20},
        {"name": "ic", "count": 3, "p_max": 1, "linear_cost": 50},
    ],
    batteries=[{"name": "Kahe_store", "power": 0, "energy": 0}],
    events=[
        {"asset": "Kahe_1", "from": 1, "to": 2, "derated_to": 1},
        {"asset": "ic_1", "to": 1, "available": False},
        {"asset": "ic_3", "available": False},
    ],
)


def at(vary=None, scale=None):
    grid = SweepGrid(CASE, vary, scale)
    return grid.case_at(grid.points[0])


@pytest.mark.parametrize(
    ("key", "costs"),
    [
        ("Kahe_*.linear_cost", [20, 40, 50]),
        ("thermal.*.linear_cost", [20, 40, 100]),
        ("Kahe_[2-9].linear_cost", [10, 40, 50]),
        ("ic_?.linear_cost", [10, 20, 100]),
    ],
)
def test_a_pattern_changes_each_entry_that_has_the_key(key, costs):
    assert [unit.linear_cost for unit in at(scale={key: [2]}).thermal] == costs


def test_a_factor_passes_over_unset_keys_and_a_value_does_not():
    assert [unit.ramp_up for unit in at(scale={"*.ramp_up": [2]}).thermal] == [10, None, None]
    assert [unit.ramp_up for unit in at({"*.ramp_up": [2]}).thermal] == [2, 2, 2]


@pytest.mark.parametrize(
    ("scale", "said"),
    [
        (["Waiau_*.linear_cost"], "no name fits 'Waiau_\\*'; the case has Kahe_1"),
        (["Kahe_*.linear_cots"], "no key 'linear_cots'; did you mean"),
        (["Kahe_*"], "followed by a key"),
        (["ic_[12].linear_cost"], "only some units of 'ic'"),
        (["Kahe_*.ramp_down"], "is not set"),
        (["Kahe_*.p_max", "Kahe_2.p_max"], "change the same key"),
    ],
)
def test_a_pattern_that_cannot_be_meant_is_refused(scale, said):
    with pytest.raises(im.UsageError, match=said):
        at(scale={key: [2] for key in scale})


def test_events_follow_a_factor_a_count_and_their_own_keys():
    case = at(scale={"Kahe_*.derated_to": [1.5]})
    assert case.by_period(case.units[0].derated_to).tolist() == [2, 1.5, 2]
    for count, names in ((3, ["ic_1", "ic_3"]), (2, ["ic_1"]), (1, ["ic"]), (0, [])):
        assert [event.asset for event in at({"ic.count": [count]}).events[1:]] == names
    case = at({"events.1.to": [3], "events.1.derated_to": [0.5]})
    assert case.by_period(case.units[0].derated_to).tolist() == [2, 0.5, 0.5]


def test_the_tables_have_units_and_keep_their_names(tmp_path, capsys):
    table = im.sweep(CASE, scale={"Kahe_*.linear_cost": [1, 2]}, out=tmp_path, workers=1)
    assert table["fuel_cost"].tolist() == pytest.approx([130, 260])
    assert list(pd.read_csv(tmp_path / "sweep.csv")) == list(table)
    units = pd.read_csv(tmp_path / "sweep_units.csv", index_col="column")["unit"]
    assert (units["saving"], units["lost_energy"], table.attrs["units"]["cost"]) == ("USD", "MWh", "USD")
    _print(table)
    printed = capsys.readouterr().out
    assert "fuel cost (USD)" in printed and "curtailed energy (MWh)" in printed
