"""A result's folder on disk.

summary.json lists the result's own files under `files`, each with its checksum. Only those are ever replaced
or removed.
"""

import hashlib
import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from isles_milp.errors import CaseError, UsageError
from isles_milp.readers.case_file import read_case
from isles_milp.readers.case_writer import case_texts
from isles_milp.results.beside import keep_beside, save_folder
from isles_milp.results.hooks import names_in_tables
from isles_milp.results.summary_file import NewerFormat, read_summary, summary_text
from isles_milp.results.swap import WORKSHOP_PREFIX, swap, workshop
from isles_milp.results.table_reader import read_table
from isles_milp.results.table_writer import write_table
from isles_milp.results.tables import TABLES, ResultTables
from isles_milp.results.views import REPORT, WORKBOOK, is_own_view
from isles_milp.system.case import Case
from isles_milp.system.kind import Kind
from isles_milp.system.registry import Unknown, UnknownRule, kinds, register

SUMMARY, CASE = "summary.json", "case.yaml"
# A case's own table of scenarios must not take the name of the result's.
_CASE_PREFIX = "case_"
_CASE_FILES = (CASE, f"{_CASE_PREFIX}profiles.csv", f"{_CASE_PREFIX}scenarios.csv")
_DATA_FILES = (*(f"{table}.csv" for table in TABLES), *_CASE_FILES)
_NAMES = (SUMMARY, *_DATA_FILES, REPORT, WORKBOOK)
Views = Mapping[str, Callable[[ResultTables, Path], None]]


def check_destination(folder: str | PathLike[str]) -> None:
    """Raise UsageError unless a result can be written there without harm. It leaves nothing behind."""
    folder = Path(folder)
    with suppress(PermissionError):  # a file that is locked now may be closed by the time that it matters
        _earlier_files(folder)
    try:
        with workshop(folder):
            pass
    except OSError as error:
        raise UsageError(f"{folder}: a result cannot be written there: {error.strerror}") from None


def write_result(result: ResultTables, folder: Path, views: Views) -> Path:
    """Replace any earlier result in `folder`. After a failure the folder is as it was."""
    check_destination(folder)
    save_folder(folder, partial(_write_folder, result, views=views))
    return folder


def _write_folder(result: ResultTables, folder: Path, views: Views) -> None:
    with workshop(folder) as prepared:
        for name, write in views.items():
            _write_view(result, prepared / name, write, folder)
        for table in TABLES:
            if (frame := getattr(result, table)) is not None:
                write_table(frame, prepared / f"{table}.csv")
        for name, text in case_texts(result.case, table_prefix=_CASE_PREFIX).items():
            (prepared / name).write_text(text, encoding="utf-8", newline="")
        files = {name: _checksum(prepared / name) for name in _NAMES if (prepared / name).exists()}
        text = summary_text(result.summary | {"files": files})
        (prepared / SUMMARY).write_text(text, encoding="utf-8", newline="")
        # The summary leaves first and comes last, so that a mix of two results never opens as one.
        swap(folder, _earlier_files(folder), prepared, [*files, SUMMARY])


def read_tables(folder: str | PathLike[str]) -> ResultTables:
    folder = Path(folder)
    if folder.name == SUMMARY and folder.is_file():
        folder = folder.parent
    if not (folder / SUMMARY).is_file():
        raise CaseError(f"{folder}: is not a result folder: {_why_no_result(folder)}")
    summary = read_summary(folder / SUMMARY)
    files = summary.pop("files", {})
    _stand_in_for_plugins(summary.get("plugins"), Unknown)
    _stand_in_for_plugins(summary.get("plugin_rules"), UnknownRule)
    case = read_case(_needed(folder / CASE))
    _note_unchecked(case, summary)
    needed = ["schedule", "system", *(("scenarios", "scenario_system") if case.scenarios else ())]
    names = _names_in(case, summary)
    tables = {
        table: read_table(_needed(path), names)
        for table in TABLES
        for path in [folder / f"{table}.csv"]
        if table in needed or (path.name in files and path.exists())
    }
    if edited := [name for name in _DATA_FILES if name in files and _checksum(folder / name) != files[name]]:
        summary |= {"verified": False, "edited": edited}
    return ResultTables(case, summary, **tables)


def _stand_in_for_plugins(plugins: object, record: type[Unknown | UnknownRule]) -> None:
    """A kind that is not installed gets a stand-in with no block or check, so that its case opens."""
    known = {kind.section for kind in kinds()}
    for section, name in plugins.items() if isinstance(plugins, dict) else ():
        if section not in known:
            register(Kind(name=str(name), section=section, record=record, block=None))


def _note_unchecked(case: Case, summary: dict[str, Any]) -> None:
    unknown = [entry.name for entry in case.entries if isinstance(entry, Unknown)]
    if unknown and isinstance(listed := summary.get("unchecked", []), list):
        summary["unchecked"] = list(dict.fromkeys([*listed, *unknown]))


def _checksum(path: Path) -> str | None:
    """A checksum that ignores line ends, which version control may change."""
    if not path.is_file():
        return None
    return hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()[:16]


def _names_in(case: Case, summary: dict[str, Any]) -> set[str]:
    names = {asset.name for asset in case.assets} | set(case.scenarios.names if case.scenarios else ())
    names |= {name for _, rule in case.rule_sections for name in names_in_tables(rule)}
    blocks = summary.get("unchecked")
    return names | set(map(str, blocks if isinstance(blocks, list) else ()))


def _needed(path: Path) -> Path:
    if not path.is_file():
        raise CaseError(f"{path}: is missing from the result")
    return path


def _why_no_result(folder: Path) -> str:
    if not folder.is_dir():
        return "it is a file" if folder.exists() else "it does not exist"
    for summary in folder.glob(f"{WORKSHOP_PREFIX}earlier-*/{SUMMARY}"):
        return f"saving was cut short, and files of the earlier result lie in {summary.parent}"
    return f"it has no {SUMMARY}"


def _earlier_files(folder: Path) -> list[str]:
    """The files of the result that lies there, summary first. Refuses if others have a result's names."""
    if os.path.lexists(folder) and not folder.is_dir():
        raise UsageError(f"{folder}: is not a folder")
    present = [name for name in _NAMES if os.path.lexists(folder / name)]
    own = _listed_files(folder)
    if foreign := [name for name in present if name not in own or (folder / name).is_dir()]:
        raise UsageError(
            f"{folder}: holds {', '.join(foreign)}, which may be your own work. "
            "A result needs such names for its own files; move it, or choose another folder"
        )
    # A changed schedule is still a result, but a changed case is somebody's work.
    if changed := [name for name in _CASE_FILES if name in present and _checksum(folder / name) != own[name]]:
        raise UsageError(
            f"{folder}: {', '.join(changed)} changed after the result there was saved, and would be lost; "
            "choose another folder"
        )
    return present


def _listed_files(folder: Path) -> dict[str, str | None]:
    try:
        summary = read_summary(folder / SUMMARY)
    except NewerFormat:
        raise UsageError(
            f"{folder}: holds a result of a newer format; upgrade, or choose another folder"
        ) from None
    except PermissionError:
        raise
    except (CaseError, OSError):
        return {}
    data = {name: checksum for name, checksum in summary.get("files", {}).items() if name in _DATA_FILES}
    return data | dict.fromkeys(
        [SUMMARY, *(name for name in (REPORT, WORKBOOK) if is_own_view(folder / name))]
    )


def _write_view(
    result: ResultTables, path: Path, write: Callable[[ResultTables, Path], None], folder: Path
) -> None:
    """A page or a workbook that fails must not cost the user a long solve."""
    try:
        write(result, path)
    except Exception as error:
        if (rescue := keep_beside(folder, partial(_write_folder, result, views={}))) is None:
            raise
        raise UsageError(
            f"{path.name} could not be made ({type(error).__name__}: {error}). "
            f"{folder} is as it was, and the result is saved without it in {rescue}"
        ) from error
