"""What ties the scenarios together: one plan, no sight of the future, and expected values."""

import numpy as np
from numpy.typing import NDArray

from isles_milp.system.case import Case
from isles_milp.system.hooks import own_loads
from isles_milp.system.kind import ACTIVATIONS, RESERVES
from isles_milp.system.registry import Unknown
from isles_milp.system.values import Array
from isles_milp.verify.findings import Findings
from isles_milp.verify.layout import Tables, system_columns


def probabilities(case: Case) -> Array:
    weights = np.array(case.scenarios.probabilities if case.scenarios else [1.0])
    return weights / weights.sum()


def expected(case: Case, values: Array) -> Array:
    """The mean over the scenarios, which are the first axis."""
    return np.tensordot(probabilities(case), values, 1)


def over_time(case: Case, rates: Array) -> float:
    """The expected sum of a rate per hour, which has a first axis of scenarios."""
    weights = probabilities(case)
    return case.dt * float(weights @ rates.reshape(len(weights), -1).sum(axis=1))


def check_scenarios(case: Case, tables: Tables, findings: Findings) -> None:
    _check_plan(tables, findings)
    # A kind that is not installed does not say which of its series tell the scenarios apart.
    if not any(isinstance(entry, Unknown) for entry in case.entries):
        _check_foresight(case, tables, findings)
    _check_expected_values(case, tables, findings)


def _check_plan(tables: Tables, findings: Findings) -> None:
    for kind, rows in tables.kinds:
        own = findings.about(rows.names, np.abs(rows.plan["power"]))
        # A level in the plan is the one without activation.
        for column in [column for column in kind.planned if column not in ("mode", "energy")]:
            planned, found = rows.plan[column], rows.nodes[column]
            if column == "power":
                planned = planned + rows.nodes["activation_up"] - rows.nodes["activation_down"]
            filled = ~(np.isnan(planned) & np.isnan(found))
            own.equal("plan", f"{column} in scenarios.csv", found, planned, filled)
        if "mode" in kind.planned:
            found, planned = rows.nodes["mode"], rows.plan["mode"]
            message = "mode in scenarios.csv is {}, and should be {}"
            own.flag("plan", message, found != planned, found, planned)


def first_alike(case: Case) -> NDArray[np.intp]:
    """For each scenario and period, the first scenario with the same history, as scenarios × 1 × periods."""
    series = [case.load, *(getattr(entry, key) for entry in case.entries for key in entry.uncertain)]
    series = [one for one in series if one is not None]
    series += [load for _, rule in case.rule_sections for load in own_loads(rule)]
    history = np.stack([case.by_scenario(values) for values in series], axis=-1)
    # In dictionary order, scenarios with a common past are neighbours.
    order = np.lexsort(history.reshape(len(history), -1).T[::-1])
    history = history[order]
    parted = np.ones(history.shape[:2], dtype=bool)
    parted[1:] = np.logical_or.accumulate((history[1:] != history[:-1]).any(axis=-1), axis=1)
    first = np.empty(parted.shape, dtype=np.intp)
    first[order] = order[np.maximum.accumulate(parted * np.arange(len(order))[:, None], axis=0)]
    return first[:, None]


def _check_foresight(case: Case, tables: Tables, findings: Findings) -> None:
    first = first_alike(case)
    names = np.array(findings.scenarios, dtype=object)[first]
    for rows, columns in (
        (tables.assets, ("power", *RESERVES, *ACTIVATIONS)),
        (tables.system, ("lost_load", "dump")),
    ):
        own = findings.about(rows.names)
        for column in columns:
            found = rows.nodes[column]
            other = np.take_along_axis(found, first, axis=0)
            message = column + " is {}, but {} in scenario {}, which has been the same so far"
            own.flag("non_anticipativity", message, own.differs(found, other), found, other, names)


def _check_expected_values(case: Case, tables: Tables, findings: Findings) -> None:
    weights = probabilities(case)[:, None, None]
    for file, rows in (("scenarios.csv", tables.assets), ("scenario_system.csv", tables.system)):
        written = rows.nodes["probability"]
        findings.about(rows.names).equal("probability", f"probability in {file}", written, weights)
    for kind, rows in tables.kinds:
        for column in ("power", *RESERVES, *ACTIVATIONS, "energy", "cost"):
            if column not in kind.planned:
                found, mean = rows.plan[column], expected(case, rows.nodes[column])
                filled = ~(np.isnan(found) & np.isnan(mean))
                findings.about(rows.names).equal("expected", f"{column} in schedule.csv", found, mean, filled)
    for column in system_columns(case):
        mean = expected(case, tables.system.nodes[column])
        findings.equal("expected", f"{column} in system.csv", tables.system.plan[column], mean)
