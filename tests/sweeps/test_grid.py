import numpy as np
import pytest

import isles_milp as im
from isles_milp.studies.sweeps.grid import SweepGrid

KINMEN = im.cases.kinmen()


def only_point(case, vary=None, scale=None):
    grid = SweepGrid(case, *({key: [value] for key, value in (keys or {}).items()} for keys in (vary, scale)))
    return grid.case_at(grid.points[0])


def test_keys_reach_assets_rules_and_parts_that_the_case_lacks():
    keys = {"batteries.pss.power": 3, "pss.energy": np.float64(5), "reserve.up.largest_unit": True}
    keys |= {"frequency.nominal": 60, "frequency.max_rocof": 2, "lost_load_cost": 9}
    case = only_point(KINMEN, keys)
    assert case == KINMEN.replace(
        batteries=[KINMEN.batteries[0].replace(power=3, energy=5)],
        reserve={"up": {"fixed": 10, "largest_unit": True}, "down": {"fixed": 2}},
        frequency={"nominal": 60, "max_rocof": 2},
        lost_load_cost=9,
    )


def test_keys_that_depend_on_each_other_change_together():
    battery = only_point(KINMEN, {"pss.soc_max": 0.1, "pss.soc_min": 0.05, "pss.soc_final": 0.1}).batteries[0]
    assert (battery.soc_min, battery.soc_max) == (0.05, 0.1)


def test_a_count_of_zero_leaves_the_units_out():
    case = only_point(KINMEN, {"phase1.count": 0, "phase2.count": 1})
    assert [(entry.name, entry.count) for entry in case.thermal] == [("phase2", 1), ("phase3", 2), ("lfo", 4)]


def test_names_may_hold_dots_and_lines_have_names():
    case = im.Case(load=[1], thermal=[{"name": "no", "p_max": 1}, {"name": "no.2", "p_max": 1}])
    assert [unit.p_max for unit in only_point(case, {"no.2.p_max": 7}).thermal] == [1, 7]
    grid = im.cases.load("tabuk-grid")
    key = f"network.lines.{grid.network.line_names[1]}.rating"
    assert only_point(grid, {key: 77}).network.lines[1].rating == 77


def test_scaling_changes_one_key_and_not_others_on_its_column():
    plants = [{"name": name, "available": "sun"} for name in ("east", "west")]
    unit = {"name": "diesel", "p_max": 2, "cost_curve": [(0, 1), (2, 5)]}
    tables = {
        "profiles": {"sun": [1, 2]},
        "scenarios": {"names": ["only"], "probabilities": [1], "columns": {"sun": [[1, 2]]}},
    }
    for key, table in tables.items():
        case = im.Case(load=3, renewables=plants, thermal=[unit], **{key: table})
        case = only_point(case, scale={"east.available": 3, "load": 0.5, "diesel.cost_curve": 2})
        assert [case.by_period(plant.available).tolist() for plant in case.renewables] == [[3, 6], [1, 2]]
        assert (case.load, case.thermal[0].cost_curve) == (1.5, ((0, 2), (2, 10)))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "at least one key"),
        ({"vary": {"pss.powr": [1]}}, "did you mean 'power'"),
        ({"vary": {"psss.power": [1]}}, "did you mean 'pss'"),
        ({"vary": {"batteries.power": [1]}}, r"batteries\.NAME\.KEY"),
        ({"vary": {"load.peak": [1]}}, "no key 'peak' under load"),
        ({"vary": {"pss.power": 1}}, "list of values"),
        ({"vary": {"pss.power": []}}, "no values"),
        ({"vary": {"pss.power": [1, -1]}}, "pss.power = -1"),
        ({"vary": {"pss.power": [1], "batteries.pss.power": [2]}}, "the same key"),
        ({"vary": {"pss.power": range(200), "pss.energy": range(200)}}, "40,000 points"),
        ({"vary": {"solve.gap": [0.1]}}, "as an option"),
        ({"scale": {"pv.available": [-1]}}, "at least 0"),
        ({"scale": {"pss.charge_power": [2]}}, "is not set"),
        ({"scale": {"pss.name": [2]}}, "no number, series or curve"),
        ({"scale": {"load": [1]}, "workers": 0}, "at least 1"),
        ({"scale": {"load": [1]}, "advance": 3}, "needs a window"),
        ({"scale": {"load": [1]}, "gap": 5}, "gap should be"),
    ],
)
def test_a_slip_is_refused_before_anything_is_solved_or_written(keys, message, tmp_path):
    with pytest.raises(im.IslesError, match=message):
        im.sweep(KINMEN, out=tmp_path / "out", **keys)
    assert not (tmp_path / "out").exists()
