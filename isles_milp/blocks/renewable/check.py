"""The limits and the cost of renewable plants."""

import numpy as np

from isles_milp.system.case import Case
from isles_milp.verify.findings import Findings
from isles_milp.verify.layout import Checked, Rows, key_by_period


def check(case: Case, rows: Rows, findings: Findings) -> Checked:
    used = rows.nodes["power"]
    available, least = np.zeros(used.shape), np.zeros(used.shape)
    for k, plant in enumerate(rows.assets):
        available[:, k] = plant.size * case.by_scenario(plant.available)
        if plant.wind_speed is not None:
            height = (plant.hub_height or plant.measured_height) / plant.measured_height
            at_hub = case.by_scenario(plant.wind_speed) * height**plant.wind_shear
            speeds, outputs = zip(*plant.power_curve, strict=True)
            available[:, k] *= np.interp(at_hub, speeds, outputs, left=0, right=0)
        least[:, k] = plant.size * case.by_scenario(plant.minimum)
    curtailable = rows.key("curtailable") > 0
    findings = findings.about(rows.names, available)
    findings.at_most("available", "output", used, available)
    findings.at_least("minimum", "output", used, least, curtailable)
    findings.at_least("curtailable", "output", used, available, ~curtailable)
    costs = {
        "renewable_energy": case.dt * used * key_by_period(case, rows, "cost"),
        "curtailment": case.dt * (available - used) * key_by_period(case, rows, "curtailment_cost"),
    }
    return Checked(costs, ports={"renewable_power": used, "curtailed": available - used})
