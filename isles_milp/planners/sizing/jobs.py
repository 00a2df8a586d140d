"""What a worker does in a search for sizes: the linear relaxation, a sample of windows, or a verified run."""

import time
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from math import inf
from typing import NamedTuple

from isles_milp.blocks.asset import AssetBlock
from isles_milp.blocks.device import blocks_of
from isles_milp.engine.budget import Countdown
from isles_milp.engine.parts import Parts
from isles_milp.engine.shortcuts import exact_matrix
from isles_milp.engine.sizes.benders import solve_decomposed
from isles_milp.errors import Infeasible, IslesWarning, NoSchedule
from isles_milp.model.ports import connect
from isles_milp.planners.optimise import Optimise
from isles_milp.planners.plan import Context, Plan, Planner, tabled
from isles_milp.planners.rolling.horizon import Span
from isles_milp.planners.rolling.run import cost_of
from isles_milp.planners.rolling.state import State
from isles_milp.planners.rolling.window import WindowSolver
from isles_milp.results.journal import Journal
from isles_milp.results.shares import renewable_share
from isles_milp.results.tables import ResultTables
from isles_milp.system.case import Case
from isles_milp.system.size import INVESTMENT
from isles_milp.system.sizing import open_sizes
from isles_milp.verify.review import review


class Deadline(NamedTuple):
    """A job may wait for a worker, so it goes by the clock. One that is set wrongly cannot add time."""

    moment: float
    seconds: float

    @classmethod
    def after(cls, seconds: float | None) -> "Deadline":
        return cls(inf, inf) if seconds is None else cls(time.time() + seconds, seconds)

    def part(self, share: float) -> "Deadline":
        """A time limit that ends after this share of the time left."""
        return self.after(share * self.left)

    @property
    def left(self) -> float:
        return max(min(self.moment - time.time(), self.seconds), 0.0)


@dataclass(frozen=True)
class SizingRun:
    """The `figures` are plain values, for the checkpoint and the summary. Without them, `note` says why."""

    figures: dict[str, float] = field(default_factory=dict)
    fuel_used: dict[str, float] = field(default_factory=dict)
    sizes: list[float] = field(default_factory=list)  # of the relaxation
    note: str = ""
    is_settled: bool = True  # that another try would end the same
    warnings: list[str] = field(default_factory=list)
    plan: Plan | None = None


def relax(case: Case, context: Context, deadline: Deadline) -> SizingRun:
    """A rolling run is one of the whole horizon's schedules, so none at any size costs less than this."""
    if not deadline.left:
        return SizingRun(is_settled=False)
    with Countdown(deadline.left / 3) as budget:
        model, found = context.build(case), None
        parts = Parts(model, exact_matrix(model, lambda: connect(model)))
        with suppress(Infeasible):  # the runs say where and why
            found = None if parts.matrix.nonlinear else solve_decomposed(parts, budget)
    if budget.interrupted:
        raise KeyboardInterrupt
    if not found:
        return SizingRun(is_settled=not budget.is_spent)
    blocks = {block.asset.name: block for block in blocks_of(model, AssetBlock)}
    columns = parts.matrix.columns(blocks[one.asset].size[one.key] for one in open_sizes(case))
    return SizingRun(
        {"bound": found.bound}, sizes=found.values[columns].tolist(), is_settled=not budget.is_spent
    )


def run(case: Case, planner: Planner, context: Context, deadline: Deadline) -> SizingRun:
    if not deadline.left:
        return SizingRun(note="stopped at the time limit", is_settled=False)
    settings = replace(
        context.settings, time_limit=None if deadline.left == inf else max(deadline.left, 1e-3)
    )
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", IslesWarning)
        try:
            plan = planner.plan(case, replace(context, settings=settings))
        except Infeasible as error:
            return SizingRun(note=str(error))
        except NoSchedule as error:
            if error.stopped == "interrupt":
                raise KeyboardInterrupt from None
            return SizingRun(note=str(error), is_settled=False)
    result = review(tabled(case, plan, settings.gap))
    if not result.verified:
        return SizingRun(
            note=f"the schedule failed its check: {result.summary['breaches'][0]}", is_settled=False
        )
    years = case.timeline.years
    return SizingRun(
        {key: amount / years for key, amount in _totals(result).items()}
        | {"renewable_share": _share(result)},
        {fuel: amount / years for fuel, amount in result.summary.get("fuel_used", {}).items()},
        is_settled="time limit" not in plan.facts["rolling"].get("stops", ()),
        warnings=[str(one.message) for one in caught if issubclass(one.category, IslesWarning)],
        plan=plan,
    )


def sample(case: Case, spans: Sequence[Span], context: Context, deadline: Deadline) -> SizingRun:
    """The cost of these windows, each from the case's own initial state. It only guides the search."""
    limit = None if deadline.left == inf else max(deadline.left, 1e-3)
    context, cost = replace(context, settings=replace(context.settings, time_limit=limit)), 0.0
    with warnings.catch_warnings(), Countdown(limit) as budget:
        warnings.simplefilter("ignore", IslesWarning)
        solver, is_settled = WindowSolver(Optimise(), case, context, None, Journal(None), budget), True
        for done, span in enumerate(spans):
            try:
                piece = solver.solve(span, State(), len(spans) - done)
            except (Infeasible, NoSchedule) as error:
                if budget.interrupted:
                    raise KeyboardInterrupt from None
                return SizingRun(note=str(error), is_settled=isinstance(error, Infeasible))
            cost += cost_of(case, piece, span.start)
            is_settled &= piece.stopped != "time limit"
    return SizingRun({"cost": cost}, is_settled=is_settled)


def _share(result: ResultTables) -> float:
    """Every sum is in MW × periods, which the share does not mind."""
    power, assets = result.schedule["power"], result.schedule["asset"]
    given, taken = ((sign * power).clip(lower=0).groupby(assets).sum().to_dict() for sign in (1, -1))
    return float(renewable_share(result.case, given, taken, *result.system[["load", "dump"]].sum()))


def _totals(result: ResultTables) -> dict[str, float]:
    case = result.case
    totals = result.schedule.groupby("asset")[["power", "cost"]].sum()
    energy = totals["power"] * case.dt
    return {
        "cost": result.objective,
        "investment": result.costs[INVESTMENT],
        "thermal_cost": float(sum(totals["cost"][unit.name] for unit in case.units)),
        "thermal_energy": float(sum(energy[unit.name] for unit in case.units)),
        "renewable_energy": float(sum(energy[asset.name] for asset in case.assets if asset.is_renewable)),
        "lost_energy": result.summary["lost_energy"],
    }
