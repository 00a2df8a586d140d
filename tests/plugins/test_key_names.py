"""A plug-in's key either works under its name, or is refused by it."""

import pyomo.environ as pyo
import pytest
from pydantic import create_model

import isles_milp as im
from isles_milp import plugin

NATURAL = (
    "rating memory cost_per_mwh initial_state ports capacity power energy size count cost premium names "
    "slips in_window deadlines uses resources rating_in"
)


class Spring(plugin.Asset):
    level: float = 1.0
    last_level: float = 0.0

    @property
    def store(self):
        levels = {"size": 1, "lowest": 0, "highest": 1, "initial": self.level, "final": self.last_level}
        return plugin.Store(**levels, initial_key="level", final_key="last_level")


class SpringBlock(plugin.AssetBlock):
    def build(self, spring, time):
        self.power = pyo.Var(time.periods, bounds=(0, spring.rating))
        self.energy = pyo.Var(time.periods, bounds=(0, 1))
        self.unwinding = pyo.Constraint(
            time.periods,
            rule=lambda b, t: b.energy[t] == (b.energy[t - 1] if t else spring.level) - b.power[t],
        )


@pytest.mark.filterwarnings("error:Field name", "ignore:the rule")
def test_natural_names_work_in_windows_and_in_the_report(register, tmp_path):
    fields = dict.fromkeys(NATURAL.split(), (float, 0.125))
    register(
        "springs",
        record=create_model("Keys", __base__=Spring, **fields),
        block=SpringBlock,
        filled=("power",),
    )
    register("idle", record=create_model("Idle", __base__=plugin.Rule, **fields), block=lambda *_: None)
    unit = {"name": "g", "p_max": 5, "linear_cost": 8}
    result = im.solve(im.Case(load=[1] * 4, thermal=[unit], springs=[{"name": "s"}], idle={}), window=2)
    assert result.objective == pytest.approx(8 * 3.5)
    assert im.read_result(result.save(tmp_path)).case == result.case


@pytest.mark.parametrize("base", [plugin.Asset, plugin.Rule])
@pytest.mark.filterwarnings("ignore:Field name")
def test_a_key_that_would_hide_a_member_is_refused(register, base):
    for key in ("overview", "uncertain", "replace", "units" if base is plugin.Asset else "costs"):
        with pytest.raises(im.UsageError, match=f"cannot have the key '{key}'"):
            register("odd", record=create_model("Odd", __base__=base, **{key: (float, 1.0)}), block=None)
