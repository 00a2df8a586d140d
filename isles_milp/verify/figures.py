"""The summary's descriptive figures. One that is out of date breaks no rule, so it is only a warning."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from isles_milp.system.case import Case
from isles_milp.verify.claims import claimed_at, is_number
from isles_milp.verify.findings import shown, tolerance
from isles_milp.verify.layout import Tables
from isles_milp.verify.scenarios import over_time, probabilities


def stale_figures(case: Case, summary: Mapping[str, Any], tables: Tables) -> list[str]:
    stale = []
    for path, due in _figures(case, tables):
        claimed = claimed_at(summary, *path)
        # Each period adds its own rounding.
        slack = tolerance(due) + tolerance(0) * case.periods
        if claimed is not None and not (is_number(claimed) and abs(claimed - due) <= slack):
            stale.append(f"summary.json: {': '.join(path)}: is {claimed!r}, but the tables give {shown(due)}")
    return stale


def _figures(case: Case, tables: Tables) -> Iterator[tuple[tuple[str, ...], float]]:
    weights = probabilities(case)
    system = tables.system.nodes
    for checked in tables.checked.values():
        yield from checked.figures.items()
    for key, column in (("curtailed", "curtailed"), ("dumped", "dump"), ("lost", "lost_load")):
        yield (f"{key}_energy",), over_time(case, system[column])
    if case.economics:
        yield from ((("economics", key), figure) for key, figure in _economics(case, tables))
    if case.scenarios:
        totals = system["cost"].sum(axis=(1, 2))
        mean = float(weights @ totals)
        spread = float(np.sqrt(weights @ (totals - mean) ** 2))
        figures = {"mean": mean, "standard_deviation": spread, "min": totals.min(), "max": totals.max()}
        yield from ((("scenario_costs", key), figure) for key, figure in figures.items())


def _economics(case: Case, tables: Tables) -> Iterator[tuple[str, float]]:
    terms, system, cost = case.economics, tables.system.nodes, tables.assets.summary["objective"]
    assert terms is not None
    yield "yearly_cost", (yearly := cost * 365 * 24 / (case.periods * case.dt))
    yield "net_present_cost", sum(yearly / (1 + terms.discount_rate) ** (y + 1) for y in range(terms.years))
    yield "capital", sum((size.price or 0) * size for entry in case.entries for size in entry.sizes.values())
    served, burnt = over_time(case, system["load"] - system["lost_load"]), 0.0
    for kind, rows in tables.kinds:
        for k, asset in enumerate(rows.assets):
            power = rows.nodes["power"][:, k : k + 1]
            served += 0 if asset.store else over_time(case, (-power).clip(0))
            burnt += over_time(case, power.clip(0)) if asset.is_unit or kind.name == "cable" else 0
    if served > tolerance(0):
        yield from (("cost_of_energy", cost / served), ("renewable_share", 1 - burnt / served))
