"""The risk term, from the scenarios' own costs."""

import numpy as np

from isles_milp.system.case import Case
from isles_milp.system.values import Array
from isles_milp.verify.findings import Findings
from isles_milp.verify.layout import Checked, Tables


def check(case: Case, tables: Tables, findings: Findings) -> Checked:
    def premium(totals: Array, weights: Array) -> dict[str, float]:
        excess = _tail_mean(totals, weights, 1 - case.risk.level) - float(weights @ totals)
        return {"risk": case.risk.weight * excess}

    return Checked(premium=premium)


def _tail_mean(totals: Array, weights: Array, tail: float) -> float:
    """The mean over the costliest `tail` of probability."""
    order = np.argsort(-totals)
    shares = np.diff(np.minimum(np.cumsum(weights[order]), tail), prepend=0.0)
    return float(shares @ totals[order] / tail)
