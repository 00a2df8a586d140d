"""Buses and lines: their limits in the model, and the screening of a schedule."""

from isles_milp.system.kind import Kind

KIND = Kind(
    name="network",
    section="network",
    record=f"{__name__}.data:Network",
    block=f"{__name__}.block:add_network",
    review=f"{__name__}.check:review",
    explain=f"{__name__}.explain:slacks",
    view=f"{__name__}.view:NetworkView",
)
