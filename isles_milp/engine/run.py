"""One search of one model, from its matrix to the values in its variables."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from math import isfinite

from pyomo.core import Block, Constraint, Objective, Suffix, maximize, minimize, value

from isles_milp.blocks.device import blocks_of
from isles_milp.blocks.lazy import Declares, Room
from isles_milp.blocks.square import squares_stated
from isles_milp.engine.attempt import Solver
from isles_milp.engine.budget import Countdown
from isles_milp.engine.catalogue import FAMILIES, family_of, refuse_what_cannot_be_honoured
from isles_milp.engine.dispatch import Dispatch
from isles_milp.engine.free_variables import settled
from isles_milp.engine.highs import HighsSolver, check_options
from isles_milp.engine.matrix import Matrix
from isles_milp.engine.method import Account
from isles_milp.engine.methods import take_turns
from isles_milp.engine.parts import Parts
from isles_milp.engine.recourse import Recourse
from isles_milp.engine.search import Search
from isles_milp.engine.settings import Settings
from isles_milp.engine.shortcuts import exact_matrix, free_rooms
from isles_milp.errors import IslesWarning, UsageError
from isles_milp.system.values import Array

# Turning a large model's solution into a result takes about so many times as long as making its matrix did.
UNPACKING = 1.0


@dataclass(frozen=True)
class Found:
    """`cost` and `bound` are of the objective times `sign`, which is −1 where that is maximised."""

    cost: float
    bound: float | None
    sign: int
    stopped: str | None  # why the search ended short of its gap
    search: dict[str, int | None]  # its rounds and nodes, and the size of the model
    dispatch: Dispatch | None  # None if the values are the solver's own, which have no duals
    bound_from: str
    methods: list[Account]

    def duals(self, rows: Iterable[Constraint]) -> Array:
        assert self.dispatch
        return self.sign * self.dispatch.duals(self.dispatch.matrix.rows(rows))


def search_model(
    model: Block,
    settings: Settings,
    reconnect: Callable[[], None],
    seam: int | None = None,
    recourse: Recourse | None = None,
) -> Found:
    """The model's variables are left holding the solution. For `seam`, see `Declares.free_variables`."""
    check_solver(settings)
    with (
        Countdown(settings.time_limit) as budget,
        squares_stated(model, truly=False),
        _minimised(model) as sign,
    ):
        if sign < 0 and (progress := settings.progress):
            settings = replace(settings, progress=lambda *known: progress(*(x and -x for x in known)))
        whole = exact_matrix(model, reconnect, costs_matter=settings.costs_matter)
        # With a room in a variable's place, the dual of the row that bounds it would be another.
        rooms = [] if hasattr(model, "dual") else free_rooms(model, whole)
        matrix = Matrix(model, rooms) if rooms else whole
        parts = Parts(model, matrix, as_miqp=settings.quadratic == "miqp")
        budget.keep_back(UNPACKING * budget.used)
        search = Search(parts, _solver(model, parts, settings), settings, budget, recourse)
        accounts = take_turns(search)
        best, costs = search.best, [matrix.cost]
        for second in (cost for block in blocks_of(model, Declares) for cost in block.second_costs()):
            costs.append(matrix.coefficients(second.cost))
            if second.breaks_ties and best.dispatch:
                best.dispatch.break_ties(costs[-1], max(budget.left, 1.0))
                best.values = best.dispatch.values
        assert best.values is not None
        matrix.load(best.values)
        _settle(model, whole, rooms, costs, seam)
        matrix.load(parts.squares.made_true(matrix.loaded()))
        size = {
            "rows": len(matrix.row_lower),
            "columns": len(matrix.cost),
            "integers": int(matrix.integer.sum()),
        }
        facts = {"rounds": search.rounds, "nodes": search.nodes, **size, "nonzeros": len(matrix.entries)}
        stopped = None if search.is_closed else search.stopped or "the limit on rounds"
        found = Found(
            best.cost,
            within_noise(search.bound, best.cost),
            sign,
            stopped,
            facts,
            best.dispatch,
            search.bound_from,
            accounts,
        )
        _fill_duals(model, found)
    return found


def _settle(model: Block, whole: Matrix, rooms: list[Room], costs: list[Array], seam: int | None) -> None:
    """Give whatever the search has left open the value that a reader expects."""
    declaring = blocks_of(model, Declares)
    for block in declaring:
        block.tidy()
    for room in rooms:
        for variable, size in zip(room.variables, room.room, strict=True):
            variable.set_value(max(value(size), 0), skip_validation=True)
    if rooms:
        whole.take_in([model])
    free = [one for block in declaring for one in block.free_variables(seam)]
    whole.load(settled(whole, whole.loaded(), free, costs))


@contextmanager
def _minimised(model: Block) -> Iterator[int]:
    turned = [
        (o, o.expr) for o in model.component_data_objects(Objective, active=True) if not o.is_minimizing()
    ]
    for objective, gain in turned:
        objective.expr, objective.sense = -gain, minimize
    try:
        yield -1 if turned else 1
    finally:
        for objective, gain in turned:
            objective.expr, objective.sense = gain, maximize


def check_solver(settings: Settings) -> None:
    """Refuse a missing solver, or a setting that it cannot honour, before any time is spent."""
    if settings.solver != "highs":
        from isles_milp.engine.external import open_solver

        open_solver(settings.solver)
    refuse_what_cannot_be_honoured(settings)
    if family_of(settings.solver) is FAMILIES["highs"]:
        check_options(settings.options)


def _solver(model: Block, parts: Parts, settings: Settings) -> Solver:
    if settings.solver == "highs":
        return HighsSolver(parts.matrix, settings, has_tangents=bool(parts.squares.blocks))
    from isles_milp.engine.external import PyomoSolver

    if settings.quadratic == "miqp" and (groups := [b for b in parts.squares.blocks if b.count > 1]):
        raise UsageError(
            f"a group's quadratic cost ({groups[0].name}) is no MIQP: use build(case, group=False)"
        )

    return PyomoSolver(model, parts, settings)


def _fill_duals(model: Block, found: Found) -> None:
    suffix = model.component("dual")
    if not (isinstance(suffix, Suffix) and suffix.active and suffix.import_enabled()):
        return
    suffix.clear()
    if found.dispatch is None:
        warnings.warn(
            "model.dual stays empty: no linear dispatch of this model was solved", IslesWarning, stacklevel=5
        )
        return
    rules = list(model.component_data_objects(Constraint, active=True))
    suffix.update(zip(rules, found.duals(rules).tolist(), strict=True))


def within_noise(bound: float, cost: float) -> float | None:
    """A bound that rounding has lifted over the cost is the cost. One far above is left for the verifier."""
    if not isfinite(bound):
        return None
    return cost if 0 < bound - cost <= 1e-6 * max(abs(cost), 1) else bound
