from dataclasses import replace

import numpy as np
import pytest
from plain_flow_battery import controller, island, stack
from tabled import assemble
from typer.testing import CliRunner

import isles_milp as im
from isles_milp.cli.app import app
from isles_milp.physics.simulators import simulator
from isles_milp.results.outcome import AssetOutcome, Outcome
from isles_milp.verify.review import review


def scheduled(battery, power, up=0.0, down=0.0, *, physical=False, **keys):
    """A reviewed result in which free wind balances the battery. Rows of `power` are scenarios."""
    power = np.array(power, dtype=float)
    load = np.full(power.shape, 5.0)
    if power.ndim == 2:
        load[1, 1:] = 6
        keys["scenarios"] = {
            "names": ["a", "b"],
            "probabilities": [0.75, 0.25],
            "columns": {"load": load.tolist()},
        }
    wind = {"name": "wind", "available": 10}
    case = im.Case(load="load" if power.ndim == 2 else load, renewables=[wind], batteries=[battery], **keys)
    rate = np.where(power > 0, power / battery.discharge_efficiency, power * battery.charge_efficiency)
    energy = battery.soc_initial * battery.energy - case.dt * rate.cumsum(axis=-1)
    if physical:
        energy = np.array(simulator(battery).follow(power, case.dt)[1])
    held = {"reserve_up": up + 0 * power, "reserve_down": down + 0 * power}
    rows = [
        AssetOutcome("wind", "renewable", load - power),
        AssetOutcome("vrb", "battery", power, energy=energy, **held),
    ]
    return review(
        assemble(case, Outcome(rows), solver="none", physical_batteries=["vrb"] if physical else [])
    )


def test_a_gentle_schedule_is_deliverable_and_its_charge_is_the_models_own():
    result = scheduled(controller(), [-0.5, 0, 0.5])
    assert result.verified and result.summary["deliverable"] and not result.summary["warnings"]
    filled = 4 + 0.8 * 0.4762 / 1.0155
    assert list(result.replay.columns[:5]) == ["period", "asset", "scheduled", "delivered", "soc"]
    assert (8 * result.replay["soc"]).tolist() == pytest.approx([filled, filled, filled - 0.53155 / 0.8])


def test_a_miss_is_a_warning_with_the_worst_period_and_fails_only_if_strict():
    result = scheduled(controller(soc_initial=0.9), [0, 2, 0])
    assert result.verified and result.summary["deliverable"] is False
    (warning,) = result.summary["warnings"]
    assert "in period 1, it gives 1.946 MW of 2" in warning and "--repair" in warning
    assert result.summary["replay"]["vrb"]["missed_energy"] == pytest.approx(2 - 1.9762 / 1.0155)
    assert not review(result, strict=True).verified


@pytest.mark.parametrize(("excess", "deliverable"), [(0.0019, True), (0.0021, False)])
def test_a_period_may_miss_by_a_thousandth_of_the_power(excess, deliverable):
    result = scheduled(controller(soc_initial=0.9), [1.9762 / 1.0155 + excess])
    assert result.summary["deliverable"] is deliverable


def test_short_steps_miss_less_energy():
    result = scheduled(stack(soc_initial=0.85), [0.05], step_minutes=15)
    assert result.summary["replay"]["vrb"]["missed_energy"] == pytest.approx(0.011698 / 4, abs=1e-6)


def test_each_scenario_is_replayed_along_its_own_path():
    result = scheduled(controller(soc_initial=0.9), [[1, 1], [1, 2]])
    assert result.verified
    assert result.replay["scenario"].tolist() == ["a", "a", "b", "b"]
    assert result.replay["delivered"].tolist() == pytest.approx([1, 1, 1, 1.9762 / 1.0155])
    assert "period 1 of scenario 'b'" in result.summary["warnings"][0]
    assert result.summary["replay"]["vrb"]["missed_energy"] == pytest.approx(0.25 * (2 - 1.9762 / 1.0155))


@pytest.mark.parametrize(
    ("battery", "power", "side", "held", "missed"),
    [
        (controller(), 0, "up", 1.9, 0),
        (controller(), -1, "up", 3, 2 - 1.9762 / 1.0155),
        (controller(soc_initial=0.275), 0, "up", 0.8, 0.8 - 0.7762 / 1.0155),
        (controller(soc_initial=0.275, reserve_soc_min=0), 0, "up", 0.8, 0),
        (controller(soc_initial=0.15, reserve_hours=0), 0, "up", 1.9, 0),
        (controller(soc_initial=0.704 - 1.4837 / 8), 0, "down", 2, 2 - 0.0238 - 1.0155 * 1.4837 / 0.8),
        (stack(soc_initial=0.85), 0, "up", 0.05, 0.011698),
    ],
)
def test_reserve_that_the_linear_rule_credits_may_be_out_of_reach(battery, power, side, held, missed):
    result = scheduled(battery, [power], **{side: held})
    assert result.verified and result.summary["deliverable"]
    assert result.replay[f"reserve_{side}_missed"][0] == pytest.approx(missed, rel=1e-3)
    assert result.summary["reserve_deliverable"] is (missed == 0)
    assert [f"its {side} reserve" in warning for warning in result.summary["warnings"]] == [True] * bool(
        missed
    )


def test_a_schedule_that_claims_to_be_physical_fails_on_a_miss():
    assert scheduled(controller(), [1, -1], physical=True).verified
    (breach,) = scheduled(controller(), [2], physical=True).summary["breaches"]
    assert "cannot follow" in breach


@pytest.mark.parametrize(
    ("method", "lost", "passes"),
    [(None, 0.01, False), ("nine-step", 0.01, True), ("nine-step", 0.04, False), ("nine-step", -0.01, False)],
)
def test_only_the_nine_step_strategy_may_drain_an_idle_store_and_only_by_the_fixed_loss(method, lost, passes):
    result = scheduled(controller(), [0], physical=True)
    edited = result.schedule.assign(energy=result.schedule["energy"] - lost)
    assert (
        review(replace(result, schedule=edited, summary=result.summary | {"method": method})).verified
        is passes
    )


def test_a_plain_solve_warns():
    with pytest.warns(im.IslesWarning, match="cannot follow"):
        result = im.solve(island(controller(soc_initial=0.9), [2, 2]))
    assert result.verified and result.summary["deliverable"] is False


def test_the_check_command_replays_the_schedule_that_is_in_the_folder(tmp_path):
    gentle, harsh = (
        scheduled(controller(soc_initial=0.9), [power]).save(tmp_path / str(power), report=False)
        for power in (1, 2)
    )

    def check(*options):
        return CliRunner().invoke(app, ["check", str(gentle), *options])

    assert check("--strict").exit_code == 0
    for table in ("schedule.csv", "system.csv"):
        (gentle / table).write_bytes((harsh / table).read_bytes())
    assert check().exit_code == 0
    failed = check("--strict")
    assert failed.exit_code == 1 and "cannot follow" in failed.output + str(failed.exception)


def test_the_linear_schedule_of_the_osorio_week_is_not_deliverable():
    with pytest.warns(im.IslesWarning, match="cannot follow"):
        summary = im.solve(im.cases.load("osorio-week"), gap=0.05, time_limit=120).summary
    assert summary["verified"] and summary["deliverable"] is False
    assert summary["replay"]["vrb"]["missed_energy"] > 1
