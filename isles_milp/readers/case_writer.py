"""A Case as files that read back to an equal Case."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime, time
from math import inf
from os import PathLike
from os.path import lexists
from pathlib import Path
from typing import Any
from unicodedata import is_normalized

import yaml

from isles_milp.blocks.network.data import UNLIMITED
from isles_milp.errors import UsageError
from isles_milp.readers import time_pieces
from isles_milp.readers.dates import YEARS
from isles_milp.readers.headers import folded, period_labels, split_unit, unit_in
from isles_milp.readers.time_columns import TIME_HEADERS, says_ending
from isles_milp.readers.yaml_values import plain_value
from isles_milp.system.case import FORMAT, Case
from isles_milp.system.record import Record, as_typed
from isles_milp.system.size import Size
from isles_milp.system.tables import Profiles, Scenarios
from isles_milp.system.values import Scaled, Summed

# Text that a CSV cell gives back as it is, and that no spreadsheet takes as a formula.
PLAIN_TEXT = re.compile(r"\w(?:[\w .()/%+-]*[\w.)%])?")
_RESERVED = {*TIME_HEADERS, "scenario", "probability"}


class _Dumper(yaml.SafeDumper):
    def represent_str(self, data: str) -> yaml.ScalarNode:
        is_plain = data.isprintable() and data == data.strip() and plain_value(data) == data
        return self.represent_scalar("tag:yaml.org,2002:str", data, None if is_plain else '"')


_Dumper.add_representer(str, _Dumper.represent_str)


def write_case(case: Case, folder: str | PathLike[str]) -> list[Path]:
    """Write case.yaml, and profiles.csv and scenarios.csv if the case has them. Returns the files written."""
    return _write(case_texts(case), Path(folder))


def write_new(texts: Mapping[str, str], folder: Path) -> list[Path]:
    """Writes nothing if any of the files is there already."""
    if folder.is_file():
        raise UsageError(f"{folder} is a file; name a folder")
    if taken := ", ".join(name for name in texts if lexists(folder / name)):
        raise UsageError(f"{folder} already has {taken}; nothing was written, so name another folder")
    return _write(texts, folder)


def _write(texts: Mapping[str, str], folder: Path) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8", newline="")
    return [folder / name for name in texts]


def case_texts(
    case: Case, *, table_prefix: str = "", tables: Mapping[str, str] | None = None
) -> dict[str, str]:
    """The text of each file by its name. A table with names that CSV could alter goes inside case.yaml.

    `tables` has the CSV of any list of assets, buses or lines that is to be a file of its own.
    """
    keys: dict[str, Any] = {"format": FORMAT, "name": case.name}
    texts = {}
    for key, value in _given(case):
        if isinstance(value, Profiles | Scenarios) and _fits_csv(value):
            file = f"{table_prefix}{key}.csv"
            texts[file] = table_text(value)
            # The numbers under a name such as pv_kW have been converted already.
            converted = {name: "-" for name in value.columns if unit_in(name)}
            settled: dict[str, object] = {"units": converted} if converted else {}
            last = value.time[-1] if value.time and len(value.time) > 1 else None
            if last and (last.time() == time() or last.minute % 5 == 4):
                settled["stamps"] = "start"  # stamps that run to 00:00 or 23:59 would be read as ends
            keys[key] = {"file": file, **settled} if settled else file
        else:
            keys[key] = plain(value)
    for section, text in (tables or {}).items():
        texts[file := f"{section}.csv"] = text
        (keys if section in keys else keys["network"])[section] = file
    style: dict[str, Any] = {"sort_keys": False, "allow_unicode": True, "default_flow_style": None}
    if not any(isinstance(value, list | dict) for value in keys.values()):
        style["default_flow_style"] = False  # or the whole file would be one line
    return {"case.yaml": yaml.dump(keys, Dumper=_Dumper, width=110, **style), **texts}


def table_text(table: Profiles | Scenarios) -> str:
    """Profiles or scenarios as CSV, with every digit kept."""
    clock = {"time": [moment.isoformat(" ") for moment in table.time]} if table.time else {}
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    if isinstance(table, Profiles):
        writer.writerow([*clock, *table.columns])
        writer.writerows(zip(*clock.values(), *table.columns.values(), strict=True))
    else:
        writer.writerow(["scenario", "probability", *clock, *table.columns])
        for s, label in enumerate(zip(table.names, table.probabilities, strict=True)):
            columns: list[Iterable[object]] = [*clock.values(), *(rows[s] for rows in table.columns.values())]
            writer.writerows((*label, *row) for row in zip(*columns, strict=True))
    return text.getvalue()


def _fits_csv(table: Profiles | Scenarios) -> bool:
    if any(when.year not in YEARS[10:] or when.second or when.microsecond for when in table.time or ()):
        return False
    if _would_tell_time(list(table.columns), bool(table.time)):
        return False
    if any(folded(key) in _RESERVED or split_unit(key)[1] or not key[:1].isalpha() for key in table.columns):
        return False
    names = [*table.columns, *(table.names if isinstance(table, Scenarios) else ())]
    return all(PLAIN_TEXT.fullmatch(name) and is_normalized("NFC", name) for name in names)


def _would_tell_time(names: list[str], is_dated: bool) -> bool:
    pieces = {time_pieces.piece_named(name): name for name in names}
    if is_dated:
        return bool(period_labels(names)) or says_ending(pieces.get("hour", ""))
    return time_pieces.has_dates(pieces)


def _given(record: Record) -> Iterator[tuple[str, object]]:
    """The keys that were set, in the order of the format."""
    for key, field in type(record).model_fields.items():
        value = getattr(record, key)
        if isinstance(value, Summed):
            continue
        if key in record.model_fields_set and not (value is None and field.default is None):
            yield key, value
    yield from (record.model_extra or {}).items()


def plain(value: object) -> object:
    """Fresh lists and dicts, so that the YAML has no tags and no aliases."""
    if isinstance(value, Record):
        return {key: plain(as_typed(value, key, inner)) for key, inner in _given(value)}
    if isinstance(value, Size):
        return value.as_keys()
    if isinstance(value, Scaled):
        return vars(value).copy()
    if isinstance(value, Mapping):
        return {key: plain(inner) for key, inner in value.items()}
    if isinstance(value, tuple):
        return [plain(inner) for inner in value]
    if isinstance(value, datetime):
        return value.isoformat(" ")
    return UNLIMITED if value == inf else value
