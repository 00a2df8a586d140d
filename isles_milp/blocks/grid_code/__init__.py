"""An island's own rules, typed as text such as `on(north) >= 2`."""

from isles_milp.system.kind import Kind

KIND = Kind(
    name="grid_code",
    section="rules",
    record=f"{__name__}.data:GridCode",
    block=f"{__name__}.block:add_rules",
    check=f"{__name__}.check:check",
    explain=f"{__name__}.explain:slacks",
    view=f"{__name__}.view:RulesView",
    cost_parts={"rule_shortfall": "Rules missed"},
)
