"""Why the assets cannot make up a shortfall."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from isles_milp.explain.explainer import MARGIN, Spot
from isles_milp.explain.reach import SystemReach
from isles_milp.explain.words import about, listed
from isles_milp.results.outcome import Outcome

MOST_REASONS = 4
MOST_RANGES = 2000


def with_reasons(
    text: str,
    cause: str,
    reach: SystemReach,
    periods: range,
    worst: Spot,
    outcome: Outcome | None = None,
    needs_more: bool = True,
    for_reserve: bool = False,
) -> str:
    """`text`, then the units that are forced on or off in `periods`, and the limits that bind at `worst`."""
    rows = {asset.name: asset for asset in outcome.assets} if outcome else {}
    has_own_blocks = len(rows) > len(reach.case.assets)
    totals = [] if has_own_blocks else list(_totals(cause, reach, worst))
    speaking = reach.entries
    if not has_own_blocks and cause in ("load", "surplus") and (gap := _gap_around_load(reach, worst)):
        between = f"between {about(gap[0])} and {about(gap[1])} MW"
        totals = [f"the load is {about(reach.load[worst])} MW, and no set of units gives {between} (p_min)"]
        speaking = [one for one in speaking if not one.steps]
    limits = [limit for one in speaking for limit in one.limits(needs_more, for_reserve, worst, rows)]
    at_worst = _clauses(limits) + totals
    if cause == "load" and rows and not at_worst:
        output = sum(rows[unit.name].power[worst[1]] for unit in reach.case.units)
        at_worst += _held_back(reach, worst[1], output)
    if at_worst and len(periods) > 1:
        word = "at" if reach.clock.case.time else "in"
        at_worst[0] = f"{word} {reach.clock.moment(worst[1])}, {at_worst[0]}"
    return "; ".join([text, *_clauses(_holds(reach, needs_more, periods)), *at_worst])


def _clauses(whys: Iterable[tuple[str, str]]) -> list[str]:
    """Assets with the same reason share a clause."""
    names: dict[str, list[str]] = defaultdict(list)
    for name, why in whys:
        names[why].append(name)
    clauses = [
        f"{listed(who)} {'are' + why[2:] if len(who) > 1 and why.startswith('is ') else why}"
        for why, who in names.items()
    ]
    if untold := {name for who in list(names.values())[MOST_REASONS:] for name in who}:
        clauses[MOST_REASONS:] = [f"such limits also bind {listed(sorted(untold))}"]
    return clauses


def _holds(reach: SystemReach, needs_more: bool, periods: range) -> Iterator[tuple[str, str]]:
    inside = np.isin(np.arange(reach.case.periods), periods)
    for one in reach.entries:
        left = {hold.unit: inside.copy() for hold in one.holds}
        for hold in one.holds:
            untold, names = left[hold.unit], [hold.unit] if hold.unit else [u.name for u in one.entry.units()]
            is_in_the_way = hold.on != needs_more and (needs_more or (one.steps and one.steps.low))
            if is_in_the_way and (hold.periods & untold).any():
                part = hold.periods & inside
                when = "" if hold.says_when or (part == inside).all() else f" {reach.clock.during(part)}"
                yield from ((name, hold.why + when) for name in names)
                untold &= ~part


def _totals(cause: str, reach: SystemReach, spot: Spot) -> Iterator[str]:
    case, load = reach.case, reach.load[spot]
    above, below = reach.headroom[spot], reach.footroom[spot]
    asked = reach.asked("up", of_load_only=True)[spot]
    if cause == "load" and above < 0:
        reserve = f" and {about(asked)} MW of up reserve" if asked else ""
        yield f"all that can run gives {about(load + above)} MW for a load of {about(load)} MW{reserve}"
    if cause == "surplus" and below < 0:
        yield f"the least net supply is {about(load - below)} MW for a load of {about(load)} MW"
    if cause == "up reserve" and case.lost_load_cost is None and not case.scenarios and asked > above >= 0:
        yield f"the load takes {about(load)} of the {about(load + above)} MW that can run"


def _held_back(reach: SystemReach, t: int, output: float) -> Iterator[str]:
    case = reach.case
    keys = [kind.section for kind, rule in case.rule_sections if rule.reads is None or rule.reads]
    most = reach.total("most", [one for one in reach.entries if one.entry.is_unit])
    if keys and not case.scenarios and (unused := most[0, t] - output) > MARGIN:
        yield f"{about(unused)} MW of thermal capacity stays unused, to keep other rules (see {listed(keys)})"


def _gap_around_load(reach: SystemReach, spot: Spot) -> tuple[float, float] | None:
    """The nearest totals below and above the load, if no choice of running units can give the load itself."""
    smooth = [one for one in reach.entries if not one.steps]
    ranges = [(reach.total("least", smooth)[spot], reach.total("most", smooth)[spot])]
    for steps in (one.steps for one in reach.entries if one.steps):
        counts = range(int(steps.fewest[spot[1]]), int(steps.most[spot[1]]) + 1)
        if len(ranges) * len(counts) > MOST_RANGES:
            return None
        sums = [(a + k * steps.low, b + k * steps.high) for a, b in ranges for k in counts]
        ranges = []
        for low, high in sorted(sums):
            if ranges and low <= ranges[-1][1]:
                low, high = ranges[-1][0], max(ranges.pop()[1], high)
            ranges.append((low, high))
    gaps = ((ranges[k - 1][1], ranges[k][0]) for k in range(1, len(ranges)))
    return next((gap for gap in gaps if gap[0] < reach.load[spot] < gap[1]), None)
