"""What to make of a run that stopped short of its gap, and what to try next."""

from collections.abc import Mapping, Sequence
from math import ceil, floor, log10
from typing import Any

from isles_milp.results.tables import ResultTables

WINDOW_HOURS = 48
WIDE_GAP = 1e-3
PASSES = ("one pass", "sizes in passes")  # the methods for a long horizon
LONG_HORIZON = "long horizon"  # a reason to stop that is the usual end of a year's search
LIMITS = ("time limit", "interrupt")


def advice_on(result: ResultTables, *, can_roll: bool) -> dict[str, float | list[str]]:
    """`gap_worth` and `advice` for the summary. `can_roll` is whether the run could have had windows."""
    summary, case = result.summary, result.case
    if not summary.get("stopped"):
        return {}
    facts: dict[str, float | list[str]] = {}
    lines = []
    if result.bound is not None and result.gap:
        facts["gap_worth"] = worth = result.objective - result.bound
        amount = f"{ceil(100 * worth) / 100:,.2f} {case.currency or ''}".rstrip()
        lines.append(f"a longer search could save at most {amount}, and may save nothing")
        # In windows the gap is each one's, and a pass over a long horizon is no quicker for a wider one.
        if (gap := _rounded_up(result.gap)) < 1 and "rolling" not in summary and not _took_one_pass(summary):
            lines.append(f"--gap {gap:g} accepts a schedule as good as this, and ends once that is proven")
        if result.gap > WIDE_GAP and not _took_one_pass(summary):
            lines += _what_held_back(summary.get("methods", ()))
    if "node limit" in summary.get("rolling", {}).get("stops", ()):
        lines.append("with --time-limit, each window searches for its share of that time instead")
    if summary["stopped"] == LONG_HORIZON:
        lines.append("over so long a horizon, the search ends once more time is unlikely to gain anything")
    if sizing_stop(summary) and _took_one_pass(summary):
        lines.append("the search for sizes had not ended, and a year's takes a minute or two")
    if summary["stopped"] in LIMITS:
        hours = case.periods * case.dt
        if "rolling" in summary:
            lines.append("a larger --gap or a shorter --window lets each window end sooner")
        elif hours <= 1.5 * WINDOW_HOURS - case.dt:
            lines.append(f"--window would gain little on a horizon of {hours:g} h")
        elif can_roll and not _took_one_pass(summary):
            lines.append(
                f"--window {_whole_periods(WINDOW_HOURS, case.dt):g} is often much faster on a horizon of "
                f"{hours:,g} h, but proves no bound and may cost more"
            )
    return facts | ({"advice": lines} if lines else {})


def _took_one_pass(summary: Mapping[str, Any]) -> bool:
    return any(one["name"] in PASSES and not one["left_out"] for one in summary.get("methods", ()))


def _what_held_back(methods: Sequence[Mapping[str, Any]]) -> list[str]:
    """What held back the search over states, which is what makes most cases quick."""
    states = next((method for method in methods if method["name"] == "states"), {})
    if states.get("left_out"):
        return [f"the fast search over states was left out: {states['left_out']}"]
    return [f"the fast search over states {states['hindrance']}"] if states.get("hindrance") else []


def sizing_stop(summary: Mapping[str, Any]) -> str | None:
    """Why the choice of sizes ended early, if it did. A window that stopped short is no such cause."""
    stopped, sizing = summary.get("stopped"), summary.get("sizing")
    is_of_search = sizing and ("runs" not in sizing or stopped in (*LIMITS, "the limit on rounds"))
    return stopped if is_of_search and stopped != LONG_HORIZON else None


def _rounded_up(share: float) -> float:
    """To two digits."""
    step = 10.0 ** (floor(log10(share)) - 1)
    return float(f"{ceil(share / step) * step:.2g}")


def _whole_periods(hours: float, dt: float) -> float:
    return max(round(hours / dt), 1) * dt
