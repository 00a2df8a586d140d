"""Proofs of infeasibility that take only additions. Each finding is certain; finding none proves nothing."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from isles_milp.explain.explanation import Finding
from isles_milp.explain.reach import SystemReach
from isles_milp.explain.shortfalls import shortfall_findings
from isles_milp.explain.words import PeriodNames, about, runs
from isles_milp.system.case import Case
from isles_milp.system.values import Array

# As a share of the largest load. A miss within it is left to the solver and its tolerances.
MARGIN = 1e-5


def quick_findings(case: Case, clock: PeriodNames | None = None) -> list[Finding]:
    reach = SystemReach(case, clock or PeriodNames(case))
    margin = MARGIN * max(reach.load.max(), 1)
    findings = list(_clashes(reach))
    if findings:
        return findings  # a unit that must be both on and off makes nonsense of the totals
    findings += [finding for one in reach.entries for finding in one.findings()]
    for cause, missing in _shortfalls(reach):
        findings += shortfall_findings(cause, np.where(missing > margin, missing, 0), reach)
    return findings + list(_final_levels(reach, margin))


def _clashes(reach: SystemReach) -> Iterator[Finding]:
    for one in reach.entries:
        holds, untold = one.holds, np.ones(reach.case.periods, dtype=bool)
        for on, off in product([h for h in holds if h.on], [h for h in holds if not h.on]):
            name = on.unit or one.entry.name
            for start, stop in runs(untold & on.periods & off.periods) if on.unit == off.unit else ():
                yield reach.finding("unit", start, stop, f"{name} {on.why}, but {off.why}")
                untold[start:stop] = False


def _shortfalls(reach: SystemReach) -> Iterator[tuple[str, Array]]:
    case = reach.case
    for side, cause, room, way_out in (
        ("up", "load", reach.headroom, case.lost_load_cost),
        ("down", "surplus", reach.footroom, case.dump_cost),
    ):
        most = reach.total(f"reserve_{side}")
        if way_out is None:
            yield cause, -room
            # In a scenario, reserve that is called on still counts, so it takes no room from the load.
            if not case.scenarios:
                most = np.minimum(most, np.maximum(room, 0))
        yield f"{side} reserve", reach.asked(side) - most


def _final_levels(reach: SystemReach, margin: float) -> Iterator[Finding]:
    for one in reach.entries:
        if (limit := one.most_at_the_end()) and (store := one.entry.store).final - limit[0] > margin:
            most, how = limit
            name, missing = one.entry.name, store.final - most
            text = f"{name} ends at least {about(missing)} MWh short of its {store.final_key}"
            text += f"; {how} brings it to {about(most)} MWh"
            yield reach.finding("final level", reach.case.periods - 1, reach.case.periods, text)
