"""From a method's decisions to the rows of a result."""

import numpy as np

from isles_milp.blocks.battery.data import Battery
from isles_milp.errors import NoSchedule
from isles_milp.planners.baselines.dispatch import Demand
from isles_milp.planners.baselines.fleet import ROUNDING, OnOff, UnitTable
from isles_milp.results.outcome import AssetOutcome, Outcome
from isles_milp.system.case import Case
from isles_milp.system.values import Array


def thermal_rows(fleet: UnitTable, on: OnOff, power: Array, reserve: Array) -> list[AssetOutcome]:
    costs = fleet.costs(on, power)
    if not any(unit.shutdown_cost for unit in fleet.units):
        del costs["shutdown"]
    return [
        AssetOutcome(
            unit.name,
            "thermal",
            power[k],
            on=on[k].astype(float),
            reserve_up=reserve[k],
            reserve_down=np.zeros(on.shape[1]),
            costs={part: amounts[k] for part, amounts in costs.items()},
        )
        for k, unit in enumerate(fleet.units)
    ]


def battery_row(battery: Battery, power: Array, energy: Array, dt: float) -> AssetOutcome:
    """No method credits a battery with reserve."""
    held = np.zeros(len(power)) if battery.provides_reserve else None
    costs = {"battery_usage": battery.usage_cost * dt * np.abs(power)} if battery.usage_cost else {}
    return AssetOutcome(
        battery.name, "battery", power, reserve_up=held, reserve_down=held, energy=energy, costs=costs
    )


def balanced(case: Case, thermal: list[AssetOutcome], batteries: list[AssetOutcome]) -> Outcome:
    """Renewables fill what is left of the load, each in proportion. The rest is dumped, or goes unserved."""
    nothing = np.zeros(case.periods)
    demand = Demand.of(case, sum((row.power for row in batteries), nothing))
    output = sum((row.power for row in thermal), nothing)
    used = demand.renewable(output)
    span = demand.most_renewable - demand.least_renewable
    share = np.divide(used - demand.least_renewable, span, out=nothing.copy(), where=span > 0)
    rows = {row.name: row for row in (*thermal, *batteries)}
    for plant in case.renewables:
        least, most = (plant.size * limit(case.timeline)[0] for limit in (plant.least_in, plant.most_in))
        rows[plant.name] = AssetOutcome(plant.name, "renewable", least + share * (most - least))
    surplus = output + used - demand.power
    lost_load = _slack(-surplus, case.lost_load_cost, "leaves {} unserved", "lost_load_cost")
    dump = _slack(surplus, case.dump_cost, "has to dump {}", "dump_cost")
    return Outcome([rows[asset.name] for asset in case.assets], lost_load, dump)


def _slack(amount: Array, price: float | None, fault: str, key: str) -> Array | None:
    needed = amount > ROUNDING
    if price is not None:
        return np.where(needed, amount, 0.0)[None]
    if needed.any():
        t = int(needed.argmax())
        what = fault.format(f"{amount[t]:.4g} MW")
        raise NoSchedule(f"the method {what} in period {t}, and the case has no {key}")
    return None
