"""One window's schedule: from the checkpoint if it is there, else from the solver."""

from dataclasses import replace
from io import StringIO
from typing import Any

from isles_milp.blocks.thermal.group import UnitGroup
from isles_milp.blocks.thermal.grouping import unit_groups
from isles_milp.errors import Infeasible, NoSchedule
from isles_milp.model import build_with
from isles_milp.results.journal import Journal, fingerprint
from isles_milp.solving.budget import Budget
from isles_milp.solving.explain.run import explain_case, explain_model
from isles_milp.solving.explain.words import Clock
from isles_milp.solving.rolling.horizon import Span
from isles_milp.solving.rolling.own_state import Extend, block_states, extend_window
from isles_milp.solving.rolling.piece import Piece
from isles_milp.solving.rolling.slices import window_case
from isles_milp.solving.rolling.state import State
from isles_milp.solving.run import find_schedule
from isles_milp.solving.settings import Settings
from isles_milp.system import Case
from isles_milp.system.rules import SolveDefaults

LOWER_FLOORS = (0.75, 0.5, 0.25)
NEGLIGIBLE_MW = 1e-5


class WindowSolver:
    def __init__(
        self,
        case: Case,
        settings: Settings,
        group: bool,
        extend: Extend | None,
        journal: Journal,
        budget: Budget,
    ) -> None:
        # The case's own gap and time limit are in the settings already.
        self.case, self.settings = case.replace(solve=SolveDefaults()), settings
        self.group, self.extend, self.journal, self.budget = group, extend, journal, budget
        # `extend` finds units by their group's name, so it gets the whole case's groups in every window.
        self._groups = unit_groups(case, merge=group, is_sealed=False) if extend else None
        self.reused = 0
        self.build_seconds = 0.0

    def solve(self, span: Span, state: State, windows_left: int) -> Piece:
        """The part of the window that is kept."""
        key = self._key(span, state) if self.journal.path else ""
        # A window that the time limit cut short is worth solving again under another limit.
        hurried_key = f"{key} in {self.settings.time_limit} s"
        if kept := self.journal.get(key) or self.journal.get(hurried_key):
            self.reused += 1
            return Piece.from_json(kept)
        piece = self._under_floors(span, state, windows_left).cut(0, span.keep - span.start)
        self.journal.put(hurried_key if piece.stopped == "time limit" else key, piece.to_json())
        return piece

    def model(self, span: Span, state: State, floor_share: float) -> Any:
        case = window_case(self.case, span.start, span.stop, state, floor_share)
        # Reserve that counts toward a stop limit must be free to be less than all the headroom at the seam.
        is_limited = any(
            u.shutdown_limit is not None and u.shutdown_limit < u.p_max for u in self.case.thermal
        )
        model = build_with(
            case, group=self.group, is_sealed=not (self.extend or is_limited), groups=self._groups_in(case)
        )
        if span.keep < self.case.periods:
            model.seam = span.keep - span.start - 1
        self.build_seconds += model.build_seconds
        if self.extend:
            extend_window(model, self.extend, range(span.start, span.stop), state.blocks)
        return model

    def explain(self, span: Span, state: State) -> str:
        """Why the window has no schedule, with the floors out of the way."""
        clock = Clock(self.case, span.start)
        left = 0.0 if self.budget.is_spent else self.budget.left
        if self.extend:
            found = explain_model(self.model(span, state, 0.0), self.settings, left, clock)
        else:
            case = window_case(self.case, span.start, span.stop, state, 0.0)
            found = explain_case(case, self.settings, left, clock)
        found.outcome = "this window has a schedule"
        return str(found)

    def _groups_in(self, case: Case) -> dict[str, UnitGroup] | None:
        if self._groups is None:
            return None
        units = {unit.name: unit for unit in case.units}
        return {
            name: UnitGroup(case, [units[unit.name] for unit in group.units])
            for name, group in self._groups.items()
        }

    def _key(self, span: Span, state: State) -> str:
        text = StringIO()
        if self.extend:
            # A function cannot be compared with an earlier one, but the model that it makes can.
            self.model(span, state, 1.0).pprint(ostream=text)
        case = window_case(self.case, span.start, span.stop, state)
        settings = vars(replace(self.settings, time_limit=None, threads=None, progress=None, explain=True))
        is_last = span.stop == self.case.periods
        return fingerprint(case.model_dump_json(), vars(span), is_last, settings, self.group, text.getvalue())

    def _under_floors(self, span: Span, state: State, windows_left: int) -> Piece:
        """The floors are no rule of the case, so they give way before a rule breaks or load is shed."""
        if span.stop == self.case.periods or not (self.case.batteries or self.case.pumped_hydro):
            return self._search(span, state, 1.0, windows_left)

        def attempt(floor_share: float) -> Piece | None:
            try:
                return self._search(span, state, floor_share, windows_left)
            except Infeasible:
                return None

        piece = attempt(1.0)
        if piece and _shed(piece) <= NEGLIGIBLE_MW:
            return piece
        emptied = self._search(span, state, 0.0, windows_left)
        lower = iter(LOWER_FLOORS)
        while not piece or _shed(piece) > _shed(emptied) * (1 + self.settings.gap) + NEGLIGIBLE_MW:
            share = next(lower, None)
            piece = emptied if share is None else attempt(share)
        return piece

    def _search(self, span: Span, state: State, floor_share: float, windows_left: int) -> Piece:
        """It gets an equal share of the time that is left, and more only while it has no schedule."""
        seconds = self.budget.left / windows_left
        while not self.budget.is_spent:
            model = self.model(span, state, floor_share)
            if self.budget.is_spent:
                break
            is_all = seconds >= self.budget.left
            seconds = max(min(seconds, self.budget.left), 1e-3)
            limit = None if self.settings.time_limit is None else seconds
            settings = replace(self.settings, time_limit=limit, progress=None)
            try:
                found = find_schedule(model, settings)
            except NoSchedule:
                if is_all and not self.budget.interrupted:
                    raise
                seconds *= 4
                continue
            if found.stopped != "interrupt":
                return Piece(
                    found.outcome,
                    model.case.periods,
                    block_states(model),
                    found.stopped,
                    floor_share,
                    tuple(f"the window from period {span.start}: {breach}" for breach in found.breaches),
                )
        raise NoSchedule("stopped by Ctrl-C" if self.budget.interrupted else "stopped at the time limit")


def _shed(piece: Piece) -> float:
    return 0.0 if piece.outcome.lost_load is None else float(piece.outcome.lost_load.sum())
