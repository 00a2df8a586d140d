"""Prices, steps, a battery's hours, and a count to build or retire."""

import pickle

import pytest
from agreement import assert_optimum, solve_quietly
from plain_sizes import solve_plain_sizes
from random_cases import seeds
from random_sizes import random_purchases

import isles_milp as im
from isles_milp.verify.review import review

TERMS = {"discount_rate": 0.06, "years": 25}
AN_HOUR = 8760  # the yearly cost that is 1 an hour


def fleet(load=(2, 5), new=(), **keys):
    """A new set saves 50 a MWh, on up to 2 MW, and costs 30 an hour."""
    count = {"max": 4, "cost": 30 * AN_HOUR}
    return im.Case(
        load=load,
        thermal=[
            {"name": "old", "p_max": 6, "linear_cost": 100},
            {"name": "new", "count": count, "p_max": 2, "linear_cost": 50} | dict(new),
        ],
        **keys,
    )


def test_the_example_of_homers_manual():
    turbine = {
        "min": 1,
        "max": 1,
        "price": 165000,
        "replacement_price": 95000,
        "life_years": 20,
        "cost": 5000,
    }
    case = im.Case(load=[1], renewables=[{"name": "wind", "available": 1, "size": turbine}], economics=TERMS)
    yearly = im.solve(case).costs["investment"] * 8760
    assert yearly == pytest.approx(18926, abs=0.5)
    assert yearly * case.economics.annuity == pytest.approx(241937, abs=1)


@pytest.mark.parametrize("family", ["mixed", "trees"])
@pytest.mark.parametrize("seed", seeds(2))
def test_random_cases_agree_with_the_plain_model(seed, family):
    case = random_purchases(seed, family)
    result = assert_optimum(case, optimum := solve_plain_sizes(case))
    if result:
        assert_optimum(result.case, optimum)
        assert solve_quietly(im.build(case)).objective == pytest.approx(optimum, rel=1e-5, abs=1e-3)


@pytest.mark.parametrize("options", [{}, {"group": False}, {"window": 2, "workers": 1}])
@pytest.mark.parametrize(
    ("load", "count", "rows", "cost"),
    [((2, 5), 2, ["new_1", "new_2"], 520), ((2, 2), 1, ["new"], 260), ((0.5, 0.5), 0, ["new"], 100)],
)
def test_only_the_sets_that_are_built_run(load, count, rows, cost, options, tmp_path):
    result = im.solve(fleet(load), **options)
    assert (result.summary["sizes"], result.objective) == ({"new": {"count": count}}, pytest.approx(cost))
    assert list(result.schedule["asset"].unique()) == ["old", *rows]
    result.save(tmp_path, report=count == 0 and not options)
    assert review(saved := im.read_result(tmp_path)).verified
    assert im.solve(saved.case, window=1, advance=1).objective == pytest.approx(cost)


def test_a_set_beyond_min_begins_at_rest_and_the_result_says_so():
    count = {"min": 1, "max": 3, "cost": AN_HOUR}
    result = im.solve(fleet([4], {"count": count, "initial_hours": 5, "startup_cost": 7}))
    assert result.costs["startup"] == pytest.approx(7)
    assert [unit.initial_state for unit in result.case.units] == [None, 1, 0]


def test_a_set_that_rests_cannot_be_stood_in_for_by_one_that_is_not_built():
    keys = {"count": {"max": 3, "cost": AN_HOUR}, "p_min": 2, "min_down": 2}
    assert im.solve(fleet([2, 0, 2], keys)).summary["sizes"] == {"new": {"count": 2}}


def test_the_verifier_finds_a_set_that_runs_and_was_not_built():
    result = im.solve(fleet([0.5]))
    result.schedule.loc[result.schedule["asset"] == "new", "on"] = 1
    assert "none is built" in str(review(result).summary["breaches"])


def test_events_and_later_runs_take_a_settled_count():
    result = im.solve(fleet([2, 4, 4], events=[{"asset": "new", "from": 0, "to": 1, "available": False}]))
    assert result.summary["sizes"] == {"new": {"count": 2}}
    out = result.case.replace(lost_load_cost=900, events=[{"asset": "new_2", "available": False}])
    for options in ({}, {"hold": result}, {"after": result}):
        assert solve_quietly(out, **options).costs["investment"] == pytest.approx(180)


def test_an_open_count_is_explained_and_is_not_held():
    with pytest.raises(im.Infeasible, match="14 MW"):
        im.solve(fleet([2, 20]))
    with pytest.raises(im.UsageError, match="count of 'new' is open"):
        im.solve(fleet(), hold=im.solve(fleet()))


def stored(**battery):
    return im.Case(
        load=[1, 3],
        thermal=[{"name": "diesel", "p_max": 4, "linear_cost": 100}],
        renewables=[{"name": "sun", "available": [3, 0]}],
        batteries=[{"name": "store", "soc_initial": 0} | battery],
    )


@pytest.mark.parametrize("options", [{}, {"window": 2, "workers": 1}])
def test_a_store_comes_in_steps_and_lasts_its_hours(options, tmp_path):
    power, energy = {"max": 5, "step": 0.9, "cost": 10 * AN_HOUR}, {"max": 8, "cost": 5 * AN_HOUR}
    case = stored(power=power, energy=energy, hours=2)
    assert pickle.loads(pickle.dumps(case)).batteries[0].power.max == 3.6
    result = im.solve(case, **options)
    assert result.summary["sizes"] == {"store": {"power": 1.8, "energy": 3.6}}
    assert "0 to 7.2" in (result.save(tmp_path) / "report.html").read_text(encoding="utf-8")


def test_energy_that_is_left_out_follows_power():
    (store,) = stored(power=2, hours=4).batteries
    assert (store.energy, store.replace(power=3).energy) == (8, 12)
    result = im.solve(stored(power={"max": 5, "cost": AN_HOUR}, hours=0.5))
    assert result.summary["sizes"] == {"store": pytest.approx({"power": 4, "energy": 2})}


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: stored(power=2, energy=3, hours=2), r"energy \(3.0\) cannot be 2 times power"),
        (lambda: stored(power={"min": 3, "max": 4, "cost": 1}, energy=3, hours=2), "cannot be 2 times"),
        (lambda: stored(power=2, energy={"max": 4, "step": 1, "cost": 1}, hours=2), "step on power"),
        (lambda: stored(power={"min": 1, "max": 2, "step": 3, "cost": 1}, energy=1), "no multiple of 3"),
        (lambda: stored(power={"max": 2, "price": 1}, energy=1), "price needs life_years"),
        (lambda: stored(power={"max": 2, "cost": 1, "life_years": 9}, energy=1), "life_years needs price"),
        (lambda: stored(power={"max": 2, "price": 1, "life_years": 9}, energy=1), "power: price needs the"),
        (lambda: fleet(new={"count": {"max": 2.5, "cost": 1}}), "whole number of units"),
        (lambda: fleet(new={"must_run": True}), "must_run: cannot be combined with an open count"),
        (lambda: fleet(events=[{"asset": "new_2", "available": False}]), "has to name all its units"),
        (lambda: fleet(economics={"discount_rate": 6, "years": 25}), "discount_rate"),
    ],
)
def test_what_is_refused(make, message):
    with pytest.raises(im.CaseError, match=message):
        make()


def test_a_table_gives_prices_in_its_own_units(tmp_path):
    (tmp_path / "sets.csv").write_text(
        "name,p_max,linear_cost,count.max,count.price (k$),count.life_years (years)\nnew,2,50,3,900,20\n"
    )
    (tmp_path / "stores.csv").write_text(
        "name,power.max (kW),power.step (kW),power.price ($/kW),power.life_years,hours\n"
        "store,900,300,250,15,4\n"
    )
    text = f"load: [1]\ncurrency: USD\nthermal: sets.csv\nbatteries: stores.csv\neconomics: {TERMS}"
    (tmp_path / "case.yaml").write_text(text)
    case = im.read_case(tmp_path / "case.yaml")
    (sets,), (store,) = case.thermal, case.batteries
    assert (sets.count.price, sets.count.life_years) == (900000, 20)
    assert (store.power.step, store.power.price, store.energy.max) == (0.3, 250000, 3.6)
