"""When the method runs, and when it steps aside."""

import signal

import numpy as np
import pyomo.environ as pyo
import pytest

import isles_milp as im
from isles_milp.blocks.thermal import states as thermal
from isles_milp.model.states import draft_of
from isles_milp.states.sweep import Sweep
from isles_milp.system.registry import kinds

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


def test_a_fleet_of_few_groups_is_left_to_the_solver():
    case = CASE.replace(thermal=[engine.replace(count=3) for engine in ENGINES[2:4]])
    assert solved(case).summary["bound_from"] == "solver"


def test_it_works_in_windows(monkeypatch):
    horizons, advance = set(), Sweep.advance
    monkeypatch.setattr(Sweep, "advance", lambda sweep: horizons.add(sweep.fleet.periods) or advance(sweep))
    assert im.solve(CASE, window=5, advance=4, time_limit=30).verified
    assert horizons == {5, 4}


def test_a_row_that_forbids_its_schedule_is_obeyed():
    free, model = solved(CASE), im.build(CASE)
    model.rest = pyo.Constraint(expr=sum(model.thermal["e5"].on.values()) <= 2)
    assert draft_of(model) is not None
    ours = solved(model)
    assert ours.objective > 1.001 * free.objective
    assert ours.objective == pytest.approx(solved(model, plain_search=True).objective, rel=1e-4)


def add_device(model):
    model.grid = im.Device()
    model.grid.power = pyo.Var(model.periods, bounds=(0, 2))


def add_port(model):
    model.batteries["store"].reserve_up = pyo.Var(model.periods, bounds=(0, 2))


@pytest.mark.parametrize(
    "loosen",
    [
        add_device,
        add_port,
        lambda model: model.reserve_up.deactivate(),
        lambda model: model.reserve_up.required[2].deactivate(),
        lambda model: model.reserve_up.required.__delitem__(2),
        lambda model: model.balance[2].set_value(model.total_power[2] == 9),
        lambda model: model.batteries["store"].energy[2].setub(5),
        lambda model: model.batteries["store"].energy[2].fix(5),
    ],
)
def test_it_steps_aside_where_the_model_may_allow_more_than_the_case(loosen):
    model = im.build(CASE)
    assert draft_of(model) is not None
    loosen(model)
    assert draft_of(model) is None


def test_it_steps_aside_for_a_swapped_part_and_for_scenarios():
    assert draft_of(im.build(CASE, parts={"commitment": "carrion-arroyo"})) is None
    scenarios = {"names": ["a", "b"], "probabilities": [0.5, 0.5], "columns": {"load": [[9, 9], [9, 10]]}}
    assert draft_of(im.build(CASE.replace(load="load", scenarios=scenarios))) is None


def test_it_steps_aside_for_a_kind_or_a_key_that_is_not_offered(monkeypatch):
    offer = thermal.OFFER
    monkeypatch.setattr(thermal, "OFFER", type(offer)(offer.write, offer.stated.replace("min_up", "")))
    assert draft_of(im.build(CASE)) is None
    assert draft_of(im.build(CASE.replace(thermal=[e.replace(min_up=0) for e in ENGINES]))) is not None
    monkeypatch.setattr(thermal, "OFFER", None)
    assert draft_of(im.build(CASE)) is None


def test_events_are_stated():
    case = CASE.replace(events=[{"asset": "e5", "from": 2, "to": 4, "available": False}])
    assert [group.most.sum() for group, _ in draft_of(im.build(case)).groups] == [8] * 5 + [6]


def test_wind_gives_no_more_than_the_reserve_can_cover():
    wind = im.Renewable(name="wind", available=12)
    case = CASE.replace(renewables=[wind], reserve={"up": {"fixed": 1, "renewable_share": 0.4}})
    ours = solved(case)
    assert ours.summary["bound_from"] == "states"
    assert ours.objective == pytest.approx(solved(case, plain_search=True).objective, rel=1e-4)


def test_each_offered_key_exists():
    for kind in kinds():
        if offer := kind.part("states"):
            assert {key.partition(".")[0] for key in offer.keys} <= {"name", "bus", *kind.keys.model_fields}


def test_ctrl_c_in_a_sweep_keeps_the_schedule(monkeypatch):
    steps, advance = [], Sweep.advance

    def interrupted(sweep):
        if sweep.for_bound:
            steps.append(sweep.t)
            signal.raise_signal(signal.SIGINT)
        advance(sweep)

    monkeypatch.setattr(Sweep, "advance", interrupted)
    result = im.solve(CASE, time_limit=30)
    assert steps == [0] and result.verified and result.summary["stopped"] == "interrupt"
