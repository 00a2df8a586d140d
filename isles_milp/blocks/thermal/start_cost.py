"""The cost of starts, hot and cold, and of stops."""

from collections import Counter, defaultdict
from functools import partial

from pyomo.core import Block, Expression, NonNegativeReals, Var

from isles_milp.blocks.lazy import Linear, Relation, Shortcut
from isles_milp.blocks.thermal.data import Thermal
from isles_milp.blocks.thermal.group import UnitGroup


def start_cost_block(group: UnitGroup, commitment: Block) -> Block:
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
        def one_stop_a_start(b: Block, t: int) -> Relation:
            return sum(b.matched[stop, t] for stop in stops_before[t]) <= commitment.starts[t]

        @block.Constraint(list(starts_after))
        def one_start_a_stop(b: Block, stop: float) -> Relation:
            stopped = earlier_stops[stop] if stop < 0 else commitment.stops[stop]
            return sum(b.matched[stop, t] for t in starts_after[stop]) <= stopped

        # A row that reads a group's matching could make a start in part hot and in part cold.
        exact = partial(_force_matches, block, commitment)
        block.shortcut = Shortcut(
            list(block.matched.values()), block, exact, if_lowered=True, if_read=group.count > 1
        )

    def cost(b: Block, t: int) -> Linear:
        saved = sum(savings[stop, t] * b.matched[stop, t] for stop in stops_before.get(t, ()))
        return cold * commitment.starts[t] + group.unit.shutdown_cost * commitment.stops[t] - saved

    block.cost = Expression(group.periods, rule=cost)
    return block


def _force_matches(block: Block, commitment: Block) -> None:
    """A single unit's start takes the saving that it has earned, even where a row wants it dearer.

    matched[s, t] ≥ stops[s] + starts[t] − 1 − Σ_{s ≤ τ < t} on[τ]
    """
    block.shortcut = None

    @block.Constraint(list(block.matched))
    def earned(b: Block, stop: float, t: int) -> Relation:
        stopped = 1 if stop < 0 else commitment.stops[stop]
        ran = sum(commitment.on[k] for k in range(max(int(stop), 0), t))
        return b.matched[stop, t] >= stopped + commitment.starts[t] - 1 - ran


def initial_stop(group: UnitGroup, unit: Thermal) -> float | None:
    """When a unit that begins off was stopped, in periods."""
    return None if unit.initial_hours is None or unit.initial_hours > 0 else unit.initial_hours / group.dt
