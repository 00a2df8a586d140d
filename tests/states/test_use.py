"""The method on any model: what it proves, when it steps aside, and what it says of that."""

import signal

import numpy as np
import pyomo.environ as pyo
import pytest
from own_bound import own_bound
from typer.testing import CliRunner

import isles_milp as im
from isles_milp.cli.app import app
from isles_milp.engine.states import layout
from isles_milp.engine.states.beam import Beam
from isles_milp.results.advice import advice_on

ENGINES = [
    im.Thermal(
        name=f"e{k}",
        p_min=0.55 * size,
        p_max=size,
        no_load_cost=17 * size,
        linear_cost=170 - 3 * k,
        startup_cost=90 * size,
        min_up=2,
        initial_hours=9 if k > 3 else -9,
    )
    for k, size in enumerate([2.2, 3.1, 4.3, 5.2, 6.9, 8.4])
]
CASE = im.Case(
    load=(14 + 6 * np.sin(np.arange(8) / 1.5)).round(1).tolist(),
    thermal=ENGINES,
    batteries=[im.Battery(name="store", power=1, energy=2, charge_efficiency=0.9, provides_reserve=False)],
    reserve={"up": {"fixed": 3}},
)


def solved(subject, **options):
    result = im.solve(subject, time_limit=30, **options)
    assert result.verified and result.status == "optimal"
    return result


def test_an_unlike_fleet_is_proven_by_its_states_unless_that_is_turned_off():
    ours, plain = solved(CASE), solved(CASE, plain_search=True)
    assert (ours.summary["bound_from"], plain.summary["bound_from"]) == ("states", "solver")
    assert ours.objective == pytest.approx(plain.objective, rel=1e-4)


def account(result, name="states"):
    return next(method for method in result.summary["methods"] if method["name"] == name)


def test_the_summary_has_what_each_method_gained_or_why_it_was_left_out():
    ours, plain = solved(CASE), solved(CASE, plain_search=True)
    relaxed = im.complete(im.build(CASE))
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(relaxed)
    assert account(ours)["left_out"] is None and account(ours)["seconds"] > 0
    assert account(ours)["bound_raised"] == pytest.approx(
        ours.bound - im.optimise(relaxed).objective, rel=1e-6
    )
    assert account(ours, "solver")["left_out"] == "the search had ended before its turn"
    assert account(plain)["left_out"] == "a plain search was asked for"


def test_verbose_shows_the_log():
    quiet, loud = (CliRunner().invoke(app, ["solve", "kazarlis-10", *flag]) for flag in ([], ["--verbose"]))
    assert "backward pass" in loud.stderr and "linear relaxation: " in loud.stderr
    assert "backward pass" not in quiet.output


def test_a_wide_gap_names_what_kept_the_states_away_or_weakened_them(monkeypatch):
    def advice(case):
        result = solved(case)
        result.summary.update(stopped="time limit", bound=0.9 * result.objective, gap=0.1)
        return " ".join(advice_on(result, can_roll=False)["advice"])

    ramped = CASE.replace(thermal=[engine.replace(ramp_up=0.8) for engine in ENGINES])
    assert "can only relax rows that join periods, such as thermal[e0].output.ramp_up" in advice(ramped)
    monkeypatch.setattr(layout, "MEMORY", 100)
    assert "was left out: the fleet has 64 states" in advice(CASE)


def test_it_works_in_windows(monkeypatch):
    horizons, advance = set(), Beam.advance
    monkeypatch.setattr(Beam, "advance", lambda beam: horizons.add(beam.fleet.periods) or advance(beam))
    assert im.solve(CASE, window=5, advance=4, time_limit=30).verified
    assert horizons == {5, 4}


def add_device(model):
    model.grid = im.Device()
    model.grid.power = pyo.Var(model.periods, bounds=(0, 2))
    model.grid.cost = pyo.Expression(model.periods, rule=lambda grid, t: 200 * grid.power[t])


def add_switched_device(model):
    model.grid = grid = im.Device()
    grid.on = pyo.Var(model.periods, domain=pyo.Binary)
    grid.power = pyo.Expression(model.periods, rule=lambda _, t: 1.5 * grid.on[t])
    grid.cost = pyo.Expression(model.periods, rule=lambda _, t: 290 * grid.on[t])


def add_rule(model):
    small = [model.thermal[name].on for name in ("e0", "e1", "e2")]
    model.north = pyo.Constraint(model.periods, rule=lambda _, t: sum(on[t] for on in small) >= 2)


def add_run_hours(model):
    model.rest = pyo.Constraint(expr=sum(model.thermal["e5"].on.values()) <= 2)


@pytest.mark.parametrize(
    "change",
    [
        add_device,
        add_switched_device,
        add_rule,
        lambda model: model.batteries["store"].energy[2].setub(0.5),
    ],
)
def test_it_proves_the_optimum_of_a_changed_model(change):
    change(model := im.build(CASE))
    ours = solved(model)
    assert ours.summary["bound_from"] == "states"
    assert ours.objective == pytest.approx(solved(model, plain_search=True).objective, rel=1e-4)


def test_it_follows_the_running_total_of_a_users_row():
    add_run_hours(model := im.build(CASE.replace(batteries=[])))
    assert own_bound(model) == pytest.approx(solved(model, plain_search=True).objective, rel=1e-4)


@pytest.mark.parametrize(
    "keys",
    [
        {"reserve": {"up": {"fixed": 3, "shortfall_cost": 30}}},
        {
            "reserve": {"up": {"fixed": 1, "renewable_share": 0.4}},
            "renewables": [{"name": "wind", "available": 12}],
        },
        {
            "batteries": [],
            "flexible_loads": [{"name": "pump", "p_min": 1, "p_max": 2, "energy": 5, "every_hours": 4}],
        },
        {"batteries": [CASE.batteries[0].replace(name=name) for name in ("east", "west")]},
        {"events": [{"asset": "e5", "from": 5, "to": 7, "available": False}]},
        {
            "batteries": [],
            "load": "load",
            "scenarios": {
                "names": ["a", "b"],
                "probabilities": [0.5, 0.5],
                "columns": {"load": [[9, 9], [9, 12]]},
            },
        },
    ],
)
def test_it_proves_the_optimum_whatever_the_keys(keys):
    ours = solved(case := CASE.replace(**keys))
    assert ours.summary["bound_from"] == "states"
    assert ours.objective == pytest.approx(solved(case, plain_search=True).objective, rel=1e-4)


def test_it_proves_the_optimum_with_other_formulations():
    tiered = CASE.replace(thermal=[e.replace(startup_cost=[(0, 100), (3, 500)]) for e in ENGINES])
    ours = solved(tiered, parts={"commitment": "carrion-arroyo", "start_cost": "stepwise"})
    assert ours.summary["bound_from"] == "states"
    assert ours.objective == pytest.approx(solved(tiered, plain_search=True).objective, rel=1e-4)


def composed(load=(9, 22, 9, 22, 9)):
    model, time = pyo.ConcreteModel(), im.Case(load=list(load), thermal=ENGINES).timeline
    for engine in ENGINES:
        model.add_component(engine.name, im.block(engine.replace(min_up=3, startup_cost=5), time))
    blocks = [model.component(engine.name) for engine in ENGINES]
    model.balance = pyo.Constraint(time.periods, rule=lambda _, t: sum(b.power[t] for b in blocks) >= load[t])
    model.cost = pyo.Objective(expr=sum(block.total_cost for block in blocks))
    return model


def least_cost(model):
    return (
        pyo.SolverFactory("highs")
        .solve(model, options={"mip_rel_gap": 1e-7}, timelimit=30)
        .problem.upper_bound
    )


def test_it_bounds_a_model_of_ones_own():
    assert own_bound(composed(), solve=im.optimise) == pytest.approx(least_cost(composed()), rel=1e-4)


@pytest.mark.parametrize(
    "loosen",
    [
        lambda commitment: commitment.min_up.deactivate(),
        lambda commitment: commitment.del_component("min_up"),
        lambda commitment: [row.set_value(row.body <= 5) for row in commitment.min_up.values()],
        lambda commitment: setattr(commitment.on, "domain", pyo.UnitInterval),
    ],
)
def test_no_minimum_time_is_held_that_the_user_has_lifted(loosen):
    model = composed()
    for engine in ENGINES[1:]:
        loosen(model.component(engine.name).commitment)
    optimum = least_cost(model)
    assert optimum < 0.995 * least_cost(composed())
    assert -np.inf < own_bound(model, solve=im.optimise) <= optimum * (1 + 1e-6)


def test_ctrl_c_in_a_beam_keeps_the_schedule(monkeypatch):
    steps, advance = [], Beam.advance

    def interrupted(beam):
        if beam.for_bound:
            steps.append(beam.t)
            signal.raise_signal(signal.SIGINT)
        advance(beam)

    monkeypatch.setattr(Beam, "advance", interrupted)
    result = im.solve(CASE, time_limit=30)
    assert steps == [0] and result.verified and result.summary["stopped"] == "interrupt"
