"""A plug-in that overrides or calls a member which a release's `Asset` or `Rule` had is still heard."""

from inspect import getattr_static
from pkgutil import resolve_name

import numpy as np
import pyomo.environ as pyo
import pytest
from pydantic import BaseModel

import isles_milp as im
from isles_milp import plugin
from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.former_members import FormerMember
from isles_milp.system.registry import Unknown

RELEASED = {
    plugin.Asset: "as_typed keys_within is_unit is_renewable is_paced has_fast_reserve rating_key unit_count "
    "units sizes at_sizes reach rating cost_per_mwh store most_gain ending_at idle_cost_parts initial_state "
    "series_problems slips keys_for_a_case without_costs state_after in_window memory carries_reserve "
    "deadlines ports resources_used resource_problems uses at_full_output is_budgeted own_columns columns "
    "statistics overview",
    plugin.Rule: "is_standing needs_scenarios only_key idle_cost_parts asset_problems slips resources "
    "resource_problems resource_slips in_window for_kept_part figures names least_reserve up_reserve_lacking "
    "on_actuals further_columns columns costs premium overview",
}


@pytest.mark.parametrize("base", RELEASED)
def test_each_member_is_still_one_or_answers_its_hook(base):
    members = {name: getattr_static(base, name) for name in RELEASED[base].split()}
    moved = {name: member for name, member in members.items() if isinstance(member, FormerMember)}
    assert len(moved) > 10
    for name, member in moved.items():
        answer = property(lambda _: "heard") if member.is_property else lambda _: "heard"
        record = type(base)("Old", (base,), {name: answer, "__module__": __name__}).model_construct()
        assert resolve_name(f"isles_milp.{member.module}:{member.name}")(record) == "heard"


def test_an_asset_has_few_members():
    assert len({name for name in dir(plugin.Asset) if name[0] != "_"} - {*dir(BaseModel)}) <= 22


class Old(plugin.Asset):
    is_paced = True

    def reach(self, time):
        return plugin.Reach(0, 2000, 0, 0)

    def rating(self, time):
        return 2 * super().rating(time)

    def slips(self):
        yield from super().slips()
        yield f"remembers {self.memory:g} hours"


class OldBlock(plugin.AssetBlock):
    def build(self, asset, time):
        self.power = pyo.Var(time.periods, bounds=(0, 1))


def test_an_override_may_call_the_former_default(register):
    register("olds", record=Old, block=OldBlock, filled=("power",))
    case = im.Case(load=[1, 1], olds=[{"name": "o"}])
    assert case.overview()["olds"] == "1, up to 4000 MW in all"
    with pytest.warns(im.IslesWarning, match="remembers 0 hours"):
        im.solve(case)


def test_a_built_in_kind_answers_under_the_former_name():
    assert im.Thermal(name="g", p_max=1, min_up=3).memory == 3
    assert im.Battery(name="b", power=2, energy=4, available=0).rating(im.Timeline(2)) == 2


def test_a_subclass_of_thermal_remembers_as_long_as_it_says():
    class Slow(im.Thermal):
        @property
        def memory(self):
            return 9.0

    run = AssetOutcome("g", "thermal", np.ones(5), on=np.ones(5), reserve_up=np.zeros(5))
    assert Slow(name="g", p_max=1, initial_hours=1).state_after(run, 1.0, {})["initial_hours"] == 6


def test_a_block_may_override_spare():
    class Block(plugin.AssetBlock):
        def spare(self, seam):
            return [seam]

    assert Block.free_variables(None, 3) == [3]


def test_a_rule_may_give_only_the_names_that_it_reads():
    class Named(plugin.Rule):
        @property
        def assets_read(self):
            return ["g"]

    assert {name for read in Named().reads for name in read.assets} == {"g"}
    assert plugin.Rule().reads is None


def test_a_stand_in_keeps_a_key_with_a_former_name():
    assert Unknown(name="x", rating=3).replace(bus="a").model_dump()["rating"] == 3
