"""The rows that carry water from one period to the next, in the plan or at the nodes of a tree."""

from collections.abc import Sequence

from pyomo.core import Block, Constraint, Var

from isles_milp.blocks.lazy import Linear, Relation
from isles_milp.blocks.pumped_hydro.data import PumpedHydro


def add_water_balance(
    block: Block,
    plant: PumpedHydro,
    upper: Var,
    parents: Sequence[int | None],
    lifted: Sequence[Linear],
    inflow: Sequence[float],
) -> None:
    """`lifted` and `inflow` are each period's MWh. With an inflow, what is missing from a level was spilt:

        upper[n] ≤ upper[parent] + lifted[n] + inflow[n]
        lower[n] ≤ lower[parent] − lifted[n]

    Without one the first is an equality, and the lower level follows from it. Without a pump it never binds.
    """
    places = range(len(parents))

    def before(level: Var, n: int, initial: float | None) -> Linear:
        return initial if parents[n] is None else level[parents[n]]

    @block.Constraint(places)
    def water_balance(_: Block, n: int) -> Relation:
        kept = before(upper, n, plant.upper_initial) + lifted[n]
        return upper[n] <= kept + inflow[n] if plant.spills else upper[n] == kept

    if plant.spills and plant.pump_max:
        block.lower = lower = Var(places, bounds=(plant.lower_min, plant.lower_max))
        block.lower_balance = Constraint(
            places, rule=lambda _, n: lower[n] <= before(lower, n, plant.lower_initial) - lifted[n]
        )
