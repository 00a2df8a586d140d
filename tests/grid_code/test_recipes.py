"""Each recipe of the manual runs, and changes the schedule in the way that it says."""

import re
from pathlib import Path

import pytest
import yaml

import isles_milp as im

PAGE = (Path(__file__).parents[2] / "docs" / "recipes.md").read_text(encoding="utf-8")
ISLAND = yaml.safe_load(re.search(r"(?s)```yaml\n(.*?)```", PAGE)[1])
RECIPES = dict(re.findall(r"(?s)## (.*?)\n.*?```yaml\n(.*?)```", PAGE))


def of(result, column, pattern):
    return result.schedule.pivot(index="period", columns="asset", values=column).filter(regex=pattern)


def total(result, column, pattern):
    return of(result, column, pattern).sum(axis=1)


def share_is_kept(result):
    store = total(result, "power", "store")
    inverted = total(result, "power", "wind") + store.clip(lower=0)
    return inverted <= 0.65 * (result.system["load"] - store.clip(upper=0)) + 1e-6


HOLDS = {
    "Least units online": lambda r: total(r, "on", "gt|steam") >= 2,
    "Non-synchronous share": share_is_kept,
    "An inertia floor": lambda r: of(r, "on", "diesel|gt|steam") @ [12, 12, 12, 60, 60, 32] >= 80,
    "Starts a day": lambda r: (of(r, "on", "diesel") > of(r, "on", "diesel").shift(fill_value=0)).sum() <= 1,
    "Run hours": lambda r: 2 * of(r, "on", "steam").sum() <= 8,
    "Quiet nights": lambda r: total(r, "on", "diesel")[[0, 1, 2, 11]] == 0,
    "A combined cycle by its turbines": lambda r: (
        total(r, "power", "steam") <= 0.45 * total(r, "power", "gt") + 1e-6
    ),
    "Battery cycles a day": lambda r: 2 * of(r, "power", "store").clip(lower=0).sum() <= 4 + 1e-6,
    "A take-or-pay fuel contract": lambda r: of(r, "fuel_used", "gt").sum().sum() >= 40 - 1e-6,
    "Three reserve products": lambda r: (
        total(r, "reserve_up", ".")
        - of(r, "reserve_up", "diesel|gt|steam").add(of(r, "power", "diesel|gt|steam")).max(axis=1)
        >= -1e-6
    ),
}


@pytest.fixture(scope="module")
def free():
    return im.solve(im.Case(**ISLAND))


@pytest.mark.parametrize("title", RECIPES)
def test_a_recipe_does_what_it_says(title, free):
    result = im.solve(im.Case(**ISLAND | yaml.safe_load(RECIPES[title])), gap=0.01)
    assert HOLDS[title](result).all()
    assert not HOLDS[title](free).all()


@pytest.mark.parametrize("seconds", [0, 2])
@pytest.mark.parametrize("rule", ["inertia(thermal) >= 80", {"rule": "inertia(each) >= 80", "each": "set"}])
def test_a_floor_that_is_missed_says_if_no_inertia_was_given(rule, seconds):
    unit = {"name": "set", "p_max": 5, "linear_cost": 200, "inertia": seconds}
    case = im.Case(load=[3], thermal=[unit], rules=[rule])
    with pytest.raises(im.Infeasible, match="is missed by") as failure:
        im.solve(case)
    assert ("give them the key inertia" in str(failure.value)) == (seconds == 0)
