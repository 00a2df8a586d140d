"""Fuels, with their prices and what they give off. The assets that burn one pay for it."""

from isles_milp.system.kind import Kind

KIND = Kind(
    name="fuel",
    section="fuels",
    record=f"{__name__}.data:Fuels",
    block=None,
    view=f"{__name__}.view:FuelView",
    cost_parts={"fuel": "Fuel"},
)
