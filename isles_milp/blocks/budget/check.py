"""Each budget, in each scenario."""

import numpy as np

from isles_milp.system.case import Case
from isles_milp.system.resources import use_port
from isles_milp.verify.findings import Findings, shown, tolerance
from isles_milp.verify.layout import Checked, Tables


def check(case: Case, tables: Tables, findings: Findings) -> Checked:
    figures: dict[tuple[str, ...], float] = {}
    gave_way = findings.excused is not None
    for budget in case.budgets:
        by_period = np.broadcast_to(tables.total(use_port(budget.of)), tables.system.nodes["load"].shape)
        used = by_period.sum(axis=(1, 2))
        for s in np.flatnonzero(~(used <= budget.max + tolerance(budget.max)) & (not gave_way)).tolist():
            scenario = f", scenario {findings.scenarios[s]!r}" if findings.scenarios else ""
            fault = f"the use is {shown(used[s])}, above the limit of {shown(budget.max)}"
            findings.add(f"budget of {budget.of!r}{scenario}", "budget", fault)
        figures["budgets", budget.of, "used"] = float(used.max())
    return Checked(figures=figures)
