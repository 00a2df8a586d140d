"""A plug-in: a hydrogen store of electrolyser, tank and fuel cell. Hydrogen is counted in MWh.

Run it with `isles solve island.yaml --plugin hydrogen`, or `import hydrogen` in Python.
"""

from typing import Annotated

import numpy as np
import pyomo.environ as pyo

import isles_milp as im
from isles_milp import plugin
from isles_milp.plugin import Key


class Hydrogen(plugin.Asset):
    """A store of electrolyser, tank and fuel cell."""

    electrolyser: Annotated[plugin.NonNegative, Key("MW")]
    """The most that it draws."""
    fuel_cell: Annotated[plugin.NonNegative, Key("MW")]
    """The most that it gives."""
    tank: Annotated[plugin.Positive, Key("MWh")]
    """The most hydrogen that it holds."""
    tank_initial: Annotated[plugin.NonNegative, Key("MWh", base="tank")] = 0.0
    """What it holds when period 0 begins."""
    tank_final: Annotated[plugin.NonNegative | None, Key("MWh", base="tank", default="`tank_initial`")] = None
    """The least that it holds at the end."""
    electrolyser_efficiency: plugin.Efficiency = 0.65
    """The part of the energy drawn that reaches the tank."""
    fuel_cell_efficiency: plugin.Efficiency = 0.5
    """The part of the hydrogen's energy that reaches the grid."""
    offtake: Annotated[plugin.Series, Key("MWh/h")] = 0.0
    """What leaves the tank, as for a ferry."""
    upkeep: Annotated[plugin.NonNegative, Key("money/MWh")] = 0.0
    """Charged on the fuel cell's output."""

    rating_key = "fuel_cell"

    @property
    def store(self) -> plugin.Store:
        """Windows carry the level by this, and the report and the explanation read it."""
        return plugin.Store(
            size=self.tank,
            lowest=0.0,
            highest=self.tank,
            initial=self.tank_initial,
            final=self.tank_initial if self.tank_final is None else self.tank_final,
            initial_key="tank_initial",
            final_key="tank_final",
            label="Tank",
        )

    def reach(self, time: im.Timeline) -> plugin.Reach:
        return plugin.Reach(least=-self.electrolyser, most=self.fuel_cell, reserve_up=0, reserve_down=0)


class HydrogenBlock(plugin.AssetBlock):
    """energy[n] = energy[parent] + dt·(ηe·drawn[n] − given[n]/ηf − offtake[n]), one way at a time."""

    def build(self, plant: Hydrogen, time: im.Timeline) -> None:
        nodes, parent, offtake = time.nodes, time.tree.parent, time.at_nodes(plant.offtake)
        self.drawn = pyo.Var(nodes, bounds=(0, plant.electrolyser))
        self.given = pyo.Var(nodes, bounds=(0, plant.fuel_cell))
        self.one_way = plugin.OneWay(self.given, plant.fuel_cell, self.drawn, plant.electrolyser)
        self.energy = pyo.Var(nodes, bounds=(0, plant.tank))
        self.power = pyo.Expression(nodes, rule=lambda b, n: b.given[n] - b.drawn[n])
        self.cost = pyo.Expression(nodes, rule=lambda b, n: plant.upkeep * time.dt * b.given[n])
        self.final_energy = pyo.Constraint(
            time.tree.leaves, rule=lambda b, n: b.energy[n] >= plant.store.final
        )

        @self.Constraint(nodes)
        def tank(b: pyo.Block, n: int) -> object:
            before = plant.tank_initial if parent[n] is None else b.energy[parent[n]]
            made = plant.electrolyser_efficiency * b.drawn[n] - b.given[n] / plant.fuel_cell_efficiency
            return b.energy[n] == before + time.dt * (made - offtake[n])


def check(case: im.Case, rows: plugin.Rows, findings: plugin.Findings) -> plugin.Checked:
    """The same rules again, from the tables alone. Arrays are scenarios × assets × periods."""
    power, level, key = rows.nodes["power"], rows.nodes["energy"], rows.key
    drawn, given = np.maximum(-power, 0), np.maximum(power, 0)
    offtake = np.array([case.by_period(plant.offtake) for plant in rows.assets])
    made = key("electrolyser_efficiency") * drawn - given / key("fuel_cell_efficiency")
    due = plugin.earlier(level, key("tank_initial")) + case.dt * (made - offtake)
    findings = findings.about(rows.names, key("tank"))
    findings.at_most("electrolyser", "the power drawn", drawn, key("electrolyser"))
    findings.at_most("fuel_cell", "the power given", given, key("fuel_cell"))
    findings.equal("tank", "the level", level, due)
    findings.at_least("tank", "the level", level, 0.0)
    findings.at_most("tank", "the level", level, key("tank"))
    final = key("tank_final", key("tank_initial"))
    findings.at_least("tank_final", "the last level", level, final, plugin.last_period(case))
    return plugin.Checked(costs={"hydrogen": case.dt * key("upkeep") * given})


KIND = im.register(
    im.Kind(
        name="hydrogen",
        section="hydrogen",
        record=Hydrogen,
        block=HydrogenBlock,
        check=check,
        filled=("power", "energy", "cost"),
        optional=(),
        colours=("#0f9d8a", "#9be3d8"),
        cost_parts={"hydrogen": "Hydrogen upkeep"},
    )
)
