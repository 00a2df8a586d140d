"""`isles sweep`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from isles_milp.cli.many_solves import EachGap, EachTimeLimit
from isles_milp.cli.options import (
    CaseArgument,
    From,
    MethodOption,
    RepairOption,
    Scheduler,
    SolverName,
    SolverOptions,
    To,
    WorkersOption,
    horizon,
    keyed,
    solver_options,
)
from isles_milp.cli.progress import progress_bar
from isles_milp.cli.rolling import Advance, Window
from isles_milp.cli.terminal import print_in_parts, say
from isles_milp.errors import CheckFailed, NoSchedule


def sweep(
    source: CaseArgument,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=A,B,…", help="A key and its values: pss.power=0,1,2. May be repeated."),
    ] = None,
    scale: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=A,B,…",
            help="Factors: pv.available=1,2,3 or 'g*.linear_cost=1,1.2'. May be repeated.",
        ),
    ] = None,
    each_rule_off: Annotated[
        bool, typer.Option("--each-rule-off", help="Switch each rule and reserve product off in turn.")
    ] = False,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Keep the table, the plot and each finished point here."),
    ] = None,
    workers: WorkersOption = None,
    scheduler: Scheduler = None,
    start: From = None,
    end: To = None,
    window: Window = None,
    advance: Advance = None,
    gap: EachGap = None,
    time_limit: EachTimeLimit = None,
    solver: SolverName = "highs",
    option: SolverOptions = None,
    method: MethodOption = "milp",
    repair: RepairOption = False,
) -> None:
    """Solve a case at every combination of some keys' values."""
    from isles_milp.cases import resolve
    from isles_milp.studies.sweeps import run

    varied, scaled = _axes("--vary", vary), _axes("--scale", scale)
    case = resolve(source, horizon(start, end))
    kept = f"Finished points are kept in {out}; run the command again to go on"
    try:
        with progress_bar():
            table = run.sweep(
                case,
                varied,
                scale=scaled,
                each_rule_off=each_rule_off,
                out=out,
                workers=workers,
                scheduler=scheduler,
                window=window,
                advance=advance,
                gap=gap,
                time_limit=time_limit,
                solver=solver,
                options=solver_options(option),
                method=method,
                repair=repair,
            )
    except (KeyboardInterrupt, NoSchedule) as error:
        raise NoSchedule((str(error) or "stopped by Ctrl-C") + (f"\n{kept}" if out else "")) from None
    _print(table)
    if out is None:
        say("\nAdd --out DIR to save the table and a plot, and to keep the finished points.")
    else:
        reused = f"; {table.attrs['reused']:,} of {len(table):,} points were there already"
        say(f"\nWritten to {out / run.TABLE} and {out / run.PLOT}{reused if table.attrs['reused'] else ''}")
    for status, failure in (("check failed", CheckFailed), ("no schedule", NoSchedule)):
        if count := (table["status"] == status).sum():
            raise failure(f"{count} of {len(table)} points have the status {status!r}")


def _axes(option: str, given: list[str] | None) -> dict[str, list[Any]]:
    """Values are written as in a case file."""
    from isles_milp.readers.problems import Problems
    from isles_milp.readers.yaml_values import parse

    axes: dict[str, list[Any]] = {}
    for key, text in keyed(option, "KEY=VALUE,VALUE,…", given).items():
        problems = Problems()
        # In a case file, 1,5 would look like a decimal comma.
        axes[key] = parse(f"[{text.replace(',', ', ')}]", f"{option} {key}", problems)
        problems.refuse()
    return axes


def _heading(figure: str) -> str:
    """The names of assets, fuels and pollutants stay as the case spells them."""
    from isles_milp.studies.sweeps.units import NAMED, SIZE

    if figure.startswith(SIZE):
        return " ".join(figure.removeprefix(SIZE).rsplit(".", 1))
    if start := next((start for start in NAMED if figure.startswith(start)), None):
        return start.replace("_", " ") + figure.removeprefix(start)
    return figure.removesuffix("_years").replace("_", " ")


def _print(table: Any) -> None:
    keys = list(table.columns[: table.columns.get_loc("status")])
    figures = ["cost", "saving", "fuel_cost", "curtailed_energy"]
    figures += [key for key in ("dumped_energy", "lost_energy") if table[key].round(2).any()]
    units = table.attrs["units"]
    if "capital" in units:
        figures = ["capital", "net_present_cost", "cost_of_energy", "renewable_share", "payback_years"]
        figures += ["internal_rate_of_return", *["lost_energy"] * bool(table["lost_energy"].round(2).any())]
    figures += ["saving"] * ("rule off" in keys and "saving" not in figures)
    figures += [key for key in units if key.startswith(("emissions_", "fuel_used_", "size_"))]
    shown = table[keys].astype(str).join(table["status"])
    for key in figures:
        factor, unit = (100, "%") if units[key] == "share" else (1, units[key])
        shown[_heading(key) + f" ({unit})" * bool(unit)] = factor * table[key].astype(float)
    print_in_parts(shown, repeated=len(keys))
    for note, rows in table[table["note"] != ""].groupby("note", sort=False):
        point = ", ".join(f"{key} = {rows[key].iloc[0]}" for key in keys)
        say(f"\n{point}{f' and {len(rows) - 1} more' if len(rows) > 1 else ''}: {note}")
