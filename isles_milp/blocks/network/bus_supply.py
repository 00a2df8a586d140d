"""What a result's assets feed into each bus."""

import numpy as np
import pandas as pd

from isles_milp.blocks.network.data import Network
from isles_milp.errors import CaseError
from isles_milp.results.tables import ResultTables
from isles_milp.system.values import Array


def bus_supply(result: ResultTables, network: Network) -> Array:
    """Buses × states. The states are the periods of the first scenario, then those of the next.

    Lost load and dump are spread as the load is, so they only change the total that the load shares withdraw.
    What a bus takes for a load of its own is deducted here, and the shares withdraw the rest.
    """
    case = result.case
    table = result.schedule if result.scenarios is None else result.scenarios
    homes = {**result.summary.get("block_buses", {}), **{asset.name: asset.bus for asset in case.assets}}
    buses = pd.Index(network.bus_names).get_indexer(table["asset"].map(homes))
    states = table["period"].to_numpy(dtype=np.intp)
    if case.scenarios:
        states = states + case.periods * pd.Index(case.scenarios.names).get_indexer(table["scenario"])
    power = table["power"].to_numpy(dtype=float)
    if len(homeless := table["asset"][(buses < 0) & (power != 0)]):
        raise CaseError(f"{homeless.iloc[0]!r} has power, but is at none of the network's buses")
    supply = np.zeros((len(network.buses), case.tree.paths.size))
    np.add.at(supply, (buses, states), power)
    load = case.by_scenario(case.load).ravel()
    served = np.divide(supply.sum(axis=0), load, out=np.zeros(load.shape), where=load > 0)
    for k, bus in enumerate(network.buses):
        if bus.load is not None:
            supply[k] -= served * case.by_scenario(bus.load).ravel()
    return supply
