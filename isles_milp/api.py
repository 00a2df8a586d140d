"""`solve`: the whole line from a case to a verified result."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from os import PathLike
from time import perf_counter
from typing import Any

from isles_milp.checks.review import review
from isles_milp.errors import CheckFailed, IslesWarning, UsageError
from isles_milp.model import CaseModel, build_with
from isles_milp.results.result import Result
from isles_milp.solving.explain.failure import explaining
from isles_milp.solving.run import check_solver, solve_model
from isles_milp.solving.settings import DEFAULT_GAP, Progress, Settings
from isles_milp.system import Case

SHOWN_BREACHES = 10


def solve(
    case: Case | Any,
    *,
    method: str = "milp",
    repair: bool = False,
    gap: float | None = None,
    time_limit: float | None = None,
    solver: str = "highs",
    threads: int | None = None,
    options: Mapping[str, Any] | None = None,
    seed: int | None = None,
    group: bool | None = None,
    quadratic: str | None = None,
    strict: bool = False,
    explain: bool = True,
    progress: Progress | None = None,
    window: float | None = None,
    advance: float | None = None,
    extend: Callable[[Any], object] | None = None,
    checkpoint: str | PathLike[str] | None = None,
) -> Result:
    """The cheapest schedule of a case, or of a model that `build` made, checked by the verifier.

    method       "milp", or a paper's own: "priority-list", "nine-step", "ga", "bpso" or "dp"
    repair       return a schedule that batteries with `physics` can follow
    gap          stop once the cost is proven to be within this share of the best; the case's own, else 1e-4
    time_limit   seconds for the whole solve; the case's own, else none. The best schedule so far is kept
    solver       "highs", "scip", "cbc", "glpk", "gurobi", "cplex", "xpress", or any name that Pyomo knows
    options      passed to the solver under its own names
    seed         for the solver's or the method's random choices
    group        False models identical units one by one
    quadratic    "tangents", or "miqp" to hand quadratic costs whole to a solver that takes them
    strict       fail on an overload or an undeliverable schedule, and not only warn
    explain      False spends no further solves on why an infeasible case is so
    progress     called now and then with the best cost and the bound, each None until it is known
    window       hours: solve in a rolling horizon, keeping `advance` hours of each window (half by default)
    extend       called with each window's model, to add constraints or a Device to it
    checkpoint   a file that keeps each solved window, so that a stopped run resumes

    Raises Infeasible, NoSchedule, CheckFailed or UsageError.
    """
    model, case = (None, case) if isinstance(case, Case) else (case, getattr(case, "case", None))
    if not isinstance(case, Case) or not isinstance(model, CaseModel | None):
        raise UsageError(
            f"expected a Case, or a model that build() made of one, not {type(model).__name__}; "
            "read_case() reads a case from a file"
        )
    if model is not None and group is not None:
        raise UsageError("a model is grouped when it is built: give `group` to build()")
    if model is not None and (repair or method != "milp"):
        raise UsageError("`repair` and `method` take a Case: they would ignore the changes to a model")
    rolling: dict[str, Any] = {
        "window": window,
        "advance": advance,
        "extend": extend,
        "checkpoint": checkpoint,
    }
    rolls = any(given is not None for given in rolling.values())
    if rolls and model is not None:
        raise UsageError("a rolling horizon takes a Case, not a model; `extend` changes each window's model")
    if rolls and (repair or method != "milp"):
        raise UsageError("`repair` and `method` work on the whole horizon at once, and not in windows")
    settings = Settings(
        gap=next(given for given in (gap, case.solve.gap, DEFAULT_GAP) if given is not None),
        time_limit=case.solve.time_limit if time_limit is None else time_limit,
        solver=solver,
        threads=threads,
        options={} if options is None else options,
        quadratic=quadratic,
        seed=seed,
        progress=progress,
        explain=explain,
    )
    for slip in slips_of(case):
        warnings.warn(slip, IslesWarning, stacklevel=2)
    if method != "milp":
        from isles_milp.heuristics.methods import run_method

        given: dict[str, Any] = {
            "gap": gap,
            "time_limit": time_limit,
            "threads": threads,
            "group": group,
            "quadratic": quadratic,
        }
        given |= {"solver": None if solver == "highs" else solver, "options": options or None}
        return _reviewed(run_method(case, method, seed, repair=repair or None, **given), strict)
    check_solver(settings)
    group = quadratic != "miqp" if group is None else group
    if repair:
        from isles_milp.solving.repair import solve_repaired

        result = solve_repaired(case, settings, group=group)
    elif rolls:
        from isles_milp.solving.rolling.run import solve_rolling

        result = solve_rolling(case, settings, group=group, **rolling)
    else:
        with explaining(case, model, settings):
            result = _optimise(case, model, settings, group)
    result.summary["requested_gap"] = settings.gap
    return _reviewed(result, strict)


def slips_of(case: Case) -> list[str]:
    slips = [f"thermal {unit.name!r}: {slip}" for unit in case.thermal for slip in unit.slips()]
    return slips[:SHOWN_BREACHES]


def _optimise(case: Case, model: Any, settings: Settings, group: bool) -> Result:
    if model is None:
        model = build_with(case, group=group)
        if settings.time_limit is not None:
            settings = replace(settings, time_limit=max(settings.time_limit - model.build_seconds, 1e-9))
    return solve_model(model, settings)


def _reviewed(result: Result, strict: bool) -> Result:
    began = perf_counter()
    result = review(result, strict=strict)
    seconds = result.summary["seconds"]
    seconds["verify"] = perf_counter() - began
    seconds["total"] = sum(seconds[step] for step in ("read", "build", "solve", "verify"))
    for warning in result.summary["warnings"]:
        warnings.warn(warning, IslesWarning, stacklevel=3)
    if not result.verified:
        breaches = [str(breach) for breach in result.summary["breaches"][:SHOWN_BREACHES]]
        raise CheckFailed("\n".join(["the schedule failed its check:", *breaches]), result)
    return result
