"""What is allowed in a case, but is more often a mistake than meant."""

from collections.abc import Collection, Iterator
from math import inf

import numpy as np

from isles_milp.readers.headers import folded
from isles_milp.readers.series_tables import COUNTER_HEADERS
from isles_milp.readers.time_pieces import HOUR_HEADERS
from isles_milp.system.asset import rating_in
from isles_milp.system.case import Case
from isles_milp.system.hooks import cost_at_full_output, input_warnings
from isles_milp.system.series import series_of

# A mix of kW and MW is a factor of 1000. Real systems stay far below a tenth of that.
_OUT_OF_SCALE = 100
_MINUTE_HEADERS = {"minute", "minutes", "min"}


def case_warnings(case: Case, *, imported: Collection[str] = ()) -> Iterator[str]:
    """`imported` sections come from a file of another format, whose reader gives its own warnings."""
    yield from _scales(case)
    # A fleet with no costs at all is still being typed. Validating or solving it says so.
    yield from case.input_warnings(
        of_units=any(cost_at_full_output(entry) is not None for entry in case.entries)
    )
    for kind, rule in case.rule_sections:
        if kind.section not in imported:
            yield from (f"{kind.section}: {warning}" for warning in input_warnings(rule))
    yield from _costs(case)
    yield from _periods(case)
    yield from _numbered_columns(case)


def _scales(case: Case) -> Iterator[str]:
    peak = case.by_scenario(case.load).max()
    placed = [
        (f"{kind.section} {entry.name!r}", entry) for kind, entries in case.sections for entry in entries
    ]
    ratings = {place: rating_in(entry, case.timeline) for place, entry in placed}
    firm = sum(ratings[place] * entry.unit_count for place, entry in placed if not entry.is_renewable)
    if case.units and peak > _OUT_OF_SCALE / 3 * firm:
        yield f"load: peaks at {peak:g} MW, and all units and storage give {firm:g} MW; is the load in kW?"
    # The `max` of an open size is only a limit, which may be far off.
    is_open = {place for place, entry in placed for size in entry.sizes.values() if size.is_open}
    sizes = {f"{place}: {one.rating_key}": ratings[place] for place, one in placed if place not in is_open}
    for kind, rule in case.rule_sections:
        powers = (one for one in series_of(rule, f"{kind.section}: ") if one.quantity == "power")
        sizes |= {one.place: case.by_scenario(one.series).max() for one in powers}
    for place, size in sizes.items():
        if inf > size > _OUT_OF_SCALE * peak > 0:
            yield f"{place}: is {size:g} MW, and the load peaks at {peak:g} MW; is it in kW?"
    for place, entry in placed:
        for key, value in entry:
            if key.endswith("efficiency") and isinstance(value, float) and value < 0.25:
                yield f"{place}: {key}: {value:g} loses {1 - value:.0%}; is it the loss?"


def _costs(case: Case) -> Iterator[str]:
    cheapest = min(
        (cost for entry in case.entries if (cost := cost_at_full_output(entry)) is not None), default=0.0
    )
    if case.lost_load_cost is not None and case.lost_load_cost < cheapest:
        yield (
            f"lost_load_cost: {case.lost_load_cost:g} per MWh is less than any unit costs at full output "
            f"({cheapest:g} or more), so shedding load is cheaper than serving it"
        )


def _periods(case: Case) -> Iterator[str]:
    load = case.by_period(case.load)
    if case.periods > 5 and load[-1] > 0 and np.isclose(load[-1], load[:-1].sum(), rtol=1e-3):
        yield "load: the last period is the sum of all others; is it a row of totals?"
    for section, table in (("profiles", case.profiles), ("scenarios", case.scenarios)):
        for name in table.columns if table and not case.time and case.periods > 1 else ():
            if table and folded(name) in COUNTER_HEADERS | _MINUTE_HEADERS | {"time"}:
                counter = np.atleast_2d(np.array(table.columns[name]))
                yield from (
                    f"{section}: column {name!r}: {warning}" for warning in _counter(case, name, counter)
                )


def _numbered_columns(case: Case) -> Iterator[str]:
    """`load: 2026` is a constant, also beside a column for that year."""
    columns = {name for table in (case.profiles, case.scenarios) if table for name in table.columns}
    for one in case.series():
        is_constant = one.is_uncertain and isinstance(one.series, float) and one.series != 0
        if is_constant and (name := str(one.series).removesuffix(".0")) in columns:
            yield f"{one.place}: is a constant {name} MW; for the column of that name, write it in quotes"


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
