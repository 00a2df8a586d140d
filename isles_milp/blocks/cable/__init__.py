"""A link to another grid."""

from isles_milp.system.kind import Kind

KIND = Kind(
    name="cable",
    section="cables",
    record=f"{__name__}.data:Cable",
    block=f"{__name__}.block:CableBlock",
    check=f"{__name__}.check:check",
    explain=f"{__name__}.explain:CableExplainer",
    optional=(),
    planned=("power",),
    plural="cables",
    tag="cable",
    colours=("#aa55aa", "#330055"),
    cost_parts={"cable_import": "Imports", "cable_export": "Exports"},
)
