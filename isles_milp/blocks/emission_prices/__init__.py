"""A price on each kg of a pollutant. The assets that emit it pay."""

from isles_milp.system.kind import Kind

KIND = Kind(
    name="emission_prices",
    section="emission_prices",
    record=f"{__name__}.data:EmissionPrices",
    block=None,
    cost_parts={"emissions": "Emissions"},
)
