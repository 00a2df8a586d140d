"""One window's schedule: from the checkpoint if it is there, else from the solver."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from io import StringIO

from isles_milp.engine.budget import Countdown
from isles_milp.engine.settings import Settings
from isles_milp.errors import Infeasible, NoSchedule
from isles_milp.explain.run import explain_case, explain_model
from isles_milp.explain.words import PeriodNames
from isles_milp.model.build import layouts_of
from isles_milp.model.plugins import units_by_entry
from isles_milp.model.ports import CaseModel
from isles_milp.planners.plan import Context, Plan, Planner
from isles_milp.planners.rolling.hooks import carries_reserve, is_paced
from isles_milp.planners.rolling.horizon import Span
from isles_milp.planners.rolling.own_state import Extend, extend_window
from isles_milp.planners.rolling.piece import Piece
from isles_milp.planners.rolling.seasons import Seasons
from isles_milp.planners.rolling.slices import window_case
from isles_milp.planners.rolling.state import State
from isles_milp.results.journal import Journal, fingerprint
from isles_milp.system.case import Case, SolveDefaults

LOWER_FLOORS = (0.75, 0.5, 0.25)  # the values of `floor_share` to try between 1 and 0
# With no time limit, one hard window must not hold up the run. A count, unlike seconds, repeats exactly.
MOST_NODES = 1000  # of branch and bound
NEGLIGIBLE_MW = 1e-5


class WindowSolver:
    """Plans windows of `case` with the planner `inner`.

    `extend` is a user's function that changes each window's model, `journal` is the checkpoint, and `budget`
    the time left for the whole run. A `floor_share` scales the floors: 1 is in full, and 0 is none.
    """

    looks_beyond = True  # whether a store must end a window high enough to keep its later limits

    def __init__(
        self,
        inner: Planner,
        case: Case,
        context: Context,
        extend: Extend | None,
        journal: Journal,
        budget: Countdown,
    ) -> None:
        # The case's own gap and time limit are in the settings already.
        self.inner, self.case, self.settings = inner, case.replace(solve=SolveDefaults()), context.settings
        self.extend, self.journal, self.budget = extend, journal, budget
        options = replace(context.options, entries=context.options.entries or units_by_entry(case))
        # A sealed model takes all headroom as reserve, which at the seam could bar a stop just after it.
        if extend or any(carries_reserve(entry) for entry in case.entries):
            options = replace(options, is_sealed=False)
        # `extend` and a list in `group` go by names, so every window is grouped as the whole case is.
        if extend or not isinstance(options.group, bool):
            options = replace(options, layouts=layouts_of(case, options))
        self.options = options
        self.seasons = Seasons(self.case, budget)
        self.last_window = self.case  # the case that was last handed to the planner
        self.reused = 0  # windows taken from the checkpoint
        self.build_seconds = 0.0

    def solve(self, span: Span, state: State, windows_left: int) -> Piece:
        """The part of the window that is kept."""
        key = self._key(span, state) if self.journal.path else ""
        # A window that the time limit cut short is worth solving again under another limit.
        hurried_key = f"{key} in {self.settings.time_limit} s"
        if kept := self.journal.get(key) or self.journal.get(hurried_key):
            self.reused += 1
            return Piece.from_json(kept)
        piece = self._piece(span, state, windows_left)
        self.journal.put(hurried_key if piece.stopped == "time limit" else key, piece.to_json())
        return piece

    def case_of(self, pieces: Sequence[Piece]) -> Case | None:
        """The whole case that these pieces obey, if it is not the one that was given."""
        return None

    def context(self, span: Span, state: State, settings: Settings) -> Context:
        extend, periods = self.extend, range(span.start, span.stop)
        changes = extend and partial(extend_window, extend=extend, periods=periods, carried=state.blocks)
        seam = span.keep - span.start - 1 if span.keep < self.case.periods else None
        return Context(settings, self.options, changes, seam, is_window=True)

    def model(self, span: Span, state: State, floor_share: float) -> CaseModel:
        case = self._case(span, state, floor_share)
        return self.context(span, state, self.settings).build(case)

    def explain(self, span: Span, state: State) -> str:
        """Why the window has no schedule, with the floors out of the way."""
        clock = PeriodNames(self.case, span.start)
        left = 0.0 if self.budget.is_spent else self.budget.left
        if self.extend:
            found = explain_model(self.model(span, state, 0.0), self.settings, left, clock)
        else:
            case = self._case(span, state, 0.0)
            found = explain_case(case, self.settings, left, clock)
        found.outcome = "this window has a schedule"
        return str(found)

    def _case(self, span: Span, state: State, floor_share: float) -> Case:
        floors = self.seasons.floors(span, state, floor_share) if self.inner.aims_at_levels else {}
        return window_case(self.case, span.start, span.stop, state, floor_share, floors, self.looks_beyond)

    def _key(self, span: Span, state: State) -> str:
        """The window's name in the checkpoint: a hash of all that decides its schedule."""
        text = StringIO()
        if self.extend or any(map(callable, self.options.parts.values())):
            # A function cannot be compared with an earlier one, but the model that it makes can.
            self.model(span, state, 1.0).pprint(ostream=text)
        case = self._case(span, state, 1.0)
        settings = vars(replace(self.settings, time_limit=None, threads=None, progress=None, explain=True))
        written = (self.options.group, dict(self.options.parts))
        is_last = span.stop == self.case.periods
        return fingerprint(
            case.model_dump_json(), vars(span), is_last, settings, self.inner, written, text.getvalue()
        )

    def _piece(self, span: Span, state: State, windows_left: int) -> Piece:
        return self._with_highest_floors(span, state, windows_left).cut(0, span.keep - span.start)

    def _with_highest_floors(self, span: Span, state: State, windows_left: int) -> Piece:
        """Lower the floors until they cause no infeasibility or lost load. They are no rule of the case."""
        has_floors = any(entry.store or is_paced(entry) for entry in self.case.entries)
        has_floors |= any(is_paced(rule) for _, rule in self.case.rule_sections)
        if span.stop == self.case.periods or not has_floors:
            return self._search(span, state, 1.0, windows_left)
        if not self.inner.aims_at_levels:
            return self._search(span, state, 0.0, windows_left)

        def attempt(floor_share: float) -> Piece | None:
            try:
                return self._search(span, state, floor_share, windows_left)
            except Infeasible:
                return None
            except NoSchedule as error:
                if error.stopped or self.budget.is_spent:
                    raise
                return None  # a heuristic found no schedule, though there may be one

        piece = attempt(1.0)
        if piece and _shed(piece) <= NEGLIGIBLE_MW:
            return piece
        without_floors = self._search(span, state, 0.0, windows_left)
        lower = iter(LOWER_FLOORS)
        unavoidable = _shed(without_floors) * (1 + self.settings.gap) + NEGLIGIBLE_MW
        while not piece or _shed(piece) > unavoidable:
            share = next(lower, None)
            piece = without_floors if share is None else attempt(share)
        return piece

    def _search(self, span: Span, state: State, floor_share: float, windows_left: int) -> Piece:
        case = self.last_window = self._case(span, state, floor_share)
        plan = self.plan_in_time(self.inner, case, self.context(span, state, self.settings), windows_left)
        return Piece(
            plan.outcome, case.periods, plan.states, plan.stopped, floor_share, _run_facts(plan, span)
        )

    def plan_in_time(self, planner: Planner, case: Case, context: Context, windows_left: int) -> Plan:
        """Plan a window in an equal share of the time left, and more only while it has no schedule."""
        seconds = self.budget.left / windows_left
        while not self.budget.is_spent:
            is_last_try = seconds >= self.budget.left
            seconds = max(min(seconds, self.budget.left), 1e-3)
            limit = None if self.settings.time_limit is None else seconds
            nodes = MOST_NODES if limit is None else None
            settings = replace(
                self.settings, time_limit=limit, most_nodes=nodes, progress=None, explain=False
            )
            try:
                plan = planner.plan(case, replace(context, settings=settings))
            except NoSchedule:
                if (is_last_try or not planner.builds_models) and not self.budget.interrupted:
                    raise
                seconds *= 4
                continue
            self.build_seconds += plan.build_seconds
            if plan.stopped != "interrupt":
                return plan
        if self.budget.interrupted:
            raise NoSchedule("stopped by Ctrl-C", stopped="interrupt")
        raise NoSchedule("stopped at the time limit", stopped="time limit")


def _run_facts(plan: Plan, span: Span) -> dict[str, object]:
    """The facts of a window that say something of the whole run."""
    facts = {
        key: plan.facts[key]
        for key in ("method", "seed", "physical_batteries", "repair")
        if key in plan.facts
    }
    breaches = [
        f"the window from period {span.start}: {breach}" for breach in plan.facts.get("model_breaches", ())
    ]
    return facts | {"solver": plan.solver, "model_breaches": breaches, "gap": plan.gap}


def _shed(piece: Piece) -> float:
    return 0.0 if piece.outcome.lost_load is None else float(piece.outcome.lost_load.sum())
