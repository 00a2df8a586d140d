"""The tables of the page and of the notebook display."""

import numpy as np

from isles_milp.report.headline import cost_places
from isles_milp.report.markup import HtmlTable
from isles_milp.report.readings import Readings
from isles_milp.report.totals import asset_totals, cost_parts
from isles_milp.report.wording import NOTHING, decimals, number, percent, with_unit
from isles_milp.results.tables import ResultTables


def cost_table(result: ResultTables) -> HtmlTable:
    parts, total = cost_parts(result), result.objective
    places, largest = cost_places(total), max((abs(amount) for _, amount in parts), default=1.0)
    rows = [
        [label, number(amount, places), percent(amount / total) if total > 1e-6 else NOTHING]
        for label, amount in parts
    ]
    return HtmlTable(
        ["Part", with_unit("Cost", result.case.currency), "Share"],
        rows,
        total=["Total", number(total, places), ""],
        bars=[abs(amount) / largest for _, amount in parts],
    )


def asset_table(readings: Readings, most_rows: int) -> HtmlTable:
    """A row an asset, and one for the units that never run. Where that is too many, one a `count`."""
    totals = asset_totals(readings)
    idle = [name for name in readings.units if totals.at[name, "hours"] == 0]
    gathered = dict.fromkeys(idle, f"{len(idle):,} units that never run") if len(idle) > 2 else {}
    if len(totals) - len(gathered) > most_rows:
        for entry in readings.case.entries:
            names = [unit.name for unit in entry.units() if unit.name not in gathered]
            gathered |= dict.fromkeys(names, f"{entry.name} ({len(names):,} units)") if len(names) > 1 else {}
    if gathered:
        groups = totals.groupby(lambda name: gathered.get(name, name), sort=False)
        totals = groups.sum(min_count=1, numeric_only=True).assign(kind=groups["kind"].first())
    energy = decimals(np.nan_to_num(totals[["given", "taken"]].to_numpy()).max(initial=0), 4)
    columns = {
        "given": ("Output (MWh)", energy),
        "taken": ("Input (MWh)", energy),
        "hours": ("Hours on", 0 if (totals["hours"].dropna() % 1 == 0).all() else 2),
        "starts": ("Starts", 0),
        "cost": (with_unit("Cost", readings.case.currency), cost_places(readings.result.objective)),
    }
    shown = {key: column for key, column in columns.items() if totals[key].notna().any()}
    rows = []
    for name, row in totals.to_dict("index").items():
        figures = (number(row[key], places) for key, (_, places) in shown.items())
        rows.append([name, row["kind"].replace("_", " "), *figures])
    return HtmlTable(["Asset", "Kind", *(header for header, _ in shown.values())], rows, texts=2)
