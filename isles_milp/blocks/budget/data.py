"""The keys of a budget, and what is left of it for a window."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Annotated

import numpy as np
from pydantic import SerializeAsAny

from isles_milp.blocks.budget.pace import pace_of
from isles_milp.errors import did_you_mean
from isles_milp.system.key import Key
from isles_milp.system.record import Record
from isles_milp.system.resources import Resource, Resources, use_port
from isles_milp.system.rule import Read, Rule, Totals, WholeCase
from isles_milp.system.values import Array, Name, NonNegative


class Budget(Record):
    """A limit on a fuel or a pollutant over the whole horizon."""

    of: Name
    """A fuel or a pollutant, with one budget at most."""
    max: Annotated[NonNegative, Key("{of}")]
    """The most that all units together may use over the horizon. A pollutant is counted in kg."""


class Remainder(Budget):
    """What a window finds left. It may use more than its `share`, up to `max`, at a `penalty` a unit."""

    share: float
    penalty: float


def _remainder(of: str, left: float, share: float, penalty: float) -> Remainder:
    """Only the keys of a budget count as given, so that a window's case is written as any other."""
    return Remainder.model_construct({"of", "max"}, of=of, max=left, share=share, penalty=penalty)


def price_key(budget: Budget) -> str:
    """The key of the budget's shadow price among an outcome's prices."""
    return f"budget_price[{budget.of}]"


class Budgets(Rule):
    """Limits on a fuel or a pollutant over the whole horizon."""

    # As any, so that a window's share is part of what a checkpoint knows it by.
    budgets: tuple[SerializeAsAny[Budget], ...] = ()

    only_key = "budgets"

    @property
    def reads(self) -> list[Read]:
        return [Read(use_port(budget.of)) for budget in self.budgets]

    def resources(self, known: Resources) -> Resources:
        return {b.of: known.get(b.of, Resource())._replace(is_limited=True) for b in self.budgets}

    def rule_resource_problems(self, known: Resources, used: frozenset[str]) -> Iterator[str]:
        for name, times in Counter(budget.of for budget in self.budgets).items():
            if name not in used:
                hint = did_you_mean(name, used) or f"; the case has {', '.join(sorted(used)) or 'none'}"
                yield f"of: {name!r} is neither one of the fuels nor a pollutant{hint}"
            elif times > 1:
                yield f"of: {name!r} has {times} budgets; keep the smallest"

    def section_in_window(self, whole: WholeCase, periods: range, used: Mapping[str, float]) -> object:
        remainders = []
        for budget in self.budgets:
            left = max(budget.max - used.get(budget.of, 0.0), 0.0)
            share, penalty = pace_of(whole, budget.of).share(periods, left)
            remainders.append(_remainder(budget.of, left, share, penalty))
        return remainders

    def for_kept_part(self, planned: Totals, periods: int) -> object:
        """The window's share, less what its plan means to use afterwards."""
        remainders = []
        for budget in self.budgets:
            assert isinstance(budget, Remainder)
            use = planned.time.tree.scenario_probability @ planned.of(use_port(budget.of))
            share = float(max(budget.share, use.sum()) - use[periods:].sum())
            remainders.append(_remainder(budget.of, budget.max, min(share, budget.max), budget.penalty))
        return remainders

    def figures(self, totals: Totals, prices: Mapping[str, Array]) -> dict[str, object]:
        """`used` is that of the worst scenario. In windows, the shadow price is the mean of theirs."""
        figures = {}
        for budget in self.budgets:
            known = prices.get(price_key(budget), np.empty(0))
            known = known[~np.isnan(known)]
            figures[budget.of] = {
                "max": budget.max,
                "used": float(totals.of(use_port(budget.of)).sum(axis=1).max()),
                "shadow_price": float(known.mean()) if known.size else None,
            }
        return {"budgets": figures}

    def overview(self) -> str:
        return ", ".join(f"{budget.of} up to {budget.max:,.10g}" for budget in self.budgets)
