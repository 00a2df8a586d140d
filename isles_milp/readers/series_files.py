"""From the files of profiles and scenarios to their records: open, mend, join."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike, fspath
from pathlib import Path

import numpy as np

from isles_milp.errors import CaseError
from isles_milp.readers import zones
from isles_milp.readers.day_rows import by_period
from isles_milp.readers.headers import Cell, unit_in
from isles_milp.readers.joining import Join, Track
from isles_milp.readers.picking import named_columns, read_picked
from isles_milp.readers.problems import warn
from isles_milp.readers.series_columns import AS_IT_IS, SeriesColumn
from isles_milp.readers.series_tables import SCENARIO_COLUMNS, SeriesTable
from isles_milp.readers.source import SeriesSource
from isles_milp.readers.tables import Table
from isles_milp.readers.time_columns import HOUR, MINUTE, microseconds
from isles_milp.readers.timestamps import TimeColumns, tells_time
from isles_milp.readers.uses import Use
from isles_milp.system.horizon import Horizon
from isles_milp.system.tables import Profiles, Scenarios
from isles_milp.system.values import Array
from isles_milp.system.wording import errors_at, shown_time


@dataclass
class SeriesRead:
    """The tables over the whole span that they share. Outside the horizon, faulty cells are bridged."""

    profiles: Profiles | None = None
    scenarios: Scenarios | None = None
    step_minutes: float | None = None  # where times give the step, but the records have too few to show it
    account: list[str] = field(default_factory=list)  # of what was understood


def read_series(
    file: str | PathLike[str] | SeriesSource,
    uses: Mapping[str, Use],
    *,
    section: str = "profiles",
    step_minutes: float | None = None,
    keep_named_units: bool = False,
) -> SeriesRead:
    """One table on its own: those of `uses` that it has, and its other series.

    With `keep_named_units`, a column whose name says kW stays in kW, to be written out under that name.
    """
    source = file if isinstance(file, SeriesSource) else SeriesSource(file=fspath(file))
    table = open_table(Path(), source, section, uses)
    used = {name: (k, use) for name, use in uses.items() if (k := table.find(name)) is not None}
    labels = map(table.find, SCENARIO_COLUMNS if section == "scenarios" else ())
    taken = [*(k for k in labels if k is not None), *(k for k, _ in used.values())]
    taken += TimeColumns.of(table, taken).every
    # A series with one bad cell must be refused. Unless it is named as used, the reader passes over it.
    for k, (name, cells) in enumerate(zip(table.header, table.columns, strict=True)):
        if name and k not in taken and _is_series(cells):
            used[name] = k, Use(scaled=True, named=False)
    series = SeriesTable(table, used, step_minutes)
    for name, column in series.columns.items():
        if keep_named_units and unit_in(name) and column.unit.startswith(unit_in(name)):
            column.watts = AS_IT_IS
    return joined([series], step_minutes, Horizon())


def open_table(
    folder: Path,
    source: SeriesSource,
    section: str,
    wanted: Collection[str],
    siblings: Sequence[SeriesSource] = (),
) -> Table:
    """A table of series, with a period a row and no row of totals."""
    labels = SCENARIO_COLUMNS if section == "scenarios" else ()
    table = read_picked(folder, source, section, [*wanted, *labels], siblings=siblings)
    if not table.rows:
        raise CaseError(f"{table.place}: has a header, but no rows below it")
    if not labels and table.ends_in_totals():
        warn(f"{table.place}: row {table.rows[-1]}: is taken for a row of totals, and is not read")
        table.drop_last_row()
    table = by_period(table, source, [*(source.columns.values() or wanted), *labels])
    return named_columns(table, _unnamed_but_needed(table, wanted, labels)) if source.columns else table


def _unnamed_but_needed(table: Table, wanted: Collection[str], labels: Collection[str]) -> list[int]:
    """Beside its `columns`, a table keeps those of the unit, the scenario and the time."""
    source, every = table.source, range(len(table.header))
    found = table.named_by("columns", source.columns.values())
    for_time = {
        found[header] for name, header in source.columns.items() if tells_time(name) and name not in wanted
    }
    series = set(found.values()) - for_time
    # Once one column of time is named, the others are not read.
    times = TimeColumns.of(table, set(every) - for_time if for_time else series).every
    named = [table.find(name) for name in labels if name not in source.columns]
    return [k for k in every if k not in series and (k in times or k in named or table.is_unit_column(k))]


def joined(tables: Sequence[SeriesTable], step_minutes: float | None, horizon: Horizon) -> SeriesRead:
    if any(series.problems for series in tables):
        raise CaseError(*(fault for series in tables for fault in _all_faults(series)))
    _lay_typical_years(tables, horizon)
    # Days are a sample only where nothing needs their dates.
    dated = {s.table.section for s in tables if s.clock and s.clock.dated and not s.may_be_sample}
    for series in tables:
        if series.may_be_sample:
            series.settle_sample(keep_dates=bool(horizon.year) or series.table.section in dated)
        if series.clock and series.clock.doubt:
            warn(series.clock.doubt)
    join = Join(tables, microseconds(step_minutes))
    periods = horizon.periods(join.periods, join.step / HOUR, join.time)
    faults = [fault for track in join.tracks for fault in track.mended.faults(join.slots(track, periods))]
    if faults:
        raise CaseError(*faults)
    read, profiles = SeriesRead(), dict[str, tuple[float, ...]]()
    plain = [track for track in join.tracks if not track.series.is_scenarios]
    names = Counter(name for track in plain for name in track.series.columns)
    for track in join.tracks:
        series = track.series
        columns = {name: _values(join, track, column) for name, column in series.columns.items()}
        read.account += _account(join, track, columns, periods)
        if series.is_scenarios:
            rows = {name: values.tolist() for name, values in columns.items()}
            with errors_at(track.place):
                read.scenarios = Scenarios(
                    names=tuple(series.groups),
                    probabilities=tuple(series.probabilities),
                    columns=rows,
                    time=join.time if track.start is not None else None,
                )
        else:  # of two columns with one name, neither is meant unless the case uses it
            meant = (name for name in columns if names[name] == 1 or series.columns[name].use)
            profiles |= {name: tuple(columns[name][0].tolist()) for name in meant}
    if plain:
        is_dated = any(track.start is not None for track in plain)
        with errors_at(plain[0].place):
            read.profiles = Profiles(columns=profiles, time=join.time if is_dated else None)
    if any(series.step for series in tables) and len(join.time or ()) < 2:
        read.step_minutes = join.step / MINUTE
    if join.time and len(tables) > 1:
        read.account.append(f"The tables share {shown_time(join.time[0])} to {shown_time(join.time[-1])}.")
    return read


def _all_faults(series: SeriesTable) -> Iterator[str]:
    for column in series.columns.values():
        yield from series.cell_faults(column, column.faults)
    yield from series.problems


def _lay_typical_years(tables: Sequence[SeriesTable], horizon: Horizon) -> None:
    """In the year of the horizon, or else of the other tables."""
    clocks = [series.clock for series in tables if series.clock and series.clock.dated]
    typical = [series for series in tables if series.clock and series.clock.typical]
    if not typical or (len(clocks) == 1 and not horizon.year):
        return
    # The hours by which a zone may reach into the year before should not choose that year.
    real = [c.starts[0] + min(24 * HOUR, np.ptp(c.starts) / 2) for c in clocks if not c.typical]
    year = horizon.year or zones.as_datetimes(np.array([max(real or clocks[0].starts[:1])]), None)[0].year
    for series in typical:
        series.set_clock(year)


def _values(join: Join, track: Track, column: SeriesColumn) -> Array:
    """Dividing by 1000 keeps the digits that multiplying by 0.001 would blur."""
    factor, hours = column.watts.factor, track.step / HOUR if column.watts.is_energy else 1
    return join.values(track, track.mended.values(column) * factor.numerator / (factor.denominator * hours))


def _account(join: Join, track: Track, columns: Mapping[str, Array], periods: range) -> list[str]:
    series, kept = track.series, join.slots(track, periods)
    facts = [track.span(), f"every {track.step / MINUTE:g} minutes"]
    facts += series.clock.remarks if series.clock else ()
    if track.step != join.step or len(kept) != len(periods):
        how = "held" if track.step > join.step else "averaged"
        facts.append(f"{how} over {join.step / MINUTE:g} minutes")
    if len(kept) < track.mended.length:
        facts.append(f"cut by {kept.start:,} steps before and {track.mended.length - kept.stop:,} after")
    lines = [f"{track.place}: {', '.join(facts)}"]
    for name, column in series.columns.items():
        if not column.use:
            continue
        values, header = columns[name][:, periods.start : periods.stop], series.table.as_in_file(column.index)
        factor = float(column.watts.factor) / (track.step / HOUR if column.watts.is_energy else 1)
        is_power = column.use.quantity == "power" and (column.watts is not AS_IT_IS or not column.use.scaled)
        unit = f"in {column.unit}" + " a period" * column.watts.is_energy if column.unit else "no unit given"
        unit = f"a running total in {column.unit or 'MWh'}" if column.is_total else unit
        facts = [unit, f"times {factor:g}", f"{values.min():g} to {values.max():g}" + " MW" * is_power]
        title = name if name == header else f"{name} (column {header!r})"
        lines.append(f"  {title}: {', '.join([*facts, *track.mended.repairs(column, kept)])}")
    return lines


def _is_series(cells: list[Cell]) -> bool:
    """Mostly numbers, and none negative as a temperature may be."""
    firsts = [str(cell)[:1] for cell in cells]
    return "-" not in firsts and 2 * sum(map(str.isdigit, firsts)) >= len(cells)
