"""The reserve to hold, up and down."""

from isles_milp.system.kind import RESERVES, Kind

KIND = Kind(
    name="reserve",
    section="reserve",
    record=f"{__name__}.data:Reserve",
    block=f"{__name__}.block:add_reserve",
    check=f"{__name__}.check:check",
    explain=f"{__name__}.explain:slacks",
    view=f"{__name__}.view:ReserveView",
    filled=tuple(f"{reserve}_{amount}" for reserve in RESERVES for amount in ("required", "held")),
    cost_parts={"reserve_shortfall": "Reserve missed", "reserve_products": "Reserve products"},
)
