"""What a block declares to the search about its structure. The search finds each of these by its type."""

from collections.abc import Callable, Iterator, Sequence
from math import inf
from typing import NamedTuple, TypeAlias

from pyomo.core import Binary, Block, Constraint, Var
from pyomo.core.base.block import ScalarBlock
from pyomo.core.expr import NumericValue, RelationalExpression

Linear: TypeAlias = NumericValue | float  # a variable, an expression or a number
Relation: TypeAlias = RelationalExpression  # what a constraint's rule returns


class Shortcut(NamedTuple):
    """A relaxed formulation, exact only while nothing outside `home` gains by moving its variables one way.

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
    prices: Sequence[float] = ()  # the objective must value them in these proportions


class Room(NamedTuple):
    """Reserve variables that can equal their headroom, `room`, unless a row outside `home` wants them lower.

    The search then writes `room` in its place in the other rows, where a solver finds better cuts.
    """

    variables: Sequence[Var]
    room: Sequence[Linear]
    home: Block
    most: float  # their upper bound as built


class FreeVariable(NamedTuple):
    """A variable that costs nothing, which a solver leaves anywhere. It ends as near `wanted` as it can."""

    variable: Var
    wanted: float = inf


class Idle(NamedTuple):
    """Counts of units that it costs nothing to keep on, and the variables that may follow them down."""

    on: Sequence[Var]
    least: Sequence[float]  # for each count
    changes: Sequence[Var]  # starts and stops
    reserve: Sequence[Var]
    others: Sequence[Var]
    span: float  # of one unit


class SecondCost(NamedTuple):
    """A cost that the objective counts only in part. It must not rise when free variables are settled."""

    cost: Linear
    breaks_ties: bool  # whether to minimise it among the schedules that are equally good


class InitialState(NamedTuple):
    """One unit as period 0 begins."""

    is_on: bool
    held: int = 0  # the first period in which it may change
    rested: float = 0.0  # the periods for which it has been off


class StartTiers(NamedTuple):
    """An amount of money or fuel that depends on how long each unit that starts has rested. It promises

    amount[t] ≥ per_stop·stops[t] + Σ over the starts, of the last tier that the unit's rest has reached
    """

    amount: Sequence[Linear]
    tiers: Sequence[tuple[float, float]]  # periods of rest, and the amount, both rising
    per_stop: float


class Counts(NamedTuple):
    """How many of so many like `units` run, start and stop in each period.

    It promises that on[t] − on[t−1] = starts[t] − stops[t], and that the units keep their minimum times,
    which are in periods. `rows` are the constraints that see to that and to the tiers.
    """

    on: Sequence[Var]
    starts: Sequence[Var]
    stops: Sequence[Var]
    units: int
    min_up: int
    min_down: int
    before: Sequence[InitialState] | None  # None if period 0 is chosen freely
    tiers: Sequence[StartTiers]
    rows: Sequence[Constraint]


class UnitRecourse(NamedTuple):
    """Units whose reserve is called on. It promises, at each node n of period t, that

    planned[t] + up[n] ≤ capacity[t],   0 ≤ down[n] ≤ held_down[t] ≤ planned[t],   up[n] ≥ 0
    """

    planned: Sequence[Linear]
    capacity: Sequence[Linear]  # in the counts of running units
    held_down: Sequence[Linear]
    up: Var
    down: Var


class StoreRecourse(NamedTuple):
    """A store that is called on either way. It promises, at each node n of period t, that

    planned[t] + up[n] ≤ most_up,   0 ≤ up[n] ≤ most_up,   0 ≤ down[n] ≤ most_down
    """

    planned: Sequence[Linear]
    up: Var
    down: Var
    most_up: float
    most_down: float
    is_one_way: bool  # that `up` or `down` is zero


class Level(NamedTuple):
    """A store's level at one node, and the equation that gives it. `stored` or `drawn` is zero."""

    level: Var
    balance: Constraint
    stored: Linear
    drawn: Linear


class Declares:
    """A mixin for a block that has something to tell the search."""

    def shortcuts(self) -> Iterator[Shortcut]:
        """The block's shortcuts. Each is dropped before a solve if the model as it stands makes it wrong."""
        yield from ()

    def counts(self) -> Iterator[Counts]:
        """The block's counts of running units, which make the states of the dynamic programme."""
        yield from ()

    def switches(self) -> Iterator[Var]:
        """Integers that make a schedule dearer when they are rounded up, but seldom infeasible."""
        yield from ()

    def whole_numbers(self) -> Iterator[Var]:
        """Variables that are whole in some best schedule, without being declared so."""
        yield from ()

    def open_sizes(self) -> Iterator[Var]:
        """Continuous variables that are in the rows of every period, and worth branching on."""
        yield from ()

    def free_variables(self, seam: int | None) -> Iterator[FreeVariable]:
        """Variables that the cost leaves undecided. After period `seam`, another window takes over."""
        yield from ()

    def idle(self, goes_on: bool) -> Iterator[Idle]:
        """Units that are on at no cost in the solution. `goes_on` says that another window follows."""
        yield from ()

    def followers(self) -> Iterator[Var]:
        """Variables that only restate which units are on and what they hold, and are in no cost or result."""
        yield from ()

    def second_costs(self) -> Iterator[SecondCost]:
        yield from ()

    def rooms(self) -> Iterator[Room]:
        yield from ()

    def tidy(self) -> None:
        """Give the solved variables the values that the exact block would have, where those differ."""


class LazyRows(ScalarBlock):
    """Base of a block with too many constraints to write out. The search calls `refine` on every solution."""

    lacking = "some of its rows"  # what a model lacks until they are written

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

    def __init__(self, forward: Var, forward_max: float, backward: Var, backward_max: float) -> None:
        super().__init__(concrete=True)
        self.flows = (forward, backward)
        nodes = forward.index_set()
        self.is_forward = Var(nodes, domain=Binary)
        self.forward_limit = Constraint(nodes, rule=lambda b, n: forward[n] <= forward_max * b.is_forward[n])
        self.backward_limit = Constraint(
            nodes, rule=lambda b, n: backward[n] + backward_max * b.is_forward[n] <= backward_max
        )
