"""The limits and the cost of renewable plants."""

import numpy as np

from isles_milp.system.case import Case
from isles_milp.verify.findings import Findings
from isles_milp.verify.layout import Checked, Rows


def check(case: Case, rows: Rows, findings: Findings) -> Checked:
    used = rows.nodes["power"]
    available, least = np.zeros(used.shape), np.zeros(used.shape)
    for k, plant in enumerate(rows.assets):
        available[:, k] = plant.size * case.by_scenario(plant.available)
        least[:, k] = plant.size * case.by_scenario(plant.minimum)
    curtailable = rows.key("curtailable") > 0
    findings = findings.about(rows.names, available)
    findings.at_most("available", "output", used, available)
    findings.at_least("minimum", "output", used, least, curtailable)
    findings.at_least("curtailable", "output", used, available, ~curtailable)
    costs = {
        part: case.dt * energy * np.array([case.by_period(getattr(plant, key)) for plant in rows.assets])
        for part, key, energy in (
            ("renewable_energy", "cost", used),
            ("curtailment", "curtailment_cost", available - used),
        )
    }
    return Checked(costs, ports={"renewable_power": used, "curtailed": available - used})
