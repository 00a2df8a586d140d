"""From the MW that a rule lacks in each scenario and period to sentences."""

from typing import Any

import numpy as np

from isles_milp.explain.explanation import MOST_FINDINGS, Finding
from isles_milp.explain.reach import SystemReach
from isles_milp.explain.reasons import with_reasons
from isles_milp.explain.words import about, runs
from isles_milp.results.outcome import Outcome
from isles_milp.system.values import Array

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
        if len(findings) < MOST_FINDINGS:
            worst, for_reserve = worst_spot(missing, start, stop), cause not in ("load", "surplus")
            text = with_reasons(
                text, cause, reach, range(start, stop), worst, outcome, needs_more, for_reserve
            )
        findings.append(reach.finding(cause, start, stop, text, part.any(axis=1)))
    return findings


def worst_spot(amounts: Array, start: int, stop: int) -> Any:
    """The first index of the largest amount within these periods, which are the last axis."""
    *others, t = np.unravel_index(amounts[..., start:stop].argmax(), amounts[..., start:stop].shape)
    return (*map(int, others), start + int(t))
