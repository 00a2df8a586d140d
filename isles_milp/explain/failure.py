"""Where a solve meets the explanation. What only an infeasible case needs is imported when one turns up."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from time import perf_counter

from isles_milp.engine.settings import Settings
from isles_milp.errors import NO_SCHEDULE, Infeasible, IslesWarning
from isles_milp.explain.events import with_events_named
from isles_milp.explain.explanation import Explanation
from isles_milp.explain.sums import quick_findings
from isles_milp.explain.words import PeriodNames
from isles_milp.model.ports import CaseModel
from isles_milp.system.case import Case


@contextmanager
def explaining(case: Case, model: CaseModel | None, settings: Settings) -> Iterator[None]:
    """Add the explanation to an `Infeasible` from a solve. A user's `model` skips the quick sums."""
    deadline = perf_counter() + (settings.time_limit or inf)
    try:
        if model is None and quick_findings(case):
            raise Infeasible(NO_SCHEDULE)
        yield
    except Infeasible:
        from isles_milp.explain.run import explain_case, explain_model

        left = max(deadline - perf_counter(), 0.0)
        found = explain_case(case, settings, left) if model is None else explain_model(model, settings, left)
        raise Infeasible(str(found)) from None


def warn_if_infeasible(case: Case) -> None:
    if findings := quick_findings(case):
        explanation = with_events_named(Explanation(findings), case, PeriodNames(case))
        warnings.warn(str(explanation), IslesWarning, stacklevel=4)
