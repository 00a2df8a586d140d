import pytest

from isles_milp.engine import by_states, search, stall
from isles_milp.model import recourse


@pytest.fixture
def rows_forced(monkeypatch):
    """Any tree gets the tighter rows."""
    monkeypatch.setattr(recourse, "LEAST_NODES", 0)


@pytest.fixture
def windows_forced(monkeypatch):
    """A proof stalls at its first schedule, which is a poor one."""

    def at_once(self, gap):
        seen, self.is_late = not self.is_late, True
        return seen

    def dear_start(self, relaxation):
        start = relaxation.values.copy()
        start[self.parts.units_on] = self.matrix.upper[self.parts.units_on]
        self.best.offer(start)

    monkeypatch.setattr(stall.Stall, "is_seen", at_once)
    monkeypatch.setattr(search.Search, "_search_near", dear_start)
    monkeypatch.setattr(by_states, "is_unlike", lambda groups: False)
