"""One window on actuals: planned on the forecast, and its kept part run on what happened."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from isles_milp.engine.budget import Budget
from isles_milp.errors import Infeasible, NoSchedule
from isles_milp.model.ports import CaseModel
from isles_milp.planners.actuals.ending import Ending, expected_plan
from isles_milp.planners.actuals.table import forgiving
from isles_milp.planners.hold import held_keys
from isles_milp.planners.optimise import Optimise
from isles_milp.planners.plan import SYSTEM, Context, Plan, Planner
from isles_milp.planners.rolling.horizon import Span
from isles_milp.planners.rolling.own_state import Extend
from isles_milp.planners.rolling.piece import Piece
from isles_milp.planners.rolling.slices import window_case
from isles_milp.planners.rolling.state import State
from isles_milp.planners.rolling.window import LOWER_FLOORS, NEGLIGIBLE_MW, WindowSolver
from isles_milp.planners.unit_keys import with_unit_keys
from isles_milp.results.assemble import spending
from isles_milp.results.journal import Journal, fingerprint
from isles_milp.results.outcome import AssetOutcome
from isles_milp.results.totals import system_series, totals_of
from isles_milp.system.case import Case
from isles_milp.system.holder import Eased
from isles_milp.system.values import Array

HAIR = 1e-7  # MW or MWh


class ActualWindows(WindowSolver):
    """`case` is the forecast, and `real` the same case as it happened."""

    def __init__(
        self,
        inner: Planner,
        case: Case,
        context: Context,
        extend: Extend | None,
        journal: Journal,
        budget: Budget,
        *,
        real: Case,
    ) -> None:
        if extend:  # it finds units by name, and a held commitment splits their groups
            context = replace(context, options=replace(context.options, group=False))
        super().__init__(inner, case, context, extend, journal, budget)
        self.real, self.runner = real, inner if inner.builds_models else Optimise()

    def case_of(self, pieces: Sequence[Piece]) -> Case:
        return with_unit_keys(self.real, eased_in(pieces))

    def _key(self, span: Span, state: State) -> str:
        ran = window_case(self.real, span.start, span.keep, state)
        return fingerprint(super()._key(span, state), ran.replace(solve={}).model_dump_json())

    def _piece(self, span: Span, state: State, windows_left: int) -> Piece:
        planned, forecast = self._planned(span, state, windows_left)
        kept, weights = span.keep - span.start, forecast.tree.scenario_probability
        totals = totals_of(forecast, planned.outcome)
        system = system_series(forecast, planned.outcome, totals)
        system["cost"] = sum(
            spending(forecast, planned.outcome, totals).values(), np.zeros(totals.load.shape)
        )
        plan = expected_plan(forecast, planned.outcome, system)
        beside = {name: _columns(run, kept) for name, run in plan.items()}
        beside[SYSTEM] = {
            f"planned_{key}": (weights @ (np.zeros(totals.load.shape) + values))[:kept]
            for key in ("load", "lost_load", "cost")
            if (values := system[key]) is not None
        }
        run = _KeptPart(self, span, state, plan, windows_left)
        ran = run.best()
        facts = planned.facts | {key: ran.facts[key] for key in ("physical_batteries",) if key in ran.facts}
        if "physical_batteries" not in ran.facts:
            facts.pop("physical_batteries", None)
        breaches = (f"the run from period {span.start}: {one}" for one in ran.facts.get("model_breaches", ()))
        facts["model_breaches"] = [*facts["model_breaches"], *breaches]
        eased = run.eased | (self._ends_short(ran) if span.keep == self.case.periods else {})
        stopped = planned.stopped or ran.stopped
        return Piece(ran.outcome, kept, ran.states, stopped, planned.floor_share, facts, beside, eased)

    def _planned(self, span: Span, state: State, windows_left: int) -> tuple[Piece, Case]:
        """What happened can leave no plan that obeys the case. Then it is eased, as the run is."""
        whole, failures = self.case, []
        try:
            for forecast in self._forecasts(whole, span):
                self.case = forecast
                try:
                    piece = self._under_floors(span, state, windows_left)
                except Infeasible as error:
                    failures.append(error)
                    continue
                return piece, window_case(self.case, span.start, span.stop, state, 0.0).settled
        finally:
            self.case = whole
        raise failures[0]

    def _forecasts(self, case: Case, span: Span) -> Iterator[Case]:
        yield case
        yield (case := forgiving(case))
        stores = [(asset, store) for asset in case.assets if (store := asset.store) and store.size]
        for share in (*LOWER_FLOORS, 0.0) if stores and span.start and span.stop == case.periods else ():
            ends = {a.name: a.ending_at(s.lowest + share * (s.final - s.lowest)) for a, s in stores}
            yield with_unit_keys(case, ends)

    def _ends_short(self, ran: Plan) -> dict[str, Eased]:
        """The stores that miss the case's own final level, each with the level that it has."""
        levels = {run.name: np.ravel(run.energy)[-1] for run in ran.outcome.assets if run.energy is not None}
        return {
            asset.name: dict(asset.ending_at(max(float(levels[asset.name]), 0.0)))
            for asset in self.real.assets
            if asset.store and asset.store.size and levels[asset.name] < asset.store.final - 5 * HAIR
        }


class _KeptPart:
    def __init__(
        self,
        windows: ActualWindows,
        span: Span,
        state: State,
        plan: dict[str, AssetOutcome],
        windows_left: int,
    ) -> None:
        self.windows, self.state, self.windows_left = windows, state, windows_left
        self.span = replace(span, stop=span.keep)
        self.case = case = window_case(windows.real, span.start, span.keep, state, 0.0).settled
        on = {
            u.name: held[: case.periods].round() for u in case.units if (held := plan[u.name].on) is not None
        }
        self.keys, self.eased = held_keys(case, on)
        self.ending = Ending.of(case, plan)

    def best(self) -> Plan:
        """It ends as planned, unless that sheds more load. Then the stores end as high as they can."""
        ending = self.ending
        # Only a unit that is kept from coming down can force a surplus.
        counts_dump = any(one.bounds for one in ending.handovers.values())
        ran = self._attempt(ending)
        if ran and _shed(ran) + counts_dump * _dumped(ran) <= NEGLIGIBLE_MW:
            return ran
        free = ran if ran and ending == Ending() else self._solve(Ending())
        slack = 1 + self.windows.settings.gap

        def sheds_no_more(plan: Plan) -> bool:
            return _shed(plan) <= _shed(free) * slack + NEGLIGIBLE_MW

        if ran and sheds_no_more(ran) and counts_dump * _dumped(ran) <= _dumped(free) * slack + NEGLIGIBLE_MW:
            return ran
        if ending.handovers and (ran := self._attempt(Ending(ending.levels))) and sheds_no_more(ran):
            return ran
        if ending.levels:
            aim = partial(ending.aim_at_levels, most_shed=_shed(free) + HAIR)
            with suppress(Infeasible):
                fullest = self._solve(Ending(), aim)
                if (ran := self._attempt(ending.lowered_to(fullest.outcome))) and sheds_no_more(ran):
                    return ran
        return free

    def _attempt(self, ending: Ending) -> Plan | None:
        try:
            return self._solve(ending)
        except Infeasible:
            return None
        except NoSchedule as error:
            if str(error).startswith("stopped") or self.windows.budget.is_spent:
                raise
            return None

    def _solve(self, ending: Ending, aim: Callable[[CaseModel], None] | None = None) -> Plan:
        windows, own = self.windows, ending.keys(self.case)
        case = with_unit_keys(
            self.case, {name: self.keys.get(name, {}) | own.get(name, {}) for name in {*own, *self.keys}}
        )
        context = windows.context(self.span, self.state, windows.settings)
        options = replace(context.options, layouts={}, group=bool(context.options.group))
        changes = [context.extend, aim or (ending.add_rows if ending.needs_rows(case) else None)]

        def extend(model: CaseModel) -> None:
            for change in filter(None, changes):
                change(model)

        if any(changes):
            context, options = replace(context, extend=extend), replace(options, is_sealed=False)
        runner = Optimise() if aim else windows.runner
        return windows.in_time(runner, case, replace(context, options=options), self.windows_left)


def eased_in(pieces: Sequence[Piece]) -> dict[str, Eased]:
    """Each key at the loosest that any piece needed."""
    merged: dict[str, Eased] = {}
    for name, keys in (item for piece in pieces for item in piece.eased.items()):
        for key, value in keys.items():
            known = merged.setdefault(name, {}).get(key, value)
            merged[name][key] = None if known is None or value is None else min(known, value)
    return merged


def _columns(run: AssetOutcome, periods: int) -> dict[str, Array]:
    series = {key: getattr(run, key) for key in ("on", "power", "energy")}
    return {f"planned_{key}": values[:periods] for key, values in series.items() if values is not None}


def _shed(plan: Plan) -> float:
    return 0.0 if plan.outcome.lost_load is None else float(plan.outcome.lost_load.sum())


def _dumped(plan: Plan) -> float:
    return 0.0 if plan.outcome.dump is None else float(plan.outcome.dump.sum())
