"""Which asset starts and stops when, for the terminal and the page alike."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from isles_milp.report.readings import Readings
from isles_milp.report.time_axis import when
from isles_milp.report.wording import listed
from isles_milp.system.case import Case


class Switch(NamedTuple):
    """At the beginning of `period`. `mode` is empty for an asset that has only on and off."""

    period: int
    name: str
    is_start: bool
    mode: str


def switches(readings: Readings) -> list[Switch]:
    """In the order of time. Going straight from one mode to another is a stop and a start."""
    states, before = readings.states(), readings.states_before()
    modes = {kind.name: dict(enumerate(kind.modes)) for kind, _ in readings.case.sections}
    found = []
    for t, row in np.argwhere(np.abs(states - before).T > 0).tolist():
        name = readings.names[row]
        for state, is_start in ((before[row, t], False), (states[row, t], True)):
            if state > 0:
                found.append(Switch(t, name, is_start, modes.get(readings.kinds[name], {}).get(state, "")))
    return found


def timetable(readings: Readings, most_names: int) -> list[list[str]]:
    """A row for each moment at which anything is switched: the time, what starts, and what stops."""
    sides: dict[int, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
    for period, name, is_start, mode in switches(readings):
        sides[period][not is_start].append(f"{name} ({mode})" if mode else name)
    runs = UnitRuns(readings.case)
    return [
        [when(readings.case, period), *(listed(runs.joined(names), most_names) for names in both)]
        for period, both in sides.items()
    ]


def first_of(rows: list[list[str]], most: int) -> list[list[str]]:
    """Of a year's timetable nobody reads the first week, so it gets only a few rows."""
    return rows[: most if len(rows) <= 5 * most else most // 8]


def unswitched(readings: Readings, most_names: int) -> dict[str, str]:
    """The thermal units that are in one state in every period, whatever they were before the first."""
    states, runs = readings.states(), UnitRuns(readings.case)
    lines = {}
    for heading, state in (("on throughout", 1), ("off throughout", 0)):
        steady = (states == state).all(axis=1)
        if names := [name for name in readings.units if steady[readings.row[name]]]:
            lines[heading] = listed(runs.joined(names), most_names)
    return lines


class UnitRuns:
    """Writes three or more units of a `count` that follow each other as their first and last."""

    def __init__(self, case: Case) -> None:
        self._places = {
            unit.name: (entry.name, k) for entry in case.entries for k, unit in enumerate(entry.units(), 1)
        }

    def joined(self, names: Sequence[str]) -> list[str]:
        runs: list[list[str]] = []
        for name in names:
            entry, k = self._places.get(name, (name, 1))
            if runs and self._places.get(runs[-1][-1]) == (entry, k - 1):
                runs[-1].append(name)
            else:
                runs.append([name])
        return [text for run in runs for text in ([f"{run[0]} to {run[-1]}"] if len(run) > 2 else run)]
