"""A CSV file or a workbook's sheet as a header and columns of cells."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from operator import itemgetter
from pathlib import Path

from isles_milp.errors import CaseError, did_you_mean
from isles_milp.readers import csv_rows, headers, limits, standards, table_bounds, units, yaml_values
from isles_milp.readers.header_rows import HeaderRows
from isles_milp.readers.headers import Cell, FileRow, as_text
from isles_milp.readers.problems import first_few, listed, warn
from isles_milp.readers.source import SeriesSource, TableSource
from isles_milp.readers.spreadsheet_text import unescape
from isles_milp.readers.text import beside, decode, read_bytes

_TOTAL = re.compile(
    r"(?:grand |sub-?)?(?:totals?|sum|summe|soma|suma|gesamt|合计|合計|總計):?", re.IGNORECASE
)
# A result folder names its summary and its case's tables so.
_SUMMARY, _OWN_TABLES = "summary.json", ("case_profiles.csv", "case_scenarios.csv")


@dataclass
class Table:
    place: str  # the file, and its sheet if it has sheets
    section: str  # the key of the case that names it
    source: TableSource
    header: list[str]
    units: list[str]  # from the header, a row below it, or the notes around the table
    rows: list[int]  # the number of each row of data
    columns: list[list[Cell]]
    separator: str | None
    guessed_page: str | None
    siblings: Sequence[TableSource] = ()  # all tables of its section, if that is a list
    is_own: bool = False  # a result's copy of its case is in MW, whatever its columns are called
    last_headers: Sequence[str] = ()  # where the cells of the last column stood, if a day was a row
    noted_unit: str = ""  # one that a title or note mentions, and that no column is known to have
    in_file: Mapping[str, str] = field(default_factory=dict)  # what the file has above a column, by its name

    @property
    def resamples(self) -> bool:
        return isinstance(self.source, SeriesSource) and self.source.resample

    def at(self, index: int, column: int) -> str:
        was_moved = self.last_headers and column >= len(self.header) - 2
        title = f"column {self.last_headers[index]!r}" if was_moved else self.title(column)
        return f"{self.place}: row {self.rows[index]}: {title}"

    def above(self, column: int) -> str:
        """The place of a whole column."""
        return f"{self.place}: {self.title(column)}"

    def part(self, indexes: Sequence[int]) -> "Table":
        return replace(
            self,
            rows=[self.rows[i] for i in indexes],
            columns=[[cells[i] for i in indexes] for cells in self.columns],
            last_headers=self.last_headers and [self.last_headers[i] for i in indexes],
        )

    def only(self, kept: Sequence[int]) -> "Table":
        return replace(
            self,
            header=[self.header[k] for k in kept],
            units=[self.units[k] for k in kept],
            columns=[list(self.columns[k]) for k in kept],
        )

    def as_in_file(self, column: int) -> str:
        return self.in_file.get(self.header[column], self.header[column])

    def title(self, column: int) -> str:
        return f"column {self.as_in_file(column)!r}" if self.header[column] else f"column {column + 1}"

    def setting(self, **keys: object) -> str:
        """The line of the case file that gives this table these keys, and keeps all that it says already."""
        return self.setting_for([self.source], **keys)

    def setting_for(self, sources: Collection[TableSource], **keys: object) -> str:
        entries: list[object] = []
        for source in self.siblings or [self.source]:
            given = {key: value for key, value in source if key in source.model_fields_set}
            if where := source.where:
                given["where"] = {name: one[0] if len(one) == 1 else one for name, one in where.items()}
            for key, value in keys.items() if source in sources else ():
                given[key] = {**given.get(key, {}), **value} if isinstance(value, Mapping) else value
            entries.append(given if len(given) > 1 else source.file)
        return f"{self.section}: {yaml_values.inline(entries if self.siblings else entries[0])}"

    def ignoring(self, columns: Iterable[int]) -> str:
        return self.setting(ignore=[*self.source.ignore, *(self.header[k] for k in columns)])

    def unit(self, column: int, shared: bool = False) -> str:
        """With `shared`, a column that gives one unit in every row, as a meter's log has, counts too."""
        for cells in (self.columns[k] for k in range(len(self.header)) if shared and self.is_unit_column(k)):
            found = sorted({_unit_of_row(cell) or as_text(cell) for cell in set(cells)} - {""})
            if not self.units[column] and any(map(units.watts, found)):
                if len(set(map(units.watts, found))) > 1:
                    raise CaseError(f"{self.place}: its rows are in {' and '.join(found)}; keep to one unit")
                return found[0]
        return self.units[column]

    def is_unit_column(self, column: int) -> bool:
        """Whether it is headed so, or labels every row as in `Import (kW)`."""
        cells = self.columns[column]
        is_labels = any(map(_unit_of_row, cells[:1])) and all(map(_unit_of_row, set(cells)))
        header = self.header[column]
        return table_bounds.heads_units(header) or (is_labels and headers.folded(header) != "scenario")

    def stated_units(self) -> dict[int, str]:
        """The key `units`, by column."""
        given, columns = self.source.units, self.source.columns
        stated = {key: given[header] for key, header in columns.items() if header in given}
        stated |= {name: unit for name, unit in given.items() if name not in columns.values()}
        return {k: stated[name] for name, k in self.named_by("units", stated).items()}

    def named_by(self, key: str, names: Iterable[str]) -> dict[str, int]:
        """The column of each name that one of the table's keys gives."""
        found = {name: self.find(name) for name in names}
        if unknown := [name for name, k in found.items() if k is None]:
            raise CaseError(*(f"{self.section}: {key}: {self.lacks(name)}" for name in unknown))
        return {name: k for name, k in found.items() if k is not None}

    def find(self, name: str) -> int | None:
        found = headers.matching(name, self.header)
        bare, unit = units.named_in(name)
        if not found and unit:  # the name may have the unit that the table gives in another way
            found = [k for k in headers.matching(bare, self.header) if self.units[k].strip("()[]") == unit]
        if len(found) > 1:
            which = " and ".join(str(k + 1) for k in found)
            raise CaseError(f"{self.place}: columns {which} are each headed {name!r}; rename all but one")
        return found[0] if found else None

    def lacks(self, name: str) -> str:
        present = [cell for cell in self.header if cell]
        if self.section == "scenarios" and self.rows and (label := headers.matching("scenario", self.header)):
            whose = f" for scenario {as_text(self.columns[label[0]][0])!r} or any other"
        else:
            whose = ""
        hint = did_you_mean(name, present)
        for header, cells in zip(self.header, self.columns, strict=True):
            if isinstance(self.source, SeriesSource) and name[:1].isalpha() and name in cells:
                advice = self.setting(where={header: name}, columns={name: "the header of its numbers"})
                hint = f"; if this is a long table, pick its rows with {advice}"
        return f"{self.place}: has no column {name!r}{whose}, only {listed(present)}{hint}"

    def texts(self, column: int) -> list[str]:
        """A column of names."""
        texts = [unescape(as_text(cell)) for cell in self.columns[column]]
        if self.guessed_page and (doubtful := next((text for text in texts if not text.isascii()), None)):
            warn(
                f"{self.place}: is not UTF-8, and is read as {self.guessed_page}, which gives {doubtful!r}; "
                f"confirm or change that with {self.setting(encoding=self.guessed_page)}"
            )
            self.guessed_page = None
        return texts

    def ends_in_totals(self) -> bool:
        # A long table may have Total in every row that was picked.
        last = [cells[-1] for cells in self.columns if len(cells) > 1 and cells[-1] != cells[0]]
        return any(isinstance(cell, str) and _TOTAL.fullmatch(cell) for cell in last)

    def drop_last_row(self) -> None:
        self.rows.pop()
        for cells in self.columns:
            cells.pop()


def read_table(
    folder: Path,
    source: TableSource,
    section: str,
    wanted: Collection[str],
    required: Collection[str] = (),
    siblings: Sequence[TableSource] = (),
) -> Table:
    """The `wanted` column names tell the header from a title, and the `required` ones pick the sheet."""
    path = beside(folder, source.file)
    place, data = str(path), read_bytes(path)
    separator = page = None
    misquoted: dict[int, str] = {}
    is_series = isinstance(source, SeriesSource)
    wanted = [*wanted, *filter(None, (units.named_in(name)[0] for name in wanted))]
    if data.startswith(b"PK\x03\x04"):
        from isles_milp.readers import workbook_rows

        rows, sheet = workbook_rows.read_rows(data, place, source.sheet, section, required or wanted)
        place += f": sheet {sheet!r}"
    elif data.startswith(b"\xd0\xcf\x11\xe0"):
        raise CaseError(f"{place}: is an xls workbook or has a password; save it as a plain xlsx or CSV file")
    elif source.sheet:
        raise CaseError(f"{place}: is a text file, so it has no sheet {source.sheet!r}")
    else:
        text, page = decode(data, place, source.encoding, wanted)
        rows, separator, misquoted = csv_rows.read_rows(text, place, wanted)
    if not rows:
        raise CaseError(f"{place}: is empty")
    if is_series and (headed := standards.with_header(rows, place)):
        rows, misquoted = headed, {}

    top, _ = headers.find_header(table_bounds.header_candidates(rows), wanted)
    header, body = [unescape(as_text(cell)) for cell in rows[top][1]], rows[top + 1 :]
    table_bounds.doubt_rows_above(place, rows[:top], header, body)
    named = len(header) - header.count("")
    end = table_bounds.legend_start(body, named, needs_gap=named < 2 or not is_series)
    notes, body = [*rows[:top], *body[end:]], body[:end]
    _refuse_misquoted(place, misquoted, {number for number, _ in notes})
    lengths = {len(cells) for _, cells in body}
    width = max([len(header), *lengths])
    if separator and width > len(header):
        _refuse_long_rows(place, header, body, separator)
    if width * len(body) > limits.VALUES:
        raise CaseError(f"{place}: has more than the limit of {limits.VALUES:,} cells")
    header += [""] * (width - len(header))
    is_own = path.name in _OWN_TABLES and (path.parent / _SUMMARY).is_file()
    if is_series and any(headers.matching(name, [header[0].removeprefix("# ")]) for name in wanted):
        header[0] = header[0].removeprefix("# ")  # the last of the comments is the header
    around = HeaderRows(rows[:top], header, body, is_series and not is_own)
    del body[: around.in_body]
    lines = [",".join(map(as_text, cells)) for _, cells in notes]
    found, header = _units(header, around.units(), lines, is_own), around.names(wanted)
    wordy = (cells for _, cells in notes[: limits.NOTE_ROWS] if not _has_numbers(cells))
    noted = (units.anywhere_in(" ".join(map(as_text, cells))) for cells in wordy)
    padded = [cells if len(cells) == width else (*cells, *[""] * (width - len(cells))) for _, cells in body]
    columns = [list(map(itemgetter(k), padded)) for k in range(width)]
    table = Table(
        place,
        section,
        source,
        header=header,
        units=found,
        rows=[number for number, _ in body],
        columns=columns,
        separator=separator,
        guessed_page=page,
        siblings=siblings,
        is_own=is_own,
        noted_unit=next((unit for unit in noted if unit and unit not in found), ""),
        in_file={name: title for name, title in zip(header, around.titles(), strict=True) if name in title},
    )
    unread = {k for name in source.ignore if name not in source.where for k in headers.matching(name, header)}
    unread |= {k for k in range(width) if not header[k] and set(columns[k]) <= {""}}
    return table.only([k for k in range(width) if k not in unread]) if unread else table


@lru_cache(maxsize=4096)
def _unit_of_row(label: Cell) -> str:
    """The kW of `Import (kW)` or `load_kW`, but not of `Array 5 kW`, which is a size."""
    text = as_text(label)
    name, unit = units.named_in(text)
    is_size = name.rstrip()[-1:].isdigit() and not headers.split_unit(text)[1]
    return unit if name and len(unit) > 1 and not is_size and units.watts(unit) else ""


def _has_numbers(cells: Sequence[Cell]) -> bool:
    return any(table_bounds.is_data(as_text(cell)) for cell in cells)


def _units(header: Sequence[str], below: Sequence[Cell], notes: Sequence[str], is_own: bool) -> list[str]:
    found, names = [], set(map(str.upper, header))
    for k, cell in enumerate(header):
        unit = "" if is_own else units.named_in(cell)[1]
        if unit in ("W", "w") and cell[-1] == unit and names & {cell[:-1].upper() + side for side in "ENS"}:
            unit = ""  # pv_W beside pv_E faces west
        under = as_text(below[k]).strip("-–") if k < len(below) else ""
        unit = f"{unit or headers.split_unit(cell)[1]} {under}".strip()
        found.append(unit or units.named_in_notes(cell, notes[: limits.NOTE_ROWS]))
    return found


def _refuse_misquoted(place: str, faults: Mapping[int, str], notes: Collection[int]) -> None:
    """Only a note may use quotation marks freely. After too many, the file was not read to its end."""
    for row, fault in faults.items():
        if row not in notes or len(faults) > limits.HEADER_ROWS:
            raise CaseError(f"{place}: row {row}: {fault}; check its quotation marks")


def _refuse_long_rows(place: str, header: list[str], body: list[FileRow], separator: str) -> None:
    """A separator within a cell shifts every later value into the wrong column."""
    named = max(k + 1 for k, cell in enumerate(header) if cell)
    cause = "a number with a comma" if separator == "," else f"a cell with {separator!r}"
    faults = [
        f"{place}: row {number}: has {len(cells)} cells, and the header {len(header)}; {cause} needs quotes"
        for number, cells in body
        if len(cells) > len(header) and any(cells[named:])
    ]
    if faults:
        raise CaseError(*first_few(faults, place))
