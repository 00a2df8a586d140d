"""A long horizon with no window given: in one model where the search can do that, and else in windows."""

import warnings
from dataclasses import dataclass, replace
from math import prod
from time import perf_counter

from isles_milp.engine.matrix import Matrix
from isles_milp.engine.parts import Parts
from isles_milp.engine.states.hardness import count_ranges, stalls_a_solver
from isles_milp.engine.states.layout import MEMORY
from isles_milp.engine.states.one_pass import MOST_CHOICES
from isles_milp.engine.states.size import BYTES_A_PERIOD
from isles_milp.errors import IslesWarning, NoSchedule, UsageError
from isles_milp.planners.optimise import Optimise
from isles_milp.planners.plan import Context, Plan, Planner
from isles_milp.planners.rolling.run import Roll
from isles_milp.planners.rolling.slices import window_case
from isles_milp.planners.rolling.state import State
from isles_milp.planners.sizing.jobs import Deadline, relax
from isles_milp.planners.sizing.run import SearchSizes
from isles_milp.results.advice import LONG_HORIZON, WINDOW_HOURS
from isles_milp.system.case import Case
from isles_milp.system.sizing import open_sizes, sized_at

FEWEST_PERIODS, SAMPLE = 2000, 48
# Nonzeros up to which the solver gets the whole model, and up to which its relaxation fits in a few GB.
WHOLE, WITH_A_BOUND = 1e6, 4e6


@dataclass(frozen=True)
class WholeOrInWindows(Planner):
    def refuse(self, case: Case, context: Context) -> None:
        Optimise().refuse(case, context)

    def plan(self, case: Case, context: Context) -> Plan:
        settings, began = context.settings, perf_counter()
        if case.periods < FEWEST_PERIODS or settings.plain_search or settings.solver != "highs":
            return Optimise().plan(case, context)
        roll = Roll(Optimise(), max(round(WINDOW_HOURS / case.dt), 2) * case.dt)
        in_windows = SearchSizes(roll) if open_sizes(case) else roll
        try:
            in_windows.refuse(case, context)
        except UsageError:
            return Optimise().plan(case, context)
        parts = _first_periods(case, context)
        nonzeros = len(parts.matrix.entries) * case.periods / SAMPLE
        if _suits_one_model(case, parts, nonzeros):
            try:
                return Optimise().plan(case, replace(context, settings=replace(settings, may_give_up=True)))
            except NoSchedule as error:
                if error.stopped != LONG_HORIZON:
                    raise
        warnings.warn(
            f"{case.periods:,} periods of this system would take hours in one model, so they are solved in "
            f"windows of {roll.window:g} h. --window chooses others",
            IslesWarning,
            stacklevel=4,
        )
        bound = None
        if in_windows is roll and nonzeros <= WITH_A_BOUND:
            bound = _bound(case, context.after(perf_counter() - began))
        plan = in_windows.plan(case, context.after(perf_counter() - began))
        return plan if bound is None else replace(plan, bound=bound)


def _first_periods(case: Case, context: Context) -> Parts:
    model = context.build(window_case(sized_at(case, max), 0, SAMPLE, State(), 0.0, looks_beyond=False))
    return Parts(model, Matrix(model))


def _suits_one_model(case: Case, parts: Parts, nonzeros: float) -> bool:
    states = prod(count_ranges(parts))
    if states <= MOST_CHOICES / 2:  # a store's direction may double them
        return True
    if open_sizes(case):
        return False
    return nonzeros <= WHOLE or (stalls_a_solver(parts) and states * case.periods * BYTES_A_PERIOD <= MEMORY)


def _bound(case: Case, context: Context) -> float | None:
    try:
        return relax(case, context, Deadline.after(context.settings.time_limit)).figures.get("bound")
    except KeyboardInterrupt:
        raise NoSchedule("stopped by Ctrl-C before any schedule was found", stopped="interrupt") from None
