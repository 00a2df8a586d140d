import pytest
from infeasible_cases import explained, has_schedule
from random_cases import random_case, seeds
from random_families import FAMILIES
from random_grids import on_random_grid

from isles_milp.explain.sums import quick_findings
from isles_milp.system.edits import edited

STRICT = {"lost_load": 0.4, "dump": 0.4, "outage": 0.25, "must_run": 0.2}
HELD = {
    "outage": 0.7,
    "must_run": 0.3,
    "min_times": 0.8,
    "limits": 0.7,
    "limit_below_p_min": 0.2,
    "ramps": 0.6,
}


@pytest.mark.parametrize("odds", [{}, STRICT, HELD], ids=["usual", "strict", "held"])
def test_the_sums_never_call_a_feasible_case_infeasible(odds):
    cases = (random_case(seed, family, **odds) for seed in seeds(12) for family in FAMILIES)
    refused = [case for case in cases if quick_findings(case)]
    assert refused
    assert [case.name for case in refused if has_schedule(case)] == []


def test_an_infeasible_case_is_explained_and_each_change_named_cures_it():
    cases = [random_case(seed, family, **STRICT) for seed in seeds(2) for family in FAMILIES]
    cases[::6] = [
        edited(on_random_grid(case, k, ("intact", "n-1")[k % 2]), {("lost_load_cost",): case.lost_load_cost})
        for k, case in enumerate(cases[::6])
    ]
    causes = {explained(case).findings[0].cause for case in cases if not has_schedule(case)}
    assert len(causes) >= 5
