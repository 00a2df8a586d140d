from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from plain_flow_battery import controller, island, stack

import isles_milp as im
from isles_milp.physics.simulators import simulator
from isles_milp.planners.baselines import dynamic_programme as programme
from isles_milp.planners.baselines.day_ahead import DayAhead
from isles_milp.planners.baselines.genetic import genetic_algorithm
from isles_milp.planners.baselines.swarm import constriction, particle_swarm

STRENGTHS = (0, 0.1, 0.2, 0.3, 0.4)
# Lujano-Rojas et al. (2019): the GA's scores in Table 13, and the discharge hours in Tables 4 and 12.
TABLE_13 = (-24680.21, -24528.93, -24348.18, -24134.06, -23877.54)
CASE_1_HOURS = [[*range(11, 17), *range(18 if strength < 0.2 else 20, 25)] for strength in STRENGTHS]
CASE_3_HOURS = [[*range(12, 20)], *[[*range(12, 17), 18, 19, 20]] * 3]

lujano = cache(im.cases.lujano)


def problem_of(case):
    net_load = case.by_period(case.load) - case.by_period(case.renewables[0].available)
    return DayAhead(simulator(case.batteries[0]), net_load, case.dt)


def bits(hours):
    return np.isin(np.arange(1, 25), hours)


def table(number, column, strength):
    rows = pd.read_csv(Path(__file__).with_name(f"lujano-table{number}.csv"), comment="#")
    return rows.loc[rows["diurnal_strength"] == strength, column].to_numpy()


def diesel_kw(result):
    return 1000 * result.schedule.loc[result.schedule["asset"] == "diesel", "power"].to_numpy()


@pytest.mark.parametrize(("case", "number", "residual"), [(1, 4, 0.051), (3, 12, 0.040)])
def test_the_tables_without_a_battery(case, number, residual):
    for strength in STRENGTHS:
        result = im.solve(lujano(case, strength=strength).replace(batteries=()), method="priority-list")
        assert diesel_kw(result) == pytest.approx(
            table(number, "diesel_without", strength), abs=residual + 5e-4
        )


@pytest.mark.parametrize(
    ("case", "number", "mode", "worst", "rms", "rounding"),
    [
        (1, 4, "fitted", 0.19, 0.09, 0.005),
        (1, 4, "literal", 20.4, 9.0, 0.05),
        (1, 4, "physical", 31.2, 18.3, 0.05),
        (3, 12, "fitted", 0.13, 0.07, 0.005),
        (3, 12, "literal", 5.1, 2.7, 0.05),
        (3, 12, "physical", 20.3, 9.5, 0.05),
    ],
)
def test_the_residuals_of_the_published_discharge_hours(case, number, mode, worst, rms, rounding):
    residuals = []
    days = (
        zip(STRENGTHS, CASE_1_HOURS, strict=True)
        if case == 1
        else zip(STRENGTHS[1:], CASE_3_HOURS, strict=True)
    )
    for strength, hours in days:
        problem = problem_of(lujano(case, strength=strength, mode=mode))
        left = 1000 * (problem.net_load - problem.operate(bits(hours))[0])
        residual = np.clip(left, 50, 100) * (left > 1e-9) - table(number, "diesel_with", strength)
        residuals += residual[bits(hours)].tolist()
    assert np.abs(residuals).max() == pytest.approx(worst, abs=rounding)
    assert np.sqrt(np.mean(np.square(residuals))) == pytest.approx(rms, abs=rounding)


@pytest.mark.parametrize(("mode", "worst"), [("fitted", 10), ("literal", 5987), ("physical", 15661)])
def test_the_residuals_of_table_13(mode, worst):
    scores = [
        problem_of(lujano(1, strength=strength, mode=mode)).scores(bits(hours)[None])[0]
        for strength, hours in zip(STRENGTHS, CASE_1_HOURS, strict=True)
    ]
    assert np.abs(np.subtract(scores, TABLE_13)).max() == pytest.approx(worst, abs=0.5)


@pytest.mark.parametrize(
    ("mode", "optima"),
    [
        ("fitted", (-24675.28, -24529.82, -24358.18, -24143.92, -23898.87)),
        ("physical", (-9223.87, -9197.24, -9159.30, -9110.03, -9049.45)),
    ],
)
def test_the_exact_optima_of_case_1(mode, optima):
    results = [im.solve(lujano(1, strength=strength, mode=mode), method="dp") for strength in STRENGTHS]
    assert [result.summary["peak_score"] for result in results] == pytest.approx(optima, abs=0.005)
    assert all(result.objective == pytest.approx(result.summary["emissions"]["CO2"]) for result in results)
    assert all(result.status == "feasible" and result.bound is None for result in results)


@pytest.mark.parametrize(
    ("case", "strength", "without", "with_battery"),
    [
        (1, 0, (1.37, 7.18, 31.18, 1444.12, 0.49), (1.57, 3.51, 24.70, 1261.25, 0.32)),
        (3, 0, (1.17, 0.62, 8.48, 629.60, 0.14), (1.02, 0.55, 7.42, 550.90, 0.13)),
        (3, 0.2, (0.90, 5.28, 20.30, 953.02, 0.35), (0.98, 3.59, 18.01, 886.27, 0.27)),
    ],
)
def test_the_published_emissions(case, strength, without, with_battery):
    day = lujano(case, strength=strength, mode="fitted")
    for method, published in (("priority-list", without), ("dp", with_battery)):
        emitted = im.solve(day, method=method).summary["emissions"]
        assert list(emitted) == ["THC", "CO", "NOx", "CO2", "PM"]
        assert list(emitted.values()) == pytest.approx(published, abs=0.01, rel=3e-4)


def test_emissions_follow_the_step_and_are_zero_while_off():
    unit = {"name": "g", "p_min": 1, "p_max": 3, "linear_cost": 1, "emissions": {"NOx": [[1, 4], [3, 8]]}}
    result = im.solve(im.Case(load=[0, 1, 2.5], thermal=[unit], step_minutes=30))
    assert result.summary["emissions"] == {"NOx": pytest.approx((4 + 7) / 2)}


@pytest.mark.parametrize("seed", range(4))
def test_vectorised_scores_and_the_programme_agree_with_simulating_every_schedule(seed):
    random = np.random.default_rng(seed)
    battery = [stack(), stack(mode="fitted"), controller(), controller(mode="paper")][seed]
    problem = problem_of(island(battery, random.uniform(0, 3, 9), random.uniform(0, 2, 9), step_minutes=45))
    every = np.array(list(product([False, True], repeat=9)))
    plain = [-0.75e6 * problem.net_load @ problem.operate(row)[0] for row in every]
    assert problem.scores(every) == pytest.approx(plain)
    assert problem.scores(programme.dynamic_programme(problem)[None])[0] == pytest.approx(min(plain))


@pytest.mark.parametrize(("search", "allowed"), [(genetic_algorithm, 1e-4), (particle_swarm, 7e-3)])
def test_the_searches_come_near_the_optimum(search, allowed):
    problem = problem_of(lujano(1, mode="fitted"))
    found = problem.scores(np.array([search(problem, seed) for seed in range(3)]))
    assert found == pytest.approx(-24358.18, rel=allowed)


def test_a_seed_fixes_the_result_and_another_changes_it():
    first, again, other = (im.solve(lujano(1, mode="fitted"), method="bpso", seed=seed) for seed in (1, 1, 2))
    assert first.schedule.equals(again.schedule) and not first.schedule.equals(other.schedule)
    assert first.summary["seed"] == 1


def test_the_constriction_factor():
    assert constriction(2.05) == pytest.approx(0.72984, abs=5e-6)


def test_demand_above_the_diesel_goes_unserved_only_at_a_price():
    case = island(stack(soc_initial=0.15), [4])
    with pytest.raises(im.NoSchedule, match=r"leaves 0\.05 MW unserved in period 0"):
        im.solve(case, method="dp")
    assert im.solve(case.replace(lost_load_cost=1000), method="dp").costs["lost_load"] == pytest.approx(50)


def test_the_programme_refuses_to_outgrow_memory(monkeypatch):
    monkeypatch.setattr(programme, "MOST_STATES", 20)
    with pytest.raises(im.UsageError, match="over 20 states"):
        im.solve(lujano(2), method="dp")
