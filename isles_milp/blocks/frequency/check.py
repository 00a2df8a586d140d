"""The rate of change of frequency after each trip."""

import numpy as np

from isles_milp.system.case import Case
from isles_milp.verify.findings import Findings, tolerance
from isles_milp.verify.layout import Checked, Tables, total


def check(case: Case, tables: Tables, findings: Findings) -> Checked:
    offered = tables.offering("trip")
    names = [name for rows, _ in offered for name in rows.names]
    power, own, rating = (
        np.vstack(
            [np.zeros((0, case.periods)), *(ports.get(port, 0) + 0 * ports["trip"] for _, ports in offered)]
        )
        for port in ("trip", "inertia", "rating")
    )
    # MW lost for each Hz/s by which the frequency then falls.
    stiffness = 2 * (tables.total("inertia") - own) / case.frequency.nominal
    findings.about(names, rating).at_most(
        "max_rocof", "output that could trip", power, case.frequency.max_rocof * stiffness
    )
    rates = np.divide(power, stiffness, out=np.zeros(power.shape), where=stiffness > 0)
    worst = rates.max(axis=0, keepdims=True, initial=0.0)
    # An output within the tolerance of 0 need not count as a trip.
    softest = stiffness.min(axis=0, keepdims=True, initial=np.inf, where=stiffness > 0)
    slack = tolerance(worst) + tolerance(0) / softest
    files = {"system.csv": tables.system.plan}
    if case.scenarios:
        files["scenario_system.csv"] = tables.system.nodes
    for file, written in files.items():
        rate, name = written["rocof"], written["rocof_unit"]
        wrong = ~(np.abs(rate - worst) <= slack)
        findings.flag("total", f"rocof in {file} is {{}}, and should be {{}}", wrong, rate, worst)
        named = total(rates * (name == np.array(names, dtype=object).reshape(-1, 1)))
        message = f"rocof_unit in {file} is {{}}, which is not the worst trip"
        findings.flag("total", message, named < worst - slack, name)
    return Checked()
