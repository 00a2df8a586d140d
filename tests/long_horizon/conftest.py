from math import inf

import pytest

from isles_milp.engine import search
from isles_milp.engine.sizes import split
from isles_milp.engine.states import one_pass
from isles_milp.planners import long_horizon


@pytest.fixture
def any_horizon(monkeypatch):
    """The methods for a long horizon take any, in subproblems of five periods, and no other follows."""
    monkeypatch.setattr(search, "PATIENT", inf)
    monkeypatch.setattr(one_pass, "FEWEST_PERIODS", 0)
    monkeypatch.setattr(split, "LENGTH", 5)
    monkeypatch.setattr(split, "LONG_ROW", 0.8)


@pytest.fixture
def days_are_long(monkeypatch):
    """Windows are chosen for three days, as they would be for a year."""
    monkeypatch.setattr(long_horizon, "FEWEST_PERIODS", 72)
    monkeypatch.setattr(long_horizon, "WHOLE", 0)
