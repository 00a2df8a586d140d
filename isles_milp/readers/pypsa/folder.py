"""What PyPSA would misread in a folder of CSV files, or refuse without saying where."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from isles_milp.readers import dates
from isles_milp.readers.problems import first_few, warn

_OTHER_TABLES = ("network", "snapshots", "investment_periods", "scenarios")
_WEIGHTINGS = ("objective", "stores", "generators", "weightings")
_SNAPSHOT_COLUMNS = ("snapshot", "period", "timestep", *_WEIGHTINGS)
_YEAR_LAST = re.compile(r"\s*\d\d?[-/.]\d\d?[-/.]\d")
_TRUTHS = {"true": True, "1": True, "1.0": True, "false": False, "0": False, "0.0": False}


def _cells(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, index_col=0, dtype=str, keep_default_na=False)


def table_problems(folder: Path, empty: Any) -> Iterator[str]:
    """PyPSA takes the rows of a series as they come, whatever snapshots they name."""
    known = {data.list_name: data.defaults for data in empty.components.values()}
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
        elif table == "snapshots":
            yield from _snapshot_problems(path, cells)
        elif table in known:
            yield from first_few(
                [*_number_problems(path, cells, None if is_series else known[table])], str(path)
            )


def _order(folder: Path, labels: pd.Index) -> pd.Index | None:
    """The column of snapshots.csv that has these labels."""
    try:
        snapshots = _cells(folder / "snapshots.csv")
    except (OSError, ValueError):
        return None
    columns = (snapshots.index, *(pd.Index(column) for _, column in snapshots.items()))
    return next((column for column in columns if set(column) == set(labels)), None)


def flag_problems(folder: Path, network: Any) -> Iterator[str]:
    """PyPSA takes any text for true, `no` too."""
    for data in network.components.values():
        if not (path := folder / f"{data.list_name}.csv").is_file():
            continue
        cells = _cells(path)
        for key in data.defaults.index[data.defaults["type"] == "boolean"].intersection(cells.columns):
            for name, cell, read in zip(cells.index, cells[key], data.static[key], strict=True):
                if (_TRUTHS.get(cell.strip().lower()) if cell else data.defaults.at[key, "default"]) != read:
                    yield f"{path}: {name!r}: {key}: PyPSA reads {cell!r} as {read}; write True or False"


def _snapshot_problems(path: Path, cells: pd.DataFrame) -> Iterator[str]:
    for key in cells.columns.difference(_SNAPSHOT_COLUMNS):
        yield f"{path}: column {key!r}: PyPSA reads only snapshot, objective, stores and generators"
    if date := next(filter(_YEAR_LAST.match, cells.get("snapshot", ())), None):
        yield f"{path}: PyPSA may mistake the day of {date!r} for its month; write it as in 2026-03-01 18:00"
    # PyPSA takes a column with decimals for nanoseconds since 1970.
    numbers = pd.to_numeric(cells.get("snapshot", pd.Series()), errors="coerce")
    if len(numbers) and numbers.dtype.kind == "f" and all(map(dates.from_number, numbers)):
        yield (
            f"{path}: PyPSA does not read {cells['snapshot'].iloc[0]!r} as a spreadsheet's date; "
            "write it as in 2026-03-01 18:00"
        )
    yield from first_few([*_number_problems(path, cells.filter(_WEIGHTINGS), None)], str(path))


def _number_problems(path: Path, cells: pd.DataFrame, defaults: pd.DataFrame | None) -> Iterator[str]:
    """With no `defaults` it is a series. Else PyPSA takes an empty cell, or n/a, for the default."""
    for key, column in cells.items():
        if defaults is not None and (
            key not in defaults.index or defaults.at[key, "typ"] not in (float, int)
        ):
            continue
        odd = column[pd.to_numeric(column, errors="coerce").isna()]
        for row, cell in odd.items():
            if cell.strip().lower() not in ("", "nan"):
                yield f"{path}: {row!r}: {key}: should be a number, not {cell!r}"
            elif defaults is not None and not pd.isna(default := defaults.at[key, "default"]):
                warn(f"{path}: {row!r}: {key}: is empty, and is taken as {default:g}")
