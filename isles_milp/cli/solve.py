"""`isles solve`."""

from contextlib import nullcontext
from pathlib import Path
from time import perf_counter
from typing import TYPE_CHECKING, Annotated

import typer

from isles_milp.cli.live import live_line, search_log
from isles_milp.cli.onward import Actuals, AfterOption, HoldHours, HoldOption, aside_if_needed, print_origins
from isles_milp.cli.options import (
    CaseArgument,
    From,
    Gap,
    GroupOption,
    MethodOption,
    RepairOption,
    Scheduler,
    SolverName,
    SolverOptions,
    Threads,
    TimeLimit,
    To,
    WorkersOption,
    horizon,
    keyed,
    solver_options,
)
from isles_milp.cli.rolling import Advance, Window, checkpoint_in, finish_windows, windows_watched
from isles_milp.cli.summary import print_screening
from isles_milp.cli.terminal import say
from isles_milp.errors import CheckFailed, NoSchedule, UsageError

if TYPE_CHECKING:
    from isles_milp.result import Result


def solve(
    source: CaseArgument,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write the result folder here. Without it nothing is saved."),
    ] = None,
    method: MethodOption = "milp",
    repair: RepairOption = False,
    start: From = None,
    end: To = None,
    window: Window = None,
    advance: Advance = None,
    after: AfterOption = None,
    hold: HoldOption = None,
    hold_hours: HoldHours = None,
    actuals: Actuals = None,
    workers: WorkersOption = None,
    scheduler: Scheduler = None,
    gap: Gap = None,
    time_limit: TimeLimit = None,
    solver: SolverName = "highs",
    threads: Threads = None,
    option: SolverOptions = None,
    seed: Annotated[int | None, typer.Option(help="For the solver's or the method's random choices.")] = None,
    group: GroupOption = True,
    part: Annotated[
        list[str] | None,
        typer.Option(metavar="PART=NAME", help="Another formulation: commitment=carrion-arroyo."),
    ] = None,
    plain_search: Annotated[
        bool,
        typer.Option("--plain-search", help="Leave the whole search to the solver, without our own methods."),
    ] = False,
    verbose: Annotated[bool, typer.Option("--verbose", help="Show the search's log as it runs.")] = False,
    quadratic: Annotated[
        str | None, typer.Option(metavar="tangents|miqp", help="How quadratic costs reach the solver.")
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Fail on an overload or an undeliverable schedule.")
    ] = False,
    report: Annotated[bool, typer.Option("--report/--no-report", help="Write report.html.")] = True,
    xlsx: Annotated[bool, typer.Option("--xlsx", help="Also write the tables as a workbook.")] = False,
) -> None:
    """Find the cheapest schedule of a case, and verify it."""
    from isles_milp import api
    from isles_milp.cases import resolve
    from isles_milp.cli.summary import print_result
    from isles_milp.results.folder import check_destination

    if out is not None:
        check_destination(out)
    elif xlsx:
        raise UsageError("--xlsx needs --out, to say where the workbook goes")
    began = perf_counter()
    case = resolve(source, horizon(start, end))
    reading = perf_counter() - began
    failure = None
    try:
        watching = windows_watched(out) if window is not None else nullcontext() if verbose else live_line()
        with search_log() if verbose else nullcontext(), watching as progress:
            result = api.solve(
                case,
                method=method,
                repair=repair,
                gap=gap,
                time_limit=time_limit,
                solver=solver,
                threads=threads,
                options=solver_options(option),
                seed=seed,
                group=None if group else False,
                parts=keyed("--part", "PART=NAME", part) or None,
                plain_search=plain_search,
                quadratic=quadratic,
                strict=strict,
                progress=progress,
                window=window,
                advance=advance,
                after=after,
                hold=hold,
                hold_hours=hold_hours,
                actuals=actuals,
                workers=workers,
                scheduler=scheduler,
                checkpoint=checkpoint_in(out, window),
            )
    except CheckFailed as error:
        if error.result is None:
            raise
        failure, result = error, error.result
        out = aside_if_needed(out, after, hold)
    result.summary["seconds"]["read"] = reading
    result.summary["seconds"]["total"] += reading
    try:  # saved first, so that a closed pipe does not cost the result
        if out is not None:
            _save(result, out, report=report, xlsx=xlsx)
    finally:
        print_result(result)
        print_screening(result)
        print_origins(result)
    say("\nAdd --out DIR to save the schedule and a report." if out is None else f"\nWritten to {out}")
    finish_windows(result, out)
    if failure:
        raise failure
    if "runs" in result.summary.get("sizing", {}) and result.summary.get("stopped") == "interrupt":
        raise NoSchedule("stopped by Ctrl-C before the search for sizes had ended")


def _save(result: "Result", out: Path, **views: bool) -> None:
    """Neither Ctrl-C, nor what has become of the folder during the solve, may cost the result."""
    from isles_milp.results.beside import keep_beside
    from isles_milp.results.folder import check_destination
    from isles_milp.results.swap import uninterrupted

    with uninterrupted():
        try:
            check_destination(out)
        except UsageError as error:
            if place := keep_beside(out, lambda beside: result.save(beside, **views)):
                error.args = (f"{error}\nNothing is lost: the new result is in {place}",)
            raise
        result.save(out, **views)
