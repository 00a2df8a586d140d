"""Batteries: a linear store, and the physical models of a flow battery."""

from isles_milp.system.kind import RESERVES, Kind

KIND = Kind(
    name="battery",
    section="batteries",
    record=f"{__name__}.data:Battery",
    block=f"{__name__}.block:BatteryBlock",
    check=f"{__name__}.check:check",
    review=f"{__name__}.check:review",
    explain=f"{__name__}.explain:BatteryExplainer",
    slacks=f"{__name__}.slack:slacks",
    may_miss=("soc_min", "soc_max", "reserve_hours"),
    view=f"{__name__}.view:BatteryView",
    filled=("power", "energy", "cost"),
    optional=RESERVES,
    plural="batteries",
    tag="battery",
    colours=("#6234e0", "#b08cff"),
    cost_parts={"battery_usage": "Battery use", "battery_wear": "Battery wear"},
)
