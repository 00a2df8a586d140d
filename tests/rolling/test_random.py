"""Windows against the whole horizon, on seeded cases that draw every key."""

from random import Random

import pytest
from random_cases import random_case, seeds, until_checked

import isles_milp as im

FAMILIES = [
    "mixed",
    "groups",
    "hot_starts",
    "short_runs",
    "ramps",
    "security",
    "storage_reserve",
    "short_steps",
]


@pytest.mark.filterwarnings("ignore::isles_milp.IslesWarning")
@pytest.mark.parametrize("seed", seeds(2))
@pytest.mark.parametrize("family", FAMILIES)
@until_checked
def test_a_stitched_schedule_is_verified_and_never_beats_the_optimum(family, seed, tmp_path):
    case = random_case(seed, family, tree=0.0, periods=(5, 6, 7), outage=0.3)
    dice = Random(seed)
    window = dice.randint(2, 4)
    hours = {"window": window * case.dt, "advance": dice.randint(1, window) * case.dt}
    settings = {"gap": 1e-6, "time_limit": 60}
    try:
        whole = im.solve(case, **settings)
    except im.Infeasible:
        with pytest.raises(im.Infeasible):
            im.solve(case, **hours, **settings)
        return False
    rolled, again = (im.solve(case, checkpoint=tmp_path / "kept", **hours, **settings) for _ in range(2))
    assert rolled.verified
    assert rolled.objective >= whole.bound - 1e-6 * max(abs(whole.bound), 1)
    assert again.schedule.equals(rolled.schedule) and again.system.equals(rolled.system)
    assert again.summary["rolling"]["reused"] == again.summary["rolling"]["windows"]
    one_window = im.solve(case, window=case.periods * case.dt, **settings)
    assert one_window.objective == pytest.approx(whole.objective, rel=3e-6, abs=1e-5)
    return True
