"""A plug-in rule: some plants together may serve only a share of the load.

Run it with `isles solve windy.yaml --plugin renewable_limit`, or `import renewable_limit` in Python.
"""

import numpy as np
import pyomo.environ as pyo

import isles_milp as im
from isles_milp import plugin


class RenewableLimit(plugin.Rule):
    """Some plants together may serve only a share of the load."""

    plants: tuple[str, ...]
    """Their names."""
    share: plugin.Share
    """The most of the load that they may serve."""
    extra: plugin.Series = 0.0
    """Allowed on top, as while a synchronous condenser runs."""

    @property
    def reads(self) -> list[plugin.Read]:
        """Without this the rule is just as exact, but identical thermal units are not grouped."""
        return [plugin.Read("power", self.plants)]


def add_limit(model: pyo.Block, rule: RenewableLimit, time: im.Timeline, load: np.ndarray) -> None:
    """Σ power[n] ≤ share·load[n] + extra[n]"""
    most = time.tree.at_nodes(rule.share * load + time.by_scenario(rule.extra))
    plants = [model.renewables[name] for name in rule.plants]
    model.renewable_limit = pyo.Constraint(
        model.nodes, rule=lambda _, n: sum(plant.power[n] for plant in plants) <= most[n]
    )


def check(case: im.Case, tables: plugin.Tables, findings: plugin.Findings) -> None:
    """The same rule again, from the tables alone. Arrays are scenarios × assets × periods."""
    rule, rows = case.renewable_limit, tables.assets
    output = rows.nodes["power"][:, np.isin(rows.names, rule.plants)].sum(axis=1, keepdims=True)
    most = rule.share * case.by_scenario(case.load) + case.by_scenario(rule.extra)
    findings.at_most("renewable_limit", "the plants' output", output, most[:, None])


KIND = im.register(
    im.Kind(
        name="renewable_limit", section="renewable_limit", record=RenewableLimit, block=add_limit, check=check
    )
)
