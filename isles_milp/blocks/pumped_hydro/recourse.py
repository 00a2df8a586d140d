"""What a hydro plant declares to the tighter rows for many scenarios."""

from collections.abc import Iterator, Sequence

from isles_milp.blocks.lazy import Level, StoreRecourse
from isles_milp.blocks.pumped_hydro.block import PumpedHydroBlock


def offer(blocks: Sequence[PumpedHydroBlock]) -> Iterator[StoreRecourse | Level]:
    """Where activation moves water, a plant never pumps and generates at one node, planned or not."""
    for hydro in blocks:
        plant, used = hydro.plant, hydro.activation
        is_one_way = plant.activation_moves_water
        yield StoreRecourse(hydro.power, used.up, used.down, plant.turbine_max, plant.pump_max, is_one_way)
        for n, t in enumerate(hydro.timeline.tree.period) if is_one_way else ():
            stored = hydro.timeline.dt * plant.pump_efficiency * (hydro.pump.flow[t] + used.down[n])
            drawn = hydro.timeline.dt / plant.turbine_efficiency * (hydro.turbine.flow[t] + used.up[n])
            yield Level(used.level[n], used.water_balance[n], stored, drawn)
