"""A reversible hydro plant between two reservoirs, or a plain dam."""

from isles_milp.system.kind import ACTIVATIONS, RESERVES, Kind

KIND = Kind(
    name="pumped_hydro",
    section="pumped_hydro",
    record=f"{__name__}.data:PumpedHydro",
    block=f"{__name__}.block:PumpedHydroBlock",
    check=f"{__name__}.check:check",
    explain=f"{__name__}.explain:HydroExplainer",
    view=f"{__name__}.view:HydroView",
    hold=f"{__name__}.held:HydroHoldPolicy",
    recourse=f"{__name__}.recourse:offer",
    filled=("power", "energy", "cost"),
    optional=("on", *RESERVES, *ACTIVATIONS),
    planned=("on", "power", "mode", "energy"),
    modes=("off", "turbine", "pump"),
    plural="hydro plants",
    tag="hydro",
    colours=("#2cc8f5", "#0b3fa0"),
    cost_parts={"startup": "Starts", "shutdown": "Stops", "activation": "Reserve used", "pumping": "Pumping"},
)
