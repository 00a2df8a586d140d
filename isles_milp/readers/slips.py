"""What is allowed in a case, but is more often a slip than meant."""

from collections.abc import Iterator

import numpy as np

from isles_milp.readers.headers import as_text, folded
from isles_milp.readers.series_tables import COUNTER_HEADERS
from isles_milp.readers.time_pieces import HOUR_HEADERS
from isles_milp.system import Case, Thermal

# A mix of kW and MW is a factor of 1000. Real systems stay far below a tenth of that.
_OUT_OF_SCALE = 100
_MINUTE_HEADERS = {"minute", "minutes", "min"}
_COST_KEYS = {"no_load_cost", "linear_cost", "quadratic_cost", "cost_curve"}


def likely_slips(case: Case, *, typed_network: bool = True) -> Iterator[str]:
    """A network that was not typed comes from a MATPOWER file, whose reader gives its own warnings."""
    yield from _scales(case)
    yield from _shares(case)
    yield from _costs(case)
    yield from _periods(case)
    yield from _numbered_columns(case)
    if typed_network:
        yield from _negative_loads(case)


def _scales(case: Case) -> Iterator[str]:
    peak = case.by_scenario(case.load).max()
    sizes = {f"thermal {unit.name!r}: p_max": unit.p_max for unit in case.thermal}
    sizes |= {f"batteries {battery.name!r}: power": battery.power for battery in case.batteries}
    sizes |= {f"pumped_hydro {plant.name!r}: turbine_max": plant.turbine_max for plant in case.pumped_hydro}
    firm = sum(sizes.values()) + sum(unit.p_max * (unit.count - 1) for unit in case.thermal)
    sizes |= {
        f"renewables {r.name!r}: available": case.by_scenario(r.available).max() for r in case.renewables
    }
    sizes["reserve: up: fixed"] = case.by_scenario(case.reserve.up.fixed).max()
    if case.thermal and peak > _OUT_OF_SCALE / 3 * firm:
        yield f"load: peaks at {peak:g} MW, and all units and storage give {firm:g} MW; is the load in kW?"
    for place, size in sizes.items():
        if size > _OUT_OF_SCALE * peak > 0:
            yield f"{place}: is {size:g} MW, and the load peaks at {peak:g} MW; is it in kW?"
    for battery in case.batteries:
        if battery.energy > 2 * _OUT_OF_SCALE * battery.power > 0:
            hours = battery.energy / battery.power
            yield f"batteries {battery.name!r}: energy: lasts {hours:g} hours at full power; is it in kWh?"


def _shares(case: Case) -> Iterator[str]:
    for side in ("up", "down"):
        for key in ("load_share", "renewable_share"):
            if (share := getattr(getattr(case.reserve, side), key)) > 1:
                yield f"reserve: {side}: {key}: {share:g} is {share:.0%}; did you mean {share / 100:g}?"
    for section in ("batteries", "pumped_hydro"):
        for asset in getattr(case, section):
            for key, value in asset:
                if key.endswith("efficiency") and value < 0.25:
                    yield f"{section} {asset.name!r}: {key}: {value:g} loses {1 - value:.0%}; is it the loss?"


def _negative_loads(case: Case) -> Iterator[str]:
    if case.network and (buses := [repr(bus.bus) for bus in case.network.buses if bus.load_share < 0]):
        listed = ", ".join(buses[:8]) + (", …" if len(buses) > 8 else "")
        yield (
            f"network: buses: load_share: is negative at bus {listed}, which then feeds the grid "
            "in proportion to the load; is the minus sign meant?"
        )


def _costs(case: Case) -> Iterator[str]:
    priced = [unit for unit in case.thermal if _COST_KEYS & unit.model_fields_set]
    for unit in case.thermal if priced else ():
        if not _COST_KEYS & unit.model_fields_set:
            yield f"thermal {unit.name!r}: has no running cost; if it is free, give linear_cost: 0"
    cheapest = min(map(_cost_per_mwh, priced), default=0.0)
    if case.lost_load_cost is not None and case.lost_load_cost < cheapest:
        yield (
            f"lost_load_cost: {case.lost_load_cost:g} per MWh is less than any unit costs at full output "
            f"({cheapest:g} or more), so shedding load is cheaper than serving it"
        )


def _cost_per_mwh(unit: Thermal) -> float:
    if unit.cost_curve:
        return unit.cost_curve[-1][1] / unit.p_max
    return unit.no_load_cost / unit.p_max + unit.linear_cost + unit.quadratic_cost * unit.p_max


def _periods(case: Case) -> Iterator[str]:
    load = case.by_period(case.load)
    if case.periods > 5 and load[-1] > 0 and np.isclose(load[-1], load[:-1].sum(), rtol=1e-3):
        yield "load: the last period is the sum of all others; is it a row of totals?"
    for section, table in (("profiles", case.profiles), ("scenarios", case.scenarios)):
        for name in table.columns if table and not case.time and case.periods > 1 else ():
            if table and folded(name) in COUNTER_HEADERS | _MINUTE_HEADERS | {"time"}:
                counter = np.atleast_2d(np.array(table.columns[name]))
                yield from (f"{section}: column {name!r}: {slip}" for slip in _counter(case, name, counter))


def _numbered_columns(case: Case) -> Iterator[str]:
    """`load: 2026` is a constant, also beside a column for that year."""
    columns = {name for table in (case.profiles, case.scenarios) if table for name in table.columns}
    series = {"load": case.load} | {f"renewables {r.name!r}: available": r.available for r in case.renewables}
    for place, value in series.items():
        if isinstance(value, float) and (name := as_text(value)) in columns:
            yield f"{place}: is a constant {name} MW; for the column of that name, write it in quotes"


def _counter(case: Case, name: str, counter: np.ndarray) -> Iterator[str]:
    """A column that numbers the periods sets nothing, but shows a missing row or a forgotten step."""
    steps = np.diff(counter)
    step = float(np.quantile(steps, 0.5, method="lower"))
    if folded(name) in _MINUTE_HEADERS:
        if (minutes := abs(steps[0, 0])) and case.step_minutes is None and minutes != 60:
            yield f"changes by {minutes:g} a row, but a period is 60 minutes; set step_minutes"
        return
    if (steps < 0).all():
        yield "falls from row to row, but the first row is read as the first period"
    if step <= 0:
        return
    # A counter may begin again, as hours do each day.
    uneven = ~np.isclose(steps, step, rtol=0.15) & ~((steps < 0) & (counter[:, 1:] <= counter.min()))
    if uneven.any():
        s, t = np.argwhere(uneven)[0]
        scenario = f" of scenario {case.scenarios.names[s]!r}" if case.scenarios and len(counter) > 1 else ""
        yield (
            f"{counter[s, t + 1]:g} follows {counter[s, t]:g} in period {t + 1}{scenario}; "
            "is a row missing, repeated or out of order?"
        )
    elif (folded(name) in HOUR_HEADERS and not np.isclose(step, case.dt, rtol=0.15)) or (
        folded(name) == "time" and step != 1 and case.step_minutes is None
    ):
        yield f"rises by {step:g} a row, but a period is {case.dt * 60:g} minutes; set step_minutes"
