"""How fast and how far the frequency falls after each trip."""

import numpy as np

from isles_milp.system.case import Case
from isles_milp.system.values import Array
from isles_milp.verify.findings import Findings, tolerance
from isles_milp.verify.layout import Checked, Tables, total
from isles_milp.verify.scenarios import expected


def check(case: Case, tables: Tables, findings: Findings) -> Checked:
    offered = tables.offering("trip")
    offered = [(rows, {**ports, "reserve_up": rows.plan["reserve_up"]}) for rows, ports in offered]
    names = [name for rows, _ in offered for name in rows.names]
    power, own, rating, own_reserve = (
        np.vstack(
            [np.zeros((0, case.periods)), *(ports.get(port, 0) + 0 * ports["trip"] for _, ports in offered)]
        )
        for port in ("trip", "inertia", "rating", "reserve_up")
    )
    inertia, of_trips = tables.total("inertia") - own, findings.about(names, rating)
    _check_rocof(case, tables, findings, of_trips, power, inertia)
    if case.frequency.max_drop:
        quick = (rows for kind, rows in tables.kinds if getattr(kind.keys, "has_fast_reserve", False))
        fast = sum(total(rows.nodes["reserve_up"]) for rows in quick)
        slow = total(tables.assets.nodes["reserve_up"]) - fast - own_reserve
        _check_drop(case, tables, findings, of_trips, power - fast + 0 * slow, inertia, slow)
    return Checked()


def _check_rocof(
    case: Case, tables: Tables, findings: Findings, of_trips: Findings, power: Array, inertia: Array
) -> None:
    # MW lost for each Hz/s by which the frequency then falls.
    stiffness = 2 * inertia / case.frequency.nominal
    if case.frequency.max_rocof:
        of_trips.at_most("max_rocof", "output that could trip", power, case.frequency.max_rocof * stiffness)
    rates = np.divide(power, stiffness, out=np.zeros(power.shape), where=stiffness > 1e-12)
    worst = rates.max(axis=0, keepdims=True, initial=0.0)
    # An output within the tolerance of 0 need not count as a trip.
    softest = stiffness.min(axis=0, keepdims=True, initial=np.inf, where=stiffness > 1e-12)
    slack = tolerance(worst) + tolerance(0) / softest
    unheld = ((stiffness <= 1e-12) * power).max(axis=0, keepdims=True, initial=0.0)
    files = {"system.csv": tables.system.plan}
    if case.scenarios:
        files["scenario_system.csv"] = tables.system.nodes
    for file, written in files.items():
        rate, name = written["rocof"], written["rocof_unit"]
        is_infinite = np.where(np.isnan(rate), unheld > 0, unheld > tolerance(0))
        due = np.where(is_infinite, np.nan, worst)
        wrong = np.where(is_infinite, ~np.isnan(rate), ~(np.abs(rate - worst) <= slack))
        findings.flag("total", f"rocof in {file} is {{}}, and should be {{}}", wrong, rate, due)
        message = f"rocof_unit in {file} is {{}}, which is not the worst trip"
        findings.flag("total", message, ~is_infinite & (_named(rates, name, of_trips) < worst - slack), name)


def _check_drop(
    case: Case,
    tables: Tables,
    findings: Findings,
    of_trips: Findings,
    deficit: Array,
    inertia: Array,
    slow: Array,
) -> None:
    rule, what = case.frequency, "output that could trip, less the fast reserve,"
    # The MW² of deficit for each Hz by which the frequency falls.
    stiffness = 4 * inertia.clip(min=0) * slow.clip(min=0) / (rule.nominal * rule.response_seconds)
    of_trips.at_most("max_drop", what, deficit, np.minimum(slow, np.sqrt(rule.max_drop * stiffness)))
    low, high = (
        np.divide(lost.clip(min=0) ** 2, stiffness, out=np.zeros(lost.shape), where=stiffness > 0)
        for lost in (deficit - tolerance(deficit), deficit + tolerance(deficit))
    )
    least, most = (drops.max(axis=1, keepdims=True, initial=0.0) for drops in (low, high))
    file = "scenario_system.csv" if case.scenarios else "system.csv"
    drop, name = tables.system.nodes["drop"], tables.system.nodes["drop_unit"]
    # A drop that nothing stops is left empty. It is a breach of max_drop, and no fault of the column.
    is_finite = ~(np.isnan(drop) & ((stiffness < 1e-9) & (deficit > 0)).any(axis=1, keepdims=True))
    wrong = is_finite & ~((drop >= least - tolerance(least)) & (drop <= most + tolerance(most)))
    findings.flag("total", f"drop in {file} is {{}}, and should be {{}}", wrong, drop, least)
    message = f"drop_unit in {file} is {{}}, which is not the worst trip"
    is_milder = _named(high, name, of_trips) < least - tolerance(least)
    findings.flag("total", message, is_finite & is_milder, name)
    if case.scenarios:
        findings.equal("expected", "drop in system.csv", tables.system.plan["drop"], expected(case, drop))
        written = tables.system.plan["drop_unit"]
        wrong = (written.astype(str) != name.astype(str)).all(axis=0)
        findings.flag("expected", "drop_unit in system.csv is {}, as in no scenario", wrong, written)


def _named(figures: Array, name: Array, of_trips: Findings) -> Array:
    """The figure of the trip that each cell names."""
    return total(figures * (name == np.array(of_trips.assets, dtype=object).reshape(-1, 1)))
