"""Cables, flexible loads, priced shortfalls and the frequency's drop against the plain model."""

import pyomo.environ as pyo
import pytest
from agreement import assert_optimum, solve_quietly
from plain_links import solve_linked
from random_cases import seeds, until_checked
from random_grids import on_random_grid
from random_links import TRAITS, linked_case

import isles_milp as im

each_trait = pytest.mark.parametrize("trait", TRAITS)


@each_trait
@pytest.mark.parametrize("family", ["security", "risk", "surplus"])
@pytest.mark.parametrize("seed", seeds(1))
def test_the_optimum_is_that_of_the_plain_model(seed, family, trait):
    case = linked_case(seed, trait, family)
    assert_optimum(case, solve_linked(case))


@each_trait
@pytest.mark.parametrize("seed", seeds(1))
def test_on_a_grid(seed, trait):
    case = linked_case(seed, trait, "mixed")
    placed = {
        section: [one.replace(bus=(seed + 2 * k) % 5) for k, one in enumerate(getattr(case, section))]
        for section in ("cables", "flexible_loads")
    }
    bare = case.replace(cables=[], flexible_loads=[])
    case = on_random_grid(bare, seed, ("intact", "n-1")[seed % 2]).replace(**placed)
    assert_optimum(case, solve_linked(case))


@each_trait
@pytest.mark.parametrize("seed", seeds(1))
def test_with_a_users_rows(seed, trait):
    """One caps the fleet's reserve, and one pushes the first link's power up."""
    case = linked_case(seed, trait, "security", tree=0)
    model, links = im.build(case), [*case.cables, *case.flexible_loads][:1]
    model.own = pyo.ConstraintList()
    model.own.add(sum(block.reserve_up[0] for block in model.thermal.values()) <= 3)
    for link in links:
        model.own.add((model.cables or model.flexible_loads)[link.name].power[1] >= -0.5)

    def rows(m):
        (copies,) = m.copies
        m.require(sum(copies[unit.name].up[0] for unit in case.units) <= 3)
        m.require(*(copies[link.name].power[1] >= -0.5 for link in links))

    model.name = case.name
    assert_optimum(model, solve_linked(case, rows))


@each_trait
@pytest.mark.parametrize("seed", seeds(1))
@until_checked
def test_windows_keep_every_rule(seed, trait):
    """With nothing else that looks ahead, windows find a schedule whenever there is one."""
    free = dict.fromkeys(("tree", "battery", "hydro", "min_times", "ramps", "limits"), 0)
    case = linked_case(seed, trait, "mixed", periods=(6, 7, 9), **free)
    optimum, window = solve_linked(case), 2 + seed % 3
    result = solve_quietly(case, window=window * case.dt, advance=(1 + seed % 2) * case.dt)
    assert (result is None) == (optimum is None)
    assert result is None or (result.verified and result.objective >= optimum - 1e-3)
    return result is not None
