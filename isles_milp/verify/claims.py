"""What the summary claims: the objective, its parts, the bound, the gap and the status."""

from collections.abc import Mapping
from math import isfinite, nan
from typing import Any, TypeGuard

from isles_milp.system.case import Case
from isles_milp.system.registry import is_plugin
from isles_milp.verify.findings import Findings, shown, tolerance

_PLACE = "summary.json"
_GAP_TOLERANCE = 1e-7


def check_exemptions(case: Case, summary: Mapping[str, object], findings: Findings) -> None:
    """Check that the summary's `unchecked` and `physical_batteries` exempt only assets that may be."""
    # A plug-in may have gained its check since the result was saved. It is then checked all the same.
    built_in = {kind.name for kind, _ in case.sections if not is_plugin(kind)}
    own = {name for name, kind in case.kind_of.items() if kind in built_in}
    physical = {asset.name for asset in case.assets if getattr(asset, "physics", None)}
    for key, allowed, fault in (
        ("unchecked", lambda name: name not in own, "is an asset of the case, not a user's block"),
        ("physical_batteries", lambda name: name in physical, "is no battery with physics"),
    ):
        names = summary.get(key, [])
        if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
            findings.add(_PLACE, key, "should be a list of names")
            continue
        for name in names:
            if not allowed(name):
                findings.add(_PLACE, key, f"{name!r} {fault}")


def check_claims(
    summary: Mapping[str, Any], parts: Mapping[str, float], findings: Findings, *, by_part: bool
) -> None:
    """Hold the summary's costs against the tables. `by_part` is false if some kind names no cost parts."""
    objective = sum(parts.values())
    size = sum(map(abs, parts.values()))
    _compare("objective", "the objective", summary.get("objective"), objective, tolerance(size), findings)
    if isinstance(claimed := summary.get("costs"), Mapping) and not by_part:
        added = sum(amount if is_number(amount) else nan for amount in claimed.values())
        _compare("costs", "the sum of the parts", added, objective, tolerance(size), findings)
    elif isinstance(claimed, Mapping):
        for part in {**parts, **claimed}:
            due = parts.get(part, 0.0)
            # The risk term is a difference of two totals.
            slack = tolerance(size if part == "risk" else due)
            _compare("costs", f"the part {part!r}", claimed.get(part, 0.0), due, slack, findings)
    else:
        findings.add(_PLACE, "costs", "should give each part of the cost")
    _check_proof(summary, objective, findings)


def _check_proof(summary: Mapping[str, Any], objective: float, findings: Findings) -> None:
    status, bound, gap = (summary.get(key) for key in ("status", "bound", "gap"))
    if status not in ("optimal", "feasible"):
        findings.add(_PLACE, "status", f"is {status!r}, not 'optimal' or 'feasible'")
    if bound is None:
        if gap is not None:
            findings.add(_PLACE, "gap", f"is {gap!r}, but there is no bound")
        if status == "optimal":
            findings.add(_PLACE, "status", "is 'optimal', but there is no bound to prove it")
        return
    if not is_number(bound):
        findings.add(_PLACE, "bound", f"is {bound!r}, not a finite number")
        return
    if bound > objective + tolerance(objective):
        findings.add(_PLACE, "bound", f"is {shown(bound)}, above the schedule's cost of {shown(objective)}")
    due = max(objective - bound, 0.0) / max(abs(objective), 1.0)
    _compare("gap", "the gap", gap, due, _GAP_TOLERANCE * max(due, 1.0), findings)
    asked = summary.get("requested_gap")
    if status == "optimal" and is_number(asked) and due > asked + 2 * _GAP_TOLERANCE:
        fault = f"is 'optimal', but the gap is {shown(due)}, and {shown(asked)} was asked for"
        findings.add(_PLACE, "status", fault)


def _compare(rule: str, what: str, claimed: object, due: float, slack: float, findings: Findings) -> None:
    if not (is_number(claimed) and abs(claimed - due) <= slack):
        written = shown(claimed) if is_number(claimed) else repr(claimed)
        findings.add(_PLACE, rule, f"{what} is {written}, and should be {shown(due)}")


def is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float) and not isinstance(value, bool) and isfinite(value)


def claimed_at(summary: object, *path: str) -> Any:
    """The figure at this place in a summary, or None. An edited summary may have any shape."""
    for key in path:
        summary = summary.get(key) if isinstance(summary, Mapping) else None
    return summary
