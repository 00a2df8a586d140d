"""The reserve rules, on the reserve that the tables show."""

import numpy as np

from isles_milp.system.case import Case
from isles_milp.system.values import Array
from isles_milp.verify.findings import Findings
from isles_milp.verify.layout import Checked, Tables, total


def check(case: Case, tables: Tables, findings: Findings) -> Checked:
    bases = {
        "load_share": case.by_scenario(case.load)[:, None],
        "renewable_share": tables.total("renewable_power"),
        "charge_share": tables.total("charge"),
        "discharge_share": tables.total("discharge"),
    }
    due: dict[str, Array] = {}
    charges = []
    for side, rule in case.reserve:
        held = total(tables.assets.nodes[f"reserve_{side}"])
        shares = sum(getattr(rule, key) * base for key, base in bases.items())
        required = case.by_scenario(rule.fixed)[:, None] + shares
        is_hard = rule.shortfall_cost is None
        findings.at_least(f"reserve_{side}", f"the {side} reserve held", held, required, is_hard)
        for rows, ports in tables.offering("trip") if rule.largest_unit else ():
            lost, own = ports["trip"], rows.plan["reserve_up"]
            findings.about(rows.names, findings.size).at_least(
                "largest_unit", "up reserve held by all others", held - own, lost, is_hard & (lost + own > 0)
            )
            required = np.maximum(required, (lost + own).max(axis=0))
        due |= {f"reserve_{side}_required": required, f"reserve_{side}_held": held}
        if rule.shortfall_cost:
            charges.append(rule.shortfall_cost * case.dt * (required - held).clip(min=0))
    return Checked(costs={"reserve_shortfall": np.sum(charges, axis=0)} if charges else {}, ports=due)
