"""Wind, PV, or any other output that is there to be taken."""

from isles_milp.system.kind import Kind

KIND = Kind(
    name="renewable",
    section="renewables",
    record=f"{__name__}.data:Renewable",
    block=f"{__name__}.block:RenewableBlock",
    check=f"{__name__}.check:check",
    explain=f"{__name__}.explain:PlantExplainer",
    optional=(),
    plural="renewables",
    colours=("#f0c531", "#4a9a2a", "#faf3a0"),
    cost_parts={"renewable_energy": "Renewable energy", "curtailment": "Curtailment"},
)
