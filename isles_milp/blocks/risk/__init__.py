"""Aversion to the costliest scenarios."""

from isles_milp.system.kind import Kind

KIND = Kind(
    name="risk",
    section="risk",
    record=f"{__name__}.data:Risk",
    block=f"{__name__}.block:add_risk",
    check=f"{__name__}.check:check",
    cost_parts={"risk": "Risk premium"},
)
