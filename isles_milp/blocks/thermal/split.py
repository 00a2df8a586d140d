"""From a group's counts and totals back to named units. Arrays are units × periods."""

from collections import Counter
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np
from pyomo.core import Block

from isles_milp.blocks.device import values_of
from isles_milp.blocks.thermal.group import UnitGroup
from isles_milp.blocks.thermal.rates import AT_JUMP
from isles_milp.blocks.thermal.start_cost import initial_stop
from isles_milp.system.values import Array


class Runs(NamedTuple):
    on: Array
    starts: Array
    stops: Array
    start_cost: Array


@dataclass
class _Unit:
    row: int
    on: bool
    since: float  # the period of its last start or stop
    free_from: int  # the first period in which it may change


def split_commitment(group: UnitGroup, commitment: Block, start_cost: Block, built: int) -> Runs:
    counts = values_of(commitment.on).round().astype(int)
    change = np.diff(counts, prepend=counts[0] if group.initially_on is None else group.initially_on)
    integer_starts = commitment.starts[0].is_variable_type() and commitment.starts[0].is_integer()
    starts = values_of(commitment.starts).round().astype(int) if integer_starts else np.maximum(change, 0)
    matched = Counter({pair: round(var.value) for pair, var in getattr(start_cost, "matched", {}).items()})
    matched = +matched
    units = [_before_period_0(group, row, counts[0]) for row in range(built)]
    runs = Runs(*np.zeros((4, group.count, len(counts))))
    # Where a run may last one period, the ceilings count on the newest units being the ones to stop.
    newest_first = group.min_up == 1 and group.has_limits
    for t in group.periods:
        running = [unit for unit in units if unit.on and unit.free_from <= t]
        resting = [unit for unit in units if not unit.on and unit.free_from <= t]
        running.sort(key=lambda unit: unit.since, reverse=newest_first)
        for unit in running[: starts[t] - change[t]]:
            unit.on, unit.since, unit.free_from = False, t, t + group.min_down
            runs.stops[unit.row, t] = 1
        for _ in range(min(starts[t], len(resting))):
            unit = _next_to_start(resting, matched, t)
            resting.remove(unit)
            runs.starts[unit.row, t] = 1
            runs.start_cost[unit.row, t] = group.start_cost((t - unit.since) * group.dt)
            unit.on, unit.since, unit.free_from = True, t, t + group.min_up
        runs.on[:built, t] = [unit.on for unit in units]
    return runs


def _before_period_0(group: UnitGroup, row: int, on_at_first: int) -> _Unit:
    unit = group.units[row]
    if unit.initial_hours is None:
        return _Unit(row, row < on_at_first, -inf, 0)
    stop = initial_stop(group, unit)
    since = -unit.initial_hours / group.dt if stop is None else stop
    return _Unit(row, stop is None, since, group.held_until(unit))


def _next_to_start(resting: list[_Unit], matched: Counter[tuple[float, int]], t: int) -> _Unit:
    """The unit that the model matched to this start; else one that no later start is counting on."""
    for unit in resting:
        if matched[unit.since, t] > 0:
            matched[unit.since, t] -= 1
            return unit
    spare = Counter(unit.since for unit in resting)
    for (stop, later), number in matched.items():
        spare[stop] -= number * (later > t)
    return max(resting, key=lambda unit: (spare[unit.since] > 0, unit.since))


def unit_spans(group: UnitGroup, runs: Runs) -> Array:
    """The most that each unit can give above p_min."""
    last = np.pad(runs.stops[:, 1:], ((0, 0), (0, 1)))
    spans = np.minimum(
        np.where(runs.starts, group.start_span, group.span), np.where(last, group.stop_span, group.span)
    )
    return np.asarray(np.minimum(spans, group.spans) * runs.on)


def fill_evenly(totals: Array, spans: Array) -> Array:
    """Equal shares as far as the spans allow, which is the cheapest way under a convex cost."""
    shares = np.zeros(spans.shape)
    left, periods = totals.copy(), np.arange(len(totals))
    for filled, rows in enumerate(np.argsort(spans, axis=0, kind="stable")):
        shares[rows, periods] = np.minimum(spans[rows, periods], left / (len(spans) - filled))
        left -= shares[rows, periods]
    return shares


def fill_pieces(group: UnitGroup, running_cost: Block, on: Array) -> Array:
    """Output above p_min where the model has put a number of units on each piece of the curve."""
    above_min = np.zeros(on.shape)
    for t in group.periods:
        outputs = []
        for k, piece in reversed(list(enumerate(group.pieces or ()))):
            if units := round(running_cost.units[t, k].value):
                along = min(max(running_cost.along[t, k].value / units, 0), piece.high - piece.low)
                if not group.is_sealed:
                    along += _off_a_jump(group, k, along)
                outputs += [piece.low - group.unit.p_min + along] * units
        above_min[on[:, t] == 1, t] = outputs
    return above_min


def _off_a_jump(group: UnitGroup, k: int, along: float) -> float:
    """On a jump the cheaper side applies. Where a row has chosen the dearer, output moves a hair into it."""
    assert group.pieces
    piece, hair = group.pieces[k], 3 * AT_JUMP * group.unit.p_max
    for end, inward, beside in ((piece.low, 1, group.pieces[:k]), (piece.high, -1, group.pieces[k + 1 :])):
        is_dearer = any(p.low <= end <= p.high and p.cost(end) < piece.cost(end) - 1e-9 for p in beside)
        if is_dearer and abs(piece.low + along - end) < hair:
            return inward * hair
    return 0.0


def beside_jumps(group: UnitGroup, above_min: Array, charged: Array) -> Array:
    """Move outputs off a jump, to the side that was charged, for a part that names no piece."""
    assert group.pieces
    for t in group.periods if group.count == 1 else ():
        output = group.unit.p_min + above_min[0, t]
        near = [(k, p) for k, p in enumerate(group.pieces) if p.low - 1e-5 <= output <= p.high + 1e-5]
        if len(near) > 1 and above_min[0, t] + abs(charged[t]):
            k, piece = min(near, key=lambda pair: abs(group.dt * pair[1].cost(output) - charged[t]))
            along = min(max(output - piece.low, 0), piece.high - piece.low)
            above_min[0, t] = piece.low - group.unit.p_min + along + _off_a_jump(group, k, along)
    return above_min


def in_proportion(totals: Array, room: Array) -> Array:
    whole = room.sum(axis=0)
    return room * np.divide(totals, whole, out=np.zeros(len(whole)), where=whole > 0).clip(0, 1)
