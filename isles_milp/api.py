"""`solve`: the whole line from a case to a verified result."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import islice
from os import PathLike
from time import perf_counter

from isles_milp.engine.settings import DEFAULT_GAP, Progress, Settings
from isles_milp.errors import CheckFailed, IslesError, IslesWarning, UsageError
from isles_milp.model.build import PartChoices, options_of
from isles_milp.model.plugins import units_by_entry
from isles_milp.model.ports import CaseModel
from isles_milp.planners.actuals.run import OnActuals
from isles_milp.planners.actuals.table import ActualsSource
from isles_milp.planners.after import After
from isles_milp.planners.earlier import Earlier, Source
from isles_milp.planners.hold import HeldCommitment, Hold
from isles_milp.planners.long_horizon import WholeOrInWindows
from isles_milp.planners.optimise import Optimise
from isles_milp.planners.plan import Context, Planner, tabled
from isles_milp.planners.rolling.run import Roll
from isles_milp.planners.sizing.run import SearchSizes
from isles_milp.planners.smallest import BesideSmallest
from isles_milp.result import Result
from isles_milp.results.advice import advice_on
from isles_milp.system.case import Case
from isles_milp.system.registry import import_parts
from isles_milp.system.sizing import open_sizes
from isles_milp.verify.review import review

MOST_SHOWN = 10

import_parts("block", "check", "explain")  # now, since a result's `seconds` leave imports out


def solve(
    case: Case | CaseModel,
    *,
    method: str = "milp",
    repair: bool = False,
    gap: float | None = None,
    time_limit: float | None = None,
    solver: str = "highs",
    threads: int | None = None,
    options: Mapping[str, object] | None = None,
    seed: int | None = None,
    group: bool | Iterable[str] | None = None,
    quadratic: str | None = None,
    strict: bool = False,
    explain: bool = True,
    progress: Progress | None = None,
    window: float | None = None,
    advance: float | None = None,
    extend: Callable[[CaseModel], object] | None = None,
    checkpoint: str | PathLike[str] | None = None,
    parts: PartChoices | None = None,
    plain_search: bool = False,
    after: Source | None = None,
    hold: Source | None = None,
    hold_hours: float | None = None,
    actuals: ActualsSource | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Result:
    """The cheapest schedule of a case, or of a model that `build` made, checked by the verifier.

    method       "milp", or a paper's own: "priority-list", "nine-step", "ga", "bpso" or "dp"
    repair       return a schedule that batteries with `physics` can follow
    gap          stop once the cost is proven to be within this share of the best; the case's own, else 1e-4
    time_limit   seconds for the whole solve; the case's own, else none. The best schedule so far is kept
    solver       "highs", "scip", "cbc", "glpk", "gurobi", "cplex", "xpress", or any name that Pyomo knows
    options      passed to the solver under its own names
    seed         for the solver's or the method's random choices
    group        False models identical units one by one, and a list names the entries that are grouped
    parts        other formulations for the parts of a thermal unit, as in `build`
    plain_search leave the whole search to the solver, without the methods of our own
    quadratic    "tangents", or "miqp" to hand quadratic costs whole to a solver that takes them
    strict       fail on an overload or an undeliverable schedule, and not only warn
    explain      False spends no further solves on why an infeasible case is so
    progress     called now and then with the best cost and the bound, each None until it is known
    window       hours: solve in a rolling horizon, keeping `advance` hours of each window (half by default)
    extend       called with each window's model, to add constraints or a Device to it
    checkpoint   a file that keeps each solved window, so that a stopped run resumes
    after        a Result or its folder: begin from its state at the moment when this case begins
    hold         a Result or its folder: keep its commitment, in the first `hold_hours` if they are given
    actuals      a DataFrame, a file or a table's keys: run the kept part of each window on its columns
    workers      how many local processes search open sizes in windows; by default one a core
    scheduler    the address of a Dask scheduler, whose workers then do that

    Raises Infeasible, NoSchedule, CheckFailed or UsageError.
    """
    model, case = (case, case.case) if isinstance(case, CaseModel) else (None, case)
    if not isinstance(case, Case):
        raise UsageError(
            f"expected a Case, or a model that build() made of one, not {type(case).__name__}; "
            "read_case() reads a case from a file, and optimise() solves a model of your own"
        )
    if model is not None and (group is not None or parts is not None):
        raise UsageError("a model is grouped when it is built: give `group` and `parts` to build()")
    rolls = any(given is not None for given in (window, advance, extend, checkpoint, actuals))
    if model is not None and (repair or method != "milp"):
        raise UsageError("`repair` and `method` take a Case: they would ignore the changes to a model")
    if model is not None and any(given is not None for given in (after, hold, actuals)):
        raise UsageError("`after`, `hold` and `actuals` take a Case, since they change its keys")
    if hold is None and hold_hours is not None:
        raise UsageError("hold_hours needs hold, the result whose commitment is kept")
    if model is not None and rolls:
        raise UsageError("a rolling horizon takes a Case, not a model; `extend` changes each window's model")
    settings = Settings(
        gap=next(given for given in (gap, case.solve.gap, DEFAULT_GAP) if given is not None),
        time_limit=case.solve.time_limit if time_limit is None and method == "milp" else time_limit,
        solver=solver,
        threads=threads,
        options={} if options is None else options,
        quadratic=quadratic,
        seed=seed,
        progress=progress,
        explain=explain,
        plain_search=plain_search,
    )
    planner: Planner = Optimise(model)
    if method != "milp":
        from isles_milp.planners.baselines.methods import Baseline

        of_solver = {"gap": gap, "time_limit": time_limit, "threads": threads, "quadratic": quadratic}
        of_solver |= {"solver": None if solver == "highs" else solver, "plain_search": plain_search or None}
        of_model = {
            "group": group,
            "parts": parts,
            "extend": extend,
            "hold": hold,
            "options": options or None,
        }
        planner = Baseline(method, repair=repair or None, **of_solver, **of_model)
    elif repair:
        from isles_milp.planners.repair.run import Repair

        planner = Repair()
    if rolls:
        planner = Roll(planner, window, advance, extend, checkpoint)
    elif planner == Optimise():
        planner = WholeOrInWindows()
    at_given_sizes = planner
    if isinstance(planner, Roll) and actuals is None and open_sizes(case):
        planner = SearchSizes(replace(planner, checkpoint=None), checkpoint, workers, scheduler)
    elif workers is not None or scheduler is not None:
        raise UsageError("workers and scheduler belong to a search for sizes, with a window and an open size")
    held = None if hold is None else HeldCommitment(case, Earlier("hold", hold), hold_hours)
    if actuals is not None and isinstance(planner, Roll):
        planner = OnActuals(planner, actuals, held)
    elif held:
        planner, at_given_sizes = Hold(planner, held), Hold(at_given_sizes, held)
    if after is not None:
        planner = After(planner, Earlier("after", after))
    if case.economics and open_sizes(case):
        planner = BesideSmallest(planner, at_given_sizes if model is None else None)
    written = options_of(quadratic != "miqp" if group is None else group, parts)
    context = Context(settings, replace(written, entries=units_by_entry(case)))
    return _carry_out(planner, case, context, strict, built_before=model is not None)


def _carry_out(planner: Planner, case: Case, context: Context, strict: bool, *, built_before: bool) -> Result:
    began = perf_counter()
    planner.refuse(case, context)
    for warning in islice(case.input_warnings(), MOST_SHOWN):
        warnings.warn(warning, IslesWarning, stacklevel=3)
    try:
        plan = planner.plan(case, context)
    except IslesError as error:
        error.partial = error.partial and Result(**vars(error.partial))
        raise
    result = Result(**vars(tabled(case, plan, context.settings.gap)))
    if "method" not in plan.facts:
        result.summary["requested_gap"] = context.settings.gap
    result.summary.update(advice_on(result, can_roll=not built_before and "sizing" not in result.summary))
    planned = perf_counter()
    result = review(result, strict=strict)
    seconds = result.summary["seconds"]
    solving = planned - began - (0 if built_before else plan.build_seconds)
    seconds.update(build=plan.build_seconds, solve=solving, verify=perf_counter() - planned)
    seconds["total"] = sum(seconds[step] for step in ("read", "build", "solve", "verify"))
    for warning in result.summary["warnings"]:
        warnings.warn(warning, IslesWarning, stacklevel=3)
    if not result.verified:
        breaches = [str(breach) for breach in result.summary["breaches"][:MOST_SHOWN]]
        raise CheckFailed("\n".join(["the schedule failed its check:", *breaches]), result)
    return result
