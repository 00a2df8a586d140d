"""How much a group can give, knowing which of its units have just started or are about to stop.

These are the generation limits of Gentile, Morales-España and Ramos (2017), with the start and stop
trajectories of Pan and Guan (2016), as compared by Knueven, Ostrowski and Watson, "On Mixed-Integer
Programming Formulations for the Unit Commitment Problem" (2020).
"""

from pyomo.core import Block

from isles_milp.blocks.lazy import Linear
from isles_milp.blocks.thermal.group import UnitGroup


def ceilings(
    group: UnitGroup, commitment: Block, t: int, level: float, *, with_reserve: bool = False
) -> list[Linear]:
    """Upper limits on the output above p_min, counting no unit for more than `level`.

        level·on[t] − Σ_i (level − start_span − i·ramp_up)⁺·starts[t−i]
                    − Σ_j (level − stop_span − j·ramp_down)⁺·stops[t+1+j]

    The terms must exclude each other, so together they reach over no more than min_up periods. The way down
    to a stop does not hold back up reserve, so `with_reserve` keeps only j = 0.
    """
    rising = _shortfalls(level, group.start_span, group.ramp_up, t + 1)
    last, ramp = (group.stop_span, None) if with_reserve else (group.last_span, group.ramp_down)
    falling = _shortfalls(level, last, ramp, len(group.periods) - t - 1)

    def ceiling(rising: list[float], falling: list[float]) -> Linear:
        total = level * commitment.on[t]
        for i, shortfall in enumerate(rising):
            total = total - shortfall * commitment.starts[t - i]
        for j, shortfall in enumerate(falling):
            total = total - shortfall * commitment.stops[t + 1 + j]
        return total

    if group.min_up == 1 and rising and falling:
        # A run of one period is a start and a stop, and only the tighter of the two limits applies to it.
        start, stop = rising[0], falling[0]
        return [ceiling([start], [max(stop - start, 0)]), ceiling([max(start - stop, 0)], [stop])]
    rising = rising[: group.min_up - bool(falling)]
    return [ceiling(rising, falling[: group.min_up - len(rising)])]


def _shortfalls(level: float, first: float, ramp: float | None, most_periods: int) -> list[float]:
    """How far below `level` a unit stays in each period of its way up from a start, or down to a stop."""
    shortfalls: list[float] = []
    shortfall = level - first
    while shortfall > 1e-9 and len(shortfalls) < most_periods:
        shortfalls.append(shortfall)
        shortfall = 0 if ramp is None else shortfall - ramp
    return shortfalls
