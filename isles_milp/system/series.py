"""The series of a record, and what can be wrong with their values."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from isles_milp.system import limits
from isles_milp.system.record import Record, list_key
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Mask, SeriesQuantity, SeriesValue


class Placed(NamedTuple):
    """A series, with the key that it is given under and the words that a message about it begins with."""

    place: str
    series: SeriesValue
    record: Record
    key: str

    @property
    def is_uncertain(self) -> bool:
        return self.key in self.record.uncertain

    @property
    def quantity(self) -> SeriesQuantity:
        return self.record.series_keys()[self.key]


def series_of(record: Record, place: str = "", *, descend: bool = True) -> Iterator[Placed]:
    """A record's series, with those of the records within it."""
    for key in record.series_keys():
        if (series := getattr(record, key)) is not None:
            yield Placed(place + key, series, record, key)
    for key, value in record if descend else ():
        if isinstance(value, Record):
            yield from series_of(value, f"{place}{key}: ")
        elif key == list_key(record) or (
            isinstance(value, tuple) and value and isinstance(value[0], Record) and value[0].uncertain
        ):
            for part in value:  # such as buses, whose first key is their name
                yield from series_of(part, f"{place}{key} {next(iter(part))[1]!r}: ")


def value_problems(one: Placed, time: Timeline) -> Iterator[str]:
    values = time.by_scenario(one.series)
    if one.quantity == "switch":
        yield from first(time, one.place, "should be 0 or 1", (values != 0) & (values != 1))
    else:
        if one.key not in one.record.signed:
            yield from first(time, one.place, "should not be negative", values < 0)
        yield from first(time, one.place, f"should be at most {limits.LARGEST:g}", values > limits.LARGEST)
    if not one.is_uncertain:
        only = "only the load and the renewables may differ between scenarios, but this does"
        yield from first(time, one.place, only, values != values[0])


def first(time: Timeline, place: str, fault: str, faulty: Mask) -> Iterator[str]:
    if faulty.any():
        s, t = np.argwhere(np.atleast_2d(faulty))[0]
        scenario = f" of scenario {time.scenarios.names[s]!r}" if time.scenarios else ""
        yield f"{place}: {fault} (period {t}{scenario})"
