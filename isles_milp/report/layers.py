"""Assets gathered into the few layers that a stacked figure can show, each with its colour throughout."""

from dataclasses import dataclass, replace

import numpy as np

from isles_milp.report.palette import OF_BLOCKS, colours
from isles_milp.report.readings import IDLE_MW, Readings
from isles_milp.report.wording import counted, shortened
from isles_milp.system.asset import rating_in
from isles_milp.system.kind import Kind
from isles_milp.system.values import Array
from isles_milp.verify.layout import BLOCKS

_MOST_UNNAMED = 0.4  # of the thermal energy; beyond it a few names say little about the fleet
_USES = ("under 20%", "20–40%", "40–60%", "60–80%", "over 80%")
_BLOCKS = replace(BLOCKS, plural="blocks", colours=OF_BLOCKS)


@dataclass(frozen=True)
class Layer:
    label: str
    rows: list[int]
    colour: str


def layers(readings: Readings) -> list[Layer]:
    """The layers from the bottom up. An asset with neither power nor reserve is in none."""
    columns = ("power", "reserve_up", "reserve_down", *readings.case.reserve.own_columns())
    power, *held = (readings.energy(np.abs(readings.assets(column))) for column in columns)
    active = {name for name, used in zip(readings.names, power + sum(held), strict=True) if used > IDLE_MW}
    case, found = readings.case, []
    coloured = [kind for kind, _ in case.sections if kind.colours]
    others = [name for name in readings.names if not any(case.kind_of.get(name) == k.name for k in coloured)]
    for kind, names in [*((kind, readings.of_kind(kind.name)) for kind in coloured), (_BLOCKS, others)]:
        most, is_fleet = len(kind.colours), getattr(kind.keys, "is_unit", False)
        rows = {name: [readings.row[name]] for name in names if name in active}
        if is_fleet and len(rows) > most:
            rows = _by_entry(readings, active & set(names))
        ranked = sorted(rows.items(), key=lambda item: -round(power[item[1]].sum(), 6))
        groups = [(_label(name, kind, len(members)), members) for name, members in ranked]
        if len(groups) > most:
            rest = [row for _, members in groups[most - 1 :] for row in members]
            groups[most - 1 :] = [(f"{len(rest):,} other {kind.plural or kind.section}", rest)]
            every = sorted(row for members in rows.values() for row in members)
            if is_fleet and power[rest].sum() > _MOST_UNNAMED * power[every].sum():
                groups = _by_use(readings, every, power)
        shades = colours(kind.colours, len(groups))
        found += [Layer(*group, colour) for group, colour in zip(groups, shades, strict=True)]
    return found


def _label(name: str, kind: Kind, members: int) -> str:
    if members > 1:
        return f"{shortened(name)} ({members:,} units)"
    return shortened(name) + ("" if kind.tag in name.lower() else f" ({kind.tag})")


def _by_entry(readings: Readings, active: set[str]) -> dict[str, list[int]]:
    """The units of one `count` together."""
    rows = {}
    for entry in readings.case.entries:
        if names := [unit.name for unit in entry.units() if unit.name in active]:
            rows[entry.name if len(names) > 1 else names[0]] = [readings.row[name] for name in names]
    return rows


def _by_use(readings: Readings, rows: list[int], energy: Array) -> list[tuple[str, list[int]]]:
    """By capacity factor, from base load up to the peaking units."""
    case = readings.case
    hours = case.periods * case.dt
    factors = [energy[row] / (rating_in(case.assets[row], case.timeline) * hours) for row in rows]
    bands = np.digitize(factors, [0.2, 0.4, 0.6, 0.8])
    members = {band: np.array(rows)[bands == band].tolist() for band in sorted(set(bands), reverse=True)}
    return [
        (f"{counted(len(units), 'unit')} at {_USES[band]} of capacity", units)
        for band, units in members.items()
    ]
