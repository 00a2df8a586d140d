"""A statement as it is put together: each kind of asset and each rule offers its own part."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np

from isles_milp.states.statement import Array, Group, Rules, Statement, Store, Supply

Subject = TypeVar("Subject")
Components = Iterable[object]  # a model's variables or rows, one a period


class Draft:
    def __init__(self, load: Array, dt: float, by_period: Callable[..., Array]) -> None:
        self.load, self.dt, self.by_period = load, dt, by_period
        self.groups: list[tuple[Group, Components]] = []  # each with its counts
        self.stores: list[tuple[Store, Components]] = []  # each with its rows E[t] = E[t−1] + …
        self.supplies: list[Supply] = []
        self.renewables: list[Supply] = []
        self.renewable_share = 0.0  # the up reserve that each MW of those calls for
        self.rules = Rules(up=np.zeros_like(load), down=np.zeros_like(load))
        self.fixed_cost = 0.0

    def statement(self, duals: Callable[[Components], Array]) -> Statement:
        """`duals` are a relaxation's: what a unit more on the right side of some rows would cost."""
        return Statement(
            self.load,
            tuple(group for group, _ in self.groups),
            self.rules,
            (*self.supplies, *(replace(plant, up_share=self.renewable_share) for plant in self.renewables)),
            tuple(replace(store, worth=-duals(rows)) for store, rows in self.stores),
            self.fixed_cost,
        )


@dataclass(frozen=True)
class Offer(Generic[Subject]):
    """`write` adds an asset's block, or a rule, to a draft.

    It has taken these keys into account: it states them, or they only forbid schedules, add cost or do
    neither. A case that sets any other is left to the solver. `a.b` is the key b of a record under a.
    """

    write: Callable[[Subject, Draft], None]
    stated: str = ""
    relaxed: str = ""

    @property
    def keys(self) -> set[str]:
        return {"name", "bus", *self.stated.split(), *self.relaxed.split()}
