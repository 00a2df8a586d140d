"""The limit on the rate of change of frequency after a unit trips."""

from itertools import product
from typing import Any

from pyomo.core import Binary, Block, Constraint, ConstraintList, Var
from pyomo.core.base.block import ScalarBlock

from isles_milp.system import Frequency


class FrequencyBlock(ScalarBlock):
    def connect(self) -> None:
        """The units of a group that has been spelt out may be loaded unequally, so each gets a row."""
        for name, thermal in self.model().thermal.items():
            if thermal.singles and name not in self.covered:
                self.covered.add(name)
                own = thermal.group.unit.inertia * thermal.group.unit.p_max
                for unit, t in product(thermal.singles, self.inertia):
                    self.unit_trip.add(unit.power[t] <= self.bearable * (self.inertia[t] - own * unit.on[t]))


def frequency_block(model: Any, frequency: Frequency) -> Block:
    """By the swing equation, a unit may give no more than the inertia left after its trip can bear.

    With k = 2·max_rocof/nominal, h = inertia·p_max, and H[t] the sum of h over running units and batteries:

        power[t] ≤ k·(H[t] − h·on[t])

    A group's units share its output equally, so the rule depends on how many run. With z[t, j] = 1 if at
    least j do, this row is exact when j run, and implied by that one otherwise:

        power[t] − p_max·Σ_{i>j} z[t, i] ≤ j·k·(H[t] − h·z[t, 1])   for j = 1 … count
    """
    thermal, periods = model.thermal, model.periods
    bearable = 2 * frequency.max_rocof / frequency.nominal
    own = {name: unit.group.unit.inertia * unit.group.unit.p_max for name, unit in thermal.items()}
    counts = {name: range(1, unit.group.count + 1) for name, unit in thermal.items()}
    stored = sum(battery.inertia * battery.power for battery in model.case.batteries)
    members = [(name, t, j) for name in thermal for t in periods for j in counts[name]]
    block = FrequencyBlock(concrete=True)
    block.bearable, block.covered, block.unit_trip = bearable, set(), ConstraintList()
    block.inertia = Var(periods)
    block.at_least = Var([member for member in members if len(counts[member[0]]) > 1], domain=Binary)

    def at_least(name: str, t: int, j: int) -> Any:
        return block.at_least[name, t, j] if len(counts[name]) > 1 else thermal[name].on[t]

    @block.Constraint(periods)
    def total_inertia(b: Any, t: int) -> Any:
        return b.inertia[t] == stored + sum(own[name] * thermal[name].on[t] for name in thermal)

    @block.Constraint(block.at_least.index_set())
    def counting(b: Any, name: str, t: int, j: int) -> Any:
        if j == 1:
            return sum(b.at_least[name, t, i] for i in counts[name]) == thermal[name].on[t]
        return b.at_least[name, t, j] <= b.at_least[name, t, j - 1]

    def trip_rule(b: Any, name: str, t: int, j: int) -> Any:
        beyond = thermal[name].group.unit.p_max * sum(at_least(name, t, i) for i in counts[name][j:])
        return thermal[name].power[t] - beyond <= j * bearable * (
            b.inertia[t] - own[name] * at_least(name, t, 1)
        )

    block.trip = Constraint(members, rule=trip_rule)
    return block
