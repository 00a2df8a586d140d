"""Sums over the horizon, by asset and by cost part. With scenarios they are expected values."""

import numpy as np
import pandas as pd

from isles_milp.report.readings import Readings
from isles_milp.report.wording import with_unit
from isles_milp.results.tables import ResultTables
from isles_milp.system.registry import kinds

_PARTS = {"lost_load": "Lost load", "dump": "Dump load", "investment": "Investment"}


def part_label(part: str) -> str:
    labels = (kind.cost_parts[part] for kind in kinds() if part in kind.cost_parts)
    return next(labels, _PARTS.get(part, part))


def cost_parts(result: ResultTables) -> list[tuple[str, float]]:
    """The cost parts that are not zero, the largest first."""
    parts = [(part_label(part), amount) for part, amount in result.costs.items() if abs(amount) > 1e-6]
    return sorted(parts, key=lambda part: -part[1])


def asset_totals(readings: Readings) -> pd.DataFrame:
    """By name: `kind`, MWh `given` and `taken`, `hours` on, `starts` and `cost`. NaN does not apply."""
    case, power, states = readings.case, readings.assets("power"), readings.states()
    # Going straight from pumping to generating is a start too.
    starts = (states > 0) & (states != readings.states_before())
    switched = np.where(np.isnan(states).all(axis=1), np.nan, 1.0)
    taken = readings.energy((-power).clip(0))
    columns = {
        "kind": list(readings.kinds.values()),
        "given": readings.energy(power.clip(0)),
        "taken": np.where(taken > 1e-6, taken, np.nan),
        "hours": case.dt * (states > 0).sum(axis=1) * switched,
        "starts": starts.sum(axis=1) * switched,
        "cost": np.nansum(readings.expected(readings.assets("cost")), axis=1),
    }
    return pd.DataFrame(columns, index=readings.names)


def labelled_sizes(result: ResultTables) -> dict[str, float]:
    """Each size under its asset, key and unit."""
    entries = {entry.name: entry for entry in result.case.entries}
    return {
        with_unit(f"{name} {key}", entries[name].declared(key).unit): size
        for name, own in result.summary.get("sizes", {}).items()
        for key, size in own.items()
    }
