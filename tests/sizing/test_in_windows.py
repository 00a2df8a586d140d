"""Sizes that are searched by whole rolling runs."""

import signal
from itertools import product
from math import inf

import numpy as np
import pytest
from agreement import solve_quietly
from plain_sizes import solve_plain_sizes
from random_cases import seeds, until_checked
from random_sizes import random_sized_case
from typer.testing import CliRunner

import isles_milp as im
from isles_milp.blocks.asset import Options
from isles_milp.cli.app import app
from isles_milp.engine import highs
from isles_milp.engine.budget import Countdown
from isles_milp.engine.matrix import Matrix
from isles_milp.engine.settings import Settings
from isles_milp.model.build import build_with
from isles_milp.planners.plan import Context
from isles_milp.planners.sizing import jobs
from isles_milp.planners.sizing.pattern import Space, search
from isles_milp.readers.case_writer import write_case
from isles_milp.report.headline import tiles
from isles_milp.report.page import render
from isles_milp.report.readings import Readings
from isles_milp.system.sizing import open_sizes, sized

ROLLING = {"window": 4, "advance": 2, "workers": 1}
CASE = im.Case(
    load=[1, 3, 1, 2.5, 1, 3],
    fuels=[{"name": "oil", "unit": "L", "price": 0.5}],
    thermal=[
        {"name": "set", "p_min": 0.5, "p_max": 4, "no_load_cost": 10, "fuel": "oil", "linear_fuel": 200}
    ],
    renewables=[{"name": "sun", "available": [3, 0, 2.5, 0, 3, 0]}],
    batteries=[{"name": "store", "power": 3, "energy": {"max": 6, "cost": 87600}, "soc_initial": 0}],
)


@pytest.fixture(scope="module")
def result():
    return im.solve(CASE, **ROLLING)


def test_the_search_finds_the_optimum_and_its_bound_lies_below(result):
    whole = im.solve(CASE)
    assert result.summary["sizes"] == {"store": {"energy": 2}}
    assert result.bound < whole.objective == pytest.approx(result.objective)
    assert (result.verified, result.status, result.case.batteries[0].energy) == (True, "feasible", 2)


def test_each_run_has_its_figures_for_a_year(result):
    runs = {run["sizes"]["store"]["energy"]: run for run in result.summary["sizing"]["runs"]}
    assert min(runs) == 0 < 2 < max(runs)
    assert (
        runs[2]["cost"] == pytest.approx(result.objective * 1460) == min(run["cost"] for run in runs.values())
    )
    assert runs[2]["investment"] == pytest.approx(2 * 87600)
    assert (runs[0]["thermal_energy"], runs[2]["thermal_energy"]) == pytest.approx((8.5 * 1460, 3 * 1460))


def test_the_report_has_the_saving_the_share_and_the_payback(result):
    page = render(result)
    # A year saves 5.5 MWh × 100 × 1,460 = 803,000 on 175,200 of investment.
    for text in (
        "save 627,800 a year",
        "investment in 2.6 months",
        ">−8,030<",
        "Saved: oil (L)",
        ">1,606,000<",
        ">73.9%<",
        "store energy (MWh)",
    ):
        assert text in page


def test_a_stopped_search_keeps_its_best_and_goes_on_in_other_processes(result, tmp_path, monkeypatch):
    tried, run = [], jobs.run

    def stopping(case, **keys):
        tried.append(case)
        if len(tried) == 3:
            raise KeyboardInterrupt
        return run(case, **keys)

    monkeypatch.setattr(jobs, "run", stopping)
    early = im.solve(CASE, checkpoint=tmp_path / "kept", **ROLLING)
    assert (early.summary["stopped"], early.verified) == ("interrupt", True)
    monkeypatch.undo()
    later = im.solve(CASE, checkpoint=tmp_path / "kept", **ROLLING | {"workers": 2})
    assert later.summary["sizing"] == result.summary["sizing"] | {"reused": 2}
    again = im.solve(CASE, checkpoint=tmp_path / "kept", **ROLLING)
    assert (again.summary["sizing"]["reused"], again.bound) == (
        len(result.summary["sizing"]["runs"]),
        result.bound,
    )
    assert again.schedule.equals(result.schedule)


@pytest.fixture
def ctrl_c_in_run(monkeypatch):
    """A real signal, which comes as the search of that run is about to close."""

    def arrange(number):
        tried, run = [], jobs.run

        def stopping(case, **keys):
            tried.append(case)
            if len(tried) == number:
                with Countdown(None):
                    signal.raise_signal(signal.SIGINT)
            return run(case, **keys)

        monkeypatch.setattr(jobs, "run", stopping)

    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield arrange
    signal.signal(signal.SIGINT, handler)


def test_the_command_after_ctrl_c_keeps_its_checkpoint_and_chooses_nothing(tmp_path, ctrl_c_in_run):
    out, words = tmp_path / "out", "--window 4 --advance 2 --workers 1 --no-report --out"
    command = ["solve", str(write_case(CASE, tmp_path)[0]), *words.split(), str(out)]
    ctrl_c_in_run(3)
    stopped = CliRunner().invoke(app, command)
    assert isinstance(stopped.exception, im.NoSchedule) and "best so far" in stopped.output
    page = render(im.read_result(out))
    assert "middle of each range" in page and "chosen" not in page.lower()
    assert "2 of them from the checkpoint" in CliRunner().invoke(app, command).output
    assert not (out / "unfinished").exists()


def test_a_stop_does_not_hide_that_every_run_was_infeasible(ctrl_c_in_run):
    ctrl_c_in_run(3)
    with pytest.raises(
        im.NoSchedule, match=r"(?s)Ctrl-C.*infeasible \(2 in all\). With store energy 3, window 2"
    ):
        im.solve(CASE.replace(load=[1, 3, 1, 2.5, 1, 30]), **ROLLING)


def test_what_a_battery_loses_is_no_renewable_share():
    # Of 4 MWh of sun, 1 serves the load at once and 0.75 comes back; the set gives the other 2.25.
    lossy = {
        "name": "store",
        "power": 3,
        "soc_initial": 0,
        "charge_efficiency": 0.5,
        "discharge_efficiency": 0.5,
    }
    sun = [{"name": "sun", "available": [4, 0]}]
    case = CASE.replace(
        load=[1, 3], renewables=sun, batteries=[lossy | {"energy": {"min": 2, "max": 3, "cost": 9}}]
    )
    found = im.solve(case, window=2, workers=1)
    assert [run["renewable_share"] for run in found.summary["sizing"]["runs"][:1]] == pytest.approx(
        [1.75 / 4]
    )
    assert "43.8%" in [tile.value for tile in tiles(Readings(found))]


@pytest.mark.parametrize("seed", seeds(1))
@until_checked
def test_the_bound_of_random_cases_is_below_the_plain_optimum(seed):
    case = random_sized_case(seed, "mixed", tree=0, lost_load=1, dump=1, periods=(3, 4), most_units=2)
    # One open size is enough for the relaxation, and keeps the runs few.
    for one in open_sizes(case)[1:]:
        case = sized(case, {one.asset: {one.key: one.size.max}})
    hours = case.dt * (case.periods - 1)
    keys = {"workers": 1} if open_sizes(case) else {}
    optimum, found = solve_plain_sizes(case), solve_quietly(case, window=hours, advance=hours, **keys)
    if optimum is None:
        assert found is None
    elif found:
        assert (found.bound or -inf) - 1e-4 <= optimum <= found.objective + 1e-5 * abs(optimum) + 1e-4
    return found is not None and found.bound is not None


@pytest.mark.parametrize("start", [(0, 0), (4, 4), (8, 1), (8, 30)])
def test_the_pattern_follows_a_ridge_that_no_single_size_can_climb(start):
    sizes = {"power": {"max": 8, "cost": 1}, "energy": {"max": 30, "cost": 1}}
    space, costs = Space(open_sizes(CASE.replace(batteries=[{"name": "store", **sizes}]))), {}

    def cost(power, energy):
        return 1000 + 8 * power + 3 * energy - 90 * np.log1p(min(power, energy / 3))

    def costs_with(points):
        costs.update({point: cost(*point) for point in points})
        return costs

    assert search(space, start, costs_with)
    least = min(cost(*point) for point in product(np.linspace(0, 8, 81), np.linspace(0, 30, 101)))
    assert min(costs.values()) <= 1.002 * least
    assert len(costs) < 50


@pytest.mark.parametrize("seed", seeds(4))
def test_the_planes_reach_the_optimum_of_the_relaxation_solved_whole(seed):
    case = random_sized_case(seed, "mixed", running_cost=("linear", "segments", "any_curve"), frequency=0)
    if not open_sizes(case):
        case = case.replace(batteries=[case.batteries[0].replace(power={"max": 3, "cost": 9000})])
    matrix = Matrix(build_with(case))
    whole = highs.load(matrix)
    found = jobs.relax(case, Context(Settings(), Options()), jobs.Deadline.after(90)).figures.get("bound")
    if highs.run(whole, 30) == highs.Status.kOptimal:
        assert found == pytest.approx(whole.getInfo().objective_function_value, rel=2e-5, abs=2e-5)
    else:
        assert found is None


def test_a_load_that_no_size_meets_names_its_window():
    with pytest.raises(im.Infeasible, match=r"sizes that were tried.*at its max, window 2 of 2"):
        im.solve(CASE.replace(load=[1, 3, 1, 2.5, 1, 30]), **ROLLING)


def test_the_search_keeps_to_events_a_budget_and_a_held_commitment():
    case = CASE.replace(
        events=[{"asset": "store", "from": 4, "available": False}], budgets=[{"of": "oil", "max": 1e4}]
    )
    always_on = im.solve(CASE.replace(batteries=[], renewables=[]))
    whole, found = im.solve(case, hold=always_on), im.solve(case, hold=always_on, **ROLLING)
    assert found.schedule.query("asset == 'set'")["on"].all()
    assert not found.schedule.query("asset == 'store' and period >= 4")["power"].any()
    assert found.bound - 1e-6 <= whole.objective == pytest.approx(found.objective, rel=2e-3)


def test_a_time_limit_that_no_run_fits_is_said_to_be_the_cause():
    with pytest.raises(im.NoSchedule, match="at the time limit before any size"):
        im.solve(CASE, time_limit=1e-4, **ROLLING)


@pytest.mark.parametrize(
    ("keys", "fault"),
    [
        (ROLLING | {"extend": lambda model: None}, "`extend` cannot choose sizes.*energy of 'store'"),
        (ROLLING | {"method": "priority-list"}, "'priority-list' cannot choose sizes"),
        (ROLLING | {"workers": 0}, "workers should be a whole number"),
        ({"window": 4, "actuals": {"load": [1] * 6}}, "a run on actuals cannot choose sizes"),
        ({"workers": 2}, "workers and scheduler belong to a search for sizes"),
    ],
)
def test_what_the_search_cannot_honour_is_refused(keys, fault):
    with pytest.raises(im.UsageError, match=fault):
        im.solve(CASE.replace(lost_load_cost=1000), **keys)


def test_a_sweep_of_the_price_chooses_a_size_at_each_point(result):
    table = im.sweep(CASE, {"store.energy.cost": [87600, 1e7]}, window=6, workers=1)
    assert list(table["cost"]) == pytest.approx([result.objective, 880])
    assert list(table["size_store.energy"]) == [2, 0]
