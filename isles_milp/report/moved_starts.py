"""How the thermal starts of one result differ from those of another."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from datetime import datetime, timedelta
from typing import NamedTuple

from isles_milp.report.readings import Readings
from isles_milp.report.switching import switches
from isles_milp.report.time_axis import when
from isles_milp.report.wording import NOTHING, counted

FARTHEST_MOVE = 12.0  # hours; beyond it, one start is dropped and another is added


class Start(NamedTuple):
    hours: float  # from the beginning of the first result
    name: str
    label: str


class MovedStarts(NamedTuple):
    lead: str
    rows: list[list[str]]  # the unit, its start in the first result and in the other, and the change


def moved_starts(first: Readings, other: Readings) -> MovedStarts:
    """Compare the starts over the time that both results cover. Units of one `count` are interchangeable."""
    lag = _lag(first.case.time, other.case.time)
    lengths = [each.case.periods * each.case.dt for each in (first, other)]
    begins, ends = max(0.0, lag), min(lengths[0], lag + lengths[1])
    if ends <= begins + 1e-6:
        return MovedStarts("the two share no time", [])
    entries = {u.name: e.name for each in (first, other) for e in each.case.entries for u in e.units()}
    by_entry: dict[str, tuple[list[Start], list[Start]]] = defaultdict(lambda: ([], []))
    for side, (readings, offset) in enumerate(((first, 0.0), (other, lag))):
        units = set(readings.units)
        for period, name, is_start, _ in switches(readings):
            hours = round(offset + period * readings.case.dt, 6)
            if is_start and name in units and begins - 1e-6 <= hours < ends - 1e-6:
                by_entry[entries[name]][side].append(Start(hours, name, when(readings.case, period)))
    pairs = [pair for both in by_entry.values() for pair in _paired(*both)]
    changed = [(old, new) for old, new in pairs if not (old and new and old.hours == new.hours)]
    changed.sort(key=lambda pair: min(start.hours for start in pair if start))
    tally = {
        "the same": len(pairs) - len(changed),
        "moved": sum(bool(old and new) for old, new in changed),
        "added": sum(not old for old, _ in changed),
        "dropped": sum(not new for _, new in changed),
    }
    said = ", ".join(f"{count:,} {what}" for what, count in tally.items() if count)
    lead = said if changed else f"the same {counted(len(pairs), 'start')}" if pairs else "none in either"
    shared = f", in the {ends - begins:g} h that both cover" * (ends - begins < max(lengths) - 1e-6)
    return MovedStarts(lead + shared, [_row(old, new) for old, new in changed])


def _lag(first: tuple[datetime, ...] | None, other: tuple[datetime, ...] | None) -> float:
    """Without timestamps both begin together. If only one has a time zone, their wall clocks count."""
    if not (first and other):
        return 0.0
    a, b = first[0], other[0]
    if not (a.tzinfo and b.tzinfo):
        a, b = a.replace(tzinfo=None), b.replace(tzinfo=None)
    return (b - a) / timedelta(hours=1)


def _paired(olds: list[Start], news: list[Start]) -> list[tuple[Start | None, Start | None]]:
    """The nearest in time go together first, and of those the same unit."""
    hours = [new.hours for new in news]
    near = sorted(
        (abs(news[j].hours - old.hours), news[j].name != old.name, i, j)
        for i, old in enumerate(olds)
        for j in range(
            bisect_left(hours, old.hours - FARTHEST_MOVE), bisect_right(hours, old.hours + FARTHEST_MOVE)
        )
    )
    lone_olds, lone_news = dict(enumerate(olds)), dict(enumerate(news))
    pairs: list[tuple[Start | None, Start | None]] = []
    for *_, i, j in near:
        if i in lone_olds and j in lone_news:
            pairs.append((lone_olds.pop(i), lone_news.pop(j)))
    pairs += [(old, None) for old in lone_olds.values()]
    return pairs + [(None, new) for new in lone_news.values()]


def _row(old: Start | None, new: Start | None) -> list[str]:
    change = "dropped" if old else "added"
    if old and new:
        change = f"{abs(new.hours - old.hours):.4g} h {'later' if new.hours > old.hours else 'earlier'}"
    name = " → ".join(dict.fromkeys(start.name for start in (old, new) if start))
    return [name, *(start.label if start else NOTHING for start in (old, new)), change]
