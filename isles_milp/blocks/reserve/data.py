"""The keys of the reserve rules."""

from collections.abc import Iterator
from typing import Annotated, Self

import numpy as np
from pydantic import Field

from isles_milp.system.key import Key
from isles_milp.system.record import Record
from isles_milp.system.rule import Read, Rule, Totals
from isles_milp.system.values import Array, NonNegative, Series

# The port that each share of a rule looks at.
SHARE_PORTS = {"renewable_share": "renewable_power", "charge_share": "charge", "discharge_share": "discharge"}


class ReserveRule(Record):
    """The reserve to hold in one direction, in MW: the sum of these terms."""

    fixed: Annotated[Series, Key("MW")] = 0.0
    """A term that depends on nothing else."""
    load_share: Annotated[NonNegative, Key("share")] = 0.0
    """Times the load."""
    renewable_share: Annotated[NonNegative, Key("share")] = 0.0
    """Times the renewable output that is used."""
    charge_share: Annotated[NonNegative, Key("share")] = 0.0
    """Times the batteries' charging power."""
    discharge_share: Annotated[NonNegative, Key("share")] = 0.0
    """Times the batteries' discharging power."""
    largest_unit: bool = False
    """For `up` only. Also requires that, should any one thermal unit or cable trip, the reserve of everything
    else covers its output."""
    shortfall_cost: Annotated[NonNegative | None, Key("money/MW/h")] = None
    """The rule may be missed at this price, as the cost part `reserve_shortfall`. With `largest_unit`, the
    larger of the two misses is paid. Without it the rule is hard."""

    @property
    def asks(self) -> bool:
        """Whether this requirement has any term, and missing it is not free."""
        return self.shortfall_cost != 0 and bool(
            self.model_dump(exclude_defaults=True, exclude={"shortfall_cost"})
        )

    def sum_of_terms(self, totals: Totals) -> Array:
        shares = (getattr(self, key) * totals.of(port) for key, port in SHARE_PORTS.items())
        return sum(shares, totals.time.by_scenario(self.fixed) + self.load_share * totals.load)

    def required(self, totals: Totals) -> Array:
        required = self.sum_of_terms(totals)
        # A unit that trips takes its own reserve with it.
        for name, power in totals.ports.get("trip", {}).items() if self.largest_unit else ():
            required = np.maximum(required, power + totals.ports.get("reserve_up", {}).get(name, 0))
        return required


class Reserve(Rule):
    """The reserve to hold in each direction."""

    up: ReserveRule = Field(default_factory=ReserveRule)
    """A rule for the power that could be added at short notice."""
    down: ReserveRule = Field(default_factory=ReserveRule)
    """A rule for the power that could be taken away."""

    is_standing = True

    @property
    def reads(self) -> list[Read]:
        sides = [f"reserve_{side}" for side, rule in self if rule.asks]
        return [Read(port) for port in sides + ["trip_reserve"] * self.up.largest_unit]

    def least_reserve(self, side: str, totals: Totals) -> Array | float:
        rule: ReserveRule = getattr(self, side)
        return rule.sum_of_terms(totals) if rule.shortfall_cost is None else 0.0

    def up_reserve_lacking(self, totals: Totals) -> Array | float:
        return np.maximum(self.up.required(totals) - totals.of("reserve_up"), 0) if self.up.asks else 0.0

    def on_actuals(self, lost_load_cost: float) -> Self:
        hard = [(side, rule) for side, rule in self if rule.asks and rule.shortfall_cost is None]
        return self.replace(**{side: rule.replace(shortfall_cost=lost_load_cost / 10) for side, rule in hard})

    def columns(self, totals: Totals) -> dict[str, Array | None]:
        columns: dict[str, Array | None] = {}
        for side, rule in self:
            columns[f"reserve_{side}_required"] = rule.required(totals)
            columns[f"reserve_{side}_held"] = totals.of(f"reserve_{side}")
        return columns

    @property
    def idle_cost_parts(self) -> frozenset[str]:
        return frozenset(() if any(rule.shortfall_cost for _, rule in self) else ["reserve_shortfall"])

    def costs(self, totals: Totals) -> dict[str, Array]:
        per_hour = [
            rule.shortfall_cost * np.maximum(rule.required(totals) - totals.of(f"reserve_{side}"), 0)
            for side, rule in self
            if rule.shortfall_cost
        ]
        return {"reserve_shortfall": totals.time.dt * np.sum(per_hour, axis=0)} if per_hour else {}

    def input_warnings(self) -> Iterator[str]:
        for side, rule in self:
            for key in ("load_share", "renewable_share"):
                if (share := getattr(rule, key)) > 1:
                    yield f"{side}: {key}: {share:g} is {share:.0%}; did you mean {share / 100:g}?"

    def _problems(self) -> Iterator[str]:
        if self.down.largest_unit:
            yield "down: largest_unit applies to up reserve only"
