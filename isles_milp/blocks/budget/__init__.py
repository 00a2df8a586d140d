"""A limit on a fuel or a pollutant over the whole horizon."""

from isles_milp.system.kind import Kind

KIND = Kind(
    name="budget",
    section="budgets",
    record=f"{__name__}.data:Budgets",
    block=f"{__name__}.block:add_budgets",
    check=f"{__name__}.check:check",
    explain=f"{__name__}.explain:slacks",
    view=f"{__name__}.view:BudgetView",
)
