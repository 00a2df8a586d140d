"""How far the frequency may move after a trip."""

from isles_milp.system.kind import Kind

KIND = Kind(
    name="frequency",
    section="frequency",
    record=f"{__name__}.data:Frequency",
    block=f"{__name__}.block:add_frequency",
    check=f"{__name__}.check:check",
    explain=f"{__name__}.explain:slacks",
    view=f"{__name__}.view:FrequencyView",
    optional=("rocof", "rocof_unit"),
)
