"""A result table as arrays, whatever the order of its rows, with its faulty rows and cells named."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from isles_milp.results.tables import is_text
from isles_milp.system.case import Case
from isles_milp.system.values import Array, Mask
from isles_milp.verify.findings import MOST_LISTED, Findings, shown

# By column: scenarios × assets × periods, with NaN in an empty cell.
Cells = dict[str, Any]


def read_cells(
    file: str, table: pd.DataFrame | None, columns: Sequence[str], periods: int, findings: Findings
) -> Cells | None:
    """None unless there is one row for each of the scenarios and assets of `findings`, in each period."""
    if table is None:
        findings.add(file, "table", "is missing")
        return None
    axes = {"scenario": findings.scenarios, "asset": findings.assets, "period": range(periods)}
    keys = {key: labels for key, labels in axes.items() if labels}
    headers = list(table.columns)
    if faulty := [column for column in (*keys, *columns) if headers.count(column) != 1]:
        for column in faulty:
            findings.add(file, "columns", f"{column!r} is {'repeated' if column in headers else 'missing'}")
        return None
    shape = tuple(len(labels or [None]) for labels in axes.values())
    order = _row_order(file, table, keys, shape, findings)
    if order is None:
        return None
    cells = {}
    for column in columns:
        if column in ("time", "kind") or is_text(column):
            cells[column] = np.asarray(table[column].array, dtype=object)[order]
            continue
        numbers, is_text_cell = _numbers(table[column])
        cells[column], unreadable = numbers[order], is_text_cell[order]
        if unreadable.any():
            written = table[column].to_numpy(dtype=object)[order]
            findings.flag("cell", f"{column} in {file} is {{}}, not a finite number", unreadable, written)
    return cells


def check_times(file: str, times: Any, case: Case, findings: Findings) -> None:
    """A stamp that a spreadsheet has rewritten in a local form passes, since `period` places the row."""
    if case.time is None:
        return
    due = np.array([moment.isoformat(" ") for moment in case.time], dtype=object)
    wrong = np.zeros(times.shape, dtype=bool)
    if (other := times != due).any():
        codes, stamps = pd.factorize(times[other], use_na_sentinel=False)
        read = np.array([_in_iso_form(stamp) for stamp in stamps], dtype=object)[codes]
        wrong[other] = (read != "") & (read != np.broadcast_to(due, times.shape)[other])
        findings.flag("time", f"time in {file} is {{}}, and should be {{}}", wrong, times.astype(str), due)


def _in_iso_form(stamp: object) -> str:
    try:
        return "empty" if pd.isna(stamp) else datetime.fromisoformat(str(stamp)).isoformat(" ")
    except ValueError:
        return ""


def _row_order(
    file: str,
    table: pd.DataFrame,
    keys: Mapping[str, Sequence[Any]],
    shape: tuple[int, ...],
    findings: Findings,
) -> NDArray[np.intp] | None:
    """The row that belongs at each scenario, asset and period."""
    slot = np.zeros(len(table), dtype=np.intp)
    known = np.ones(len(table), dtype=bool)
    for key, labels in keys.items():
        codes, found = pd.factorize(
            _numbers(table[key])[0] if key == "period" else np.asarray(table[key].array, dtype=object)
        )
        positions = {label: k for k, label in enumerate(labels)}
        position = np.array([*(positions.get(label, -1) for label in found.tolist()), -1])[codes]
        known &= position >= 0
        slot = slot * len(labels) + position
    unknown = np.flatnonzero(~known)
    for row in unknown[:MOST_LISTED]:
        place = ", ".join(
            f"{key} {shown(cell if isinstance(cell, int | float | np.number) else str(cell))}"
            for key in ("asset", "period", "scenario")
            if key in keys
            for cell in [table[key].iloc[row]]
        )
        findings.add(place, "row", f"is in {file}, but not in the case")
    if len(unknown) > MOST_LISTED:
        findings.add(file, "row", f"{len(unknown) - MOST_LISTED:,} more like these")
    counts = np.bincount(slot[known], minlength=np.prod(shape)).reshape(shape)
    findings.flag("row", f"is missing from {file}", counts == 0)
    findings.flag("row", f"is in {file} {{}} times", counts > 1, counts)
    if len(unknown) or (counts != 1).any():
        return None
    order = np.empty_like(slot)
    order[slot] = np.arange(len(slot))
    return order.reshape(shape)


def _numbers(column: pd.Series) -> tuple[Array, Mask]:
    """The values, and where a cell is filled with something other than a finite number."""
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "fiub":
        values = column.to_numpy(dtype=float)
        return values, np.isinf(values)
    values = pd.to_numeric(column.astype(object), errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    return values, column.notna().to_numpy() & ~np.isfinite(values)
