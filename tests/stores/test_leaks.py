"""A battery that leaks while it is out owes only what it can reach."""

from dataclasses import replace
from random import Random

import pytest
from random_cases import seeds

import isles_milp as im
from isles_milp.verify.review import review

pytestmark = pytest.mark.filterwarnings("ignore::isles_milp.IslesWarning")

UNIT = {"name": "unit", "p_max": 20, "linear_cost": 100}
STORE = {"name": "store", "power": 1, "energy": 8, "self_discharge": 0.5, "soc_min": 0.25, "soc_final": 0.25}
FAN = {"names": ["a", "b"], "probabilities": [0.5, 0.5], "columns": {"load": [[2] * 4, [2, 2, 3, 3]]}}


def island(periods=4, **keys):
    return im.Case(load=[2] * periods, thermal=[UNIT], batteries=[STORE | keys])


def levels(result):
    return result.schedule.query("asset == 'store'").energy.tolist()


@pytest.mark.parametrize("options", [{}, {"window": 1}])
@pytest.mark.parametrize(
    "keys, due",
    [
        ({"available": 0}, [2, 1, 0.5, 0.25]),
        ({"available": [1, 0, 0, 1]}, [3, 1.5, 0.75, 1.375]),
        ({"available": [0, 0, 1, 1], "power": 1.5}, [2, 1, 2, 2]),
        ({"available": [1, 0, 1, 1], "soc_min": 0, "soc_final": 1}, [3, 1.5, 1.75, 1.875]),
    ],
)
def test_it_charges_as_far_as_that_helps(keys, due, options):
    case = island(reserve_hours=0, **keys)
    with pytest.warns(im.IslesWarning, match="'store'.*owes only what it can reach"):
        assert levels(im.solve(case, **options)) == pytest.approx(due)


def test_on_a_tree_under_an_event_and_with_an_open_size():
    outage = [{"asset": "store", "from": 1, "to": 3, "available": False}]
    tree = island().replace(scenarios=FAN, load="load", events=outage)
    assert levels(im.solve(tree)) == pytest.approx([3, 1.5, 0.75, 1.375])
    sized = island(available=0, energy={"min": 4, "max": 8, "cost": 1})
    assert levels(im.solve(sized)) == pytest.approx([1, 0.5, 0.25, 0.125])


def test_the_check_still_asks_for_all_that_was_within_reach():
    idle = im.solve(island(available=[1, 0, 0, 0], soc_min=0, soc_final=0, power=0))
    idle = replace(idle, case=island(available=[1, 0, 0, 0]))
    assert "period 1: soc_min: energy is 1, below the least of 1.5" in str(review(idle).summary["breaches"])


def test_a_battery_that_does_not_leak_owes_it_all():
    with pytest.raises(im.Infeasible, match="soc_final"):
        im.solve(island(available=0, self_discharge=0, soc_final=0.9))


@pytest.mark.parametrize("seed", seeds(4))
def test_random_outages_have_a_schedule_whole_and_in_windows(seed):
    dice = Random(seed)
    keys = {
        "available": [0, *(dice.choice([0, 1]) for _ in range(7))],
        "self_discharge": dice.choice([0.05, 0.1]),
    }
    dice.shuffle(keys["available"])
    keys |= {key: dice.choice([0.2, 0.5, 0.8]) for key in ("soc_min", "soc_initial", "soc_final")}
    keys |= {"power": dice.choice([1, 2, 4]), "charge_efficiency": dice.choice([1, 0.9])}
    case = island(8, **keys).replace(reserve={"up": {"fixed": 1}})
    whole, window = im.solve(case, gap=0), dice.randint(1, 4)
    assert whole.objective == pytest.approx(im.solve(im.build(case), gap=0, plain_search=True).objective)
    assert im.solve(case, window=window, advance=dice.randint(1, window)).objective > whole.objective - 1e-4
