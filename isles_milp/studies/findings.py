"""What a paper's study gives: tables, and a verdict on each of the paper's findings."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import inf

import pandas as pd

from isles_milp.result import Result

# Quantities that differ by less than this, in MW, MWh or money, count as equal.
NOISE = 1e-4


@dataclass(frozen=True)
class Claim:
    claim: str
    holds: bool | None  # None: the solves' gaps are too wide to tell
    evidence: str


@dataclass(frozen=True)
class Study:
    note: str
    tables: dict[str, pd.DataFrame]
    findings: list[Claim]


def cheaper(first: Result, second: Result) -> bool | None:
    """Whether the first case's optimum lies below the second's, as far as the bounds prove it."""
    if first.objective < _lower(second) - NOISE:
        return True
    return False if _lower(first) >= second.objective - NOISE else None


def all_hold(verdicts: Iterable[bool | None]) -> bool | None:
    seen = set(verdicts)
    return False if False in seen else None if None in seen else True


def cost_rises(results: Sequence[Result]) -> bool | None:
    return all_hold(cheaper(first, second) for first, second in pairwise(results))


def falls(values: Sequence[float]) -> bool:
    """Never up, and down in all."""
    never_rises = all(later <= earlier + NOISE for earlier, later in pairwise(values))
    return never_rises and values[-1] < values[0] - NOISE


def listed(values: Iterable[float], digits: int = 0) -> str:
    return " / ".join(f"{value:z,.{digits}f}" for value in values)


def gap_percent(result: Result) -> float | None:
    return None if result.gap is None else 100 * result.gap


def _lower(result: Result) -> float:
    return -inf if result.bound is None else result.bound
