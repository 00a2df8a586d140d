"""A column of cells as a series: its numbers, their unit, and the cells that are at fault."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from isles_milp.errors import CaseError
from isles_milp.readers import units
from isles_milp.readers.headers import Cell, folded, is_percent
from isles_milp.readers.numbers import Numbers, truth
from isles_milp.readers.problems import warn
from isles_milp.readers.tables import Table
from isles_milp.readers.units import Watts
from isles_milp.system.limits import LARGEST
from isles_milp.system.values import Array, Quantity

_BLANKS = ("", "-", "–", "--", "NA", "N/A", "#N/A", "n/e", "NaN", "Null", "None")
NO_READING: set[Cell] = {spelt for blank in _BLANKS for spelt in (blank, blank.lower(), blank.upper())}
AS_IT_IS = Watts(Fraction(1), is_energy=False)


@dataclass(frozen=True)
class Use:
    """What a case takes a column for."""

    quantity: Quantity = "power"
    scaled: bool = False  # whether its author has seen to its unit with a `scale`
    place: str = ""  # of the first key that names it
    named: bool = True  # False for a column that is only taken to be a series


@dataclass
class Column:
    index: int
    use: Use | None  # None for a column of numbers that the case does not name
    values: Array  # one a row, as in the file; NaN where there is a fault
    unit: str = ""
    watts: Watts = AS_IT_IS
    faults: dict[int, str] = field(default_factory=dict)  # by row
    missing: NDArray[np.bool_] = field(default_factory=lambda: np.zeros(0, bool))
    negative: dict[int, float] = field(default_factory=dict)  # the readings below 0, by row
    is_total: bool = False  # whether it is a meter's running total


def used_column(table: Table, numbers: Numbers, k: int, use: Use, clip: bool) -> Column:
    cells, bare = table.columns[k], numbers.read_bare(table.columns[k])
    known: dict[Cell, float] = {}
    wrong: dict[Cell, str] = {}
    for cell in dict.fromkeys(cells) if bare is None else ():
        try:
            said = truth(cell) if use.quantity == "switch" else None
            known[cell] = numbers.read(cell) if said is None else float(said)
        except CaseError as error:
            known[cell], wrong[cell] = np.nan, str(error)
    column = Column(k, use, np.array([known[cell] for cell in cells] if bare is None else bare))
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


def spare_column(table: Table, numbers: Numbers, k: int) -> Column:
    """Raises a CaseError unless every cell is a number."""
    cells = table.columns[k]
    if (values := numbers.read_bare(cells)) is None:
        known = {cell: numbers.read(cell) for cell in dict.fromkeys(cells)}
        values = [known[cell] for cell in cells]
    return Column(k, None, np.array(values), missing=np.zeros(len(cells), bool))


def settle_unit(table: Table, name: str, column: Column, stated: Mapping[int, str]) -> None:
    """Give a column its unit, which `stated` may hold from the table's key."""
    k, use = column.index, column.use
    header, place = table.header[k], f"{table.place}: {table.title(k)}"
    column.unit = unit = stated.get(k) or table.unit(k, shared=use is not None and use.quantity == "power")
    watts = units.watts(unit)
    is_power = use is None or use.quantity == "power"
    if watts and is_power and (k in stated or not units.is_money(header)):
        column.watts = watts
        is_size = k not in stated and re.search(rf"[\s_][\d.]+[\s_]{re.escape(unit)}$", header)
        if use and is_size and watts.factor != 1:
            advice = table.setting(units={header: "MW"})
            warn(f"{place}: is read as {unit}; if that is only the plant's size, say {advice}")
    elif use and k in stated and unit != "MW":
        raise CaseError(f"{place}: is used as a {use.quantity}, so `units` cannot convert it from {unit}")
    elif use and units.is_other_scale(unit) and (not use.scaled or "%" in unit):
        if "%" in unit and any(are_shares := list(map(is_percent, table.columns[k]))):
            column.values[~np.array(are_shares)] /= 100
            return  # such cells are shares already
        expected = "series are read as MW" if is_power else "it is read as it stands, in MW and MWh"
        fault = f"{place}: is in {unit.replace('/', 'money per ', unit.startswith('/'))}, but {expected}"
        if use.scaled:
            warn(f"{place}: is in {unit}, and 50 is read as 50; see that its `scale` allows for that")
        elif folded(name) == folded(header) and unit in header.replace("_per_", "/"):
            warn(f"{fault}; a `scale` converts it")
        else:
            raise CaseError(f"{fault}; convert the numbers, or name it with a `scale`")


def _where(values: Array, chosen: NDArray[np.bool_]) -> list[tuple[int, float]]:
    rows = np.flatnonzero(chosen & np.isfinite(values))
    return list(zip(rows.tolist(), values[rows].tolist(), strict=True))
