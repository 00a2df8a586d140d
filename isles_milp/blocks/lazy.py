"""What a block tells the search about itself. The search finds each of these by its type."""

from collections.abc import Callable, Iterator, Sequence
from math import inf
from typing import Any, NamedTuple

from pyomo.core import Binary, Block, Constraint, Var
from pyomo.core.base.block import ScalarBlock


class Shortcut(NamedTuple):
    """Variables that mean what they say only while nothing outside `home` gains by moving them one way.

    A cost written as `cost ≥ each line` is the true cost until some row, or the objective, wants it higher.
    """

    variables: Sequence[Var]
    home: Block
    drop: Callable[[], None]  # restates the block so that it is exact
    if_raised: bool = False
    if_lowered: bool = False
    if_read: bool = False  # by any row outside `home`, whichever way
    needs_cost: bool = True  # whether it is the cost that holds them in place
    least: float = inf  # a lower bound above this raises them too
    most: float = -inf  # an upper bound below this lowers them


class Room(NamedTuple):
    """A variable that may as well be all of `room`, unless something outside `home` gains by lowering it.

    The search then writes `room` in its place in the other rows, where a solver finds better cuts.
    """

    variables: Sequence[Var]
    room: Sequence[Any]
    home: Block
    most: float  # their upper bound as built


class TakesShortcuts:
    """A mixin for a block. Its shortcuts are dropped before a solve, if the model as it stands needs that."""

    def shortcuts(self) -> Iterator[Shortcut]:
        raise NotImplementedError

    def rooms(self) -> Iterator[Room]:
        yield from ()

    def tidy(self) -> None:
        """Give the solved variables the values that the exact block would have, where those differ."""


class Spare(NamedTuple):
    """A variable that costs nothing, which a solver leaves anywhere. It ends as near `wanted` as it can."""

    variable: Var
    wanted: float = inf


class LazyRows(ScalarBlock):
    """Base of a block with too many constraints to write out. The search calls `refine` on every solution."""

    def refine(self) -> bool:
        """Add the constraints that the variables' present values break, and say whether there were any.

        Only add: never change or remove a constraint that is there.
        """
        raise NotImplementedError

    def write_all(self) -> None:
        """Add every constraint, so that the model is whole without the search."""
        raise NotImplementedError

    @property
    def is_whole(self) -> bool:
        return False


class OneWay(ScalarBlock):
    """Two flows that are never both above zero.

        forward[n]  ≤ forward_max · is_forward[n]
        backward[n] ≤ backward_max · (1 − is_forward[n])

    The binaries are part of the model. The search relaxes those that no other row reads, and enforces
    them where it has to.
    """

    def __init__(self, forward: Any, forward_max: float, backward: Any, backward_max: float) -> None:
        super().__init__(concrete=True)
        self.flows: Sequence[Any] = (forward, backward)
        nodes = forward.index_set()
        self.is_forward = Var(nodes, domain=Binary)
        self.forward_limit = Constraint(nodes, rule=lambda b, n: forward[n] <= forward_max * b.is_forward[n])
        self.backward_limit = Constraint(
            nodes, rule=lambda b, n: backward[n] + backward_max * b.is_forward[n] <= backward_max
        )
