"""What the search asks of a mixed-integer solver, and what it gets back."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from isles_milp.engine.cuts import ExtraRows
from isles_milp.engine.matrix import Indices
from isles_milp.system.values import Array


class Watcher(Protocol):
    """Follows a solver at work, where the solver allows it."""

    def improved(self, values: Array) -> None: ...

    def should_stop(self, cost: float, bound: float) -> bool: ...

    def is_interrupted(self) -> bool: ...


class Box(NamedTuple):
    """Narrower bounds on some columns."""

    columns: Indices
    lower: Array
    upper: Array

    def within(self, other: "Box") -> "Box":
        """What the two have in common."""
        columns, place = np.unique(np.append(self.columns, other.columns), return_inverse=True)
        lower, upper = np.full(len(columns), -np.inf), np.full(len(columns), np.inf)
        np.maximum.at(lower, place, np.append(self.lower, other.lower))
        np.minimum.at(upper, place, np.append(self.upper, other.upper))
        return Box(columns.astype(np.int32), lower, upper)

    def holding(self, schedule: Array) -> "Box":
        """Widened so that the solver can start from a schedule."""
        held = schedule[self.columns]
        held = np.where(np.abs(held - held.round()) < 1e-9, held.round(), held)
        return Box(self.columns, np.minimum(self.lower, held), np.maximum(self.upper, held))


@dataclass(frozen=True)
class Task:
    integer: NDArray[np.bool_]  # the columns whose integrality is enforced
    gap: float
    seconds: float
    start: dict[int, float]  # values of some integer columns in a known schedule
    strict_integers: bool = False
    box: Box | None = None
    most_nodes: int | None = None
    cuts: ExtraRows | None = None
    rounds_lp: bool = False  # whether the solver should search among the roundings of its root, start or not
    for_bound: bool = False  # whether the solver should spend nothing on searches for a schedule


@dataclass(frozen=True)
class Attempt:
    """`finished` means that the solver proved its gap, or that the model is infeasible."""

    finished: bool
    values: Array | None = None
    bound: float = -np.inf
    nodes: int | None = None
    message: str = ""  # why it stopped, in the solver's words


class Solver(Protocol):
    takes_boxes: bool  # and a node limit, and a start

    def solve(self, task: Task, watcher: Watcher) -> Attempt: ...
