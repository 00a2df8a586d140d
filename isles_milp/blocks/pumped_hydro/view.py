"""What the report says of hydro plants."""

from isles_milp.report.markup import HtmlTable
from isles_milp.report.readings import Readings
from isles_milp.report.time_axis import TimeAxis
from isles_milp.report.view import Section, View
from isles_milp.report.wording import decimals, number

_COLUMNS = {
    "inflow": "Inflow",
    "pumped": "Pumped up",
    "released": "Through the turbine",
    "spilled": "Spilled",
}


class HydroView(View):
    on_commitment = "This is the plan: hydro that is off may still be called on in a scenario."

    def section(self, readings: Readings, axis: TimeAxis) -> Section | None:
        if not (water := readings.result.summary.get("water")):
            return None
        places = decimals(max(amount for plant in water.values() for amount in plant.values()), 4)
        rows = [[name, *(number(plant[key], places) for key in _COLUMNS)] for name, plant in water.items()]
        lead = "What enters and leaves each upper reservoir that has an inflow, in MWh of water."
        lead += " These are expected values." * bool(readings.case.scenarios)
        return Section("Water", lead, tables=[HtmlTable(["Plant", *_COLUMNS.values()], rows)])
