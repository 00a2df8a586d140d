"""A battery, as the search over the fleet's states takes it."""

from dataclasses import replace

from isles_milp.blocks.battery.block import BatteryBlock
from isles_milp.states.draft import Draft, Offer
from isles_milp.states.statement import Backing, Store


def write(block: BatteryBlock, draft: Draft) -> None:
    battery, dt = block.battery, draft.dt
    works = draft.by_period(battery.available)
    lowest = draft.by_period(battery.soc_min * battery.energy).copy()
    lowest[-1] = max(lowest[-1], battery.final_energy)
    # What it loses by itself lies between the losses at its highest level and at its lowest.
    shares = max(battery.soc_max, battery.soc_initial), min(battery.soc_min, battery.soc_initial)
    most_lost, least_lost = (draft.by_period((1 - battery.kept(dt)) * s * battery.energy) for s in shares)
    backing = Backing(
        per_up=battery.reserve_hours / battery.discharge_efficiency,
        per_down=battery.reserve_hours * battery.charge_efficiency,
        floor=battery.reserve_floor,
        ceiling=battery.reserve_ceiling,
    )
    if battery.begins_outside:  # its first moment owes the reserve nothing, so a wider band relaxes it
        first = battery.store.initial
        backing = replace(backing, floor=min(backing.floor, first), ceiling=max(backing.ceiling, first))
    store = Store(
        charge_max=works * battery.charge_rating,
        discharge_max=works * battery.power,
        lowest=lowest,
        highest=draft.by_period(battery.soc_max * battery.energy),
        initial=battery.soc_initial * battery.energy,
        stored=dt * battery.charge_efficiency,
        drawn=dt / battery.discharge_efficiency,
        charge_cost=dt * battery.usage_cost,
        discharge_cost=dt * battery.usage_cost,
        drift=(-most_lost, -least_lost),
        reserve=backing if battery.provides_reserve else None,
    )
    draft.stores.append((store, block.energy_balance.values()))
    draft.rules = replace(draft.rules, inertia=draft.rules.inertia + works * battery.inertia * battery.power)


OFFER = Offer(
    write,
    stated="""power charge_power energy soc_min soc_max soc_initial soc_final charge_efficiency inertia
        discharge_efficiency usage_cost provides_reserve reserve_hours reserve_soc_min reserve_soc_max
        available""",
    relaxed="physics.* self_discharge quadratic_usage_cost wear_curve",
)
