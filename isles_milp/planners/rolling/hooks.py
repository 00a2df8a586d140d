"""What a rolling horizon asks of records, beyond an asset's `store` and `state_after`.

A floor is a least level for the end of a window, which keeps it from leaving its work to later ones.
"""

from collections.abc import Callable, Iterable, Mapping
from math import inf

from isles_milp.system.asset import Asset
from isles_milp.system.hook import hook
from isles_milp.system.rule import Rule, Totals, WholeCase, may_read
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array


@hook
def in_window(asset: Asset, time: Timeline, periods: range, floor_share: float) -> dict[str, object]:
    """The keys that tell a window of these periods what lies beyond its end. `time` is the whole case's.

    `floor_share` scales the asset's floor, and at 0 there is none.
    """
    return {}


@hook
def is_paced(record: Asset | Rule) -> bool:
    """Whether it has a floor of its own, other than a store's."""
    return isinstance(record, Asset) and in_window.is_answered_by(record)


@hook
def ending_at(asset: Asset, level: float | None) -> dict[str, float]:
    """The keys that make the asset's store end at `level` MWh or more. None keeps its present final level."""
    store = asset.store
    assert store is not None
    initial, given = getattr(asset, store.initial_key), getattr(asset, store.final_key)
    final = initial if given is None else given
    if level is not None:
        # Converting to MWh and back could lift it a rounding error over the keys that it lies between.
        final = min(
            store.as_key(level), max(initial, final) if level <= max(store.initial, store.final) else inf
        )
    return {store.final_key: min(final, store.final_key_max)}


@hook
def most_gain(asset: Asset, time: Timeline) -> Array | float:
    """The most MWh by which the asset's store can rise in each period."""
    return inf


@hook
def needed_levels(asset: Asset, time: Timeline) -> Array | None:
    """The least MWh after each period with which the asset's store can keep its later limits, if known."""
    return None


@hook
def memory_in_hours(asset: Asset) -> float:
    """For how many hours one of the asset's decisions can bind later ones."""
    return 0.0


@hook
def deadlines(asset: Asset, time: Timeline) -> Iterable[tuple[int, int]]:
    """Each period that a window has to see coming, such as an outage's first, and how many periods ahead."""
    return ()


@hook
def carries_reserve(asset: Asset) -> bool:
    """Whether the reserve that the asset holds in one period limits it in the next."""
    return False


@hook
def section_in_window(rule: Rule, whole: WholeCase, periods: range, used: Mapping[str, float]) -> object:
    """The rule's section for a window. None leaves it as it is."""
    return None


@hook
def carries_sums(rule: Rule) -> bool:
    """Whether the rule has sums that go on from one window to the next."""
    return False


@hook
def sums_after(rule: Rule, ran: Totals, before: Mapping[str, float]) -> dict[str, float]:
    """Those sums once a window's kept part has run, under keys of the rule's own."""
    return {}


@hook
def sums_in_window(
    rule: Rule, whole: WholeCase, periods: range, sums: Mapping[str, float], floor_share: float
) -> object:
    """The rule's section for a window, with what is left of its sums."""
    return section_in_window(rule, whole, periods, sums)


@hook
def section_after(
    rule: Rule, earlier: Rule | None, ran: Totals, periods: int, warn: Callable[[str], None]
) -> object:
    """The rule's section for a case that goes on after so many periods of a result. None leaves it."""
    return None


@hook
def up_reserve_lacking(rule: Rule, totals: Totals) -> Array | float:
    """A measure that rises when up reserve that the rule needs is taken away. By default it needs it all."""
    return -totals.of("reserve_up") if may_read(rule, "reserve_up") else 0.0
