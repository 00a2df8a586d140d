"""What the report says of hydro plants."""

from isles_milp.report.view import View


class HydroView(View):
    on_commitment = "This is the plan: hydro that is off may still be called on in a scenario."
