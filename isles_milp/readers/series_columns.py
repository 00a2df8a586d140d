"""A column of cells as a series: its numbers, their unit, and the cells that are at fault."""

from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from isles_milp.errors import CaseError
from isles_milp.readers.headers import Cell
from isles_milp.readers.numbers import Numbers, truth
from isles_milp.readers.table_bounds import NO_READING
from isles_milp.readers.tables import Table
from isles_milp.readers.units import Watts
from isles_milp.readers.uses import Use
from isles_milp.system.limits import LARGEST
from isles_milp.system.values import Array

AS_IT_IS = Watts(Fraction(1), is_energy=False)


@dataclass
class SeriesColumn:
    index: int
    use: Use | None  # None for a column of numbers that the case does not name
    values: Array  # one a row, as in the file; NaN where there is a fault
    unit: str = ""
    watts: Watts = AS_IT_IS
    faults: dict[int, str] = field(default_factory=dict)  # by row
    missing: NDArray[np.bool_] = field(default_factory=lambda: np.zeros(0, bool))
    negative: dict[int, float] = field(default_factory=dict)  # the readings below 0, by row
    is_total: bool = False  # whether it is a meter's running total


def used_column(table: Table, numbers: Numbers, k: int, use: Use, clip: bool) -> SeriesColumn:
    cells, bare = table.columns[k], numbers.read_bare(table.columns[k])
    known: dict[Cell, float] = {}
    wrong: dict[Cell, str] = {}
    for cell in dict.fromkeys(cells) if bare is None else ():
        try:
            said = truth(cell) if use.quantity == "switch" else None
            known[cell] = numbers.read(cell) if said is None else float(said)
        except CaseError as error:
            known[cell], wrong[cell] = np.nan, str(error)
    column = SeriesColumn(k, use, np.array([known[cell] for cell in cells] if bare is None else bare))
    values, faults = column.values, column.faults
    faults |= {i: wrong[cells[i]] for i in np.flatnonzero(np.isnan(values)).tolist()}
    column.missing = np.zeros(len(cells), bool)
    column.missing[[i for i in faults if cells[i] in NO_READING]] = True
    if use.quantity == "switch":
        faults |= {i: f"should be 0 or 1, not {x:g}" for i, x in _where(values, np.abs(values - 0.5) != 0.5)}
    elif use.quantity == "power":
        column.negative = dict(_where(values, values < 0))
        if clip:
            values[values < 0] = 0
        else:
            faults |= {i: f"should not be negative, but is {x:g}" for i, x in column.negative.items()}
    faults |= {i: f"is above the limit of {LARGEST:g}" for i, _ in _where(values, values > LARGEST)}
    values[list(faults)] = np.nan
    return column


def spare_column(table: Table, numbers: Numbers, k: int) -> SeriesColumn:
    """Raises a CaseError unless every cell is a number."""
    cells = table.columns[k]
    if (values := numbers.read_bare(cells)) is None:
        known = {cell: numbers.read(cell) for cell in dict.fromkeys(cells)}
        values = [known[cell] for cell in cells]
    return SeriesColumn(k, None, np.array(values), missing=np.zeros(len(cells), bool))


def _where(values: Array, chosen: NDArray[np.bool_]) -> list[tuple[int, float]]:
    rows = np.flatnonzero(chosen & np.isfinite(values))
    return list(zip(rows.tolist(), values[rows].tolist(), strict=True))
