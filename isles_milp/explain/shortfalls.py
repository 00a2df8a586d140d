"""From the MW that a rule lacks in each scenario and period to sentences."""

import numpy as np

from isles_milp.explain.explanation import MOST_FINDINGS, Finding
from isles_milp.explain.reach import SystemReach
from isles_milp.explain.reasons import reasons
from isles_milp.explain.words import about, listed, runs
from isles_milp.results.outcome import Outcome
from isles_milp.system.values import Array, Mask

# Each cause's sentence, and whether it calls for more power or for less.
_SENTENCES = {
    "load": ("supply is {} short of the load", True),
    "surplus": ("supply is {} above the load", False),
    "up reserve": ("up reserve is {} short", True),
    "down reserve": ("down reserve is {} short", False),
    "largest unit": ("up reserve is {} short of covering the loss of the largest running unit", True),
}


def shortfall_findings(
    cause: str,
    missing: Array,
    reach: SystemReach,
    outcome: Outcome | None = None,
    wording: tuple[str, bool] | None = None,
) -> list[Finding]:
    """`outcome` is the nearest schedule. Without one, `missing` is only what the sums can prove."""
    sentence, needs_more = wording or _SENTENCES[cause]
    missing = np.broadcast_to(missing, reach.load.shape)
    findings: list[Finding] = []
    for start, stop in runs(missing.any(axis=0)):
        part = missing[:, start:stop]
        amount = f"{about(part.max())} MW"
        is_even = about(part[part > 0].min()) == about(part.max())
        text = sentence.replace(
            "{}", f"at least {amount}" if outcome is None else "up to " * (not is_even) + amount
        )
        text += " at the worst" * (outcome is None and not is_even)
        if cause in ("load", "surplus"):
            text += f" ({about(part.sum(axis=1).max() * reach.case.dt)} MWh)"
        clauses = [f"{where(reach, start, stop, part.any(axis=1))}: {text}"]
        if len(findings) < MOST_FINDINGS:
            s, t = np.argwhere(part == part.max())[0].tolist()
            clauses += reasons(cause, needs_more, reach, range(start, stop), (s, start + t), outcome)
        findings.append(Finding(cause, range(start, stop), "; ".join(clauses)))
    return findings


def where(reach: SystemReach, start: int, stop: int, in_scenario: Mask | np.bool_ | None = None) -> str:
    return reach.clock.heading(start, stop) + _scenarios(reach, in_scenario)


def at_the_end(reach: SystemReach, text: str, in_scenario: Mask | np.bool_ | None = None) -> Finding:
    stop = reach.case.periods
    return Finding(
        "final level",
        range(stop - 1, stop),
        f"{where(reach, stop - 1, stop, in_scenario)}: {text}",
    )


def _scenarios(reach: SystemReach, chosen: Mask | np.bool_ | None) -> str:
    if chosen is None or not reach.case.scenarios:
        return ""
    names = [
        repr(name) for name, is_in in zip(reach.case.scenarios.names, np.ravel(chosen), strict=True) if is_in
    ]
    if len(names) == 1:
        return f", in scenario {names[0]}"
    return ", in every scenario" if chosen.all() else f", in scenarios {listed(names)}"
