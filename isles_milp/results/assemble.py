"""From the arrays of an `Outcome` to the tables and summary of a `Result`."""

import platform
from dataclasses import replace
from functools import cache
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd

from isles_milp import __version__
from isles_milp.results import hooks
from isles_milp.results.economics import Figures, appraisal
from isles_milp.results.outcome import AssetOutcome, Outcome, relative_gap
from isles_milp.results.tables import ResultTables, is_text, place_columns, text_column
from isles_milp.results.totals import spread, statistics, system_series, totals_of
from isles_milp.system.case import FORMAT, Case
from isles_milp.system.registry import is_plugin
from isles_milp.system.rule import Totals
from isles_milp.system.size import HOURS_A_YEAR, INVESTMENT
from isles_milp.system.sizing import sizes_of, yearly_investment
from isles_milp.system.values import Array


def assemble(
    case: Case,
    outcome: Outcome,
    *,
    solver: str,
    status: str = "feasible",
    bound: float | None = None,
    baseline: Figures | None = None,
    **extra: Any,
) -> ResultTables:
    """A result that is not yet verified. `extra` goes into the summary."""
    given, case = case, case.settled
    shape = case.tree.paths.shape
    totals = totals_of(case, outcome)
    spent = spending(case, outcome, totals)
    weights = case.tree.scenario_probability
    costs = {part: float(weights @ amounts.sum(axis=1)) for part, amounts in spent.items()}
    period_costs = sum(spent.values(), np.zeros(shape))
    scenario_costs = period_costs.sum(axis=1)
    of_costs = spread(scenario_costs, weights)
    for _, rule in case.rule_sections:
        parts, figures = hooks.cost_premium(rule, scenario_costs, weights)
        costs, of_costs = costs | parts, of_costs | figures
    objective = sum(costs.values(), 0.0)
    system = system_series(case, outcome, totals) | {"cost": period_costs}
    checked = {kind.name for kind, _ in case.sections if kind.check}
    summary = {
        "format": FORMAT,
        "name": case.name,
        "status": status,
        "objective": objective,
        "bound": bound,
        "gap": None if bound is None else relative_gap(objective, bound),
        "verified": False,
        "costs": costs,
        "currency": case.currency,
        "solver": solver,
        "versions": dict(versions()),
        "seconds": dict.fromkeys(("read", "build", "solve", "verify", "total"), 0.0),
        "unchecked": [asset.name for asset in outcome.assets if case.kind_of.get(asset.name) not in checked],
        **statistics(case, outcome, totals),
        **({"scenario_costs": of_costs} if case.scenarios else {}),
        **({"sizes": sizes} if (sizes := sizes_of(given)) else {}),
        **extra,
    }
    if case.economics:
        summary["economics"] = appraisal(given, outcome, summary, baseline)
    if plugins := {kind.section: kind.name for kind, _ in case.sections if is_plugin(kind)}:
        summary["plugins"] = plugins  # names, and no code: enough to open the result without them
    if rules := {kind.section: kind.name for kind, _ in case.rule_sections if is_plugin(kind)}:
        summary["plugin_rules"] = rules
    if buses := {asset.name: asset.bus for asset in outcome.assets if asset.bus is not None}:
        summary["block_buses"] = buses
    labels = {"asset": [a.name for a in outcome.assets], "kind": [a.kind for a in outcome.assets]}
    assets = _with_investment(case, outcome)
    planned = [_asset_series(case, asset, activated=False) for asset in assets]
    tables = {"schedule": _table(case, planned, labels), "system": _table(case, [system], {})}
    if case.scenarios:
        activated = [_asset_series(case, asset, activated=True) for asset in assets]
        tables["scenarios"] = _table(case, activated, labels, by_scenario=True)
        tables["scenario_system"] = _table(case, [system], {}, by_scenario=True)
    if outcome.bus_prices:
        prices = [{"price": price} for price in outcome.bus_prices.values()]
        names = {"bus": list(outcome.bus_prices)}
        tables["bus_prices"] = _table(case, prices, names, by_scenario=case.scenarios is not None)
    for _, rule in case.rule_sections:
        own = hooks.own_tables(rule, totals, outcome.prices)
        tables |= {name: _stacked(case, parts) for name, parts in own.items()}
    return ResultTables(given, summary, **tables)


def _stacked(case: Case, parts: list[dict[str, Any]]) -> pd.DataFrame:
    """The parts one below the other, each with its rows for every scenario."""
    count = len(case.tree.scenario_probability)
    parts = [{"scenario": np.arange(count)[:, None]} | part for part in parts]
    columns = {
        key: np.concatenate(
            [np.broadcast_to(part[key], (count, len(part["period"]))).ravel() for part in parts]
        )
        for key in parts[0]
    }
    scenario, period = columns.pop("scenario"), columns.pop("period")
    rest = {
        key: text_column(x) if is_text(key) else x if x.dtype.kind == "i" else x + 0.0
        for key, x in columns.items()
    }
    return pd.DataFrame(place_columns(case, scenario, period) | {"time": _times(case)[period]} | rest)


def _with_investment(case: Case, outcome: Outcome) -> list[AssetOutcome]:
    """Each period pays its share of the yearly cost of an asset's sizes."""
    parts = {}
    for asset in (asset for asset in case.assets if asset.sizes):
        yearly = yearly_investment([asset], case.timeline)
        parts[asset.name] = {INVESTMENT: np.full(case.periods, yearly * case.dt / HOURS_A_YEAR)}
    return [replace(run, costs=run.costs | parts.get(run.name, {})) for run in outcome.assets]


def spending(case: Case, outcome: Outcome, totals: Totals) -> dict[str, Array]:
    """Each cost part, as scenarios × periods."""
    parts = [item for asset in _with_investment(case, outcome) for item in asset.costs.items()]
    for part, power, price in (
        ("lost_load", outcome.lost_load, case.lost_load_cost),
        ("dump", outcome.dump, case.dump_cost),
    ):
        if price is not None and power is not None:
            parts.append((part, price * case.dt * power))
    parts += [item for _, rule in case.rule_sections for item in rule.costs(totals).items()]
    spent: dict[str, Array] = {}
    for part, amounts in parts:
        spent[part] = spent.get(part, np.zeros(case.tree.paths.shape)) + amounts
    return spent


def _asset_series(case: Case, asset: AssetOutcome, *, activated: bool) -> dict[str, object]:
    series = {key: getattr(asset, key) for key in ("on", "power", "reserve_up", "reserve_down", "energy")}
    series["cost"] = sum(asset.costs.values(), np.zeros(case.periods))
    if any(kind.modes for kind, _ in case.sections):
        series["mode"] = asset.mode
    if case.scenarios:
        series |= {"activation_up": asset.activation_up, "activation_down": asset.activation_down}
    if case.own_columns:
        record = next((one for one in case.assets if one.name == asset.name), None)
        series |= dict.fromkeys(case.own_columns)
        series |= hooks.columns(record, asset, case.timeline) if record else {}
    series |= asset.products
    if activated:
        series |= {"power": asset.activated_power, "energy": asset.level}
    return series


_ASSET_COLUMNS = ("on", "power", "reserve_up", "reserve_down", "energy", "cost")


def _table(
    case: Case, members: list[dict[str, Any]], labels: dict[str, list[str]], *, by_scenario: bool = False
) -> pd.DataFrame:
    """One row per period and member: per scenario too, or else expected values and the likeliest text."""
    weights = case.tree.scenario_probability
    shape = (len(weights) if by_scenario else 1, case.periods, len(members))
    scenario, period, member = (axis.ravel() for axis in np.indices(shape))
    columns: dict[str, Any] = {}
    if by_scenario and case.scenarios:
        columns = {"scenario": text_column(case.scenarios.names)[scenario], "probability": weights[scenario]}
    columns |= {"period": period, "time": _times(case)[period]}
    columns |= {key: text_column(names)[member] for key, names in labels.items()}
    for key in members[0] if members else _ASSET_COLUMNS:
        cells = np.full(shape, None if is_text(key) else np.nan)
        for k, series in enumerate(members):
            if (values := series[key]) is None:
                continue
            if values.ndim > 1 and not by_scenario:
                values = values[weights.argmax()] if is_text(key) else weights @ values
            cells[:, :, k] = values
        columns[key] = text_column(cells.ravel()) if is_text(key) else cells.ravel() + 0.0  # no −0
    return pd.DataFrame(columns)


def _times(case: Case) -> Any:
    return text_column(
        [moment.isoformat(" ") for moment in case.time] if case.time else [None] * case.periods
    )


@cache
def versions() -> dict[str, str]:
    libraries = {name: version(name) for name in ("pyomo", "highspy")}
    return {"isles_milp": __version__, "python": platform.python_version(), **libraries}
