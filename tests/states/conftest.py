import pytest

from isles_milp.engine.methods.states import States


@pytest.fixture
def forced(monkeypatch):
    """The method runs at once on any fleet, however small."""
    monkeypatch.setattr(States, "_goes_first", lambda self: True)
