"""What the pieces of the plain formulation have in common."""

from dataclasses import dataclass, field

import pyomo.environ as pyo


class Program(pyo.ConcreteModel):
    """A flat list of variables and a flat list of constraints. `exact_costs` holds costs from above too."""

    def __init__(self, exact_costs=False):
        super().__init__()
        self.exact_costs = exact_costs
        self.x = pyo.VarList()
        self.rows = pyo.ConstraintList()

    def real(self, low=0.0, high=None):
        x = self.x.add()
        x.bounds = (low, high)
        return x

    def reals(self, count, low=0.0, high=None):
        return [self.real(low, high) for _ in range(count)]

    def binaries(self, count):
        xs = self.reals(count, 0, 1)
        for x in xs:
            x.domain = pyo.Binary
        return xs

    def constant(self, value):
        """A known value as a variable, so that a rule on it is a row like any other."""
        return self.real(float(value), float(value))

    def require(self, *relations):
        for relation in relations:
            self.rows.add(relation)

    def switches(self, on, was_on):
        """Binary starts and stops. `was_on` is None where period 0 is neither."""
        start, stop = self.binaries(len(on)), self.binaries(len(on))
        for t, before in enumerate([on[0] if was_on is None else int(was_on), *on[:-1]]):
            self.require(start[t] - stop[t] == on[t] - before, start[t] + stop[t] <= 1)
        return start, stop


@dataclass
class Copy:
    """One asset in one scenario. Lists have an entry a period."""

    power: list
    up: list
    down: list
    cost: object
    decided: list  # the lists of variables that may not see the future
    named: dict = field(default_factory=dict)  # lists by the name of the product's component
