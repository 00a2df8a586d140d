"""How large the lattice is, and which groups stay out of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import prod

from isles_milp.engine.states.problem import Group

# A group leaves the lattice while that has more than so many states, if the loose groups then have no more
# than so many choices, and its starts have no more at stake than this share of a period's usual cost.
FOR_NOTHING, GLADLY, IF_NEED_BE = (0, 8, 0.0), (50_000, 128, 0.002), (400_000, 512, 0.25)
MOST_STATES = 1_200_000
# Up to so many states times choices, each choice of the loose groups is priced by itself.
ALL_CHOICES = 4000
# Bytes for each state in each period, and for each state and group once.
BYTES_A_PERIOD, BYTES_A_GROUP = 8, 16
# Seconds to the first schedule: for each period, and for each state in it.
SECONDS_A_PERIOD, SECONDS_A_STATE = 3e-3, 1.6e-7


@dataclass(frozen=True)
class LatticeSize:
    """`loose` groups are chosen within each period. Those that are `negligible` have no timers either."""

    states: int
    loose: tuple[int, ...]
    negligible: tuple[int, ...]
    seconds: float


def size_up(
    groups: Sequence[Group], stakes: Sequence[float], gap: float, memory: float
) -> LatticeSize | None:
    """`stakes` are as shares of a period's usual cost. None if the lattice does not fit in so many bytes."""
    sizes, periods = [len(group.counts) for group in groups], len(groups[0].least)
    fitting = min(int(memory / (BYTES_A_PERIOD * periods + BYTES_A_GROUP * len(groups))), MOST_STATES)
    states, choices, loose = prod(sizes), 1, list[int]()
    for enough, most_choices, share in (FOR_NOTHING, GLADLY, IF_NEED_BE)[states > ALL_CHOICES :]:
        for g in sorted(range(len(groups)), key=stakes.__getitem__):
            may_leave = (
                g not in loose and sizes[g] > 1 and stakes[g] <= share and len(loose) + 1 < len(groups)
            )
            if may_leave and states > min(enough, fitting) and choices * sizes[g] <= most_choices:
                states, choices = states // sizes[g], choices * sizes[g]
                loose.append(g)
    if states > fitting:
        return None
    negligible = tuple(g for g in loose if stakes[g] <= gap)
    return LatticeSize(
        states, tuple(loose), negligible, periods * (SECONDS_A_PERIOD + SECONDS_A_STATE * states)
    )


def at_stake(group: Group, cost_of_running: float) -> float:
    """What a unit could gain in one run from a free start and no minimum time."""
    cycle = (group.start_cost + group.stop_cost).mean() + max([0, *(more for _, more in group.cooling)])
    return float(cycle + (max(group.min_up, group.min_down) - 1) * abs(cost_of_running))
