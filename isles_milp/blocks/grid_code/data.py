"""The section of rules: what can be wrong with it in a case, and what a result says of it."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, SerializeAsAny

from isles_milp.blocks.grid_code.carried import sum_so_far
from isles_milp.blocks.grid_code.keys import Limits, RuleInWindow, TextRule, labelled
from isles_milp.blocks.grid_code.linear import LinearRule, linear_rules
from isles_milp.blocks.grid_code.problems import problems_of
from isles_milp.blocks.grid_code.sums import TextRules
from isles_milp.blocks.grid_code.text import COUNTS
from isles_milp.errors import did_you_mean
from isles_milp.system.horizon import cut_keys
from isles_milp.system.resources import Resources
from isles_milp.system.rule import Rule, Totals, WholeCase
from isles_milp.system.values import Array, Mask

BINDS = 1e-6  # the margin within which a rule binds, as a share of its plain number if that is above 1


def _entries(value: object) -> object:
    if not isinstance(listed := [value] if isinstance(value, str) else value, list | tuple):
        return value
    return [{"rule": one} if isinstance(one, str) else one for one in listed]


class GridCode(TextRules):
    """The island's own rules, as text."""

    # As any, so that a window's limits are part of what a checkpoint knows it by.
    rules: Annotated[
        tuple[SerializeAsAny[TextRule], ...],
        BeforeValidator(_entries, json_schema_input_type=list[TextRule | str]),
    ] = ()

    only_key = "rules"

    @cached_property
    def by_label(self) -> dict[str, TextRule]:
        return labelled(self.rules)

    @property
    def is_paced(self) -> bool:
        return self.carries_sums

    def in_periods(
        self, label: str, rule: TextRule, periods: range, dt: float, limits: dict[str, Limits]
    ) -> TextRule:
        keys = cut_keys(rule, periods)
        if periods.start and rule.every_hours:
            keys |= {"elapsed_hours": _elapsed(rule, periods.start * dt), "elapsed_sum": ()}
        return RuleInWindow.within(limits, **keys)

    def section_after(
        self, earlier: Rule | None, ran: Totals, periods: int, warn: Callable[[str], None]
    ) -> object:
        """A sum over `all` is over each case's own horizon."""
        entries, before = [], earlier.by_label if isinstance(earlier, GridCode) else {}
        for label, rule in self.by_label.items():
            old = before.get(label)
            if not isinstance(rule.every_hours, float):
                entries.append(rule)
            elif old and all(getattr(old, k) == getattr(rule, k) for k in ("parsed", "every_hours", "each")):
                each = linear_rules({label: old}, ran.time, ran.load)
                sums, hours = [sum_so_far(one, ran, periods) for one in each], periods * ran.time.dt
                entries.append(rule.replace(elapsed_hours=_elapsed(old, hours), elapsed_sum=sums))
            else:
                warn(f"has no rule like {label!r}, whose sum begins afresh")
                entries.append(rule)
        return entries

    def case_problems(self, case: WholeCase) -> Iterator[str]:
        named = Counter(rule.name for rule in self.rules if rule.name != rule.rule)
        yield from (f"rules: name {name!r} is used {n} times" for name, n in named.items() if n > 1)
        for rule in self.rules:
            yield from (f"rules {rule.name!r}: {fault}" for fault in problems_of(rule, case))

    def rule_resource_problems(self, known: Resources, used: frozenset[str]) -> Iterator[str]:
        for name in (name for name in self.resources(known) if name not in used):
            hint = did_you_mean(name, used) or f"; the case has {', '.join(sorted(used)) or 'none'}"
            yield f"use({name}): {name!r} is neither one of the fuels nor a pollutant{hint}"

    @property
    def idle_cost_parts(self) -> frozenset[str]:
        return frozenset(["rule_shortfall"] * all(rule.shortfall_cost is None for rule in self.rules))

    @property
    def names_in_tables(self) -> list[str]:
        return list(self.by_label)

    @property
    def off_switches(self) -> dict[str, object]:
        return {label: ((k,), {"when": 0}) for k, label in enumerate(self.by_label)}

    def costs(self, totals: Totals) -> dict[str, Array]:
        """A sum's miss is charged in the last period of its stretch."""
        priced = {label: rule for label, rule in self.by_label.items() if rule.shortfall_cost is not None}
        spent = np.zeros(totals.load.shape)
        for one in linear_rules(priced, totals.time, totals.load):
            rows, margins = one.margins(totals)
            spent[:, [row.periods[-1] for row in rows]] += one.price_of_miss * np.maximum(-margins, 0)
        return {"rule_shortfall": spent} if priced else {}

    def _judged(
        self, totals: Totals, prices: Mapping[str, Array]
    ) -> Iterator[tuple[LinearRule, dict[str, Any]]]:
        """Each rule with its columns of the table, which broadcast to scenarios × rows."""
        for one in self.linear(totals.time, totals.load):
            rows, margins = one.margins(totals)
            first, last = np.array([(row.periods[0], row.periods[-1]) for row in rows], int).reshape(-1, 2).T
            price = np.broadcast_to(prices.get(self.price_key(one), np.nan), totals.load.shape)[:, last]
            noise, margins = BINDS * max(abs(one.number), 1), margins.round(10)
            if all(quantity.name in ("on", "inertia", *COUNTS) for quantity in one.factors):
                price = price * (margins < -noise)  # with the commitment held, such a row has any dual
            names = {"period": last, "first_period": first, "rule": one.label, "each_unit": one.unit or None}
            amounts = {"margin": margins.clip(0), "miss": (-margins).clip(0), "price": price}
            yield one, names | amounts | {"binds": margins <= noise}

    def own_tables(self, totals: Totals, prices: Mapping[str, Array]) -> dict[str, list[dict[str, Any]]]:
        return {"rule_margins": [columns for _, columns in self._judged(totals, prices)]}

    def figures(self, totals: Totals, prices: Mapping[str, Array]) -> dict[str, object]:
        """The miss is expected, and a period binds if it does so in any scenario, for any unit."""
        weights, misses = totals.time.tree.scenario_probability, dict[str, float]()
        binds: dict[str, Mask] = defaultdict(lambda: np.zeros(totals.load.shape[1], bool))
        for one, columns in self._judged(totals, prices):
            chosen = columns["binds"].any(axis=0)
            for first, last in zip(columns["first_period"][chosen], columns["period"][chosen], strict=True):
                binds[one.label][first : last + 1] |= one.applies[first : last + 1]
            missed = float(weights @ columns["miss"].sum(axis=1)) * totals.time.dt / one.hours
            misses[one.label] = misses.get(one.label, 0.0) + missed
        each = {
            label: {"binding_periods": int(binds[label].sum()), "miss": misses[label]} for label in misses
        }
        return {"rules": each}

    def overview(self) -> str:
        labels = list(self.by_label)
        return "; ".join(labels[:4]) + f"; and {len(labels) - 4:,} more" * (len(labels) > 4)


def _elapsed(rule: TextRule, hours: float) -> float:
    """How far into a stretch the rule is, so many hours after period 0."""
    if not isinstance(every := rule.every_hours, float):
        return 0.0
    return round(max((rule.elapsed_hours + hours + 1e-7) % every - 1e-7, 0.0), 12)
