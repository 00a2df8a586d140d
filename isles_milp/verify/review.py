"""All the checks of a result: the verifier, and each kind's further check, such as a battery's replay."""

from dataclasses import replace
from typing import TypeVar

from isles_milp.results.tables import ResultTables
from isles_milp.system.registry import Unknown, is_plugin, is_stand_in
from isles_milp.verify.events import with_events_applied
from isles_milp.verify.sizes import sizes_at_max
from isles_milp.verify.verifier import verify

_Result = TypeVar("_Result", bound=ResultTables)


def review(result: _Result, *, strict: bool = False) -> _Result:
    """A copy whose summary has `verified`, `breaches` and `warnings`. `strict` makes warnings breaches."""
    given, result = result, replace(result, case=with_events_applied(result.case))
    breaches, warnings, whole, _ = verify(given)
    # The model is gone once a result is saved, so what its own evaluation found is carried along.
    of_model = result.summary.get("model_breaches", [])
    breaches += map(str, of_model if isinstance(of_model, list) else [of_model])
    summary = {key: value for key, value in result.summary.items() if key != "edited"}
    if whole and "unchecked" in summary:  # a plug-in may have been installed since
        checked = {kind.name for kind, _ in result.case.sections if kind.check}
        summary["unchecked"] = [
            name for name in summary["unchecked"] if result.case.kind_of.get(name) not in checked
        ]
    tables = {}
    for kind, _ in (*result.case.sections, *result.case.rule_sections) if whole else ():
        if kind.review and (found := kind.part("review")(result)):
            tables[found.name] = found.table
            summary |= found.summary
            warnings += found.warnings
            breaches += found.breaches
    for kind, entries in result.case.sections:
        if kind.keys is Unknown:
            unchecked = f"the rules and the cost of {', '.join(entry.name for entry in entries)}"
            warnings.append(f"the kind {kind.name!r} is not installed, so {unchecked} are not checked")
    for kind, _ in result.case.rule_sections:
        if is_stand_in(kind):
            warnings.append(f"the rule {kind.name!r} is not installed, so it is not checked")
        elif is_plugin(kind) and not kind.check and "rolling" in summary:
            why = "has no check, so it is known to hold only within each window"
            warnings.append(f"the rule {kind.name!r} {why}")
    if strict:
        breaches, warnings = breaches + warnings, []
    warnings += sizes_at_max(given.case, summary)
    summary |= {"verified": not breaches, "breaches": breaches, "warnings": warnings}
    return replace(given, summary=summary, **tables)
