"""`isles bench`."""

from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from isles_milp.cli.options import Gap
from isles_milp.cli.progress import progress_bar
from isles_milp.cli.terminal import print_table, say
from isles_milp.errors import CheckFailed, NoSchedule, UsageError


def bench(
    sources: Annotated[
        list[str], typer.Argument(metavar="CASE", help="YAML files, pglib-uc files or built-in cases.")
    ],
    solver: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="May be repeated. [default: all installed]")
    ] = None,
    formulation: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="plain, grouped, miqp, or a thermal part such as carrion-arroyo. May be repeated. "
            "[default: the first three]",
        ),
    ] = None,
    seeds: Annotated[int, typer.Option(help="Repeat each run with this many solver seeds.")] = 1,
    gap: Gap = None,
    time_limit: Annotated[float, typer.Option(metavar="SECONDS", help="For each run.")] = 60,
    threads: Annotated[int, typer.Option(help="Threads for each solver.")] = 1,
    out: Annotated[Path, typer.Option(metavar="DIR", help="For the CSV file and the plot.")] = Path("bench"),
    own_methods: Annotated[
        bool, typer.Option("--own-methods", help="Let our own methods work ahead of each solver.")
    ] = False,
    force: Annotated[bool, typer.Option("--force", help="Replace an earlier benchmark there.")] = False,
) -> None:
    """Compare solvers and formulations on some cases."""
    from isles_milp.results.beside import save_file
    from isles_milp.studies.bench import profile, run, verdicts
    from isles_milp.studies.bench.plan import make_plan

    plan = make_plan(
        _cases(sources),
        solver or (),
        formulation or (),
        seeds=seeds,
        gap=gap,
        time_limit=time_limit,
        threads=threads,
        own_methods=own_methods,
    )
    table, picture = out / run.TABLE, out / run.PROFILE
    for path in (table, picture):
        if path.exists() and not force:
            raise UsageError(f"{path} exists; choose another --out, or replace it with --force")
    out.mkdir(parents=True, exist_ok=True)
    table.open("ab").close()  # if it is locked, nothing has run or been replaced yet
    with suppress(PermissionError):  # locked: the new picture will go beside it
        picture.unlink(missing_ok=True)
    for reason in plan.left_out:
        say(f"Left out: {reason}")
    rows = []
    try:
        with progress_bar():
            for row in run.run_plan(plan, table):
                rows.append(row)
    except KeyboardInterrupt:
        _print(rows)
        raise NoSchedule(f"stopped by Ctrl-C; {table} has {len(rows)} of {len(plan.runs)} runs") from None
    _print(rows)
    save_file(picture, partial(profile.save_profile, profile.ratios(rows, plan.run_as)))
    say(f"\nWritten to {table} and {picture}")
    faults = verdicts.disagreements(rows)
    if failed := sum(row["status"] == "check failed" for row in rows):
        faults.append(f"{failed} of {len(rows)} schedules failed their check")
    if faults:
        raise CheckFailed("\n".join(["not every answer can be right:", *faults]))


def _cases(sources: list[str]) -> dict[str, Any]:
    """By name, or by source where two cases share a name."""
    from isles_milp.cases import resolve

    cases: dict[str, Any] = {}
    for source in sources:
        if (case := resolve(source)) not in cases.values():
            cases[source] = case
    names = [case.name for case in cases.values()]
    return dict(zip(names, cases.values(), strict=True)) if len(set(names)) == len(names) else cases


def _print(rows: list[dict[str, object]]) -> None:
    from isles_milp.studies.bench.verdicts import name_of, overview

    if lines := overview(rows):
        say()
        print_table(list(lines[0]), [list(line.values()) for line in lines])
    for row in rows:
        if row["status"] in ("error", "killed", "check failed"):
            say(f"\n{row['case']} on {name_of(row)}: {row['note']}")
