"""Cases small enough to work out on paper. The worked cost is held against the plain model too."""

import pytest
from agreement import assert_optimum
from plain_model import is_quadratic, solve_plain

import isles_milp as im

# Always there, at 100 a MWh, for whatever the unit under test cannot give.
BACKUP = {"name": "backup", "p_max": 100, "linear_cost": 100}


def unit(**keys):
    """Ten MW at 10 a MWh, unless the keys say otherwise."""
    return {"name": "unit", "p_max": 10, "linear_cost": 10} | keys


def fan(*probabilities, **columns):
    return {"names": list("abcd"[: len(probabilities)]), "probabilities": probabilities, "columns": columns}


def costs(expected, **keys):
    """The result of a case whose least cost is `expected`, or which is infeasible if that is None."""
    case = im.Case(**keys)
    if not is_quadratic(case):
        assert solve_plain(case) == pytest.approx(expected, abs=1e-6)
    return assert_optimum(case, expected)


def column(table, key, asset="unit", scenario=None):
    """One asset's values, period by period, for comparing with a list."""
    rows = table[table["asset"] == asset]
    if scenario is not None:
        rows = rows[rows["scenario"] == scenario]
    return pytest.approx(rows[key].tolist(), abs=1e-3)
