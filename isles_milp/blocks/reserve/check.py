"""The reserve rules, on the reserve that the tables show."""

import numpy as np

from isles_milp.blocks.reserve.check_products import check_enough, check_slices
from isles_milp.blocks.reserve.keys import ReserveRule
from isles_milp.system.case import Case
from isles_milp.system.values import Array
from isles_milp.verify.findings import Findings
from isles_milp.verify.layout import Checked, Tables, total
from isles_milp.verify.scenarios import expected, over_time


def check(case: Case, tables: Tables, findings: Findings) -> Checked:
    bases = {
        "load_share": case.by_scenario(case.load)[:, None],
        "renewable_share": tables.total("renewable_power"),
        "charge_share": tables.total("charge"),
        "discharge_share": tables.total("discharge"),
    }

    def terms(rule: ReserveRule) -> Array:
        return case.by_scenario(rule.fixed)[:, None] + sum(
            getattr(rule, key) * base for key, base in bases.items()
        )

    due: dict[str, Array] = {}
    charges, fees, figures = [], [], dict[tuple[str, ...], float]()
    for side, rule in case.reserve.sides:
        held = total(tables.assets.nodes[f"reserve_{side}"])
        required, is_hard = terms(rule), rule.shortfall_cost is None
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
    slices = check_slices(case, tables, findings) if case.reserve.products else {}
    for product in case.reserve.products:
        due |= (columns := check_enough(product, terms(product), slices, tables, findings))
        missed = columns[f"{product.stem}_missed"]
        figures["reserve_products", product.name, "missed"] = over_time(case, missed)
        if product.shortfall_cost:
            charges.append(product.shortfall_cost * case.dt * missed)
        if product.cost:
            fees.append(case.by_period(product.cost) * case.dt * total(slices[product.name]))
        for column, values in columns.items() if case.scenarios else ():
            mean = expected(case, values)
            findings.equal("expected", f"{column} in system.csv", tables.system.plan[column], mean)
    parts = {"reserve_shortfall": charges, "reserve_products": fees}
    return Checked({part: np.sum(each, axis=0) for part, each in parts.items() if each}, due, figures)
