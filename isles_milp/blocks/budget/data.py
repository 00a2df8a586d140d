"""The keys of a budget, which is the rule `use(of) <= max`, summed over the horizon."""

from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Annotated

import numpy as np
from pydantic import SerializeAsAny

from isles_milp.blocks.grid_code.keys import InWindow, Limits, RuleInWindow, TextRule
from isles_milp.blocks.grid_code.sums import TextRules
from isles_milp.blocks.grid_code.text import Operation, ParsedRule, Quantity
from isles_milp.errors import did_you_mean
from isles_milp.system.key import Key
from isles_milp.system.record import Record
from isles_milp.system.resources import Resources
from isles_milp.system.rule import Totals
from isles_milp.system.values import Array, Name, NonNegative


class Budget(Record):
    """A limit on a fuel or a pollutant over the whole horizon."""

    of: Name
    """A fuel or a pollutant, with one budget at most."""
    max: Annotated[NonNegative, Key("{of}")]
    """The most that all units together may use over the horizon. A pollutant is counted in kg."""


class Remainder(InWindow, Budget):
    """A budget in a window. Its `max` is what is left."""


class _AsText(RuleInWindow):
    most: float

    @property
    def parsed(self) -> ParsedRule:
        """use(name) <= most"""
        return ParsedRule(Operation("+", (Quantity("use", (str(self.name),)), -self.most)), "<=")


class Budgets(TextRules):
    """Limits on a fuel or a pollutant over the whole horizon."""

    # As any, so that a window's share is part of what a checkpoint knows it by.
    budgets: tuple[SerializeAsAny[Budget], ...] = ()

    only_key = "budgets"

    @cached_property
    def by_label(self) -> dict[str, TextRule]:
        return {
            budget.of: _AsText.model_construct(
                name=budget.of,
                rule="",
                every_hours="all",
                most=budget.max,
                limits=getattr(budget, "limits", {}),
            )
            for budget in self.budgets
        }

    def in_periods(
        self, label: str, rule: TextRule, periods: range, dt: float, limits: dict[str, Limits]
    ) -> Budget:
        (left,) = limits.values()
        return Remainder.within(limits, of=label, max=max(left.most, 0.0))

    def rule_resource_problems(self, known: Resources, used: frozenset[str]) -> Iterator[str]:
        for name, times in Counter(budget.of for budget in self.budgets).items():
            if name not in used:
                hint = did_you_mean(name, used) or f"; the case has {', '.join(sorted(used)) or 'none'}"
                yield f"of: {name!r} is neither one of the fuels nor a pollutant{hint}"
            elif times > 1:
                yield f"of: {name!r} has {times} budgets; keep the smallest"

    def figures(self, totals: Totals, prices: Mapping[str, Array]) -> dict[str, object]:
        """`used` is that of the worst scenario. In windows, the shadow price is the mean of theirs."""
        figures = {}
        for one in self.linear(totals.time, totals.load):
            known = np.broadcast_to(prices.get(self.price_key(one), np.nan), totals.load.shape)
            known = totals.time.tree.scenario_probability @ known
            figures[one.label] = {
                "max": one.number,
                "used": float(one.values(totals).sum(axis=1).max()),
                "shadow_price": None if np.isnan(known).all() else float(np.nanmean(known)),
            }
        return {"budgets": figures}

    @property
    def off_switches(self) -> dict[str, object]:
        return {f"budget of {budget.of}": ((k,), {}) for k, budget in enumerate(self.budgets)}

    def overview(self) -> str:
        return ", ".join(f"{budget.of} up to {budget.max:,.10g}" for budget in self.budgets)
