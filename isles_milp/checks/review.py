"""All the checks of a result: the verifier, the replay of physical batteries and the screening of lines."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from isles_milp.checks.verifier import verify
from isles_milp.results.result import Result
from isles_milp.system import Case


def review(result: Result, *, strict: bool = False) -> Result:
    """A copy whose summary has `verified`, `breaches` and `warnings`. `strict` makes warnings breaches."""
    breaches, warnings, whole = verify(result)
    # The model is gone once a result is saved, so what its own evaluation found is carried along.
    of_model = result.summary.get("model_breaches", [])
    breaches += map(str, of_model if isinstance(of_model, list) else [of_model])
    summary = {key: value for key, value in result.summary.items() if key != "edited"}
    tables = {}
    for name, check in _further_checks(result.case) if whole else ():
        tables[name], keys, weaknesses, faults = check(result)
        summary |= keys
        warnings += weaknesses
        breaches += faults
    if strict:
        breaches, warnings = breaches + warnings, []
    summary |= {"verified": not breaches, "breaches": breaches, "warnings": warnings}
    return replace(result, summary=summary, **tables)


def _further_checks(case: Case) -> Iterator[tuple[str, Callable[[Result], Any]]]:
    """Each with the table that it fills. They load SciPy, which a plain case should not wait for."""
    if any(battery.physics for battery in case.batteries):
        from isles_milp.checks.replay import replay

        yield "replay", replay
    if case.network:
        from isles_milp.checks.outages import screen

        yield "outages", screen
