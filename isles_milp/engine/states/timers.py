"""Minimum times and start tiers: what a group must remember of its past, as a table of numbered values."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from isles_milp.engine.states.problem import Array, Group, IntArray

TICK = 1e-9
FORBIDDEN, NOT_YET_KNOWN = -1, -2


class TimerValue(NamedTuple):
    """The periods until each running unit may stop. For the others: until they may start, and their rest."""

    running: tuple[int, ...]
    resting: tuple[tuple[int, float], ...]


# Two values that are no count of units: before a first period that is free, and after forgetting.
FREE, FORGOTTEN = TimerValue((-1,), ()), TimerValue((-2,), ())


class Timer:
    """One group's rules. They are exact for one unit, and for several with two tiers; else they are kind.

    A start pays for the warmest unit that may start, and uses up the coolest that is not yet cold. No other
    choice of units does better. Nor does swapping a running unit for a resting one, as long as cooling costs
    no more than the swap, so in a group it is capped at that.

    The lattice charges for starts and stops. For a group outside it the timer does, at their least cost.
    """

    def __init__(self, group: Group, *, is_loose: bool = False) -> None:
        self.group = group
        rests = [unit.rested + unit.held for unit in group.before or () if not unit.is_on]
        # What every start pays for cooling, however soon it comes.
        self.unavoidable = _surcharge(group.cooling, min([group.min_down, *rests]))
        start, stop = float(group.start_cost.min()) + self.unavoidable, float(group.stop_cost.min())
        self._start, self._stop = (start, stop) if is_loose else (0.0, 0.0)
        most = start + stop if group.count > 1 else inf
        self._cooling = [
            (rest, min(more - self.unavoidable, most))
            for rest, more in group.cooling
            if more > self.unavoidable
        ]
        self._cold = self._cooling[-1][0] if self._cooling else 0.0
        self.has_costs = bool(self._cooling or self._start or self._stop)

    @property
    def matters(self) -> bool:
        return self.has_costs or max(self.group.min_up, self.group.min_down) > 1

    def first(self) -> TimerValue:
        if (units := self.group.before) is None:
            return FREE
        return _in_order(
            [unit.held for unit in units if unit.is_on],
            [(unit.held, min(unit.rested, self._cold)) for unit in units if not unit.is_on],
        )

    def step(self, reading: TimerValue, count: int) -> tuple[TimerValue, float] | None:
        """The reading after a period with `count` running, and what it costs. None if it is forbidden."""
        if reading in (FREE, FORGOTTEN):
            rest = self._cold if reading == FREE else min(1.0, self._cold)
            return TimerValue((0,) * count, ((0, rest),) * (self.group.count - count)), 0.0
        running, resting = list(reading.running), list(reading.resting)
        paid = self._stop * max(len(running) - count, 0)
        while len(running) > count:
            if running.pop(0):
                return None
            resting.append((self.group.min_down, 0.0))
        if (starts := count - len(running)) > 0:
            rests = sorted(rest for wait, rest in resting if not wait)
            if len(rests) < starts:
                return None
            paid = sum(self._start + _surcharge(self._cooling, rest) for rest in rests[:starts])
            for rest in sorted(rests, key=lambda rest: (rest >= self._cold - TICK, -rest))[:starts]:
                resting.remove((0, rest))
            running += [self.group.min_up] * starts
        return _in_order(
            [max(wait - 1, 0) for wait in running],
            [(max(wait - 1, 0), min(rest + 1, self._cold)) for wait, rest in resting],
        ), paid


class Timers:
    """The values of several timers, numbered as they are met. Arrays are by timer and label."""

    def __init__(self, timers: Sequence[Timer]) -> None:
        self._timers = timers
        self._values: list[tuple[int, TimerValue]] = []
        self._numbers: dict[tuple[int, TimerValue], int] = {}
        self._counts = max([timer.group.count for timer in timers], default=0) + 1
        self._next: IntArray = np.empty(0, dtype=np.int64)
        self._cost: Array = np.empty(0)
        self._tags: IntArray = np.empty(0, dtype=np.int64)
        self._dice = np.random.default_rng(0)
        self._has_costs = any(timer.has_costs for timer in timers)
        self.first = np.array([self._number(k, c.first()) for k, c in enumerate(timers)], dtype=np.int64)
        self.forgotten = np.array([self._number(k, FORGOTTEN) for k in range(len(timers))], dtype=np.int64)

    def step(self, timer_values: IntArray, counts: IntArray) -> tuple[IntArray, Array]:
        """The next values, and the cost on each label: infinite where a minimum time is broken."""
        entries = timer_values * self._counts + counts
        after = self._next.take(entries)
        if after.min(initial=0) == NOT_YET_KNOWN:
            for entry in np.unique(entries[after == NOT_YET_KNOWN]).tolist():
                self._work_out(entry)
            after = self._next.take(entries)
        cost = self._cost.take(entries).sum(axis=0) if self._has_costs else 0.0
        return after, np.where(after.min(axis=0, initial=0) == FORBIDDEN, inf, cost)

    def tags(self, timer_values: IntArray) -> IntArray:
        """One number for each label's values: a sum of random ones, equal by chance once in 2⁶⁴."""
        return np.asarray(self._tags.take(timer_values).sum(axis=0))

    def _work_out(self, entry: int) -> None:
        number, count = divmod(entry, self._counts)
        k, reading = self._values[number]
        step = self._timers[k].step(reading, count)
        after, cost = (FORBIDDEN, 0.0) if step is None else (self._number(k, step[0]), step[1])
        self._next[entry], self._cost[entry] = after, cost

    def _number(self, k: int, reading: TimerValue) -> int:
        if (k, reading) not in self._numbers:
            if len(self._values) == len(self._tags):
                more = max(len(self._tags), 64)
                self._tags = np.append(self._tags, self._dice.integers(-(2**63), 2**63, more))
                self._next = np.append(self._next, np.full(more * self._counts, NOT_YET_KNOWN))
                self._cost = np.append(self._cost, np.zeros(more * self._counts))
            self._numbers[k, reading] = len(self._values)
            self._values.append((k, reading))
        return self._numbers[k, reading]


def obeying_minimum_times(group: Group, counts: IntArray) -> IntArray:
    """The counts, raised where a run or a rest is too short."""
    counts = counts.copy()
    before = counts[0] if group.before is None else sum(unit.is_on for unit in group.before)
    for level in range(1, group.count + 1):
        since, was_on = None, before >= level
        for t in range(len(counts)):
            if (counts[t] >= level) == was_on:
                continue
            if was_on and since is not None and t - since < group.min_up:
                counts[t] = level
            elif not was_on and since is not None and t - since < group.min_down:
                counts[since:t] = np.maximum(counts[since:t], level)
                since, was_on = None, True
            else:
                since, was_on = t, not was_on
    return np.minimum(counts, group.most)


def _surcharge(cooling: Sequence[tuple[float, float]], rest: float) -> float:
    return max([more for since, more in cooling if rest >= since - TICK], default=0.0)


def _in_order(running: list[int], resting: list[tuple[int, float]]) -> TimerValue:
    return TimerValue(tuple(sorted(running)), tuple(sorted(resting)))
