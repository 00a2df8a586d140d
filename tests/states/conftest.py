import pytest

from isles_milp.engine import by_states


@pytest.fixture
def forced(monkeypatch):
    """The method runs on any fleet, however small."""
    monkeypatch.setattr(by_states, "is_unlike", lambda groups: True)
