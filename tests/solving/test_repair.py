import json
from dataclasses import replace

import numpy as np
import pytest
from plain_flow_battery import controller, island, searched_cost, stack
from random_cases import random_case, seeds
from typer.testing import CliRunner

import isles_milp as im
from isles_milp.blocks.asset import Options
from isles_milp.blocks.battery.flow import RelaxedFlowBatteryBlock
from isles_milp.blocks.battery.flow_controller import taper_lines
from isles_milp.cli.app import app
from isles_milp.model.build import build_with
from isles_milp.physics.simulators import simulator
from isles_milp.planners.repair import rounds as repair_rounds
from isles_milp.readers.case_writer import write_case

BOTH = pytest.mark.parametrize("make", [controller, stack])
LOAD, WIND = [1.5, 1.2, 2.8, 2.9, 0.5, 2], [3, 2.5, 0, 0, 0.2, 0]
FAN = {"names": ["calm", "windy"], "probabilities": [0.3, 0.7]}


def repaired(case, **options):
    result = im.solve(case, repair=True, strict=True, time_limit=120, **options)
    assert result.summary["deliverable"] and result.summary["reserve_deliverable"]
    assert (result.status, result.bound, result.gap) == ("feasible", None, None)
    return result


def test_chords_lie_just_below_the_taper_and_tangents_just_above():
    model, rooms = simulator(controller()), np.linspace(0, 6, 2000)
    taper = 2 * (1 - np.exp(-20.73 / 1.55 * rooms / 8))
    for tangents, (low, high) in ((False, (-0.005, 1e-12)), (True, (-1e-12, 0.01))):
        lines = np.array(taper_lines(model, 6, tangents=tangents))
        error = ((lines[:, :1] + lines[:, 1:] * rooms).min(axis=0) - taper) / 2
        assert low <= error.min() and error.max() <= high


@BOTH
@pytest.mark.parametrize(("seed", "minutes"), [(0, 60), (1, 20), (2, 120)])
def test_the_repair_is_as_cheap_as_a_search_over_simulated_schedules(make, seed, minutes):
    random = np.random.default_rng(seed)
    battery = make(soc_initial=0.4, soc_final=0.3, provides_reserve=False)
    case = island(battery, random.uniform(0.3, 2.8, 6), random.uniform(0, 1.4, 6) ** 3, step_minutes=minutes)
    result = repaired(case)
    assert 0.95 * searched_cost(case) <= result.objective <= 1.003 * searched_cost(case)
    stored = result.schedule.loc[result.schedule["asset"] == "vrb", "energy"]
    assert stored.tolist() == pytest.approx((battery.energy * result.replay["soc"]).tolist())


@BOTH
def test_the_summary_has_what_the_repair_cost(make):
    case = island(make(), LOAD, WIND)
    with pytest.warns(im.IslesWarning, match="cannot follow"):
        linear = im.solve(case)
    result = repaired(case)
    assert result.summary["repair"]["linear_objective"] == pytest.approx(linear.objective)
    assert result.summary["repair"]["cost"] == pytest.approx(result.objective - linear.objective)
    assert result.summary["repair"]["cost"] > 0


def test_the_store_never_drains_while_the_schedule_reads_idle():
    # Room for the surplus of the last period is worth much, and before it a discharge must be dumped.
    wind = [{"name": "wind", "available": [2, 2, 2, 4], "curtailable": False}]
    result = repaired(island(controller(soc_initial=0.9), [1] * 4, renewables=wind, dump_cost=1000))
    assert (result.replay["scheduled"][:3] >= 0.004 - 1e-9).all()


@BOTH
@pytest.mark.parametrize("hours", [0, 0.25, 2])
def test_credited_reserve_can_be_delivered(make, hours):
    battery = make(reserve_hours=hours, reserve_soc_min=0.1)
    rule = {"fixed": 0.6 * battery.power}
    case = island(battery, [2.9, 1.2, 2.7, 1.1], reserve={"up": rule, "down": rule}, lost_load_cost=1e5)
    rows = repaired(case, gap=1e-5).schedule.query("asset == 'vrb'")
    assert rows["reserve_up"].max() > 0.1 * battery.power < rows["reserve_down"].max()


def test_a_tree_with_both_models_a_linear_battery_and_one_of_no_size():
    batteries = [
        controller(name="a"),
        stack(name="b", power=1, energy=4),
        im.Battery(name="linear", power=0.5, energy=1),
        stack(name="none", energy=0),
    ]
    scenarios = FAN | {"columns": {"wind": [[5, 0, 0, 1], [5, 6, 1, 0]]}}
    keys = {"renewables": [{"name": "wind", "available": "wind"}], "scenarios": scenarios, "step_minutes": 30}
    result = repaired(island(batteries[0], [1, 1, 3, 3.5], batteries=batteries, **keys), gap=1e-3)
    assert result.summary["physical_batteries"] == ["a", "b", "none"]
    used = result.replay.groupby("asset")["delivered"].max()
    assert used["a"] > 0.5 and used["b"] > 0.1 and used["none"] == 0


@pytest.mark.parametrize("model", ["vrb-controller", "vrb-stack"])
def test_random_cases_are_repaired_or_have_no_schedule(model):
    failures = 0
    for seed in seeds(6):
        case = random_case(seed, battery=1)
        case = case.replace(batteries=[b.replace(physics={"model": model}) for b in case.batteries])
        try:
            repaired(case, gap=1e-3)
        except (im.Infeasible, im.NoSchedule):
            failures += 1
    assert failures <= len(seeds(6)) / 3


@BOTH
def test_a_need_that_only_a_linear_battery_meets_is_infeasible(make):
    with pytest.raises(im.Infeasible, match="none that their physics allows"):
        im.solve(island(make(soc_initial=0.9), [4]), repair=True)


def test_a_case_that_no_battery_saves_is_infeasible_as_usual():
    with pytest.raises(im.Infeasible) as raised:
        im.solve(island(controller(), [9]), repair=True)
    assert "physics" not in str(raised.value)


def test_a_failure_without_proof_is_not_called_infeasible():
    # The stack's losses empty it too soon, and the relaxation knows only the converter's.
    with pytest.raises(im.NoSchedule, match="no proof"):
        im.solve(island(stack(soc_initial=0.4), [3.45, 3.45]), repair=True)


def test_a_full_stack_is_proven_unable_to_take_a_surplus():
    case = island(stack(soc_initial=0.9), [0.5], dump_cost=None)
    with pytest.raises(im.Infeasible):
        im.solve(case.replace(thermal=[case.units[0].replace(must_run=True)]), repair=True, explain=False)


@pytest.mark.parametrize("seed", seeds(3))
def test_the_relaxation_allows_whatever_the_stack_can_do(seed):
    random = np.random.default_rng(seed)
    battery = stack(soc_initial=random.choice([0.15, 0.5, 0.9]), provides_reserve=False)
    case = island(battery, [2] * 24, step_minutes=random.choice([15, 60, 240]))
    asked = battery.power * random.choice([-2, -0.5, -0.05, 0, 0.05, 0.5, 2], 24)
    model = build_with(case, Options(blocks={"batteries": RelaxedFlowBatteryBlock}))
    store = model.batteries["vrb"]
    for n, (power, energy) in enumerate(zip(*simulator(battery).follow(asked, case.dt), strict=True)):
        store.charge[n], store.discharge[n], store.energy[n] = max(-power, 0), max(power, 0), energy
        store.charging[n], store.discharging[n] = int(power < 0), int(power > 0)
    assert min(row.slack() for row in store.stack_limits.values()) > -1e-9


@BOTH
def test_all_rounds_share_the_time_limit(make, monkeypatch):
    limits, find_schedule = [], repair_rounds.find_schedule
    clock = {"now": 0.0}

    def use_it_all(model, settings):
        found = find_schedule(model, settings)
        limits.append(settings.time_limit)
        clock["now"] += settings.time_limit if len(limits) <= 2 else 0
        return found

    monkeypatch.setattr(repair_rounds, "find_schedule", use_it_all)
    monkeypatch.setattr("isles_milp.engine.budget.perf_counter", lambda: clock["now"])
    repaired(island(make(), LOAD, WIND))
    assert len(limits) >= 2 and clock["now"] <= 120


def test_a_repair_that_leaves_no_time_has_no_cost(monkeypatch):
    monkeypatch.setattr(repair_rounds.Rounds, "is_spent", True)
    assert repaired(island(stack(), LOAD, WIND)).summary["repair"]["cost"] is None


def test_a_linear_solve_that_stops_short_gives_no_cost(monkeypatch):
    find_schedule = repair_rounds.find_schedule
    monkeypatch.setattr(
        repair_rounds, "find_schedule", lambda *args: replace(find_schedule(*args), stopped="time limit")
    )
    summary = repaired(island(controller(), LOAD, WIND)).summary
    assert summary["repair"]["cost"] is None and summary["stopped"] == "time limit"


@pytest.mark.parametrize(
    ("target", "message"),
    [
        (island(im.Battery(name="b", power=1, energy=1), [1]), "nothing to repair"),
        (island(stack(mode="fitted"), [1]), "needs mode 'physical'"),
        (im.build(island(stack(), [1])), "take a Case"),
    ],
    ids=["no physics", "mode", "model"],
)
def test_what_cannot_be_repaired_is_refused(target, message):
    with pytest.raises(im.UsageError, match=message):
        im.solve(target, repair=True)


@BOTH
def test_the_command_writes_a_folder_that_passes_a_strict_check(make, tmp_path):
    source, out = write_case(island(make(), LOAD, WIND), tmp_path)[0], tmp_path / "out"
    solved = CliRunner().invoke(app, ["solve", str(source), "--repair", "--out", str(out), "--no-report"])
    assert solved.exit_code == 0 and "the repair cost" in solved.output
    assert json.loads((out / "summary.json").read_text())["deliverable"] is True
    assert CliRunner().invoke(app, ["check", str(out), "--strict"]).exit_code == 0
