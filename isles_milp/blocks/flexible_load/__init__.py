"""A load that needs its energy, and can take it at any time: desalination, pumping or charging."""

from isles_milp.system.kind import Kind

KIND = Kind(
    name="flexible_load",
    section="flexible_loads",
    record=f"{__name__}.data:FlexibleLoad",
    block=f"{__name__}.block:FlexibleLoadBlock",
    hold=f"{__name__}.held:LoadHoldPolicy",
    check=f"{__name__}.check:check",
    explain=f"{__name__}.explain:LoadExplainer",
    slacks=f"{__name__}.explain:slacks",
    may_miss=("energy", "later_hours", "later_energy", "min_up", "min_down"),
    optional=("on", "reserve_up"),
    planned=("on",),
    cost_parts={"flexible_load": "Starts of flexible loads"},
    plural="flexible loads",
    tag="flexible",
    colours=("#99eebb", "#116644"),
)
