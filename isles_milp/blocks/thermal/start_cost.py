"""The cost of starts, hot and cold, and of stops."""

from collections import Counter, defaultdict
from typing import Any

from pyomo.core import Block, Expression, NonNegativeReals, Var

from isles_milp.blocks.thermal.group import UnitGroup


def start_cost_block(group: UnitGroup, commitment: Any) -> Block:
    """Every start is cold, less a saving if it is matched to a recent stop s (Knueven, Ostrowski and Watson,
    "A Novel Matching Formulation for Startup Costs in Unit Commitment", 2020).

        cost[t] = cold·starts[t] − Σ_s saving[s, t]·matched[s, t] + shutdown_cost·stops[t]
        Σ_s matched[s, t] ≤ starts[t],   Σ_t matched[s, t] ≤ stops[s]

    Units that were off before period 0 stopped at a negative s, which need not be a whole period.
    """
    cold = group.unit.startup_cost[-1][1]
    earlier_stops = Counter(stop for unit in group.units if (stop := initial_stop(group, unit)) is not None)
    free_from = {initial_stop(group, unit): group.held_until(unit) for unit in group.units}
    savings: dict[tuple[float, int], float] = {}
    for stop in [*earlier_stops, *group.periods] if group.has_hot_starts else []:
        for t in group.periods[max(int(stop), 0) :]:
            saving = cold - group.start_cost((t - stop) * group.dt)
            if saving <= 0:
                break
            if t >= free_from.get(stop, stop + group.min_down):
                savings[stop, t] = saving
    stops_before, starts_after = defaultdict(list), defaultdict(list)
    for stop, t in savings:
        stops_before[t].append(stop)
        starts_after[stop].append(t)

    block = Block(concrete=True)
    if savings:
        block.matched = Var(list(savings), domain=NonNegativeReals)

        @block.Constraint(list(stops_before))
        def one_stop_a_start(b: Any, t: int) -> Any:
            return sum(b.matched[stop, t] for stop in stops_before[t]) <= commitment.starts[t]

        @block.Constraint(list(starts_after))
        def one_start_a_stop(b: Any, stop: float) -> Any:
            stopped = earlier_stops[stop] if stop < 0 else commitment.stops[stop]
            return sum(b.matched[stop, t] for t in starts_after[stop]) <= stopped

    def cost(b: Any, t: int) -> Any:
        saved = sum(savings[stop, t] * b.matched[stop, t] for stop in stops_before.get(t, ()))
        return cold * commitment.starts[t] + group.unit.shutdown_cost * commitment.stops[t] - saved

    block.cost = Expression(group.periods, rule=cost)
    return block


def force_matches(block: Block, commitment: Any) -> None:
    """A single unit's start takes the saving that it has earned, even where a row wants it dearer.

    matched[s, t] ≥ stops[s] + starts[t] − 1 − Σ_{s ≤ τ < t} on[τ]
    """

    @block.Constraint(list(block.matched))
    def earned(b: Any, stop: float, t: int) -> Any:
        stopped = 1 if stop < 0 else commitment.stops[stop]
        ran = sum(commitment.on[k] for k in range(max(int(stop), 0), t))
        return b.matched[stop, t] >= stopped + commitment.starts[t] - 1 - ran


def initial_stop(group: UnitGroup, unit: Any) -> float | None:
    """When a unit that begins off was stopped, in periods."""
    return (
        unit.initial_hours / group.dt if unit.initial_hours is not None and unit.initial_hours < 0 else None
    )
