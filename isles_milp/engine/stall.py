"""When the solver's proof goes so slowly that another method is worth a turn."""

from collections import deque
from collections.abc import Callable
from typing import Literal

from isles_milp.engine.budget import Countdown
from isles_milp.engine.parts import Parts

# A case that the solver closes quickly has less than this gap after its first few steps.
WIDE_GAP = 0.005
# Work is counted in steps times nonzeros, and not in seconds, so that a run can be repeated.
LEAST_WORK, WORK_A_SECOND = 150_000, 1e6
STEPS, LEAST_GAIN = 6, 0.15  # so many steps should close this share of the gap
LAST_SHARE = 0.3  # of the time limit
LARGE = 100_000  # nonzeros
DAY = 24  # hours


class Stall:
    """Each cause pauses the solver at most once.

    rival    it has worked for as long as a method that has not yet run would take
    slow     a wide gap hardly closes, on a long horizon
    late     a wide gap is left as the time limit nears
    """

    def __init__(self, parts: Parts, gap: float, budget: Countdown, periods: Callable[[], int]) -> None:
        self._periods = periods
        self.parts, self.budget, self.wide_gap = parts, budget, max(WIDE_GAP, gap)
        self.cause: Literal["", "rival", "slow", "late"] = ""  # of the present pause
        self.rival: Callable[[float, float], bool] | None = None  # is told the work in seconds, and the gap
        self._was_slow = self._was_late = False
        self._work, self._gaps = 0, deque[float](maxlen=STEPS)

    @property
    def is_time_short(self) -> bool:
        return self.budget.left < LAST_SHARE * self.budget.seconds

    def is_seen(self, gap: float) -> bool:
        self._work += len(self.parts.matrix.entries)
        self._gaps.append(gap)
        if self.rival and self._work >= LEAST_WORK and self.rival(self._work / WORK_A_SECOND, gap):
            self.rival, self.cause = None, "rival"
        elif not self._was_late and gap > self.wide_gap and self.is_time_short:
            self._was_late, self.cause = True, "late"
        elif not (self._was_late or self._was_slow) and self._is_slow(gap):
            self._was_slow, self.cause = True, "slow" if self._is_long() else ""
        return bool(self.cause)

    def before_a_long_root(self, gap: float) -> None:
        """A pause costs the solver all the cuts of its root, so in a large model it comes before the root."""
        if gap > self.wide_gap and len(self.parts.matrix.entries) > LARGE and self._is_long():
            self._was_slow, self.cause = True, "slow"

    def _is_slow(self, gap: float) -> bool:
        """Open sizes can keep even a narrow gap from closing."""
        is_stuck = len(self._gaps) == STEPS and gap > (1 - LEAST_GAIN) * self._gaps[0]
        return is_stuck and self._work >= LEAST_WORK and (gap > self.wide_gap or bool(len(self.parts.sizes)))

    def _is_long(self) -> bool:
        """In a day or less, a part of the horizon is hardly easier than the whole."""
        time = self.parts.timeline
        return len(time.periods) > max(DAY / time.dt, 4) if time else self._periods() > DAY
