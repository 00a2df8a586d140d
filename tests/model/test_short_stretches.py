"""The share of a flexible load's short last stretch is rounded down to what it can draw."""

import pytest

import isles_milp as im

UNIT = {"name": "unit", "p_max": 9, "linear_cost": 100}
PUMP = {"name": "pump", "p_min": 1, "p_max": 1, "energy": 3, "every_hours": 8}


@pytest.mark.parametrize("options", [{}, {"window": 3, "advance": 1}])
@pytest.mark.parametrize(
    "periods, minutes, keys, drawn",
    [
        (7, 60, {}, 2),
        (9, 60, {}, 3),
        (11, 60, {"p_min": 0.9, "p_max": 1.1}, 4.1),
        (11, 60, {"p_min": 0.5}, 4.125),
        (6, 30, {}, 1),
        (4, 60, {"initial_hours": 3, "initial_energy": 0.4}, 1),
    ],
)
def test_the_energy_drawn(periods, minutes, keys, drawn, options):
    case = im.Case(load=[2] * periods, step_minutes=minutes, thermal=[UNIT], flexible_loads=[PUMP | keys])
    assert im.solve(case, **options).objective == pytest.approx(100 * (2 * periods * case.dt + drawn))


def test_a_whole_stretch_is_never_rounded():
    with pytest.raises(im.Infeasible, match="no whole number of periods"):
        im.solve(im.Case(load=[2] * 8, thermal=[UNIT], flexible_loads=[PUMP | {"energy": 2.5}]))
