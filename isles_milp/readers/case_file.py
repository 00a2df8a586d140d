"""A case file and the tables that it names, as a Case."""

from collections.abc import Mapping
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import TypeAlias

from isles_milp.errors import CaseError
from isles_milp.readers import json_values, yaml_values
from isles_milp.readers.assembly import Assembly
from isles_milp.readers.input_warnings import case_warnings
from isles_milp.readers.places import Places
from isles_milp.readers.problems import Problems, warn
from isles_milp.readers.source import names_a_file
from isles_milp.readers.text import decode, read_bytes
from isles_milp.system.case import FORMAT, Case

CaseFile: TypeAlias = str | PathLike[str] | Mapping[str, object]
_MOST_WARNINGS = 20
_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")


def read_case(path: CaseFile, *, horizon: Mapping[str, object] | None = None) -> Case:
    """Read a YAML case file with its tables, a pglib-uc JSON file, or PyPSA's netCDF file or CSV folder.

    A dict may stand for the file, with the same keys. Its tables are then sought from the working directory.
    The `from` and `to` of `horizon` each take the place of the file's own.
    Raises one CaseError with every fault found, and gives an IslesWarning for each likely mistake.
    """
    return read_with_account(path, horizon)[0]


def read_with_account(path: CaseFile, horizon: Mapping[str, object] | None = None) -> tuple[Case, list[str]]:
    """The case, and in a few lines what was understood of each table of series and each column."""
    problems, ends = Problems(), {key: value for key, value in (horizon or {}).items() if value is not None}
    if isinstance(path, Mapping):
        keys = {key: _with_paths_as_text(value) for key, value in path.items()}
        path = Path("case")
    elif _is_pypsa(path := Path(path)):
        from isles_milp.readers.pypsa.files import read_network_case

        case = read_network_case(path)
        return case.replace(horizon=ends) if ends else case, []
    else:
        keys = _read_keys(path, problems)
    if "thermal_generators" in keys or "time_periods" in keys:
        from isles_milp.readers import pglib

        with problems.gather(str(path)):
            keys = pglib.case_keys(keys)
        problems.refuse()
    # What a later format means by its keys is unknown, so nothing else is reported.
    if isinstance(number := keys.get("format"), int | float) and number > FORMAT:
        with problems.gather(str(path)):
            Case(load=(0,)).replace(format=number)
        problems.refuse()
    if ends:
        own = keys.get("horizon")
        keys["horizon"] = {**own, **ends} if isinstance(own, dict) else own or ends
    places = Places(path, keys)
    assembly = Assembly(keys, places, problems)
    case = assembly.case()
    imported = ["network"] if names_a_file(keys.get("network")) else []
    for warning in islice(case_warnings(case, imported=imported), _MOST_WARNINGS):
        warn(places.placed(warning))
    return case, assembly.series.account


def _with_paths_as_text(value: object) -> object:
    if isinstance(value, dict):
        return {key: _with_paths_as_text(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_with_paths_as_text(inner) for inner in value]
    return str(value) if isinstance(value, PathLike) else value


def _is_pypsa(path: Path) -> bool:
    if path.is_dir():
        return (path / "buses.csv").is_file() and not any(path.glob("*.y*ml"))
    return path.suffix.lower() == ".nc"


def _read_keys(path: Path, problems: Problems) -> dict[str, object]:
    if path.is_dir() and (path / "case.yaml").is_file():
        raise CaseError(f"{path}: is a folder; the case file in it is {path / 'case.yaml'}")
    data, place = read_bytes(path), str(path)
    if path.suffix.lower() in _TABLE_SUFFIXES:
        raise CaseError(f"{path}: is a table; give the YAML file that names it (`isles new DIR` writes one)")
    text, guessed_page = decode(data, place)
    if guessed_page:
        warn(f"{path}: is not UTF-8, and is read as {guessed_page}; if names look wrong, save it as UTF-8")
    keys = (json_values if path.suffix.lower() == ".json" else yaml_values).parse(text, place, problems)
    if not isinstance(keys, dict):
        raise CaseError(f"{path}: should hold the keys of a case, such as `load:` and `thermal:`")
    return keys
