"""How much of the demand the renewables served."""

from collections.abc import Mapping

from isles_milp.system.case import Case


def renewable_share(
    case: Case, given: Mapping[str, float], taken: Mapping[str, float], load: float, dump: float
) -> float:
    """Their output, less what the stores kept or lost and what was dumped, over the demand.

    All are MWh, and `given` and `taken` are by asset. The demand is the load and whatever else is drawn for
    good, as by a flexible load or for export.
    """
    stores = {asset.name for asset in case.assets if asset.store}
    absorbed = sum(max(taken[name] - given[name], 0) for name in stores)
    served = sum(given[asset.name] for asset in case.assets if asset.is_renewable) - absorbed - dump
    demand = load + sum(energy for name, energy in taken.items() if name not in stores)
    return min(max(served / demand, 0.0), 1.0) if demand > 0 else 0.0
