"""Results side by side: the figures that the terminal and the page both show."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from isles_milp.report.moved_starts import MovedStarts, moved_starts
from isles_milp.report.readings import Readings
from isles_milp.report.totals import asset_totals, part_label
from isles_milp.report.wording import listed
from isles_milp.results.tables import ResultTables

Value = float | int | str | None


@dataclass(frozen=True)
class Comparison:
    labels: list[str]
    groups: dict[str, dict[str, list[Value]]]  # by heading and row: a value for each result, or None
    cautions: list[str]
    moves: dict[str, MovedStarts]  # of each result but the first


def compare(results: Mapping[str, ResultTables]) -> Comparison:
    """The first result is the one that the others are measured against."""
    first = next(iter(results.values()))
    one_currency = len({result.case.currency for result in results.values()}) == 1
    readings = [Readings(result) for result in results.values()]
    money = f" ({first.case.currency})" if one_currency and first.case.currency else ""
    figures = {
        "Result": [_standing(result, one_currency) for result in results.values()],
        f"Cost{money}": [_cost(result, first if one_currency else None) for result in results.values()],
        f"Cost parts{money}": [_parts(result) for result in results.values()],
        "Energy (MWh)": [_energy(each) for each in readings],
        "Operation": [_operation(each) for each in readings],
    }
    groups = {heading: rows for heading, columns in figures.items() if (rows := _rows(columns))}
    base, *others = readings
    pairs = zip(list(results)[1:], others, strict=True)
    moves = {label: moved_starts(base, each) for label, each in pairs if each.units or base.units}
    return Comparison(list(results), groups, _cautions(results, one_currency), moves)


def _rows(columns: list[dict[str, Value]]) -> dict[str, list[Value]]:
    """The rows in which some result has something to show."""
    keys = dict.fromkeys(key for column in columns for key in column)
    rows = {key: [column.get(key) for column in columns] for key in keys}
    return {key: row for key, row in rows.items() if any(v is not None for v in row)}


def _standing(result: ResultTables, one_currency: bool) -> dict[str, Value]:
    case = result.case
    return {
        "Case": case.name,
        "Periods": f"{case.periods:,} × {case.dt * 60:g} min",
        "Scenarios": len(case.scenarios.names) if case.scenarios else None,
        "Currency": None if one_currency else case.currency,
        "Verified": "yes" if result.verified else "NO",
        "Status": str(result.status),
        "Gap (%)": None if result.gap is None else 100.0 * result.gap,
        "Warnings": len(result.summary.get("warnings", ())) or None,
        "Solver": result.summary.get("solver"),
        "Time (s)": result.summary.get("seconds", {}).get("total") or None,
    }


def _cost(result: ResultTables, first: ResultTables | None) -> dict[str, Value]:
    extra = None if first is None or first is result else float(result.objective - first.objective)
    size = abs(first.objective) if first else 0
    return {
        "Total": float(result.objective),
        "Against the first": extra,
        "Against the first (%)": 100 * extra / size if size and extra is not None else None,
        "Lower bound": None if result.bound is None else float(result.bound),
    }


def _parts(result: ResultTables) -> dict[str, Value]:
    return {part_label(part): float(amount) for part, amount in result.costs.items() if abs(amount) > 1e-6}


def _energy(readings: Readings) -> dict[str, Value]:
    """What is given, less what is taken and dumped, and with what is lost, is the load."""
    figures = {"Load": readings.energy(readings.system("load"))}
    for kind, assets in asset_totals(readings).groupby("kind", sort=False):
        name = kind.replace("_", " ")
        figures |= {f"From {name}": assets["given"].sum(), f"Into {name}": assets["taken"].sum()}
    for label, column in (("Curtailed", "curtailed"), ("Dumped", "dump"), ("Lost load", "lost_load")):
        figures[label] = readings.energy(readings.system(column))
    return {label: float(energy) if energy > 1e-6 else None for label, energy in figures.items()}


def _operation(readings: Readings) -> dict[str, Value]:
    summary, units = readings.result.summary, asset_totals(readings).loc[readings.units]
    figures: dict[str, Value] = {
        "Thermal starts": int(units["starts"].sum()),
        "Running hours": float(units["hours"].sum()),
        "Overloads": summary.get("overloads"),
        "Deliverable": {True: "yes", False: "NO", None: None}[summary.get("deliverable")],
    }
    if "chance_of_lost_load" in summary:
        figures["Chance of lost load (%)"] = 100.0 * summary["chance_of_lost_load"]
    return figures | {f"{name} emitted (kg)": float(kg) for name, kg in summary.get("emissions", {}).items()}


def _cautions(results: Mapping[str, ResultTables], one_currency: bool) -> list[str]:
    found = []
    if unverified := [label for label, result in results.items() if not result.verified]:
        found.append(f"not verified: {listed(unverified)}. `isles check` says why")
    if not one_currency:
        return [*found, "the currencies differ, so the costs cannot be compared"]
    cases = [result.case for result in results.values()]
    demands = [case.timeline.expected_sum(case.by_scenario(case.load)) for case in cases]
    if not np.allclose([case.periods * case.dt for case in cases], cases[0].periods * cases[0].dt):
        found.append("the horizons differ in length, so the totals are not like for like")
    elif not np.allclose(demands, demands[0], rtol=1e-4):
        found.append("the loads differ, so the totals are not like for like")
    if close := [f"{a} and {b}" for a, b in combinations(results, 2) if _within_gap(results[a], results[b])]:
        found.append(f"closer than the gap, so a longer solve could change the order: {listed(close, 3)}")
    return found


def _within_gap(one: ResultTables, other: ResultTables) -> bool:
    cheaper, dearer = sorted((one, other), key=lambda result: result.objective)
    noise = 1e-6 * max(abs(cheaper.objective), 1)
    return dearer.bound is not None and dearer.bound + noise < cheaper.objective < dearer.objective - noise
