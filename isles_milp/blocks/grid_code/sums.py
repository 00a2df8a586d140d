"""What the section of rules and that of budgets have in common: both are rules as text, and carry sums."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from isles_milp.blocks.grid_code.carried import limits_as_planned, limits_in_window, sum_so_far
from isles_milp.blocks.grid_code.keys import Limits, TextRule
from isles_milp.blocks.grid_code.linear import LinearRule, expanded, linear_rules
from isles_milp.blocks.grid_code.text import COUNTS, EACH, Quantity
from isles_milp.system.record import Record
from isles_milp.system.resources import Resource, Resources, use_port
from isles_milp.system.rule import Read, Rule, Totals, WholeCase
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array


class TextRules(Rule):
    @property
    def by_label(self) -> dict[str, TextRule]:
        raise NotImplementedError

    def in_periods(
        self, label: str, rule: TextRule, periods: range, dt: float, limits: dict[str, Limits]
    ) -> Record:
        """A rule's entry in the section of a case that has only these periods."""
        raise NotImplementedError

    def linear(self, time: Timeline, load: Array) -> Iterator[LinearRule]:
        return linear_rules(self.by_label, time, load)

    def price_key(self, one: LinearRule) -> str:
        """The key of its shadow prices among an outcome's."""
        return f"{self.only_key}[{one.key}]"

    @property
    def reads(self) -> list[Read]:
        reads = []
        for rule in self.by_label.values():
            for name, of in rule.parsed.quantities:
                others = [one for one in of if not (rule.each and one == EACH)]
                reads += [Read(use_port(of[0]))] if name == "use" else [Read(name, among=others)]
                reads += [Read(name, each=rule.each)] * (name != "use" and len(others) < len(of))
        return reads

    @property
    def keeps_shortcuts(self) -> bool:
        """Whether no rule gains by more starts, more fuel or less reserve, which shortcuts would misstate."""
        wanted = dict.fromkeys((*COUNTS, "use"), 1) | dict.fromkeys(("reserve_up", "reserve_down"), -1)
        for parsed in (rule.parsed for rule in self.by_label.values()):
            side = {"<=": 1.0, ">=": -1.0}.get(parsed.sense, np.nan)
            terms = expanded(parsed.difference, dict.fromkeys(("load", *parsed.columns), np.nan))
            for key, factor in terms.items():
                way = wanted.get(key.name) if isinstance(key, Quantity) else None
                if way and not side * factor * way > 0:
                    return False
        return True

    def resources(self, known: Resources) -> Resources:
        quantities = (one for rule in self.by_label.values() for one in rule.parsed.quantities)
        names = (one.of[0] for one in quantities if one.name == "use")
        return {name: known.get(name, Resource())._replace(is_limited=True) for name in names}

    @property
    def carries_sums(self) -> bool:
        return any(rule.every_hours for rule in self.by_label.values())

    def sums_after(self, ran: Totals, before: Mapping[str, float]) -> dict[str, float]:
        summed = {label: rule for label, rule in self.by_label.items() if rule.every_hours}
        return {
            (key := self.price_key(one)): sum_so_far(one, ran, len(ran.time.periods), before.get(key))
            for one in linear_rules(summed, ran.time, ran.load)
        }

    def sums_in_window(
        self, whole: WholeCase, periods: range, sums: Mapping[str, float], floor_share: float
    ) -> object:
        def limits(one: LinearRule) -> Iterable[tuple[str, Limits]]:
            return limits_in_window(one, whole, periods, sums.get(self.price_key(one)), floor_share)

        return self._section(whole.timeline, whole.timeline.by_scenario(whole.load), periods, limits)

    def for_kept_part(self, planned: Totals, periods: int) -> object:
        return self._section(
            planned.time, planned.load, range(periods), lambda one: limits_as_planned(one, planned, periods)
        )

    def _section(self, time: Timeline, load: Array, periods: range, limits_of: Any) -> list[Record]:
        entries = []
        for label, rule in self.by_label.items():
            each = linear_rules({label: rule}, time, load) if rule.every_hours else ()
            limits = {key: limits for one in each for key, limits in limits_of(one)}
            entries.append(self.in_periods(label, rule, periods, time.dt, limits))
        return entries
