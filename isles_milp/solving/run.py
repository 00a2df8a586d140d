"""From a model to its best schedule."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from math import isfinite
from time import perf_counter
from typing import Any

import numpy as np
from pyomo.core import Constraint, Suffix, value

from isles_milp.blocks.device import DeviceData, blocks_of
from isles_milp.blocks.lazy import TakesShortcuts
from isles_milp.blocks.square import squares_stated
from isles_milp.errors import IslesWarning, UsageError
from isles_milp.model import exact_matrix, unwatched
from isles_milp.results.assemble import assemble, relative_gap
from isles_milp.results.outcome import AssetOutcome, Outcome
from isles_milp.results.result import Result
from isles_milp.solving.attempt import Solver
from isles_milp.solving.audit import audit
from isles_milp.solving.budget import Budget
from isles_milp.solving.catalogue import FAMILIES, family_of, refuse_what_cannot_be_honoured
from isles_milp.solving.highs import HighsSolver, check_options
from isles_milp.solving.incumbent import Incumbent
from isles_milp.solving.matrix import Matrix
from isles_milp.solving.own_blocks import check_changes
from isles_milp.solving.parts import Parts
from isles_milp.solving.prices import bus_prices, system_prices
from isles_milp.solving.search import NOISE, Search
from isles_milp.solving.settings import Settings
from isles_milp.solving.shortcuts import free_rooms
from isles_milp.solving.spare import settled

AGREEMENT = 1e-5  # as a share of a quantity's size


@dataclass(frozen=True)
class Schedule:
    outcome: Outcome
    objective: float
    bound: float | None
    status: str
    stopped: str | None  # why the search ended short of its gap
    search: dict[str, int | None]  # its rounds and nodes, and the size of the model
    breaches: list[str]  # of the model as it was written


def find_schedule(model: Any, settings: Settings) -> Schedule:
    """The model's variables are left holding the schedule."""
    check_solver(settings)
    with Budget(settings.time_limit) as budget, unwatched(model), squares_stated(model, truly=False):
        matrix = whole = exact_matrix(model, costs_matter=settings.costs_matter)
        # With a room in a variable's place, the dual of the row that bounds it would be another.
        if rooms := [] if hasattr(model, "dual") else free_rooms(model, whole):
            matrix = Matrix(model, rooms)
        parts = Parts(model, matrix, as_miqp=settings.quadratic == "miqp")
        search = Search(parts, _solver(model, parts, settings), settings, budget)
        search.run()
        best, costs = search.best, [matrix.cost]
        if model.case.risk:
            costs.append(matrix.coefficients(model.expected_cost))
        if model.case.risk and model.case.risk.weight == 1 and best.dispatch:
            # CVaR alone is blind to the scenarios outside its tail, which could shed load for no reason.
            best.dispatch.break_ties(costs[1], max(budget.left, 1.0))
            best.values = best.dispatch.values
        assert best.values is not None
        matrix.load(best.values)
        for block in blocks_of(model, TakesShortcuts):
            block.tidy()
        if rooms:
            for variable, room in (
                pair for one in rooms for pair in zip(one.variables, one.room, strict=True)
            ):
                variable.set_value(max(value(room), 0), skip_validation=True)
            whole.take_in([model])
        seam = getattr(model, "seam", None)
        spare = [one for device in blocks_of(model, DeviceData) for one in device.spare(seam)]
        whole.load(settled(whole, whole.loaded(), spare, costs))
        matrix.load(parts.squares.made_true(matrix.loaded()))
        rows = {device: device.outcomes() for device in blocks_of(model, DeviceData)}
        outcome = _outcome(model, [row for own in rows.values() for row in own], best)
        _fill_duals(model, best)
    breaches = []
    if not model.is_sealed and settings.costs_matter:
        breaches = [*audit(model), *_disagreements(rows, is_dispatched=best.dispatch is not None)]
    size = {"rows": len(matrix.row_lower), "columns": len(matrix.cost), "integers": int(matrix.integer.sum())}
    return Schedule(
        outcome,
        best.cost,
        _within_noise(search.bound, best.cost),
        "optimal" if search.is_closed else "feasible",
        None if search.is_closed else search.stopped,
        {"rounds": search.rounds, "nodes": search.nodes, **size, "nonzeros": len(matrix.entries)},
        breaches,
    )


def solve_model(model: Any, settings: Settings) -> Result:
    """A result that is not yet reviewed."""
    began = perf_counter()
    with unwatched(model):
        check_changes(model)
    found = find_schedule(model, settings)
    result = assemble(model.case, found.outcome, solver=settings.solver, search=found.search)
    if found.breaches:
        result.summary["model_breaches"] = found.breaches
    # The tables have the last word on the cost, so they settle the status too.
    bound = None if found.bound is None else _within_noise(found.bound, result.objective)
    gap = None if bound is None else relative_gap(result.objective, bound)
    proven = gap is not None and gap <= max(settings.gap, NOISE) + 1e-12
    result.summary.update(bound=bound, gap=gap, status="optimal" if proven else "feasible")
    if not proven:
        result.summary["stopped"] = found.stopped or "numerical tolerances"
    result.summary["seconds"].update(build=model.build_seconds, solve=perf_counter() - began)
    return result


def check_solver(settings: Settings) -> None:
    """Refuse a missing solver, or a setting that it cannot honour, before any time is spent."""
    if settings.solver != "highs":
        from isles_milp.solving.external import open_solver

        open_solver(settings.solver)
    refuse_what_cannot_be_honoured(settings)
    if family_of(settings.solver) is FAMILIES["highs"]:
        check_options(settings.options)


def _solver(model: Any, parts: Parts, settings: Settings) -> Solver:
    if settings.solver == "highs":
        return HighsSolver(parts.matrix, settings, has_tangents=bool(parts.squares.blocks))
    from isles_milp.solving.external import PyomoSolver

    if settings.quadratic == "miqp" and (groups := [b for b in parts.squares.blocks if b.count > 1]):
        raise UsageError(
            f"a group's quadratic cost ({groups[0].name}) is no MIQP: use build(case, group=False)"
        )

    return PyomoSolver(model, parts, settings)


def _disagreements(rows: dict[DeviceData, list[AssetOutcome]], *, is_dispatched: bool) -> Iterator[str]:
    """Where the result would say something other than the variables that a user's rows have read."""
    for device, own in rows.items():
        for name, modelled, reported in device.claims(own):
            excess = reported - modelled
            # A solver's own solution may overstate a cost, within its gap. A dispatch does not.
            excess = np.abs(excess) if is_dispatched or name != "cost" else excess
            if (wrong := excess > AGREEMENT * (1 + np.abs(modelled).max())).any():
                t = np.argwhere(wrong)[0, -1]
                yield f"model: {device.name}.{name}: is {excess.max():.6g} off the schedule, from period {t}"


def _fill_duals(model: Any, best: Incumbent) -> None:
    suffix = model.component("dual")
    if not (isinstance(suffix, Suffix) and suffix.active and suffix.import_enabled()):
        return
    suffix.clear()
    if best.dispatch is None:
        warnings.warn(
            "model.dual stays empty: no linear dispatch of this model was solved", IslesWarning, stacklevel=5
        )
        return
    matrix, rules = best.dispatch.matrix, list(model.component_data_objects(Constraint, active=True))
    suffix.update(zip(rules, (matrix.sign * best.dispatch.duals(matrix.rows(rules))).tolist(), strict=True))


def _outcome(model: Any, assets: list[AssetOutcome], best: Incumbent) -> Outcome:
    order = {asset.name: k for k, asset in enumerate(model.case.assets)}
    assets.sort(key=lambda asset: order.get(asset.name, len(order)))
    lost_load, dump = (
        getattr(model, name).read("amount") if hasattr(model, name) else None
        for name in ("lost_load", "dump")
    )
    if best.dispatch is None:
        return Outcome(assets, lost_load, dump)
    prices = system_prices(model, best.dispatch)
    return Outcome(assets, lost_load, dump, prices, bus_prices(model, best.dispatch, prices["price"]))


def _within_noise(bound: float, cost: float) -> float | None:
    """A bound that rounding has lifted over the cost is the cost. One far above is left for the verifier."""
    if not isfinite(bound):
        return None
    return cost if 0 < bound - cost <= 1e-6 * max(abs(cost), 1) else bound
