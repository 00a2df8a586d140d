"""The rows that ask for reserve: in one direction, or of one product."""

from collections.abc import Iterator, Sequence

import numpy as np
from pyomo.core import Block, Constraint, Expression, NonNegativeReals, Var

from isles_milp.blocks.lazy import Linear, Relation, Shortcut
from isles_milp.blocks.reserve.keys import SHARE_PORTS, ReserveRule
from isles_milp.blocks.rule import Duals, RuleBlock, per_hour, total
from isles_milp.errors import UsageError
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array


class Requirement(RuleBlock):
    """held[n] ≥ fixed + load_share·load + renewable_share·renewables + charge_share·c + discharge_share·d

    With `largest_unit`, also held[n] ≥ largest[t], which other rows hold above what each trip takes away.
    With `shortfall_cost`, shortfall[n] ≥ 0 joins held[n] in both rows, and cost[n] = price·dt·shortfall[n].
    """

    def require(self, rule: ReserveRule, time: Timeline, load: Array, held: Sequence[Linear]) -> None:
        self.counted, self._timeline = [held[n] for n in time.nodes], time
        given = time.tree.at_nodes(time.by_scenario(rule.fixed) + rule.load_share * load)
        shares = [
            (getattr(rule, key), total(self.model(), port))
            for key, port in SHARE_PORTS.items()
            if getattr(rule, key)
        ]
        if price := rule.shortfall_cost:
            self.shortfall = Var(time.nodes, domain=NonNegativeReals)
            self.cost = Expression(time.nodes, rule=lambda b, n: price * time.dt * b.shortfall[n])
            held = [held[n] + self.shortfall[n] for n in time.nodes]

        @self.Constraint(time.nodes)
        def required(_: Block, n: int) -> Relation:
            return held[n] - sum(share * port[n] for share, port in shares) >= given[n]

        if rule.largest_unit:
            self.largest, period = Var(time.periods, domain=NonNegativeReals), time.tree.period
            self.largest_unit = Constraint(time.nodes, rule=lambda b, n: held[n] - b.largest[period[n]] >= 0)

    def shortcuts(self) -> Iterator[Shortcut]:
        if hasattr(self, "shortfall"):
            missed = list(self.shortfall.values())
            yield Shortcut(missed, self, self._refuse_reward, if_raised=True, needs_cost=False, least=0)

    def _refuse_reward(self) -> None:
        raise UsageError(
            f"a row or a cost gains by raising {self.name}.shortfall, which could then overstate the miss. "
            "Limit it from above only, or take shortfall_cost out of the rule"
        )

    def prices(self, duals: Duals) -> dict[str, Array]:
        """The price of reserve: the sum of the duals of the requirement and of the trips."""
        rules = [getattr(self, name) for name in ("required", "largest_unit") if hasattr(self, name)]
        return {
            f"{self.local_name}_price": np.sum([per_hour(duals, r, self._timeline) for r in rules], axis=0)
        }
