"""The cost of every row, and the cost parts."""

from collections.abc import Mapping

import numpy as np

from isles_milp.system.case import Case
from isles_milp.system.registry import is_plugin
from isles_milp.system.values import Array
from isles_milp.verify.findings import Findings
from isles_milp.verify.layout import Tables, total
from isles_milp.verify.scenarios import probabilities
from isles_milp.verify.sizes import investment

UNCHECKED_RULES = "rules with no check"


def check_costs(case: Case, tables: Tables, findings: Findings) -> tuple[Array, dict[str, float]]:
    """Returns the system's `cost` column, and the parts."""
    file = "scenarios.csv" if case.scenarios else "schedule.csv"
    items: list[tuple[str, Array]] = []
    for kind, rows in tables.kinds:
        written = rows.nodes["cost"]
        if kind.check is None:
            items += [(name, written[:, k : k + 1]) for k, name in enumerate(rows.names)]
            continue
        own = {**tables.checked[kind.name].costs, **investment(case, rows)}
        size = sum(map(np.abs, own.values()))
        findings.about(rows.names, size).equal("cost", f"cost in {file}", written, sum(own.values()))
        items += own.items()
    for part, price in (("lost_load", case.lost_load_cost), ("dump", case.dump_cost)):
        items.append((part, case.dt * (price or 0.0) * tables.system.nodes[part]))
    checked_rules = [kind for kind, _ in case.rule_sections if kind.check]
    items += [item for kind in checked_rules for item in tables.checked[kind.name].costs.items()]
    claimed = tables.assets.summary.get("costs")
    has_unchecked_rule = any(is_plugin(kind) and not kind.check for kind, _ in case.rule_sections)
    if has_unchecked_rule and isinstance(claimed, Mapping):
        known = {part for part, _ in items} | {part for kind in checked_rules for part in kind.cost_parts}
        if claimed.keys() - known:  # such a rule has charged something, which is taken as reported
            items.append((UNCHECKED_RULES, tables.system.nodes["cost"] - sum(total(a) for _, a in items)))

    weights = probabilities(case)
    column = np.zeros((len(weights), 1, case.periods))
    parts: dict[str, float] = {}
    for part, amounts in items:
        by_period = np.broadcast_to(amounts.sum(axis=-2, keepdims=True), column.shape)
        column += by_period
        parts[part] = parts.get(part, 0.0) + float(weights @ by_period.sum(axis=(1, 2)))
    for premium in filter(None, (checked.premium for checked in tables.checked.values())):
        for part, amount in premium(column.sum(axis=(1, 2)), weights).items():
            parts[part] = parts.get(part, 0.0) + amount
    return column, parts
