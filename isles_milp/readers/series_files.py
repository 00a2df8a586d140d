"""From the files of profiles and scenarios to their records: open, share out, mend, join."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike, fspath
from pathlib import Path
from typing import TypeVar

import numpy as np

from isles_milp.errors import CaseError
from isles_milp.readers import zones
from isles_milp.readers.day_rows import by_period
from isles_milp.readers.headers import Cell, unit_in
from isles_milp.readers.joining import Join, Track
from isles_milp.readers.mending import Mended, column_faults
from isles_milp.readers.picking import named_columns, read_picked
from isles_milp.readers.problems import Problems, warn
from isles_milp.readers.series_columns import AS_IT_IS, SeriesColumn, Use
from isles_milp.readers.series_tables import SCENARIO_COLUMNS, SeriesTable
from isles_milp.readers.source import SeriesSource
from isles_milp.readers.tables import Table
from isles_milp.readers.time_columns import HOUR, MINUTE
from isles_milp.readers.timestamps import TimeColumns, tells_time
from isles_milp.system.horizon import Horizon
from isles_milp.system.tables import Profiles, Scenarios
from isles_milp.system.values import Array
from isles_milp.system.wording import constant_hint

Used = dict[str, tuple[int, Use]]
_Series = TypeVar("_Series", Profiles, Scenarios)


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
    labels = [
        k for name in SCENARIO_COLUMNS if section == "scenarios" and (k := table.find(name)) is not None
    ]
    taken = [*labels, *(k for k, _ in used.values())]
    taken += TimeColumns.of(table, taken).every
    # A series with one bad cell must be refused. Unless it is named as used, the reader passes over it.
    for k, (name, cells) in enumerate(zip(table.header, table.columns, strict=True)):
        if name and k not in taken and _is_series(cells):
            used[name] = k, Use(scaled=True, named=False)
    sheet = SeriesTable(table, used, _microseconds(step_minutes))
    for name, column in sheet.columns.items():
        if keep_named_units and unit_in(name) and column.unit.startswith(unit_in(name)):
            column.watts = AS_IT_IS
    return joined([sheet], step_minutes, Horizon())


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


def share_out(
    tables: Sequence[Table],
    uses: Mapping[str, Use],
    elsewhere: Collection[str] | None,
    problems: Problems,
    placed: Callable[[str], str],
) -> list[Used]:
    """Each table's column for each name. `elsewhere` has the inline ones; None if a file is unread."""
    used: list[Used] = [{} for _ in tables]
    for name, use in uses.items():
        if problems.full:
            break
        with problems.gather():
            exact = name in (elsewhere or ()) or any(name in table.header for table in tables)
            for table, columns in zip(tables, used, strict=True):
                if (name in table.header or not exact) and (k := table.find(name)) is not None:
                    columns[name] = k, use
            homes = [table for table, columns in zip(tables, used, strict=True) if name in columns]
            if len(twice := [table for table in homes if table.section == "profiles"]) > 1:
                advice = twice[1].ignoring([twice[1].find(name) or 0])
                both = f"{twice[0].place} and {twice[1].place}"
                raise CaseError(
                    f"{placed(use.place)}: column {name!r} is in both {both}; keep one, as in {advice}"
                )
            if not homes and not exact and elsewhere is not None:
                if hint := constant_hint(name):
                    raise CaseError(f"{placed(use.place)}: there is no column {name!r}{hint}")
                raise CaseError(*(f"{placed(use.place)}: {table.lacks(name)}" for table in tables))
    return used


def read_tables(
    tables: Sequence[Table], used: Sequence[Used], step_minutes: float | None, horizon: Horizon
) -> SeriesRead:
    problems, sheets = Problems(), []
    for table, columns in zip(tables, used, strict=True):
        with problems.gather():
            sheets.append(SeriesTable(table, columns, _microseconds(step_minutes)))
    if problems:
        raise CaseError(*problems, *(fault for sheet in sheets for fault in sheet.problems))
    return joined(sheets, step_minutes, horizon)


def joined(sheets: Sequence[SeriesTable], step_minutes: float | None, horizon: Horizon) -> SeriesRead:
    if any(sheet.problems for sheet in sheets):
        raise CaseError(*(fault for sheet in sheets for fault in _all_faults(sheet)))
    _lay_typical_years(sheets, horizon)
    # Days are a sample only where nothing needs their dates.
    dated = {s.table.section for s in sheets if s.clock and s.clock.dated and not s.may_be_sample}
    for sheet in sheets:
        if sheet.may_be_sample:
            sheet.settle_sample(keep_dates=bool(horizon.year) or sheet.table.section in dated)
        if sheet.clock and sheet.clock.doubt:
            warn(sheet.clock.doubt)
    join = Join([Mended(sheet) for sheet in sheets], _microseconds(step_minutes))
    periods = horizon.periods(join.periods, join.step / HOUR, join.time)
    if faults := [fault for track in join.tracks for fault in track.table.faults(join.slots(track, periods))]:
        raise CaseError(*faults)
    read, profiles = SeriesRead(), dict[str, object]()
    names = Counter(name for sheet in sheets if sheet.table.section != "scenarios" for name in sheet.columns)
    for track in join.tracks:
        sheet = track.table.sheet
        columns = {name: _values(join, track, column) for name, column in sheet.columns.items()}
        read.account += _account(join, track, columns, periods)
        time = join.time if track.start is not None else None
        if sheet.table.section == "scenarios":
            rows = {name: values.tolist() for name, values in columns.items()}
            keys = {"names": list(sheet.groups), "probabilities": sheet.probabilities, "columns": rows}
            read.scenarios = _record(Scenarios, sheet, {**keys, "time": time})
        else:  # of two columns with one name, neither is meant unless the case uses it
            profiles |= {
                n: x[0].tolist() for n, x in columns.items() if names[n] == 1 or sheet.columns[n].use
            }
    if plain := [track for track in join.tracks if track.table.sheet.table.section != "scenarios"]:
        time = join.time if any(track.start is not None for track in plain) else None
        read.profiles = _record(Profiles, plain[0].table.sheet, {"columns": profiles, "time": time})
    if any(sheet.step for sheet in sheets) and len(join.time or ()) < 2:
        read.step_minutes = join.step / MINUTE
    if join.time and len(sheets) > 1:
        first, last = (moment.isoformat(" ", "minutes") for moment in (join.time[0], join.time[-1]))
        read.account.append(f"The tables share {first} to {last}.")
    return read


def _record(kind: type[_Series], sheet: SeriesTable, keys: Mapping[str, object]) -> _Series:
    try:
        return kind(**keys)  # type: ignore[arg-type]
    except CaseError as error:
        raise CaseError(*(f"{sheet.table.place}: {problem}" for problem in error.problems)) from None


def _all_faults(sheet: SeriesTable) -> list[str]:
    cells = [
        f for column in sheet.columns.values() for f in column_faults(sheet, column, sorted(column.faults))
    ]
    return [*cells, *sheet.problems]


def _lay_typical_years(sheets: Sequence[SeriesTable], horizon: Horizon) -> None:
    """In the year of the horizon, or else of the other tables."""
    clocks = [sheet.clock for sheet in sheets if sheet.clock and sheet.clock.dated]
    typical = [sheet for sheet in sheets if sheet.clock and sheet.clock.typical]
    if not typical or (len(clocks) == 1 and not horizon.year):
        return
    # The hours by which a zone may reach into the year before should not choose that year.
    real = [c.starts[0] + min(24 * HOUR, np.ptp(c.starts) / 2) for c in clocks if not c.typical]
    year = horizon.year or zones.as_datetimes(np.array([max(real or clocks[0].starts[:1])]), None)[0].year
    for sheet in typical:
        sheet.set_clock(year)


def _values(join: Join, track: Track, column: SeriesColumn) -> Array:
    """Dividing by 1000 keeps the digits that multiplying by 0.001 would blur."""
    factor, hours = column.watts.factor, track.step / HOUR if column.watts.is_energy else 1
    return join.values(track, track.table.values(column) * factor.numerator / (factor.denominator * hours))


def _account(join: Join, track: Track, columns: Mapping[str, Array], periods: range) -> list[str]:
    sheet, kept = track.table.sheet, join.slots(track, periods)
    facts = [
        track.span(),
        f"every {track.step / MINUTE:g} minutes",
        *(sheet.clock.remarks if sheet.clock else ()),
    ]
    if track.step != join.step or len(kept) != len(periods):
        facts.append(
            f"{'held' if track.step > join.step else 'averaged'} over {join.step / MINUTE:g} minutes"
        )
    if len(kept) < track.table.length:
        facts.append(f"cut by {kept.start:,} steps before and {track.table.length - kept.stop:,} after")
    lines = [f"{track.place}: {', '.join(facts)}"]
    for name, column in sheet.columns.items():
        if not column.use:
            continue
        values, header = columns[name][:, periods.start : periods.stop], sheet.table.as_in_file(column.index)
        factor = float(column.watts.factor) / (track.step / HOUR if column.watts.is_energy else 1)
        is_power = column.use.quantity == "power" and (column.watts is not AS_IT_IS or not column.use.scaled)
        unit = f"in {column.unit}" + " a period" * column.watts.is_energy if column.unit else "no unit given"
        unit = f"a running total in {column.unit or 'MWh'}" if column.is_total else unit
        facts = [unit, f"times {factor:g}", f"{values.min():g} to {values.max():g}" + " MW" * is_power]
        title = name if name == header else f"{name} (column {header!r})"
        lines.append(f"  {title}: {', '.join([*facts, *track.table.repairs(column, kept)])}")
    return lines


def _microseconds(minutes: float | None) -> float | None:
    return float(round(minutes * MINUTE)) if minutes else None


def _is_series(cells: list[Cell]) -> bool:
    """Mostly numbers, and none negative as a temperature may be."""
    firsts = [str(cell)[:1] for cell in cells]
    return "-" not in firsts and 2 * sum(map(str.isdigit, firsts)) >= len(cells)
