"""`isles study tabuk-security`, and what the screening of a result's lines found."""

from __future__ import annotations

from textwrap import fill
from typing import TYPE_CHECKING, Annotated

import typer

from isles_milp.cli.many_solves import Gap, Solver, TimeLimit, many_solves
from isles_milp.cli.terminal import print_frame, say

if TYPE_CHECKING:
    from isles_milp.result import Result

MOST_LISTED = 8


def tabuk_security(
    case: Annotated[str, typer.Option(metavar="LETTER", help="The case to schedule, A to E.")] = "A",
    pv: Annotated[bool, typer.Option("--pv/--no-pv", help="Schedule it with or without the PV farm.")] = True,
    gap: Gap = None,
    time_limit: TimeLimit = 120,
    solver: Solver = "highs",
) -> None:
    """Tabuk's line outages at the peak, and the cost of a day that withstands them: 2 solves."""
    from isles_milp import cases
    from isles_milp.studies import tabuk_security as study

    day = cases.tabuk(case, pv=pv)
    say("Each of the 18 circuits tripped at the paper's peak injections")
    peaks = study.peak_outages()
    print_frame(peaks.astype(object).where(peaks.notna(), None), digits=1)
    alone, pairs = study.splitting_outages()
    together = "; ".join(f"both circuits of {a}" if a == b else f"{a} with {b}" for a, b in pairs)
    splits = f"Outages that split the grid: {', '.join(alone) or 'none'}. {len(pairs)} pairs do: {together}."
    for paragraph in (splits, study.FITTED):
        say("\n" + fill(paragraph, 100, break_on_hyphens=False))
    say(f"\nThe whole day of {day.name}")
    with many_solves(gap, time_limit, solver) as solve:
        costs = study.cost_of_security(solve, day)
    print_frame(costs)
    say("\n" + study.SYNTHETIC)


def print_screening(result: Result) -> None:
    """The worst period of each overload, and the outages that have no flow to show."""
    if result.outages is None:
        return
    worst = result.summary["worst_loading"]
    say(f"\nworst line loading: {worst['intact']:.1%} intact, {worst['n-1']:.1%} with any one circuit out")
    if splitting := result.summary["splitting_outages"]:
        more = f" and {len(splitting) - MOST_LISTED:,} more" if len(splitting) > MOST_LISTED else ""
        say(f"outages that split the grid, and are not screened: {', '.join(splitting[:MOST_LISTED])}{more}")
    if len(result.outages):
        rows = result.outages.sort_values("loading", ascending=False, kind="stable")
        rows = rows.drop_duplicates(["outage", "line"]).fillna(
            {"outage": "(intact)", "relieved_by": "(none)"}
        )
        rows = rows.assign(loading=100 * rows["loading"]).rename(columns={"loading": "loading %"})
        say()
        print_frame(rows.head(MOST_LISTED), digits=1)
        if len(rows) > MOST_LISTED:
            say(f"and {len(rows) - MOST_LISTED:,} more pairs of outage and line")
