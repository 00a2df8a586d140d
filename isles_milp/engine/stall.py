"""When a proof goes so slowly that a better schedule is worth looking for."""

from collections import deque

from isles_milp.engine.budget import Budget
from isles_milp.engine.parts import Parts
from isles_milp.engine.periods import Periods

# A case that the solver closes quickly has less than this gap after its first few steps.
WIDE_GAP = 0.005
# Work is counted in steps times nonzeros, and not in seconds, so that a run can be repeated.
LEAST_WORK = 150_000
STEPS, LEAST_GAIN = 6, 0.15  # so many steps should close this share of the gap
LAST_SHARE = 0.3  # of the time limit
DAY = 24  # hours


class Stall:
    """It is seen at most twice: early in a long horizon, and in any as the time limit nears."""

    def __init__(self, parts: Parts, gap: float, budget: Budget) -> None:
        self.parts, self.budget = parts, budget
        self.has_sizes = bool(len(parts.sizes))
        self.wide = max(WIDE_GAP, gap)
        self.was_early = self.is_late = False
        self.is_waiting = False  # whether the solver has paused for other methods
        self._work, self._gaps = 0, deque[float](maxlen=STEPS)

    @property
    def is_time_short(self) -> bool:
        return self.budget.left < LAST_SHARE * self.budget.seconds

    def is_seen(self, gap: float) -> bool:
        self._work += len(self.parts.matrix.entries)
        self._gaps.append(gap)
        # Open sizes can keep even a narrow gap from closing.
        if self.is_late or (gap <= self.wide and not self.has_sizes):
            return False
        if gap > self.wide and self.is_time_short:
            self.is_late = True
            return True
        is_slow = len(self._gaps) == STEPS and gap > (1 - LEAST_GAIN) * self._gaps[0]
        if self.was_early or not is_slow or self._work < LEAST_WORK:
            return False
        self.was_early = True
        return self._is_long()

    def _is_long(self) -> bool:
        """In a day or less, a part of the horizon is hardly easier than the whole."""
        time = self.parts.timeline
        return len(time.periods) > max(DAY / time.dt, 4) if time else Periods(self.parts).count > DAY
