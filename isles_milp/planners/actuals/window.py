"""One window on actuals: planned on the forecast, and its kept part run on what happened."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf

import numpy as np

from isles_milp.engine.budget import Countdown
from isles_milp.engine.settings import Settings
from isles_milp.errors import Infeasible
from isles_milp.explain.run import explain_case
from isles_milp.explain.words import PeriodNames
from isles_milp.planners.actuals.ending import EndConditions, expected_plan
from isles_milp.planners.actuals.giving_way import least_giving_way, shed, stores_beyond_limits
from isles_milp.planners.actuals.hooks import for_kept_part
from isles_milp.planners.actuals.kept import HAIR, KeptPart
from isles_milp.planners.actuals.table import forgiving
from isles_milp.planners.hold import held_keys
from isles_milp.planners.optimise import Optimise
from isles_milp.planners.plan import SYSTEM, Context, Plan, Planner
from isles_milp.planners.rolling.hooks import ending_at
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
from isles_milp.system.hold_policy import Eased
from isles_milp.system.values import Array


class ActualWindows(WindowSolver):
    """`case` is the forecast, and `real` the same case as it happened."""

    looks_beyond = False  # what happened may have put the case's later limits out of reach

    def __init__(
        self,
        inner: Planner,
        case: Case,
        context: Context,
        extend: Extend | None,
        journal: Journal,
        budget: Countdown,
        *,
        real: Case,
    ) -> None:
        if extend:  # it finds units by name, and a held commitment splits their groups
            context = replace(context, options=replace(context.options, group=False))
        super().__init__(inner, case, context, extend, journal, budget)
        self.real, self.runner = real, inner if inner.builds_models else Optimise()
        self.failed_runs: dict[Span, KeptPart] = {}

    def context(self, span: Span, state: State, settings: Settings) -> Context:
        return replace(super().context(span, state, settings), keeps_idle=True)

    def explain(self, span: Span, state: State) -> str:
        if span not in self.failed_runs:
            return super().explain(span, state)
        case = self.failed_runs[span].held_case(EndConditions())
        left = 0.0 if self.budget.is_spent else self.budget.left
        found = explain_case(case, self.settings, left, PeriodNames(self.case, span.start))
        found.opening = "it has a plan, which cannot be run on the actuals with its commitment held"
        found.outcome = "the plan can be run"
        return str(found)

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
        nothing = np.zeros(totals.load.shape)
        system["cost"] = sum(spending(forecast, planned.outcome, totals).values(), nothing)
        plan = expected_plan(forecast, planned.outcome, system)
        beside = {name: _columns(run, kept) for name, run in plan.items()}
        beside[SYSTEM] = {
            f"planned_{key}": (weights @ (nothing + values))[:kept]
            for key in ("load", "lost_load", "cost")
            if (values := system[key]) is not None
        }
        case = window_case(self.real, span.start, span.keep, state, 0.0, looks_beyond=False).settled
        for kind, rule in forecast.rule_sections:
            if (section := for_kept_part(rule, totals, kept)) is not None:
                case = case.replace(**{kind.section: section})
        context = self.context(replace(span, stop=span.keep), state, self.settings)
        clock = PeriodNames(self.case, span.start)
        solve = partial(self.plan_in_time, windows_left=windows_left)
        run = KeptPart(case, plan, self.runner, context, solve, clock)
        try:
            ran = run.best()
        except Infeasible:
            self.failed_runs[span] = run
            raise
        # A paper's method plans a battery by its physics, and the run does so only under the repair.
        facts = {k: v for k, v in planned.facts.items() if k != "physical_batteries" or k in ran.facts}
        breaches = (f"the run from period {span.start}: {one}" for one in ran.facts.get("model_breaches", ()))
        facts["model_breaches"] = [*facts["model_breaches"], *breaches]
        facts["missed"] = [*ran.facts.get("missed", ()), *stores_beyond_limits(case, ran.outcome, clock)]
        eased = run.eased | (self._ends_short(ran) if span.keep == self.case.periods else {})
        stopped = planned.stopped or ran.stopped
        return Piece(ran.outcome, kept, ran.states, stopped, planned.floor_share, facts, beside, eased)

    def _planned(self, span: Span, state: State, windows_left: int) -> tuple[Piece, Case]:
        """Rules give way in a plan too, or it would leave off the units that the run needs for the load."""
        try:
            piece, case = self._least_eased(span, state, windows_left)
        except Infeasible:
            if not (eased := self._giving_way(span, state, windows_left, inf)):
                raise
            return eased
        lost = piece.outcome.lost_load
        # No rule gives way for a loss that only some scenarios have.
        if lost is None or np.atleast_2d(lost).sum(axis=1).min() <= NEGLIGIBLE_MW:
            return piece, case
        return self._giving_way(span, state, windows_left, shed(piece.outcome)) or (piece, case)

    def _giving_way(
        self, span: Span, state: State, windows_left: int, shed_now: float
    ) -> tuple[Piece, Case] | None:
        whole, inner = self.case, self.inner
        try:
            *_, self.case = self._forecasts(whole, span, state)
            case, context = self._case(span, state, 0.0), self.context(span, state, self.settings)
            solve = partial(self.plan_in_time, case=case, context=context, windows_left=windows_left)
            clock = PeriodNames(whole, span.start)
            if eased := least_giving_way(self.runner, case, clock, solve, shed_now, self.settings.gap):
                self.case, self.inner = whole, eased
                with suppress(Infeasible):
                    return self._least_eased(span, state, windows_left)
            return None
        finally:
            self.case, self.inner = whole, inner

    def _least_eased(self, span: Span, state: State, windows_left: int) -> tuple[Piece, Case]:
        """Plan on the first of `_forecasts` that has a schedule. What happened may leave the case none."""
        whole, failures = self.case, []
        try:
            for forecast in self._forecasts(whole, span, state):
                self.case = forecast
                try:
                    piece = self._with_highest_floors(span, state, windows_left)
                except Infeasible as error:
                    failures.append(error)
                    continue
                return piece, self.last_window.settled
        finally:
            self.case = whole
        raise failures[0]

    def _forecasts(self, case: Case, span: Span, state: State) -> Iterator[Case]:
        """The case, and then ever looser forms of it."""
        yield case
        yield (case := forgiving(case))
        # A unit that must run, and has tripped, may have keys that bar its return.
        window = window_case(case, span.start, span.stop, state).settled
        free = {unit.name: np.full(window.periods, np.nan) for unit in window.units}
        if span.start and (eased := held_keys(window, free)[1]):
            yield (case := with_unit_keys(case, eased))
        stores = [(asset, store) for asset in case.assets if (store := asset.store) and store.size]
        for share in (*LOWER_FLOORS, 0.0) if stores and span.start and span.stop == case.periods else ():
            ends = {a.name: ending_at(a, s.lowest + share * (s.final - s.lowest)) for a, s in stores}
            yield with_unit_keys(case, ends)

    def _ends_short(self, ran: Plan) -> dict[str, Eased]:
        """The stores that miss the case's own final level, each with the level that it has."""
        levels = {run.name: np.ravel(run.energy)[-1] for run in ran.outcome.assets if run.energy is not None}
        return {
            asset.name: dict(ending_at(asset, max(float(levels[asset.name]), 0.0)))
            for asset in self.real.assets
            if asset.store and asset.store.size and levels[asset.name] < asset.store.final - 5 * HAIR
        }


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
