"""The keys of the risk rule."""

from typing import Annotated

import numpy as np
from pydantic import Field

from isles_milp.system.key import Key
from isles_milp.system.rule import Read, Rule
from isles_milp.system.values import Array, NonNegative, Share


class Risk(Rule):
    """Aversion to costly scenarios: minimise (1 − weight)·expected cost + weight·CVaR at `level`."""

    weight: Share
    """0 ignores risk, and 1 minimises CVaR alone."""
    level: Annotated[NonNegative, Field(lt=1), Key("share")]
    """Below 1. At 0.95, CVaR is the mean total cost of the worst 5% of outcomes."""

    needs_scenarios = True

    @property
    def reads(self) -> list[Read]:
        return []

    def cost_premium(self, costs: Array, probabilities: Array) -> tuple[dict[str, float], dict[str, float]]:
        """CVaR is the mean over the costliest 1 − level of probability."""
        order = np.argsort(-costs)
        in_tail = np.diff(np.minimum(np.cumsum(probabilities[order]), 1 - self.level), prepend=0)
        cvar = float(in_tail @ costs[order] / (1 - self.level))
        return {"risk": self.weight * (cvar - float(probabilities @ costs))}, {"cvar": cvar}
