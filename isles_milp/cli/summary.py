"""The short tables in which the terminal shows a result."""

from __future__ import annotations

from typing import TYPE_CHECKING

from isles_milp.cli.terminal import print_frame, print_table, say

if TYPE_CHECKING:
    from isles_milp.report.readings import Readings
    from isles_milp.result import Result

MOST_ROWS, MOST_OUTAGES = 40, 8
MOST_MOMENTS, MOST_NAMES = 48, 16


def print_result(result: Result) -> None:
    """Warnings and breaches are left to the caller, which sends them to stderr."""
    from isles_milp.report.readings import Readings
    from isles_milp.report.shedding import shedding
    from isles_milp.report.totals import labelled_sizes
    from isles_milp.results.advice import LONG_HORIZON, sizing_stop

    summary, case, readings = result.summary, result.case, Readings(result)
    money = f" {case.currency}" if case.currency else ""
    say(f"{case.name}: {result.status}, {'verified' if result.verified else 'NOT verified'}")
    proof = "no bound known"
    if result.bound is not None and result.gap is not None:
        proof = f"bound {result.bound:z,.2f}, gap {result.gap:.4%}"
    say(f"cost {result.objective:z,.2f}{money}, {proof}")
    span = f"{case.periods:,} × {case.dt * 60:g} min"
    if case.scenarios:
        span += f", expected values over {len(case.scenarios.names):,} scenarios"
    say(f"{span}; {summary['solver']}, {summary['seconds']['total']:.2f} s")
    if case.events:
        say(f"events within the horizon: {len(case.calendar.current()):,} of {len(case.events):,}")
    if shed := shedding(readings):
        say(f"load is shed: {shed}")
    if stopped := summary.get("stopped"):
        say(
            "the search has ended short of its gap"
            if stopped == LONG_HORIZON
            else f"stopped early: {stopped}"
        )
    for line in summary.get("advice", ()):
        say(f"  {line}")
    if (repair := summary.get("repair")) and repair["cost"] is not None:
        say(f"the repair cost {repair['cost']:z,.2f}{money} over the linear battery's schedule")
    if "peak_score" in summary:
        say(f"peak score {summary['peak_score']:z,.2f}, which the method minimised and is no cost")
    if summary.get("unchecked"):
        say(f"taken as reported: {', '.join(summary['unchecked'])}")
    if summary.get("sizes"):
        say()
        sizes = [[label, f"{size:,.4g}"] for label, size in labelled_sizes(result).items()]
        how = "best so far" if sizing_stop(summary) else "chosen" if "sizing" in summary else "given"
        print_table(["size", how], sizes)
    if runs := summary.get("sizing", {}).get("runs"):
        reused = summary["sizing"]["reused"]
        say(
            f"the cheapest of {len(runs)} whole runs"
            + f", {reused} of them from the checkpoint" * bool(reused)
            + "; the search had not ended, so these sizes may be far from the best"
            * bool(sizing_stop(summary))
        )
    if case.economics and "economics" in summary:
        _print_economics(result)
    if parts := [[part, float(amount)] for part, amount in result.costs.items() if round(amount, 2)]:
        say()
        print_table(["cost part", case.currency or "cost"], parts)
    if rows := _asset_rows(readings):
        say()
        print_table(["asset", "MWh out", "MWh in", "hours on", "starts", "cost"], rows)
    _print_switching(readings)
    totals = {name: case.dt * result.system[name].sum() for name in ("lost_load", "dump", "curtailed")}
    if notable := [f"{name.replace('_', ' ')} {mwh:,.3f} MWh" for name, mwh in totals.items() if mwh >= 5e-4]:
        say("\n" + ", ".join(notable))


def _print_economics(result: Result) -> None:
    from isles_milp.report.economics import comparison_table, verdict

    table = comparison_table(result)
    # Not every terminal has the page's dashes.
    rows = [[cell.replace("−", "-").replace("–", "-") for cell in row] for row in table.rows]
    say()
    print_table([header.lower() for header in table.headers], rows, figures=True)
    for sentence in verdict(result):
        say(sentence)


def _print_switching(readings: Readings) -> None:
    from isles_milp.report.switching import first_of, timetable, unswitched

    if rows := timetable(readings, MOST_NAMES):
        say()
        print_table(["time", "starts", "stops"], shown := first_of(rows, MOST_MOMENTS))
        if len(rows) > len(shown):
            say(f"and at {len(rows) - len(shown):,} later times")
        for heading, names in unswitched(readings, MOST_NAMES).items():
            say(f"{heading}: {names}")


def _asset_rows(readings: Readings) -> list[list[object]]:
    """One row an asset. Where that is too many, one for each `count` of units, and then one for each kind."""
    from isles_milp.report.totals import asset_totals

    figures = asset_totals(readings)
    entries = {unit.name: entry.name for entry in readings.case.entries for unit in entry.units()}
    names, kinds = figures.index.to_series(), figures.pop("kind")
    label = names
    if len(figures) > MOST_ROWS:
        label = names.map(lambda name: entries.get(name, name))
    for kind in kinds.value_counts().index:
        if label.nunique() > MOST_ROWS and (kinds == kind).sum() > 1:
            label = label.mask(kinds == kind, f"all {kind}")
    groups = figures.groupby(label, sort=False)
    rows = []
    for name, out, into, hours, starts, cost in groups.sum(min_count=1).itertuples():
        size = len(groups.groups[name])
        count = None if starts != starts else int(starts)
        rows.append([name if size == 1 else f"{name} ({size})", out, into, hours, count, cost])
    return rows


def print_screening(result: Result) -> None:
    """The worst period of each overload, and the outages that have no flow to show."""
    if result.outages is None:
        return
    worst = result.summary["worst_loading"]
    say(f"\nworst line loading: {worst['intact']:.1%} intact, {worst['n-1']:.1%} with any one circuit out")
    if splitting := result.summary["splitting_outages"]:
        more = f" and {len(splitting) - MOST_OUTAGES:,} more" if len(splitting) > MOST_OUTAGES else ""
        say(f"outages that split the grid, and are not screened: {', '.join(splitting[:MOST_OUTAGES])}{more}")
    if len(result.outages):
        rows = result.outages.sort_values("loading", ascending=False, kind="stable")
        rows = rows.drop_duplicates(["outage", "line"]).fillna(
            {"outage": "(intact)", "relieved_by": "(none)"}
        )
        rows = rows.assign(loading=100 * rows["loading"]).rename(columns={"loading": "loading %"})
        say()
        print_frame(rows.head(MOST_OUTAGES), digits=1)
        if len(rows) > MOST_OUTAGES:
            say(f"and {len(rows) - MOST_OUTAGES:,} more pairs of outage and line")
