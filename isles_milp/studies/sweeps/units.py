"""The unit of each figure in a sweep's table."""

from collections.abc import Iterable

from isles_milp.system.case import Case

# How the columns begin that are named after a pollutant, a fuel or an asset.
NAMED = EMISSIONS, FUEL_USED, SIZE = "emissions_", "fuel_used_", "size_"
# Those of the summary's `economics`, with their units.
ECONOMICS = {
    "capital": "{}",
    "net_present_cost": "{}",
    "yearly_cost": "{}/year",
    "cost_of_energy": "{}/MWh",
    "renewable_share": "share",
    "yearly_savings": "{}/year",
    "payback_years": "years",
    "internal_rate_of_return": "share",
}


def units_of_figures(case: Case, figures: Iterable[str]) -> dict[str, str]:
    """Empty for a count or a factor, and where the case names no currency or no unit of a fuel."""
    known = dict.fromkeys(("cost", "saving", "fuel_cost"), case.currency or "") | {"gap": "share of cost"}
    known |= {f"{what}_energy": "MWh" for what in ("thermal", "curtailed", "dumped", "lost")}
    known |= {FUEL_USED + fuel.name: fuel.unit for fuel in getattr(case, "fuels", ())}
    known |= {key: unit.format(case.currency or "money") for key, unit in ECONOMICS.items()}
    known["unit_hours"] = "h"
    for entry in case.entries:
        known |= {f"{SIZE}{entry.name}.{key}": entry.declared(key).unit for key in type(entry).model_fields}
    return {name: "kg" if name.startswith(EMISSIONS) else known.get(name, "") for name in figures}
