"""The table of what happened, and the case that it makes of a forecast."""

import warnings
from collections.abc import Mapping
from datetime import timedelta
from math import isclose
from os import PathLike
from typing import TypeAlias

import numpy as np
import pandas as pd

from isles_milp.errors import CaseError, IslesWarning, UsageError, did_you_mean
from isles_milp.explain.words import PeriodNames, runs
from isles_milp.planners.actuals.giving_way import Miss, miss
from isles_milp.planners.actuals.hooks import lowered_on_actuals, on_actuals
from isles_milp.readers.conversion import CaseUnits
from isles_milp.readers.series_files import read_series
from isles_milp.readers.source import SeriesSource
from isles_milp.readers.uses import Use, Uses
from isles_milp.system.asset import Asset
from isles_milp.system.case import Case
from isles_milp.system.horizon import hours_from_start
from isles_milp.system.record import Record
from isles_milp.system.tables import Profiles, time_columns
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array, Scaled, column_of

ActualsSource: TypeAlias = pd.DataFrame | Mapping[str, object] | Profiles | str | PathLike[str]
ODD_RATIO = 100  # of an actual series to its forecast


class _Given(Record):
    actuals: Profiles


def actual_columns(case: Case, table: ActualsSource) -> dict[str, Array]:
    """The columns of the actuals that the case names, over its periods. A finer table is averaged."""
    uses = _uses(case)
    if not uses:
        raise CaseError("actuals: name no series, since the case takes none from a column of `profiles`")
    place = "actuals"
    if source := SeriesSource.given_as(table, place):
        place, step = f"actuals: {source.file}", case.dt * 60 if source.resample else None
        table = read_series(source, uses, section="actuals", step_minutes=step).profiles or {}
    profiles, others = _read(table, uses, place)
    names = [name for name in uses if profiles and name in profiles.columns]
    if profiles is None or not names:
        raise CaseError(
            f"{place}: name no series of the case, which uses {', '.join(map(repr, uses))}; "
            f"the table has {', '.join(map(repr, others)) or 'no column of numbers'}"
        )
    for name in others:
        hint = did_you_mean(name, uses.keys() - names)
        warnings.warn(f"{place}: the case does not use column {name!r}{hint}", IslesWarning, stacklevel=4)
    for name in uses.keys() - names:
        if np.ptp(case.by_scenario(name), axis=0).any():
            raise CaseError(f"{place}: has no column {name!r}, which differs between the case's scenarios")
    rows = _rows(case, profiles, place)
    columns = {}
    for name in names:
        gather = np.min if uses[name].quantity == "switch" else np.mean
        columns[name] = gather(np.array(profiles.columns[name])[rows], 1)
        # The keys with which the case's own table was read do not apply to this one.
        if columns[name].max() > ODD_RATIO * (forecast := case.by_scenario(name).max()) > 0:
            odd = f"reaches {columns[name].max():g}, and its forecast {forecast:g}"
            hint = f"; if it is in kW, head it '{name} (kW)' in a file" * (uses[name].quantity == "power")
            warnings.warn(f"{place}: column {name!r} {odd}{hint}", IslesWarning, stacklevel=4)
    return columns


def as_it_happened(case: Case, columns: Mapping[str, Array]) -> tuple[Case, list[Miss]]:
    """The case with the actuals as its series, and the limits it misses. Other columns are as forecast."""
    forecast = [name for table in (case.profiles, case.scenarios) if table for name in table.columns]
    steady = [name for name in forecast if not np.ptp(case.by_scenario(name), axis=0).any()]
    kept = {name: case.by_period(name) for name in steady} | dict(columns)
    profiles = {"columns": {name: values.tolist() for name, values in kept.items()}, "time": case.time}
    unneeded = {kind.section: None for kind, rule in case.rule_sections if rule.needs_scenarios}
    try:
        lowered, missed = _lowered(case, Timeline(profiles=profiles))
        return case.replace(profiles=profiles, scenarios=None, **unneeded, **lowered), missed
    except CaseError as error:
        raise CaseError(*(f"actuals: {problem}" for problem in error.problems)) from None


def _lowered(case: Case, time: Timeline) -> tuple[dict[str, list[Asset]], list[Miss]]:
    sections, missed, clock = dict[str, list[Asset]](), list[Miss](), PeriodNames(case)
    for kind, entries in case.sections:
        for k, entry in enumerate(entries):
            for key, values in lowered_on_actuals(entry, time).items():
                own = sections.setdefault(kind.section, list(entries))
                own[k] = own[k].replace(**{key: values.tolist()})
                for start, stop in runs(values < time.by_period(getattr(entry, key))):
                    text = f"{entry.name} cannot give its {key}, which the result's case lowers"
                    missed.append(miss(kind.section, clock, start, stop, text))
    return sections, missed


def forgiving(case: Case) -> Case:
    """The case with a price on what a held commitment may be unable to avoid: surplus, and short reserve."""
    price = case.lost_load_cost
    assert price is not None
    rules = {
        kind.section: soft for kind, rule in case.rule_sections if (soft := on_actuals(rule, price)) != rule
    }
    return case.replace(dump_cost=price if case.dump_cost is None else case.dump_cost, **rules)


def _uses(case: Case) -> dict[str, Use]:
    fuels = {name: fuel.unit for name, fuel in case.timeline.resources.items() if fuel.is_fuel}
    uses = Uses(CaseUnits(case.currency or "", fuels))
    for one in case.series():
        if (name := column_of(one.series)) is not None:
            scale = one.series.scale if isinstance(one.series, Scaled) else None
            uses.add(name, one.place, type(one.record), one.key, one.record.given_keys(), scale)
    for name, kind, key in case.named_columns():
        if name not in uses:
            uses.add(name, "rules", kind, key)
    return uses


def _read(table: ActualsSource, uses: Mapping[str, Use], place: str) -> tuple[Profiles | None, list[str]]:
    """The table of actuals, and the names of its columns that the case does not use."""
    if isinstance(table, Profiles):
        return table, [name for name in table.columns if name not in uses]
    if not isinstance(table, pd.DataFrame | Mapping):
        raise UsageError(f"actuals: should be a DataFrame or the file of a table, not {type(table).__name__}")
    try:
        frame = pd.DataFrame(table).rename(columns=str)
        clocks = time_columns(frame)
        if not clocks and "time" in frame and "time" not in uses and frame["time"].dtype.kind == "O":
            raise ValueError("column 'time' should hold timestamps")
        others = [name for name in frame if name not in uses and name not in clocks]
        if not uses.keys() & set(frame):
            return None, others
        return _Given(actuals=frame.drop(columns=others)).actuals, others
    except CaseError:
        raise
    except (ValueError, TypeError) as error:
        raise CaseError(f"{place}: {str(error).splitlines()[0]}") from None


def _rows(case: Case, table: Profiles, place: str) -> np.ndarray:
    """The table's rows in each of the case's periods."""
    if not (case.time and table.time):
        if table.periods != case.periods:
            raise CaseError(
                f"{place}: has {table.periods} periods, and the case {case.periods}; "
                "unless both have timestamps they must be equally long"
            )
        minutes = (
            (table.time[1] - table.time[0]) / timedelta(minutes=1)
            if table.time and case.periods > 1
            else None
        )
        if minutes and not isclose(minutes, case.dt * 60):
            raise CaseError(
                f"{place}: has a row every {minutes:g} minutes, and the case every {case.dt * 60:g}"
            )
        return np.arange(case.periods)[:, None]
    step = (table.time[1] - table.time[0]) / timedelta(hours=1) if table.periods > 1 else case.dt
    try:
        first = hours_from_start(case.time[0], table.time) / step
    except CaseError:
        raise CaseError(f"{place}: has no time zone, and the case has one; add it") from None
    each = case.dt / step
    if not (isclose(each, round(each)) and isclose(first, round(first), abs_tol=1e-6)):
        raise CaseError(
            f"{place}: has a row every {step * 60:g} minutes from {table.time[0].isoformat(' ', 'minutes')}, "
            f"so lacks periods of the case, which has one every {case.dt * 60:g} minutes "
            f"from {case.time[0].isoformat(' ', 'minutes')}"
        )
    rows = round(first) + np.arange(case.periods * round(each)).reshape(case.periods, -1)
    if (lacking := np.flatnonzero(((rows < 0) | (rows >= table.periods)).any(axis=1))).size:
        more = f", and {lacking.size - 1:,} more" * (lacking.size > 1)
        moment = case.time[lacking[0]].isoformat(" ", "minutes")
        raise CaseError(f"{place}: lacks period {lacking[0]} ({moment}){more}")
    return rows
