"""A model for a solver of one's choice, and our search for a model of one's own."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

from pyomo.core import Block

from isles_milp.blocks.device import blocks_of
from isles_milp.blocks.lazy import LazyRows
from isles_milp.blocks.square import squares_stated
from isles_milp.engine.audit import audit
from isles_milp.engine.run import search_model
from isles_milp.engine.settings import DEFAULT_GAP, Progress, Settings
from isles_milp.engine.shortcuts import exact_matrix
from isles_milp.errors import CheckFailed, UsageError
from isles_milp.model.changes import check_changes
from isles_milp.model.ports import CaseModel, connect, unwatched
from isles_milp.results.outcome import relative_gap


@dataclass(frozen=True)
class Optimum:
    """`status` is `optimal` if the objective is proven within the gap, and else `feasible`."""

    objective: float
    bound: float | None
    gap: float | None
    status: str


def complete(model: Block) -> Block:
    """Make a model whole, so that any Pyomo solver or writer gets the true one. Returns it.

    It takes in each `Device`, writes out every line limit and a `max_drop`, and drops the shortcuts that
    your rows would make wrong. Call it again after a further change. `solve` still works on it.
    """
    with _opened(model) as reconnect:
        with squares_stated(model, truly=False):
            exact_matrix(model, reconnect)
        for rows in blocks_of(model, LazyRows):
            rows.write_all()
    return model


def optimise(
    model: Block,
    *,
    gap: float = DEFAULT_GAP,
    time_limit: float | None = None,
    solver: str = "highs",
    threads: int | None = None,
    options: Mapping[str, object] | None = None,
    seed: int | None = None,
    progress: Progress | None = None,
) -> Optimum:
    """Solve any Pyomo model by our search, and leave the solution in its variables.

    The quadratic costs of our blocks are solved exactly, on HiGHS too. The options are those of `solve`.
    Raises Infeasible, NoSchedule, UsageError, or CheckFailed if the final values break one of its rows.
    """
    settings = Settings(gap, time_limit, solver, threads, options or {}, seed=seed, progress=progress)
    with _opened(model) as reconnect:
        found = search_model(model, settings, reconnect)
    if breaches := audit(model):
        raise CheckFailed("\n".join(["the solution failed its check:", *breaches]))
    status = "feasible" if found.stopped else "optimal"
    if found.bound is None:
        return Optimum(found.sign * found.cost, None, None, status)
    return Optimum(
        found.sign * found.cost, found.sign * found.bound, relative_gap(found.cost, found.bound), status
    )


@contextmanager
def _opened(model: Block) -> Iterator[Callable[[], None]]:
    if not isinstance(model, Block) or not model.is_constructed():
        raise UsageError(f"expected a concrete Pyomo model, not {type(model).__name__}")
    with unwatched(model):
        if isinstance(model, CaseModel):
            check_changes(model, any_objective=True)
        yield partial(connect, model) if isinstance(model, CaseModel) else lambda: None
