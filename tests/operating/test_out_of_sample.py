"""The study's days out of sample."""

import pytest

import isles_milp as im
from isles_milp.studies.out_of_sample import out_of_sample


def test_a_spare_unit_for_the_scenarios_pays_on_an_unseen_peak():
    fan = {"names": list("abcd"), "probabilities": [0.25] * 4, "columns": {"load": [[2], [7], [3], [6]]}}
    units = [
        {"name": "base", "p_max": 5, "linear_cost": 100},
        {"name": "spare", "p_max": 3, "no_load_cost": 10, "linear_cost": 200},
    ]
    case = im.Case(scenarios=fan, load="load", thermal=units, lost_load_cost=1000)
    table, finding = out_of_sample(im.solve, case, [2, 3])
    assert table.cost.tolist() == pytest.approx([(310 + 710) / 2, (300 + 1500) / 2, (300 + 710) / 2])
    assert finding.holds
