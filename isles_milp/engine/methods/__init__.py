"""The methods of the search, and the loop that gives them their turns."""

import logging
from itertools import chain, cycle, takewhile
from math import isfinite
from time import perf_counter

from isles_milp.engine.method import Account, Method
from isles_milp.engine.methods.branch_and_cut import BranchAndCut
from isles_milp.engine.methods.linear_relaxation import LinearRelaxation
from isles_milp.engine.methods.local_search import LocalSearch
from isles_milp.engine.methods.long_horizon import LongHorizon
from isles_milp.engine.methods.long_sizes import LongSizes
from isles_milp.engine.methods.rounding import Rounding
from isles_milp.engine.methods.scenario_rows import ScenarioRows
from isles_milp.engine.methods.size_ranges import SizeRanges
from isles_milp.engine.methods.states import States
from isles_milp.engine.search import Search
from isles_milp.errors import NoSchedule
from isles_milp.results.advice import LONG_HORIZON

log = logging.getLogger("isles_milp.search")

FIRST: list[type[Method]] = [
    LongSizes,
    LinearRelaxation,
    LongHorizon,
    States,
    ScenarioRows,
    Rounding,
    LocalSearch,
]
# The solver pauses when it stalls. The others then get a turn, and it goes on from what they have found.
REPEATED: list[type[Method]] = [BranchAndCut, States, SizeRanges, LocalSearch]


def take_turns(search: Search) -> list[Account]:
    """Leaves the schedule in `search.best`, or raises NoSchedule or Infeasible."""
    methods = {kind: (kind(search), Account(kind.name)) for kind in FIRST + REPEATED}
    for kind in takewhile(lambda _: search.goes_on, chain(FIRST, cycle(REPEATED))):
        method, account = methods[kind]
        began = perf_counter()
        if not (reason := method.why_left_out()):
            _take_turn(search, method, account)
        elif account.left_out is not None:
            account.left_out = reason
            log.info("%s: left out, as %s", method.name, reason)
        account.seconds += perf_counter() - began
    _close(search)
    return [account for _, account in methods.values()]


def _take_turn(search: Search, method: Method, account: Account) -> None:
    best, bound, cost, began = search.best, search.bound, search.best.cost, perf_counter()
    account.left_out = None
    for proven in method.run():
        search.bound = max(search.bound, proven)
        search.report_progress()
        if search.is_closed:
            break
    account.hindrance = method.hindrance
    account.bound_raised += search.bound - bound if isfinite(bound) else 0.0
    account.cost_lowered += (
        (cost if isfinite(cost) else best.first_cost) - best.cost if isfinite(best.cost) else 0.0
    )
    log.info(
        "%s: %.2f s, to a cost of %.2f and a bound of %.2f",
        method.name,
        perf_counter() - began,
        best.cost,
        search.bound,
    )


def _close(search: Search) -> None:
    best, budget = search.best, search.budget
    if budget.interrupted:
        search.stopped = "interrupt"
    elif budget.left <= search.closing_seconds + 1 and search.stopped != LONG_HORIZON:  # GLPK counts seconds
        search.stopped = "time limit"
        if best.values is None and search.relaxation:
            best.offer(search.relaxation.with_units_rounded_up())
    if best.values is None:
        cause = {"interrupt": "by Ctrl-C", "time limit": "at the time limit"}.get(search.stopped)
        raise NoSchedule(
            f"stopped {cause or f'({search.stopped})'} before any schedule was found", stopped=search.stopped
        )
    best.polish()
