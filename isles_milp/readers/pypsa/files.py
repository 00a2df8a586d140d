"""A network from PyPSA's files, read by PyPSA itself, with checks on what it would pass over in silence."""

import logging
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from isles_milp.errors import CaseError, UsageError
from isles_milp.readers.problems import Problems, warn
from isles_milp.readers.pypsa.network import from_pypsa
from isles_milp.system.case import Case

_OTHER_TABLES = ("network", "snapshots", "investment_periods", "scenarios")
_TRUTHS = {"true": True, "1": True, "1.0": True, "false": False, "0": False, "0.0": False}


def read_network_case(path: Path) -> Case:
    network = read_network(path)
    try:
        case = from_pypsa(network)
    except CaseError as error:
        raise CaseError(*(f"{path}: {problem}" for problem in error.problems)) from None
    return case.replace(name=path.resolve().stem) if case.name == "network" else case


def read_network(path: Path) -> Any:
    if not path.exists():
        raise CaseError(f"{path}: there is no such file")
    try:
        import pypsa
    except ImportError:
        raise UsageError(
            f"{path}: is a PyPSA network, which needs: pip install 'isles-milp[pypsa]'"
        ) from None
    log = logging.getLogger("pypsa")
    level = log.level
    log.setLevel(logging.CRITICAL)  # what it warns of is refused here
    try:
        # It would otherwise ask the internet for its latest version.
        with pypsa.option_context("general.allow_network_requests", False), warnings.catch_warnings():
            warnings.simplefilter("ignore", FutureWarning)  # those are for PyPSA's programmers
            network = pypsa.Network()
            if path.is_dir():
                Problems(_table_problems(path, network)).refuse()
            (network.import_from_csv_folder if path.is_dir() else network.import_from_netcdf)(path)
    except CaseError:
        raise
    except Exception as error:  # pandas, xarray and netCDF each have their own
        raise CaseError(f"{path}: PyPSA cannot read it: {type(error).__name__}: {error}") from None
    finally:
        log.setLevel(level)
    if path.is_dir():
        Problems(_flag_problems(path, network)).refuse()
    return network


def _cells(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, index_col=0, dtype=str, keep_default_na=False)


def _table_problems(folder: Path, empty: Any) -> Iterator[str]:
    """PyPSA takes the rows of a series as they come, whatever snapshots they name."""
    known = {data.list_name for data in empty.components.values()}
    for path in sorted(folder.glob("*.[cC][sS][vV]")):
        table, is_series, _ = path.stem.partition("-")
        if path.suffix != ".csv" or table not in (*known, *_OTHER_TABLES):
            warn(f"{path}: is none of PyPSA's tables, and is not read")
            continue
        try:
            cells = _cells(path)
        except ValueError as error:
            yield f"{path}: PyPSA needs plain CSV in UTF-8, with the header first: {str(error).strip()}"
            continue
        labels = cells.index
        if any(mark in str(labels.name) for mark in ";\t|"):
            yield f"{path}: PyPSA needs commas between the cells, and decimal points; save it so"
        elif path.stem.endswith("-pw"):
            continue
        elif labels.isna().any() or (labels.str.strip() == "").any() or labels.has_duplicates:
            yield f"{path}: has a row whose first cell is empty or repeated; delete or rename it"
        elif is_series and (order := _order(folder, labels)) is not None and not order.equals(labels):
            yield f"{path}: PyPSA takes its rows to be in the order of snapshots.csv; sort them so"


def _order(folder: Path, labels: pd.Index) -> pd.Index | None:
    """The column of snapshots.csv that has these labels."""
    try:
        snapshots = _cells(folder / "snapshots.csv")
    except (OSError, ValueError):
        return None
    columns = (snapshots.index, *(pd.Index(column) for _, column in snapshots.items()))
    return next((column for column in columns if set(column) == set(labels)), None)


def _flag_problems(folder: Path, network: Any) -> Iterator[str]:
    """PyPSA takes any text for true, `no` too."""
    for data in network.components.values():
        if not (path := folder / f"{data.list_name}.csv").is_file():
            continue
        cells = _cells(path)
        for key in data.defaults.index[data.defaults["type"] == "boolean"].intersection(cells.columns):
            for name, cell, read in zip(cells.index, cells[key], data.static[key], strict=True):
                if (_TRUTHS.get(cell.strip().lower()) if cell else data.defaults.at[key, "default"]) != read:
                    yield f"{path}: {name!r}: {key}: PyPSA reads {cell!r} as {read}; write True or False"
