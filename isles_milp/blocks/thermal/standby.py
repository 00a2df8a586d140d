"""What units with `fast_start` could give from rest."""

from collections.abc import Sequence

import numpy as np
from pyomo.core import Block

from isles_milp.blocks.lazy import Linear
from isles_milp.blocks.thermal.group import SLACK, UnitGroup
from isles_milp.blocks.thermal.rates import whole_periods
from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.values import Array


def standby(block: Block) -> list[Linear]:
    """standby[t] = MW at a start·(units − on[t] − Σ_{t − min_down < τ ≤ t} stops[τ] − held_off[t])"""
    group, stops = block.group, block.commitment.stops
    rest = whole_periods(group.unit.min_down, group.dt)  # with none, it stands by as soon as it stops
    first_ready = [_first_ready(group, k) for k in range(group.count)]

    def ready(t: int) -> Linear:
        if (held_off := sum(t < first for first in first_ready)) == group.count:
            return 0
        stopped = sum(stops[k] for k in range(max(t - rest + 1, 0), t + 1))
        return getattr(block, "units_built", [group.count])[0] - block.on[t] - stopped - held_off

    return [most * ready(t) for t, most in enumerate(_at_a_start(group))]


def standby_of(block: Block, rows: Sequence[AssetOutcome]) -> list[Array]:
    """The same for each of the solved block's units."""
    group, each = block.group, []
    rest = whole_periods(group.unit.min_down, group.dt)
    for k, row in enumerate(rows):
        assert row.on is not None
        on = np.insert(row.on > 0.5, 0, group.units[k].initial_state == 1)
        last_on = np.maximum.accumulate(np.where(on, np.arange(-1, len(row.on)), -np.inf))[1:]
        is_ready = np.array(group.periods) >= np.maximum(last_on + 1 + rest, _first_ready(group, k))
        each.append(np.array(_at_a_start(group)) * is_ready * (k < block.built_units()))
    return each


def _at_a_start(group: UnitGroup) -> list[float]:
    can_start = group.start_span >= -SLACK
    most = (group.unit.p_min + min(span, group.start_span) for span in group.spans)
    return [mw * is_there * can_start for mw, is_there in zip(most, group.available, strict=True)]


def _first_ready(group: UnitGroup, k: int) -> int:
    return group.held_until(group.units[k]) if group.units[k].initial_state == 0 else 0
