"""A meter's running total, whose rise from one reading to the next is the energy of a period."""

import re
from collections.abc import Mapping
from fractions import Fraction
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from isles_milp.errors import CaseError
from isles_milp.readers.problems import warn
from isles_milp.readers.series_columns import AS_IT_IS, SeriesColumn
from isles_milp.readers.source import SeriesSource
from isles_milp.readers.tables import Table
from isles_milp.readers.units import Watts

_SAYS_SO = re.compile(r"[ck]umul|running.?total|lifetime|counter|register|z(?:ä|ae)hlerstand", re.IGNORECASE)
_SUGGESTS = re.compile(r"total|reading|index|gesamt|lectura|leitura", re.IGNORECASE)


def mark_totals(
    table: Table, source: SeriesSource, columns: Mapping[str, SeriesColumn], rows: NDArray[np.intp]
) -> None:
    """Mark the columns that are running totals. `rows` are by scenario, and in order of time."""
    given = source.cumulative
    named = table.named_by("cumulative", given).values() if isinstance(given, tuple) else ()
    for column in columns.values():
        is_meant = column.use is not None and column.use.named and column.use.quantity == "power"
        if given is None:
            column.is_total = is_meant and not table.is_own and _is_total(table, column, rows[0])
        else:
            column.is_total = column.index in named or (given is True and is_meant)
        if not column.is_total:
            continue
        place = table.above(column.index)
        if column.watts is AS_IT_IS:
            column.watts = Watts(Fraction(1), is_energy=True)
        elif not column.watts.is_energy:
            raise CaseError(
                f"{place}: is in {column.unit}, so it is no total of energy, as `cumulative` says"
            )
        if rows.shape[1] < 2:
            raise CaseError(f"{place}: is a running total, which needs two readings to give a period")
        for own in rows:
            _note_falls(column, own[np.isfinite(column.values[own])], source.clip)


def _is_total(table: Table, column: SeriesColumn, rows: NDArray[np.intp]) -> bool:
    """Only a header can settle it. Numbers that just look like one bring a warning, or many an error."""
    if column.watts is not AS_IT_IS and not column.watts.is_energy:
        return False
    values = column.values[rows]
    values = values[np.isfinite(values)]
    steps, header = np.diff(values), table.as_in_file(column.index)
    if (steps > 0).sum() < max(2, 8 * (steps < 0).sum()):  # a total falls only when it is reset
        return False
    says_so = bool(_SAYS_SO.search(header))
    if says_so and column.watts.is_energy:
        return True
    is_far_from_0 = values[0] >= 10 * steps.max()
    is_long = len(values) >= 24 and not np.allclose(steps, steps[0])
    is_suggested = says_so or bool(_SUGGESTS.search(header))
    if column.watts.is_energy:
        is_likely = is_long or (len(values) >= 8 and steps.min() >= 0) or is_far_from_0 or is_suggested
    else:
        is_far_from_0 &= is_suggested or values[0] >= 1000 * steps.max()
        is_likely = says_so or is_far_from_0 or (is_long and steps.min() >= 0)
    if is_likely:
        advice = table.setting(cumulative=[table.header[column.index]])
        doubt = (
            f"{table.above(column.index)}: keeps rising, as a meter's running total does; "
            f"if it is one, say {advice}, and if not, cumulative: false"
        )
        if is_long and column.watts.is_energy:
            raise CaseError(doubt)
        warn(doubt)
    return False


def _note_falls(column: SeriesColumn, rows: NDArray[np.intp], clip: bool) -> None:
    """A fall is a negative energy, unless the total jumps back: a logger writes 0 for a missing reading."""
    readings = column.values[rows]
    changes = np.flatnonzero(np.diff(readings)) + 1
    for n, following in pairwise([*changes.tolist(), len(rows)]):
        before, after = readings[n - 1], readings[n]
        if after > before:
            continue
        is_dropout = following < len(rows) and readings[following] >= before
        faulty = rows[n:following] if is_dropout else rows[n : n + (not clip)]
        fault = f"is a running total, but falls from {before:.12g} to {after:.12g}"
        column.faults |= dict.fromkeys(faulty.tolist(), fault)
        column.values[faulty], column.missing[faulty] = np.nan, is_dropout
        if not is_dropout:
            column.negative[int(rows[n])] = after - before
