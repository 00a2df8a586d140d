"""Some periods of a case, as a case of their own."""

from typing import Any

from isles_milp.solving.rolling.state import State
from isles_milp.system import Battery, Case, PumpedHydro
from isles_milp.system.values import Scaled, Series


def window_case(case: Case, start: int, stop: int, state: State, floor_share: float = 1.0) -> Case:
    """Each store ends at or above its floor: the straight line from its initial to its final level.

    `floor_share` lowers the floors toward empty, except at the case's own end.
    """

    def cut(record: Any, *keys: str) -> dict[str, Any]:
        values = {key: getattr(record, key) for key in keys}
        return {key: series[start:stop] for key, series in values.items() if isinstance(series, tuple)}

    def spelt_out(series: Series) -> Series:
        if isinstance(series, Scaled):
            return tuple(case.by_period(series)[start:stop].tolist())
        values = case.profiles.columns[series] if case.profiles and isinstance(series, str) else series
        return values[start:stop] if isinstance(values, tuple) else (float(values),) * (stop - start)

    def steady(series: Series) -> Series:
        """Units whose series differ only outside the window can then share a group."""
        values: Any = spelt_out(series)
        return values[0] if len(set(values)) == 1 else values

    def floor(least: float, initial: float, final: float) -> float:
        if stop == case.periods:
            return final
        line = initial + (max(final, least) - initial) * stop / case.periods
        return min(least + floor_share * (line - least), max(initial, final))

    def battery(store: Battery) -> Battery:
        final = store.soc_initial if store.soc_final is None else store.soc_final
        level = floor(store.soc_min, store.soc_initial, final)
        return store.replace(soc_final=level, **state.keys.get(store.name, {}))

    def hydro(plant: PumpedHydro) -> PumpedHydro:
        level = floor(lowest_level(plant), plant.upper_initial, plant.final_level)
        return plant.replace(upper_final=level, **state.keys.get(plant.name, {}))

    profiles = case.profiles and {
        "columns": {name: values[start:stop] for name, values in case.profiles.columns.items()},
        "time": case.profiles.time and case.profiles.time[start:stop],
    }
    unit_series = ("available", "reserve_up_cost", "reserve_down_cost")
    return case.replace(
        step_minutes=case.step_minutes or 60 * case.dt,
        profiles=profiles,
        load=case.load if isinstance(case.load, str) else spelt_out(case.load),
        thermal=[
            unit.replace(
                **{key: steady(getattr(unit, key)) for key in unit_series}, **state.keys.get(unit.name, {})
            )
            for unit in case.units
        ],
        renewables=[plant.replace(**cut(plant, "available", "minimum")) for plant in case.renewables],
        batteries=[battery(store) for store in case.batteries],
        pumped_hydro=[hydro(plant) for plant in case.pumped_hydro],
        reserve={side: rule.replace(**cut(rule, "fixed")) for side, rule in case.reserve},
    )


def lowest_level(plant: PumpedHydro) -> float:
    """Of the upper reservoir, which also holds what the lower one has no room for."""
    return max(plant.upper_min, plant.upper_initial + plant.lower_initial - plant.lower_max)
