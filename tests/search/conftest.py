import pytest

from isles_milp.engine import methods, stall
from isles_milp.model import recourse


@pytest.fixture
def rows_forced(monkeypatch):
    """Any tree gets the tighter rows."""
    monkeypatch.setattr(recourse, "LEAST_NODES", 0)


@pytest.fixture
def windows_forced(monkeypatch):
    """A proof stalls at its first schedule, which is a poor one."""

    def at_once(self, gap):
        self.cause, self._was_late = "" if self._was_late else "late", True
        return bool(self.cause)

    def dear_start(self):
        search = self.search
        start = search.relaxation.values.copy()
        start[search.parts.units_on] = search.matrix.upper[search.parts.units_on]
        search.best.offer(start)
        yield search.bound

    monkeypatch.setattr(stall.Stall, "is_seen", at_once)
    monkeypatch.setattr(methods.Rounding, "run", dear_start)
    monkeypatch.setattr(methods.States, "why_left_out", lambda _: "the test leaves it out")
