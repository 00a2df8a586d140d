"""How large the lattice is, which groups stay out of it, and whether the method is worth its time."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import prod

import numpy as np

from isles_milp.states.lattice import count_range
from isles_milp.states.statement import Group, Statement

# A group leaves the lattice while that has more than so many states, if the loose groups then have no more
# than so many choices, and its starts have no more at stake than this share of a period's usual cost.
GLADLY, IF_NEED_BE = (50_000, 128, 0.002), (400_000, 512, 0.25)
MOST_STATES = 1_200_000
# A solver proves other fleets sooner. Larger groups are let through while the states are few.
FEWEST_GROUPS, UNITS_A_GROUP, FEW_STATES, HIGH_MINIMUM = 5, 1.75, 20_000, 0.15
# Bytes for each state in each period, and for each state and group once.
BYTES_A_PERIOD, BYTES_A_GROUP = 8, 16
# Seconds to the first schedule: for each period, and for each state in it.
SECONDS_A_PERIOD, SECONDS_A_STATE = 3e-3, 1.6e-7


@dataclass(frozen=True)
class Size:
    """`loose` groups are chosen within each period. Those that are `negligible` have no clocks either."""

    states: int
    loose: tuple[int, ...]
    negligible: tuple[int, ...]
    seconds: float


def is_unlike(groups: Sequence[Group]) -> bool:
    """Whether a solver would stall on the fleet: it has many small groups with high minimum outputs."""
    sizes = [size for group in groups if (size := len(count_range(group))) > 1]
    if len(sizes) < FEWEST_GROUPS or (np.mean(sizes) - 1 > UNITS_A_GROUP and prod(sizes) > FEW_STATES):
        return False
    return sum(group.count * (group.p_min - HIGH_MINIMUM * group.p_max.max()) for group in groups) > 0


def size_up(statement: Statement, gap: float, memory: float) -> Size | None:
    """None if the lattice does not fit in so many bytes."""
    groups, periods = statement.groups, statement.periods
    sizes = [len(count_range(group)) for group in groups]
    usual = _usual_cost(statement)
    stakes = [_at_stake(group) for group in groups]
    fitting = min(int(memory / (BYTES_A_PERIOD * periods + BYTES_A_GROUP * len(groups))), MOST_STATES)
    states, choices, loose = prod(sizes), 1, []
    for enough, most_choices, share in (GLADLY, IF_NEED_BE):
        for g in sorted(range(len(groups)), key=stakes.__getitem__):
            may_leave = g not in loose and sizes[g] > 1 and stakes[g] <= share * usual
            if may_leave and states > min(enough, fitting) and choices * sizes[g] <= most_choices:
                states, choices = states // sizes[g], choices * sizes[g]
                loose.append(g)
    if states > fitting:
        return None
    negligible = tuple(g for g in loose if stakes[g] <= gap * usual)
    return Size(states, tuple(loose), negligible, periods * (SECONDS_A_PERIOD + SECONDS_A_STATE * states))


def _usual_cost(statement: Statement) -> float:
    """Of a period at the mean load, at the fleet's mean cost of a MW."""
    groups = statement.groups
    in_full = sum(
        g.count * np.mean(g.cost.at_minimum + (g.cost.widths * g.cost.slopes).sum(axis=1)) for g in groups
    )
    capacity = sum(g.count * g.p_max.mean() for g in groups)
    return abs(float(in_full * statement.load.mean() / max(capacity, 1e-9)))


def _at_stake(group: Group) -> float:
    """What a unit could gain in one run from a free start and no minimum time."""
    cycle = (group.start_cost + group.stop_cost).mean() + max([0, *(more for _, more in group.cooling)])
    return float(cycle + (max(group.min_up, group.min_down) - 1) * abs(group.cost.at_minimum.mean()))
