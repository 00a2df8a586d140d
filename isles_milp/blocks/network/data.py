"""Buses and lines."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from math import inf
from typing import Annotated, Literal

import numpy as np
from pydantic import BeforeValidator, Field, PlainSerializer, WithJsonSchema

from isles_milp.errors import did_you_mean
from isles_milp.system.asset import Asset
from isles_milp.system.key import ANY_UNIT, Key
from isles_milp.system.record import Record
from isles_milp.system.rule import Read, Rule
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array, Count, Mask, Name, Number, Series, SeriesValue

UNLIMITED = "unlimited"
# A flow above this multiple of the rating is an overload.
OVERLOAD = 1 + 1e-6
# Screening holds a factor for each pair of lines: 800 MB at this many.
MOST_LINES = 10_000


def _rating(value: object) -> object:
    if isinstance(value, str) and value.strip().lower() == UNLIMITED:
        return inf
    if isinstance(value, bool) or value == 0:
        raise ValueError(f"should be above 0, or {UNLIMITED!r}, not {str(value).lower()}")
    return value


# A word and not an empty cell, so that a forgotten rating is still an error.
Rating = Annotated[
    float,
    Field(gt=0, allow_inf_nan=True),
    BeforeValidator(_rating),
    PlainSerializer(lambda rating: UNLIMITED if rating == inf else rating),
    WithJsonSchema({"anyOf": [{"type": "number", "exclusiveMinimum": 0}, {"const": UNLIMITED}]}),
]


class Bus(Record):
    """A negative `load_share` is a bus whose own unscheduled generation exceeds its load."""

    bus: Name
    """Its name or number."""
    load_share: Annotated[Number, Key(ANY_UNIT)] = 0.0
    """Its part of the load that is no bus's own. Any scale will do, since the shares are divided by their
    sum."""
    load: Annotated[Series | None, Key("MW")] = None
    """A load of its own. It is a part of the case's `load`, and may differ between scenarios."""

    uncertain = ("load",)


class Line(Record):
    """`reactance` and `rating` are those of one circuit. A negative reactance is a series capacitor."""

    from_bus: Name
    """The bus from which a positive flow comes."""
    to_bus: Name
    """The bus to which a positive flow goes."""
    reactance: Annotated[Number, Key(ANY_UNIT)]
    """Of one circuit, in the same unit for all lines; not zero."""
    rating: Annotated[Rating, Key("MW", also="MVA")]
    """Of one circuit, or `unlimited`."""
    circuits: Count = 1
    """Identical circuits in parallel."""
    name: Annotated[Name | None, Key(default="its ends, as in `4-5`")] = None
    """Its name in results."""


class Network(Rule):
    """Buses and lines, with lossless DC flows."""

    buses: Annotated[tuple[Bus, ...], Field(min_length=1)]
    """A list or table of buses."""
    lines: tuple[Line, ...]
    """A list or table of lines that connect them all."""
    enforce: Literal["none", "intact", "n-1"] = "none"
    """`none` only screens the finished schedule for overloads. `intact` forbids them with all lines in
    service. `n-1` also forbids them with any one circuit out, unless its loss splits the grid."""

    @property
    def bus_names(self) -> list[str]:
        return [bus.bus for bus in self.buses]

    @property
    def line_names(self) -> list[str]:
        """A line without a name is called by its ends: `4-5`, and a second one there `4-5 #2`."""
        taken = {line.name for line in self.lines}
        names, repeats = [], Counter[str]()
        for line in self.lines:
            ends = f"{line.from_bus}-{line.to_bus}"
            name = line.name or ends
            while line.name is None and name in taken:
                repeats[ends] += 1
                name = f"{ends} #{repeats[ends] + 1}"
            taken.add(name)
            names.append(name)
        return names

    @property
    def load_shares(self) -> list[float]:
        """Scaled to sum to 1. Where the buses' own loads are all that there is, those with one are alike."""
        shares = [bus.load_share if self._has_shares else bus.load is not None for bus in self.buses]
        total = sum(shares)
        return [share / total for share in shares]

    @property
    def _has_shares(self) -> bool:
        return any(bus.load_share for bus in self.buses)

    def own_loads(self) -> tuple[SeriesValue, ...]:
        return tuple(bus.load for bus in self.buses if bus.load is not None)

    def load_problems(self, time: Timeline, load: Array) -> Iterator[tuple[str, Mask]]:
        if not (own := self.own_loads()):
            return
        rest, rounding = load - sum(map(time.by_scenario, own)), 1e-6 * np.maximum(load, 1e-3)
        advice = "; leave it out to have their sum"
        yield f"is the whole load, but is less than the buses' own loads{advice}", rest < -rounding
        if not self._has_shares:
            fault = "is more than the buses' own loads, and no bus has a load_share for the rest"
            yield fault + advice, rest > rounding

    @property
    def reads(self) -> list[Read]:
        return [] if self.enforce == "none" else [Read("power")]

    def input_warnings(self) -> Iterator[str]:
        if buses := [repr(bus.bus) for bus in self.buses if bus.load_share < 0]:
            listed = ", ".join(buses[:8]) + (", …" if len(buses) > 8 else "")
            yield (
                f"buses: load_share: is negative at bus {listed}, which then feeds the grid "
                "in proportion to the load; is the minus sign meant?"
            )

    def names_in_tables(self) -> list[str]:
        return [*self.line_names, *self.bus_names]

    def overview(self) -> str:
        return f"{len(self.buses)} buses and {len(self.lines)} lines; enforce: {self.enforce}"

    def asset_problems(self, asset: Asset) -> Iterator[str]:
        if asset.bus is None:
            yield "bus: is required, since the case has a network"
        elif asset.bus not in (buses := self.bus_names):
            yield f"bus: the network has no bus {asset.bus!r}" + did_you_mean(asset.bus, buses)

    def _problems(self) -> Iterator[str]:
        for key, names in (("buses", self.bus_names), ("lines", self.line_names)):
            for name, times in Counter(names).items():
                if times > 1:
                    yield f"{key}: {name!r} is listed {times} times"
        total = sum(bus.load_share for bus in self.buses)
        needs_shares = self._has_shares or not self.own_loads()
        if needs_shares and total <= 1e-9 * sum(abs(bus.load_share) for bus in self.buses):
            yield f"buses: load_share: should sum to more than 0, so that the load has a place, not {total:g}"
        if len(self.lines) > MOST_LINES:
            yield f"lines: there are {len(self.lines):,}, and the limit is {MOST_LINES:,}"
        faulty_lines = list(self._line_problems())
        yield from faulty_lines or self._connection_problems()

    def _line_problems(self) -> Iterator[str]:
        buses = set(self.bus_names)
        for name, line in zip(self.line_names, self.lines, strict=True):
            for key, bus in (("from_bus", line.from_bus), ("to_bus", line.to_bus)):
                if bus not in buses:
                    yield f"lines {name!r}: {key}: there is no bus {bus!r}" + did_you_mean(bus, buses)
            if line.from_bus == line.to_bus:
                yield f"lines {name!r}: both ends are at bus {line.to_bus!r}"
            if line.reactance == 0:
                yield f"lines {name!r}: reactance: should not be zero; give a small one, or merge the buses"

    def _connection_problems(self) -> Iterator[str]:
        main, *others = sorted(islands(self.bus_names, self.lines), key=len, reverse=True)
        for island in others:
            more = f" and {len(island) - 10} more" if len(island) > 10 else ""
            listed = ", ".join(map(repr, island[:10])) + more
            subject = f"bus {listed} is" if len(island) == 1 else f"buses {listed} are"
            yield f"{subject} cut off: no path of lines leads there from bus {main[0]!r}"


def islands(buses: Iterable[str], lines: Iterable[Line]) -> list[list[str]]:
    """The groups of buses that these lines connect."""
    neighbours = defaultdict(list)
    for line in lines:
        neighbours[line.from_bus].append(line.to_bus)
        neighbours[line.to_bus].append(line.from_bus)
    groups: list[list[str]] = []
    seen = set()
    for start in buses:
        if start in seen:
            continue
        seen.add(start)
        groups.append(group := [start])
        for bus in group:
            for other in neighbours[bus]:
                if other not in seen:
                    seen.add(other)
                    group.append(other)
    return groups
