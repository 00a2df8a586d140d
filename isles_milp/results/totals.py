"""What a schedule adds up to: the columns of system.csv, and the figures of summary.json that describe it."""

from collections import defaultdict

import numpy as np

from isles_milp.results.hooks import port_values
from isles_milp.results.outcome import Outcome
from isles_milp.system.asset import Asset
from isles_milp.system.case import Case
from isles_milp.system.kind import RESERVES
from isles_milp.system.registry import asset_kinds
from isles_milp.system.resource_hooks import uses
from isles_milp.system.resources import use_port
from isles_milp.system.rule import Ports, Totals
from isles_milp.system.values import Array

PRICES = ("price", "reserve_up_price", "reserve_down_price")
IDLE_MW = 1e-6


def totals_of(case: Case, outcome: Outcome) -> Totals:
    records = {asset.name: asset for asset in case.assets}
    ports: Ports = defaultdict(dict)
    for run in outcome.assets:
        own: dict[str, Array | None] = {}
        if asset := records.get(run.name):  # a user's block has no record
            own |= port_values(asset, run, case.timeline)
            own |= {"fast_reserve": run.reserve_up} if asset.has_fast_reserve else {}
            used = uses(asset, run, case.timeline, {}) if case.timeline.resources else {}
            own |= {use_port(resource): amounts for resource, amounts in used.items()}
        shown = {"power": run.activated_power, "on": run.on, "energy": run.level} | own
        for port, values in (shown | run.products | {side: getattr(run, side) for side in RESERVES}).items():
            if values is not None:
                ports[port][run.name] = values
    return Totals(case.timeline, case.by_scenario(case.load), ports)


def system_series(case: Case, outcome: Outcome, totals: Totals) -> dict[str, Array | None]:
    nothing = np.zeros(totals.load.shape)
    series: dict[str, Array | None] = {
        "load": totals.load,
        "lost_load": nothing if outcome.lost_load is None else outcome.lost_load,
        "dump": nothing if outcome.dump is None else outcome.dump,
        "curtailed": totals.of("curtailed"),
    }
    # The columns that every result has come first.
    for _, rule in case.rule_sections:
        series |= rule.columns(totals) if rule.is_standing else {}
    series |= {key: outcome.prices.get(key) for key in PRICES}
    for _, rule in case.rule_sections:
        series |= {} if rule.is_standing else rule.columns(totals)
    return series | {key: price for key, price in outcome.prices.items() if key in series}


def statistics(case: Case, outcome: Outcome, totals: Totals) -> dict[str, object]:
    """On a tree, each figure is an expected value unless its name says otherwise."""
    runs, time = {run.name: run for run in outcome.assets}, case.timeline
    figures: dict[str, object] = {}
    for kind in asset_kinds():
        own = [(unit, runs[unit.name]) for entry in getattr(case, kind.section) for unit in entry.units()]
        assert issubclass(kind.keys, Asset)
        figures |= kind.keys.statistics(own, time)
    for _, rule in case.rule_sections:
        figures |= rule.figures(totals, outcome.prices)
    unused = {"curtailed": totals.of("curtailed"), "dumped": outcome.dump, "lost": outcome.lost_load}
    for key, power in unused.items():
        figures[f"{key}_energy"] = 0.0 if power is None else time.expected_sum(power)
    if case.scenarios:
        lost = np.broadcast_to(0 if outcome.lost_load is None else outcome.lost_load, totals.load.shape)
        figures["chance_of_lost_load"] = float(time.tree.scenario_probability @ (lost > IDLE_MW).any(axis=1))
    return figures


def spread(costs: Array, probabilities: Array) -> dict[str, float]:
    mean = float(probabilities @ costs)
    deviation = float(np.sqrt(probabilities @ (costs - mean) ** 2))
    least, most = float(costs.min()), float(costs.max())
    return {"mean": mean, "standard_deviation": deviation, "min": least, "max": most}
