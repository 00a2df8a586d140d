"""A hydro plant, as the search over the fleet's states takes it: a store with no modes."""

from isles_milp.blocks.pumped_hydro.block import PumpedHydroBlock
from isles_milp.states.draft import Draft, Offer
from isles_milp.states.statement import Backing, Store


def write(block: PumpedHydroBlock, draft: Draft) -> None:
    plant, dt = block.plant, draft.dt
    works = draft.by_period(plant.available)
    lowest = draft.by_period(block.lowest).copy()
    lowest[-1] = max(lowest[-1], plant.final_level)
    backing = Backing(
        per_up=plant.reserve_hours / plant.turbine_efficiency,
        per_down=plant.reserve_hours * plant.pump_efficiency,
        floor=block.lowest,
        ceiling=block.highest,
    )
    store = Store(
        charge_max=works * plant.pump_max,
        discharge_max=works * plant.turbine_max,
        lowest=lowest,
        highest=draft.by_period(block.highest),
        initial=plant.upper_initial,
        stored=dt * plant.pump_efficiency,
        drawn=dt / plant.turbine_efficiency,
        charge_cost=dt * plant.pump_cost,
        reserve=backing if plant.provides_reserve else None,
    )
    draft.stores.append((store, block.water_balance.values()))


OFFER = Offer(
    write,
    stated="""turbine_max pump_max upper_max upper_min upper_initial upper_final lower_max lower_min
        lower_initial turbine_efficiency pump_efficiency pump_cost provides_reserve reserve_hours
        available""",
    relaxed="""turbine_min pump_min initial_mode turbine_startup_cost pump_startup_cost turbine_shutdown_cost
        pump_shutdown_cost activation_up_cost activation_down_cost activation_moves_water""",
)
