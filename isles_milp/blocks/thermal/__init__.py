"""Thermal units. The four parts each work on a bare `ConcreteModel`; `ThermalBlock` joins them."""

import lazy_loader

from isles_milp.system.kind import ACTIVATIONS, RESERVES, Kind

KIND = Kind(
    name="thermal",
    section="thermal",
    record=f"{__name__}.data:Thermal",
    block=f"{__name__}.block:ThermalBlock",
    check=f"{__name__}.check:check",
    explain=f"{__name__}.explain:UnitExplainer",
    hold=f"{__name__}.held:UnitHoldPolicy",
    recourse=f"{__name__}.recourse:offer",
    filled=("on", "power", "cost"),
    optional=(*RESERVES, *ACTIVATIONS),
    planned=("on", "power", *RESERVES),
    plural="units",
    colours=("#39404a", "#585f69", "#787f89", "#999fa8", "#bbc0c7", "#dde0e4"),
    cost_parts={
        "running": "Running",
        "startup": "Starts",
        "shutdown": "Stops",
        "reserve": "Reserve held",
        "activation": "Reserve used",
    },
)

__getattr__, __dir__, __all__ = lazy_loader.attach(
    __name__,
    submod_attrs={
        "commitment": ["commitment_block"],
        "group": ["UnitGroup"],
        "output": ["output_block"],
        "running_cost": ["running_cost_block"],
        "start_cost": ["start_cost_block"],
    },
)
