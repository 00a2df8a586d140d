"""What a solve is asked to do."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from math import inf
from numbers import Integral, Real
from typing import Any

from isles_milp.errors import UsageError

DEFAULT_GAP = 1e-4
QUADRATIC_FORMS = ("tangents", "miqp")

# Called with the best cost and the bound so far, either of which may be None.
Progress = Callable[[float | None, float | None], None]


@dataclass(frozen=True)
class Settings:
    gap: float = DEFAULT_GAP
    time_limit: float | None = None
    solver: str = "highs"
    threads: int | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    quadratic: str | None = None  # None: whichever is faster on the solver
    seed: int | None = None
    progress: Progress | None = None
    explain: bool = True  # whether to spend solves on why a case is infeasible
    plain_search: bool = False  # whether to leave out the methods of our own, and let the solver do it all
    most_nodes: int | None = None  # of the solver's tree, in all: a limit that repeats from run to run
    may_give_up: bool = False  # where one pass over a long horizon fails, and the caller can use windows
    costs_matter: bool = True  # false in those solves, whose objective is no cost

    def __post_init__(self) -> None:
        if not (_is(self.gap, Real) and 0 <= self.gap < 1):
            raise UsageError(f"gap should be a share from 0 to below 1 (0.01 is 1%), not {self.gap!r}")
        if self.time_limit is not None and not (_is(self.time_limit, Real) and 0 < self.time_limit <= inf):
            raise UsageError(
                f"the time limit should be a positive number of seconds, not {self.time_limit!r}"
            )
        if self.threads is not None and not (_is(self.threads, Integral) and 1 <= self.threads <= 1024):
            raise UsageError(f"threads should be a whole number from 1 to 1024, not {self.threads!r}")
        if self.seed is not None and not (_is(self.seed, Integral) and 0 <= self.seed < 2**31 - 1):
            raise UsageError(f"seed should be a whole number from 0 to 2³¹ − 2, not {self.seed!r}")
        if self.quadratic not in (None, *QUADRATIC_FORMS):
            raise UsageError(f"quadratic should be 'tangents' or 'miqp', not {self.quadratic!r}")
        if not isinstance(self.solver, str):
            raise UsageError(f"solver should be a name, such as 'highs' or 'scip', not {self.solver!r}")
        if self.progress is not None and not callable(self.progress):
            raise UsageError(
                f"progress should be a function of the cost and the bound, not {self.progress!r}"
            )
        if not isinstance(self.options, Mapping):
            raise UsageError(f"options should map the solver's option names to values, not {self.options!r}")


def _is(value: object, kind: type) -> bool:
    return isinstance(value, kind) and not isinstance(value, bool)
