"""What a case asks of its records, to check its input and to lay out its schedule."""

from collections.abc import Iterable

from isles_milp.system.asset import Asset
from isles_milp.system.hook import hook
from isles_milp.system.record import Record
from isles_milp.system.rule import Rule, WholeCase
from isles_milp.system.selectors import Selectors
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array, Mask, SeriesValue


@hook
def input_warnings(record: Asset | Rule) -> Iterable[str]:
    """A warning for each key whose value is legal, but probably a mistake."""
    return ()


@hook
def series_problems(asset: Asset, time: Timeline) -> Iterable[tuple[str, str, Mask]]:
    """Errors that only show against the timeline: the key, what is wrong, and in which periods."""
    return ()


@hook
def cost_at_full_output(asset: Asset) -> float | None:
    """A generator's average cost of a MWh at full output, to warn of a lower price on lost load."""
    return None


@hook
def asset_problems(rule: Rule, asset: Asset) -> Iterable[str]:
    """Errors in an asset that this rule cannot apply to."""
    return ()


@hook
def selector_problems(rule: Rule, selectors: Selectors) -> Iterable[str]:
    """Errors in the names by which the rule selects assets."""
    return ()


@hook
def case_problems(rule: Rule, case: WholeCase) -> Iterable[str]:
    """Errors in the rule that only show against a case whose series are sound. Each begins with its place."""
    return ()


@hook
def columns_named(entry: Record) -> Iterable[tuple[str, type[Record], str]]:
    """Columns that an entry names outside its series, each with a record's key in whose unit it is read."""
    return ()


@hook
def own_loads(rule: Rule) -> tuple[SeriesValue, ...]:
    """The parts of the case's load that the rule names. A case that gives no `load` has their sum."""
    return ()


@hook
def load_problems(rule: Rule, time: Timeline, load: Array) -> Iterable[tuple[str, Mask]]:
    """Errors in the case's load under this rule: what is wrong, and in which periods."""
    return ()


@hook
def own_columns(record: Asset | Rule) -> tuple[str, ...]:
    """The columns that the record adds to the schedule. The hook `columns` fills an asset's."""
    return ()
