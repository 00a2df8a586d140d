"""One system under other scenarios: new ones, some of its own, or their mean."""

import warnings
from collections.abc import Sequence

import numpy as np

from isles_milp.errors import IslesWarning, UsageError
from isles_milp.scenarios.layout import arrays, as_scenarios, varies
from isles_milp.system.case import Case
from isles_milp.system.tables import Scenarios
from isles_milp.system.values import column_of


def scenarios_of(case: Case) -> Scenarios:
    if not isinstance(case, Case):
        raise UsageError(f"expected a Case, not {type(case).__name__}")
    if case.scenarios is None:
        raise UsageError(f"{case.name!r} has no scenarios; `isles scenarios sample` makes some")
    return case.scenarios


def with_scenarios(case: Case, table: object) -> Case:
    """The table's columns take the place of the case's. Series that it lacks stay, if they are certain."""
    new = as_scenarios(table)
    if new.periods != case.periods:
        raise UsageError(f"the scenarios have {new.periods} periods, and {case.name!r} has {case.periods}")
    _check_use(case, new)
    certain: dict[str, object] = dict(case.profiles.columns) if case.profiles else {}
    if case.scenarios:
        certain |= {name: rows[0] for name, rows in arrays(case.scenarios).items() if not varies(rows)}
    kept = {name: values for name, values in certain.items() if name not in new.columns}
    time = None if new.time else case.time
    profiles = {"columns": kept, "time": time} if kept or time else None
    return case.replace(scenarios=new, profiles=profiles, step_minutes=60 * case.dt)


def only(case: Case, chosen: Sequence[int]) -> Case:
    """The case if it were known that one of these scenarios comes true, at its expected cost."""
    table = scenarios_of(case)
    weights = np.array([table.probabilities[s] for s in chosen])
    some = table.replace(
        names=[table.names[s] for s in chosen],
        probabilities=(weights / weights.sum()).tolist(),
        columns={name: [rows[s] for s in chosen] for name, rows in table.columns.items()},
    )
    return case.replace(scenarios=some, risk=None)


def mean_forecast(case: Case) -> Case:
    """One scenario, the mean. It is still a stochastic case, so that only the uncertainty differs."""
    table, weights = scenarios_of(case), case.tree.scenario_probability
    # A weighted sum of ones need not be 1, which `available` must be.
    means = {name: [weights @ rows if varies(rows) else rows[0]] for name, rows in arrays(table).items()}
    return case.replace(scenarios=table.replace(names=["mean"], probabilities=[1], columns=means), risk=None)


def uncertain_columns(case: Case) -> list[str]:
    """The columns of the load and the renewables, which alone may differ between scenarios."""
    series = [one.series for one in case.series() if one.is_uncertain]
    return sorted({name for name in map(column_of, series) if name is not None})


def _check_use(case: Case, new: Scenarios) -> None:
    used = uncertain_columns(case)
    if not set(used) & set(new.columns):
        have = ", ".join(map(repr, new.columns))
        wanted = f"use the columns {', '.join(map(repr, used))}" if used else "name no column"
        raise UsageError(f"the load and renewables of {case.name!r} {wanted}, and the scenarios have {have}")
    for name, rows in arrays(new).items():
        if name not in used and varies(rows):
            unused = f"column {name!r} differs between scenarios, but no load or renewable uses it"
            warnings.warn(unused, IslesWarning, stacklevel=5)
