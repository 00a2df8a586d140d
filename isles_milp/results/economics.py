"""The appraisal of a plan: what it costs over the project, and what it gains over the smallest system."""

from collections.abc import Mapping
from math import ceil
from typing import Any

import numpy as np

from isles_milp.results.outcome import Outcome
from isles_milp.system.case import Case
from isles_milp.system.size import Payment
from isles_milp.system.values import Array

Figures = Mapping[str, Any]
PARTS = ("capital", "replacement", "running", "salvage")


def appraisal(case: Case, outcome: Outcome, summary: Figures, baseline: Figures | None) -> dict[str, Any]:
    """The summary's `economics`. Amounts are for a year. `baseline` is the same of the smallest system."""
    time, terms, runs = case.timeline, case.economics, {run.name: run for run in outcome.assets}
    assert terms is not None
    served, burnt = time.expected_sum(case.by_scenario(case.load)) - summary["lost_energy"], 0.0
    for asset in (asset for asset in case.assets if not asset.store):
        power = runs[asset.name].activated_power
        served += time.expected_sum(np.maximum(-power, 0))
        if asset.is_unit or case.kind_of[asset.name] == "cable":
            burnt += time.expected_sum(np.maximum(power, 0))
    yearly, sizes = summary["objective"] / time.years, summary.get("sizes", {})
    figures = {
        "yearly_cost": yearly,
        "net_present_cost": yearly * terms.annuity,
        "cost_of_energy": summary["objective"] / served if served > 1e-9 else None,
        "capital": sum((one.amount for one in _purchases(case, sizes) if one.part == "capital"), 0.0),
        "renewable_share": 1 - burnt / served if served > 1e-9 else None,
        "served_energy": served / time.years,
        **{key: summary[key] / time.years for key in ("lost_energy", "unit_hours", "starts")},
        **{
            key: {name: amount / time.years for name, amount in summary.get(key, {}).items()}
            for key in ("fuel_used", "emissions")
        },
    }
    own = payments(case, sizes, yearly)
    figures["cash_flow"] = by_year(own, terms.years).tolist()
    if baseline is not None and "note" not in baseline:
        before = payments(case, baseline["sizes"], baseline["yearly_cost"])
        gains = [*before, *(one._replace(amount=-one.amount) for one in own)]
        is_investment = figures["capital"] > baseline["capital"]
        figures |= {
            "yearly_savings": baseline["yearly_cost"] - yearly,
            "net_present_value": baseline["net_present_cost"] - yearly * terms.annuity,
            "payback_years": _payback(gains, terms.years) if is_investment else None,
            "internal_rate_of_return": _rate_of_return(gains) if is_investment else None,
        }
    return figures | ({} if baseline is None else {"baseline": dict(baseline)})


def _purchases(case: Case, sizes: Figures) -> list[Payment]:
    assert case.economics is not None
    return [
        one._replace(amount=one.amount * sizes[entry.name][key])
        for entry in case.entries
        for key, size in entry.sizes.items()
        for one in size.payments(case.economics.years)
    ]


def payments(case: Case, sizes: Figures, yearly_cost: float) -> list[Payment]:
    """All that is spent with these sizes. Whatever is no purchase is paid at the end of each year."""
    terms, bought = case.economics, _purchases(case, sizes)
    assert terms is not None
    running = yearly_cost - sum(terms.present(one.amount, one.year) for one in bought) / terms.annuity
    return [*bought, *(Payment(year, "running", running) for year in range(1, terms.years + 1))]


def by_year(spent: list[Payment], years: int, *parts: str) -> Array:
    """Of these parts, or of all. Year 0 is the day of the first purchases."""
    amounts = np.zeros(years + 1)
    for one in (one for one in spent if one.part in (parts or PARTS)):
        amounts[ceil(one.year - 1e-9)] += one.amount
    return amounts


def _payback(gains: list[Payment], years: int) -> float | None:
    """When the undiscounted gains have repaid the capital for good. Salvage is no cash, and is left out."""
    so_far = by_year(gains, years, "capital", "replacement", "running").cumsum()
    last = int(np.flatnonzero(so_far < 0).max(initial=0))
    return None if last == years else last + float(so_far[last] / (so_far[last] - so_far[last + 1]))


def _rate_of_return(gains: list[Payment]) -> float | None:
    """None unless just one rate, from −90% to 10,000%, makes the gains worth nothing today."""
    from scipy.optimize import brentq

    years, amounts = np.array([(one.year, one.amount) for one in gains]).T

    def worth(growth: float) -> float:
        return float(amounts @ growth**-years)

    growths = np.geomspace(0.1, 101, 400)
    turns = np.flatnonzero(np.diff([worth(growth) > 0 for growth in growths]))
    return float(brentq(worth, growths[turns[0]], growths[turns[0] + 1])) - 1 if len(turns) == 1 else None
