"""A solve that is one step of a longer job."""

from collections.abc import Callable
from typing import Any

from isles_milp.api import solve
from isles_milp.errors import NoSchedule
from isles_milp.planners.interruption import EndsAtCtrlC
from isles_milp.result import Result

Solve = Callable[..., Result]  # of a case or a model, with any further settings


def solve_one_of_many(case_or_model: Any, **settings: Any) -> Result:
    """As `solve`, but Ctrl-C ends the whole job rather than moving on with a half-finished schedule."""
    settings.setdefault("explain", False)
    try:
        with EndsAtCtrlC():
            result = solve(case_or_model, **settings)
    except NoSchedule as error:
        raise NoSchedule(f"{case_or_model.name}: {error}", stopped=error.stopped) from None
    if result.summary.get("stopped") == "interrupt":
        raise KeyboardInterrupt
    return result
