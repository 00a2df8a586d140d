"""A case as files to edit: its series in one table, and a table for each kind of asset."""

import csv
import io
import json
import re
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from isles_milp.errors import CaseError
from isles_milp.readers.case_file import read_case
from isles_milp.readers.case_writer import PLAIN_TEXT, case_texts, plain, write_new
from isles_milp.system.case import Case
from isles_milp.system.record import Record, as_typed


def write_editable(case: Case, folder: Path) -> list[Path]:
    """Writes nothing if any of the files is there already."""
    return write_new(_texts(_with_lists_as_columns(case)), folder)


def _with_lists_as_columns(case: Case) -> Case:
    columns = dict(case.profiles.columns) if case.profiles else {}
    taken = {*columns, *(case.scenarios.columns if case.scenarios else ())}

    def moved(record: Record, owner: str) -> dict[str, str]:
        names = {}
        for key in record.series_keys():
            if isinstance(values := getattr(record, key), tuple):
                name = re.sub(r"\W+", "_", f"{key} {owner}").strip("_")
                while name in taken:
                    name += "_2"
                taken.add(name)
                names[key], columns[name] = name, values
        return names

    keys: dict[str, Any] = moved(case, "")
    for kind, entries in case.sections:
        keys[kind.section] = [entry.replace(**moved(entry, entry.name)) for entry in entries]
    time = case.profiles.time if case.profiles else None
    return case.replace(**keys, profiles={"columns": columns, "time": time}) if columns else case


def _texts(case: Case) -> dict[str, str]:
    """Tables are read with some tolerance. A list that would not come back the same stays in case.yaml."""
    lists: dict[str, tuple[Record, ...]] = {kind.section: entries for kind, entries in case.sections}
    lists |= {"buses": case.network.buses, "lines": case.network.lines} if case.network else {}
    tables = {section: text for section, records in lists.items() if (text := _table(records))}
    if not _reads_back(case, tables):
        tables = {section: text for section, text in tables.items() if _reads_back(case, {section: text})}
    return case_texts(case, tables=tables)


def _table(records: tuple[Record, ...]) -> str | None:
    rows: list[Any] = [plain(record) for record in records]
    if not rows:
        return None
    fields = type(records[0]).model_fields
    header = [key for key in dict.fromkeys([*fields, *rows[0]]) if any(key in row for row in rows)]
    # Defaults are spelt out, since an empty cell brings a warning.
    cells = [[plain(as_typed(one, key, getattr(one, key, None))) for key in header] for one in records]
    if not all(PLAIN_TEXT.fullmatch(cell) for row in cells for cell in row if isinstance(cell, str)):
        return None
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *([*map(_cell, row)] for row in cells)])
    return text.getvalue()


def _cell(value: object) -> str:
    if value is None or value == {} or isinstance(value, str):
        return value if isinstance(value, str) else ""
    return json.dumps(value, ensure_ascii=False).removesuffix(".0")


def _reads_back(case: Case, tables: dict[str, str]) -> bool:
    with TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        try:
            return read_case(write_new(case_texts(case, tables=tables), Path(folder))[0]) == case
        except CaseError:
            return False
