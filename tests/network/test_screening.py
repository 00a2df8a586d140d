"""What a solve and `isles check` say about the lines."""

from dataclasses import replace

import numpy as np
import pyomo.core as pyo
import pytest
from random_grids import triangle
from typer.testing import CliRunner

import isles_milp as im
from isles_milp.blocks.network.check import line_loadings, screen
from isles_milp.cli.app import app
from isles_milp.physics.dc_flow import DcGrid
from isles_milp.verify.review import review

pytestmark = pytest.mark.filterwarnings("ignore::isles_milp.errors.IslesWarning")


def rows(table):
    return table.round(9).fillna("").to_numpy().tolist()


def enforcing(result, level):
    case = result.case
    return replace(result, case=case.replace(network=case.network.replace(enforce=level)))


@pytest.fixture(scope="module")
def unsecured():
    return im.solve(triangle("none"))


def test_each_overload_is_a_row(unsecured):
    assert list(unsecured.outages) == ["period", "outage", "line", "loading", "relieved_by"]
    assert rows(unsecured.outages) == [
        [1, "", "a-c", 1.5, "a-c"],
        [1, "a-b", "a-c", 2.25, ""],
        [1, "b-c", "a-c", 2.25, ""],
    ]
    assert unsecured.summary["worst_loading"] == pytest.approx({"intact": 1.5, "n-1": 2.25})


@pytest.mark.parametrize(("level", "warnings"), [("none", 2), ("intact", 1), ("n-1", 0)])
def test_what_is_not_enforced_is_a_warning_or_under_strict_a_failure(level, warnings):
    result = im.solve(triangle(level))
    assert len(result.summary["warnings"]) == warnings
    assert review(result, strict=True).verified == (not warnings)


@pytest.mark.parametrize(
    ("level", "ending"),
    [
        ("intact", "150.0% of its rating in period 1"),
        ("n-1", "225.0% of its rating in period 1 when 'a-b' trips"),
    ],
)
def test_the_verifier_needs_no_factors_to_find_a_breach(unsecured, level, ending, monkeypatch):
    monkeypatch.setattr(DcGrid, "_flows", lambda grid, injections: np.zeros((3, injections.shape[1])))
    breaches = review(enforcing(unsecured, level)).summary["breaches"]
    assert breaches == [f"network: enforce {level}: line 'a-c' carries {ending}"]


@pytest.mark.parametrize(("excess", "overloads"), [(0.9e-6, 0), (1.1e-6, 2)])
def test_an_overload_begins_a_millionth_above_the_rating(excess, overloads):
    result = im.solve(triangle("none", load=[40 * (1 + excess)]))
    assert len(result.outages) == overloads
    assert review(enforcing(result, "n-1")).verified == (not overloads)


def feeder(circuits, enforce="none", **changes):
    line = {
        "from_bus": "a",
        "to_bus": "c",
        "reactance": 1,
        "rating": 50,
        "circuits": circuits,
        "name": "cable",
    }
    network = {
        "buses": [{"bus": "a", "load_share": 1}, {"bus": "c", "load_share": 3}],
        "lines": [line],
        "enforce": enforce,
    }
    return triangle(enforce, network=network, **changes)


def test_parallel_circuits_trip_one_at_a_time():
    result = im.solve(feeder(2))
    assert rows(result.outages) == [[1, "cable", "cable", 1.35, ""]]
    assert result.summary["splitting_outages"] == []
    assert rows(line_loadings(result)) == [
        [0, "cable", 22.5, 0.225, 0.45, "cable"],
        [1, "cable", 67.5, 0.675, 1.35, "cable"],
    ]


def test_an_outage_that_splits_the_grid_is_named_and_not_enforced():
    result = im.solve(feeder(1, "n-1"))
    assert result.summary["splitting_outages"] == ["cable"]
    assert result.outages.empty
    assert line_loadings(result).flow.tolist() == pytest.approx([22.5, 50])


def test_lost_load_and_dump_are_spread_as_the_load_is():
    unit = {"name": "base", "bus": "a", "p_min": 40, "p_max": 100, "must_run": True}
    result = im.solve(feeder(1, "intact", thermal=[unit], lost_load_cost=100, dump_cost=1))
    assert line_loadings(result).flow.tolist() == pytest.approx([30, 50])
    assert result.system.lost_load.tolist() == pytest.approx([0, 90 - 50 / 0.75])


def test_each_scenario_is_screened_with_its_activation():
    scenarios = {
        "names": ["low", "high"],
        "probabilities": [0.5, 0.5],
        "columns": {"load": [[20, 20], [20, 80]]},
    }
    result = im.solve(feeder(2, load="load", scenarios=scenarios))
    assert rows(result.outages) == [["high", 1, "cable", "cable", 1.2, ""]]
    assert "period 1 of scenario 'high'" in result.summary["warnings"][0]
    assert line_loadings(result).flow.tolist() == pytest.approx([15, 15, 15, 60])


def test_a_saved_device_is_screened_at_its_bus(tmp_path):
    model = im.build(feeder(2))
    model.smelter = im.Device(bus="c")
    model.smelter.power = pyo.Expression(model.periods, rule=-10)
    saved = im.read_result(im.solve(model).save(tmp_path / "out", report=False))
    assert rows(screen(saved)[0]) == rows(saved.outages) == [[1, "cable", "cable", 1.55, ""]]


def test_a_single_bus_needs_no_line():
    network = {"buses": [{"bus": "a", "load_share": 1}], "lines": [], "enforce": "n-1"}
    result = im.solve(triangle("n-1", thermal=[{"name": "g", "bus": "a", "p_max": 99}], network=network))
    assert result.outages.empty and line_loadings(result).empty


def test_check_screens_a_saved_result(unsecured, tmp_path):
    folder = str(unsecured.save(tmp_path / "out", report=False))
    (tmp_path / "out" / "outages.csv").write_text("period,outage,line,loading,relieved_by\n")
    run = CliRunner().invoke(app, ["check", folder])
    assert run.exit_code == 0 and "225.0%" in run.output
    assert isinstance(CliRunner().invoke(app, ["check", folder, "--strict"]).exception, im.CheckFailed)
