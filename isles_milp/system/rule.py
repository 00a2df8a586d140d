"""The base of every rule's record, and how a rule sees a schedule. See also `hook.py`."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple, Protocol

import numpy as np

from isles_milp.system.asset import Asset
from isles_milp.system.former_members import OF_RULE, add_former_members
from isles_milp.system.hook import hook
from isles_milp.system.record import Record
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array, SeriesValue

Ports = dict[str, dict[str, Array]]  # by port, then by asset: by period, or scenarios × periods


class Totals(NamedTuple):
    """A schedule as the rules see it. `load` is scenarios × periods."""

    time: Timeline
    load: Array
    ports: Ports

    def of(self, port: str) -> Array:
        return sum(self.ports.get(port, {}).values(), np.zeros(self.load.shape))


class WholeCase(Protocol):
    """A case, as a rule sees it."""

    @property
    def timeline(self) -> Timeline: ...
    @property
    def assets(self) -> Sequence[Asset]: ...
    @property
    def sections(self) -> Sequence[tuple[Any, Sequence[Asset]]]: ...
    @property
    def load(self) -> SeriesValue: ...
    @property
    def lost_load_cost(self) -> float | None: ...


class Read(NamedTuple):
    """A quantity that a rule reads: a port of the blocks, such as `power`, `on` or `reserve_up`.

    With `assets`, it reads those entries or units one by one, and they are not grouped with their equals.
    Without, it reads the port's total, and units are grouped wherever that leaves the total exact.
    With `among`, that total is over these selectors, whose units are grouped only with each other.
    With `each`, it is over each unit of that selector in turn.
    """

    port: str
    assets: Collection[str] | None = None
    among: Collection[str] | None = None
    each: str | None = None


class Rule(Record):
    """The keys of a rule that binds the assets together."""

    is_standing: ClassVar[bool] = False  # whether a case that leaves it out has it, with its defaults
    needs_scenarios: ClassVar[bool] = False
    # Of a section that is a list or a mapping: the record's one key, whose value is that whole section.
    only_key: ClassVar[str | None] = None

    @property
    def reads(self) -> Collection[Read] | None:
        """All that the rule's block reads of the assets. None means anything, so no units are grouped."""
        names = assets_read(self)
        return (
            None if names is None else [Read(port, names) for port in ("power", "reserve_up", "reserve_down")]
        )

    def figures(self, totals: Totals, prices: Mapping[str, Array]) -> dict[str, object]:
        """The rule's figures in the summary. `prices` are the shadow prices of its block."""
        return {}

    def columns(self, totals: Totals) -> dict[str, Array | None]:
        """The rule's columns of the system table."""
        return {}

    def costs(self, totals: Totals) -> dict[str, Array]:
        """What it charges for a schedule, by part, as scenarios × periods. Its block has the same `cost`."""
        return {}

    def overview(self) -> str | None:
        """The rule's line in the overview of a case."""
        return None


@hook
def assets_read(rule: Rule) -> Collection[str] | None:
    """A short form of `Rule.reads`, for a rule that reads only these entries or units, one by one."""
    return None


@hook
def keeps_shortcuts(rule: Rule) -> bool:
    """Whether the rule's rows can never gain by a shortcut of the blocks, so that the model stays sealed."""
    return True


def may_read(rule: Rule, port: str) -> bool:
    return rule.reads is None or any(read.port == port for read in rule.reads)


add_former_members(Rule, OF_RULE)
