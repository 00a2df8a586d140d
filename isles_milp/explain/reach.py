"""The most and the least that a case's assets can do in each period, each taken by itself."""

from itertools import compress
from typing import Any

import numpy as np

from isles_milp.explain.explainer import Explainer
from isles_milp.explain.explanation import Finding
from isles_milp.explain.hooks import least_reserve
from isles_milp.explain.words import PeriodNames, listed
from isles_milp.system.case import Case
from isles_milp.system.rule import Totals
from isles_milp.system.values import Array


def explainers(case: Case, clock: PeriodNames) -> list[Explainer]:
    return [
        (kind.part("explain") or Explainer)(entry, kind.section, case, clock)
        for kind, entries in case.sections
        for entry in entries
    ]


class SystemReach:
    """Arrays are scenarios × periods, and in MW. They are infinite where a kind's reach is unknown."""

    def __init__(self, case: Case, clock: PeriodNames) -> None:
        case = case.settled
        self.case, self.clock = case, clock
        self.load = case.by_scenario(case.load)
        self.entries = explainers(case, clock)
        self.headroom = self.total("most") - self.load  # what could be given beyond the load
        self.footroom = self.load - self.total("least")  # how far the supply could fall below the load

    def total(self, field: str, entries: list[Explainer] | None = None) -> Array:
        each = (getattr(one.reach, field) for one in (self.entries if entries is None else entries))
        return sum(each, np.zeros(self.load.shape))

    def asked(self, side: str, *, of_load_only: bool = False) -> Array:
        """The least reserve that the rules ask for."""
        forced = self.total(
            "least", [one for one in self.entries if one.entry.is_renewable and not of_load_only]
        )
        totals = Totals(self.case.timeline, self.load, {"renewable_power": {"all": forced}})
        return np.zeros(self.load.shape) + sum(
            least_reserve(rule, side, totals) for _, rule in self.case.rule_sections
        )

    def finding(self, cause: str, start: int, stop: int, text: str, in_scenario: Any = None) -> Finding:
        """A finding whose text opens with these periods, and the scenarios that `in_scenario` marks."""
        if in_scenario is None or not self.case.scenarios:
            return self.clock.finding(cause, start, stop, text)
        names = list(map(repr, compress(self.case.scenarios.names, in_scenario)))
        several = "every scenario" if in_scenario.all() else f"scenarios {listed(names)}"
        which = f"scenario {names[0]}" if len(names) == 1 else several
        return self.clock.finding(cause, start, stop, text, f", in {which}")
