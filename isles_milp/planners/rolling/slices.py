"""Some periods of a case, as a case of their own."""

from collections.abc import Mapping
from typing import Any

from isles_milp.planners.rolling.hooks import (
    carries_sums,
    ending_at,
    in_window,
    needed_levels,
    sums_in_window,
)
from isles_milp.planners.rolling.state import State
from isles_milp.system.asset import Asset, Store
from isles_milp.system.case import Case
from isles_milp.system.horizon import cut_keys
from isles_milp.system.series import series_of
from isles_milp.system.values import SeriesValue


def window_case(
    case: Case,
    start: int,
    stop: int,
    state: State,
    floor_share: float = 1.0,
    floors: Mapping[str, float] | None = None,
    looks_beyond: bool = True,
) -> Case:
    """Each store ends at or above its floor: the straight line from its initial to its final level.

    `floor_share` lowers the floors toward empty, except at the case's own end. `floors` replace some.
    With `looks_beyond`, none is below the level from which the store can keep its later limits.
    """
    periods, ends = range(start, stop), stop == case.periods
    settled = {asset.name: asset for asset in case.assets}

    def values_in_window(series: SeriesValue) -> tuple[float, ...]:
        return tuple(case.by_period(series)[start:stop].tolist())

    def steady(series: SeriesValue) -> SeriesValue:
        """Units whose series differ only outside the window can then share a group."""
        if isinstance(series, float):
            return series
        return values[0] if len(set(values := values_in_window(series))) == 1 else values

    def floor(store: Store) -> float:
        line = store.initial + (max(store.final, store.lowest) - store.initial) * stop / case.periods
        return min(store.lowest + floor_share * (line - store.lowest), max(store.initial, store.final))

    def cut_to_window(asset: Asset) -> Asset:
        keys: dict[str, Any] = cut_keys(asset, periods)
        if asset.is_unit:
            keys |= {
                key: steady(series)
                for key in asset.series_keys()
                if (series := getattr(asset, key)) is not None
            }
        if (store := asset.store) and store.size:
            level = None if ends else (floors or {}).get(asset.name, floor(store))
            if looks_beyond and (needed := needed_levels(settled[asset.name], case.timeline)) is not None:
                level = max(level or 0.0, float(needed[stop - 1]))
            keys |= ending_at(asset, level)
        keys |= in_window(settled[asset.name], case.timeline, periods, floor_share)
        keys |= state.keys.get(asset.name, {})
        return type(asset)(**keys)

    keys: dict[str, object] = {
        kind.section: type(rule)(**cut_keys(rule, periods))
        for kind, rule in case.rule_sections
        if any(series_of(rule))
    }
    for kind, rule in case.rule_sections:
        rule = kind.rule_of(getattr(case.settled, kind.section)) if carries_sums(rule) else rule
        if (paced := sums_in_window(rule, case, periods, state.sums, floor_share)) is not None:
            keys[kind.section] = paced
        elif kind.entry:
            keys[kind.section] = [kind.entry(**cut_keys(one, periods)) for one in getattr(case, kind.section)]
    keys |= {
        kind.section: [cut_to_window(u) for entry in entries for u in entry.units()]
        for kind, entries in case.sections
    }
    if case.events:
        keys["events"] = case.calendar.by_unit(periods)
    return case.replace(
        step_minutes=case.step_minutes or 60 * case.dt,
        profiles=case.profiles and case.profiles.part(slice(start, stop)),
        scenarios=case.scenarios and case.scenarios.part(slice(start, stop)),
        load=values_in_window(case.load) if isinstance(case.load, float | tuple) else case.load,
        **keys,
    )
