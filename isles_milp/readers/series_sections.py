"""A case's `profiles` and `scenarios`: open the files that they name, and find each series in them."""

from collections.abc import Collection, Mapping, Sequence

from isles_milp.errors import CaseError
from isles_milp.readers import limits
from isles_milp.readers.places import Places
from isles_milp.readers.problems import Problems
from isles_milp.readers.series_files import SeriesRead, joined, open_table
from isles_milp.readers.series_tables import SeriesTable, UsedColumns
from isles_milp.readers.source import SeriesSource, names_a_file, source_of
from isles_milp.readers.tables import Table
from isles_milp.readers.uses import Uses
from isles_milp.system.horizon import Horizon
from isles_milp.system.limits import LARGEST
from isles_milp.system.record import UNREADABLE
from isles_milp.system.wording import constant_hint

_SECTIONS = ("profiles", "scenarios")


class SeriesSections:
    def __init__(self, uses: Uses, places: Places, problems: Problems) -> None:
        self._uses, self._places, self._problems = uses, places, problems
        self.account: list[str] = []  # of what was understood of the tables

    def read(self, keys: Mapping[str, object], horizon: Horizon) -> dict[str, object]:
        """The case's new keys: the tables that lie in files, and the step if only they give it."""
        in_files = [section for section in _SECTIONS if any(map(names_a_file, _as_list(keys.get(section))))]
        found = dict.fromkeys(in_files, UNREADABLE)
        tables: list[Table] = []
        before = len(self._problems)
        for section in in_files:
            with self._problems.gather():
                tables += self._open(section, keys[section])
        if not tables:
            return found
        inline = {name for key in _SECTIONS if key not in found for name in _inline(keys.get(key))}
        used = self._share_out(tables, inline if len(self._problems) == before else None)
        given = keys.get("step_minutes")
        step = given if isinstance(given, int | float) and 0.001 <= given <= LARGEST else None
        try:
            read = _read_tables(tables, used, step, horizon)
        except CaseError as error:
            for text in error.problems:
                is_of_case = text.startswith(("step_minutes: ", "horizon: "))
                self._problems.append(self._places.placed(text) if is_of_case else text)
            return found
        self.account = read.account
        if len(self._problems) == before:
            found = {section: getattr(read, section) for section in found}
        return found | ({"step_minutes": read.step_minutes} if read.step_minutes and given is None else {})

    def _open(self, section: str, value: object) -> list[Table]:
        entries, folder = _as_list(value), self._places.path.parent
        with self._places.placing(f"{section}: "):
            if not all(map(names_a_file, entries)):
                raise CaseError("in a list with files, every entry should name a file")
            if len(entries) > (most := limits.TABLES if section == "profiles" else 1):
                raise CaseError(f"names {len(entries):,} tables, and the limit is {most}")
            sources = [source_of(SeriesSource, entry) for entry in entries]
        siblings = sources if isinstance(value, list) else ()
        return [open_table(folder, source, section, self._uses, siblings) for source in sources]

    def _share_out(self, tables: Sequence[Table], elsewhere: Collection[str] | None) -> list[UsedColumns]:
        """Each table's column for each name. `elsewhere` has the inline ones; None if a file is unread."""
        used: list[UsedColumns] = [{} for _ in tables]
        for name, use in self._uses.items():
            if self._problems.full:
                break
            with self._problems.gather():
                exact = name in (elsewhere or ()) or any(name in table.header for table in tables)
                for table, columns in zip(tables, used, strict=True):
                    if (name in table.header or not exact) and (k := table.find(name)) is not None:
                        columns[name] = k, use
                homes = [table for table, columns in zip(tables, used, strict=True) if name in columns]
                with self._places.placing(f"{use.place}: "):
                    if len(twice := [table for table in homes if table.section == "profiles"]) > 1:
                        advice = twice[1].ignoring([twice[1].find(name) or 0])
                        both = f"{twice[0].place} and {twice[1].place}"
                        raise CaseError(f"column {name!r} is in both {both}; keep one, as in {advice}")
                    if not homes and not exact and elsewhere is not None:
                        if hint := constant_hint(name):
                            raise CaseError(f"there is no column {name!r}{hint}")
                        raise CaseError(*(table.lacks(name) for table in tables))
        return used


def _read_tables(
    tables: Sequence[Table], used: Sequence[UsedColumns], step_minutes: float | None, horizon: Horizon
) -> SeriesRead:
    problems, every = Problems(), []
    for table, columns in zip(tables, used, strict=True):
        with problems.gather():
            every.append(SeriesTable(table, columns, step_minutes))
    if problems:
        raise CaseError(*problems, *(fault for series in every for fault in series.problems))
    return joined(every, step_minutes, horizon)


def _as_list(value: object) -> list[object]:
    return value if isinstance(value, list) else [value]


def _inline(table: object) -> list[str]:
    """The names of the columns of a table that the case file spells out."""
    if isinstance(table, list):
        return [name for part in table for name in _inline(part)]
    columns = table.get("columns") if isinstance(table, dict) else None
    return list(columns if isinstance(columns, dict) else table if isinstance(table, dict) else ())
