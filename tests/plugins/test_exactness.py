"""Whatever a plug-in reads or adds, the optimum is that of the plain model with the same rows."""

from importlib.util import find_spec

import pyomo.environ as pyo
import pytest
from agreement import assert_optimum, solve_quietly
from plain_model import least_cost
from random_cases import random_case, seeds
from random_plugins import Limit, add_limit, with_limit

import isles_milp as im
from isles_milp import plugin
from isles_milp.system.registry import REGISTERED
from isles_milp.verify.review import review

TRIO = {"name": "g", "count": 3, "p_max": 2, "no_load_cost": 10, "linear_cost": 50}


@pytest.fixture(autouse=True)
def limit(register):
    register("limit", record=Limit, block=add_limit)


@pytest.mark.parametrize("seed", seeds(16))
def test_a_random_rule_has_the_plain_optimum(seed, need):
    need("SCIP", find_spec("pyscipopt"))
    family = ["groups", "mixed", "hot_starts", "storage_reserve"][seed % 4]
    case = random_case(seed, family, lost_load=1.0, dump=1.0, tree=0.0, quadratic=0.0, periods=(3, 4))
    case, plain = with_limit(case, seed)
    assert_optimum(case, least_cost(case, plain))


@pytest.mark.filterwarnings("ignore:the rule 'limit' has no check")
@pytest.mark.parametrize("options", [{}, {"window": 1}, {"window": 1, "actuals": {"load": [3, 3]}}])
@pytest.mark.parametrize(
    "rule, cost",
    [
        ({"unit": "g_2", "port": "reserve_up", "level": 0}, 340),
        ({"unit": "g_1", "port": "power", "level": 0.5, "says_what_it_reads": True}, 340),
        ({"unit": "g", "port": "on", "level": 3, "side": "least"}, 360),
        ({"unit": "g", "port": "reserve_up", "level": 0.5, "says_what_it_reads": True}, 340),
    ],
)
def test_a_rule_finds_a_unit_or_an_entry_by_name_in_every_kind_of_run(rule, cost, options):
    case = im.Case(profiles={"load": [3, 3]}, load="load", thermal=[TRIO], lost_load_cost=1000, limit=rule)
    assert im.solve(case, **options).objective == pytest.approx(cost)


def test_an_entry_that_a_hold_splits_keeps_its_name():
    case = im.Case(load=[3], thermal=[TRIO], limit={"unit": "g", "port": "reserve_up", "level": 0})
    assert im.solve(case, hold=im.solve(case)).objective == pytest.approx(170)


def test_a_rule_with_no_keys_is_missed_when_its_result_opens_without_it(register, tmp_path):
    register("idle", record=type("Idle", (plugin.Rule,), {}), block=lambda *_: None)
    im.solve(im.Case(load=[3], thermal=[TRIO], idle={})).save(tmp_path, report=False)
    del REGISTERED["idle"]
    assert "'idle' is not installed" in review(im.read_result(tmp_path)).summary["warnings"][0]


def test_units_that_a_rule_does_not_read_stay_grouped():
    rule = {"unit": "big", "port": "power", "level": 1, "says_what_it_reads": True}
    case = im.Case(load=[3], thermal=[TRIO, {"name": "big", "p_max": 9, "linear_cost": 9}], limit=rule)
    assert list(im.build(case).thermal) == ["g", "big"]
    assert len(im.build(case.replace(limit=rule | {"says_what_it_reads": False})).thermal) == 4
    with pytest.raises(im.UsageError, match="limit: there is no asset 'bigg'; did you mean 'big'"):
        im.solve(case.replace(limit=rule | {"unit": "bigg"}))


@pytest.mark.parametrize("by_name", [False, True])
def test_an_assets_block_may_read_the_units(register, by_name):
    class Governor(plugin.AssetBlock):
        def build(self, asset, time):
            fleet = self.model().thermal
            self.power = pyo.Var(time.periods, bounds=(0, 0))
            self.caps = pyo.ConstraintList()
            for unit in [fleet[f"g_{k}"] for k in (1, 2, 3)] if by_name else fleet.values():
                self.caps.add(unit.power[0] <= 1)
                self.caps.add(unit.reserve_up[0] <= 0)

    register("governors", record=type("Keys", (plugin.Asset,), {}), block=Governor, filled=("power",))
    case = im.Case(load=[3], thermal=[TRIO], governors=[{"name": "governor"}])
    assert im.solve(case).objective == pytest.approx(180)


def test_a_rule_that_rewrites_the_objective_is_refused(register):
    def add_tax(model, *_):
        model.objective.expr += model.thermal["g_1"].power[0]

    register("tax", record=type("Tax", (plugin.Rule,), {}), block=add_tax)
    with pytest.raises(im.UsageError, match="add a Device with a `cost` port"):
        solve_quietly(im.Case(load=[3], thermal=[TRIO], tax={}))


def test_a_rule_that_leaves_no_schedule_is_named():
    case = im.Case(load=[3], thermal=[TRIO], limit={"unit": "g", "port": "power", "level": 2})
    with pytest.raises(im.Infeasible, match="constraint cap is missed by 1"):
        im.solve(case)
