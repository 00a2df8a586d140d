"""Which level the passes follow: that of some stores, found from the rows, or a long row's running total.

Either way the rows are only rewritten in other variables, so a poor choice weakens the bound and no more.
Each period gets two columns: the move of the level, and the level on entering it.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from isles_milp.engine.states.problem import TOLERANCE, Array, IntArray, StoreLevel
from isles_milp.engine.states.rows import SparseRows

# Stores are followed as one if their worths stay in proportion to within this share.
ALIKE = 0.08
LEAST_KEPT = 0.5


class Followed(NamedTuple):
    """`rows` has the new columns `move` and `level`. Its column k costs as `cost_as[k]` did, unless −1."""

    rows: SparseRows
    store: StoreLevel
    move: IntArray
    level: IntArray
    cost_as: IntArray

    def values_of(self, values: Array) -> Array:
        """A solution of the model in these columns. A chain's level counts whole as its move."""
        return np.pad(values, (0, len(self.cost_as)))[: len(self.cost_as)]


@dataclass(frozen=True)
class Chain:
    """Columns of which each follows from the one before by an equation. `reach` is its most move."""

    columns: IntArray
    store: StoreLevel
    reach: float


def chains_in(rows: SparseRows, series: list[IntArray], duals: Array) -> list[Chain]:
    """The one that can move the most, and those like it."""
    first, last = rows.span
    links = rows.only(((rows.row_lower == rows.row_upper) & (last - first == 1))[rows.row])
    is_earlier = links.period[links.column] == first[links.row]
    links = links.only((links.total(is_earlier) == 1)[links.row])
    earlier = links.only(links.period[links.column] == first[links.row])
    is_linked = np.isin(np.arange(len(rows.lower)), earlier.column)
    chains = [
        _chain(one, links, earlier, duals)
        for one in series
        if 2 * is_linked[one].sum() >= max(len(one) - 1, 1)
    ]
    usable = sorted((chain for chain in chains if chain), key=lambda chain: -chain.reach)
    return [chain for chain in usable if _weight(chain, usable[0])]


def _chain(columns: IntArray, links: SparseRows, earlier: SparseRows, duals: Array) -> Chain | None:
    periods, lowest, highest = len(columns), links.lower[columns], links.upper[columns]
    before = earlier.only(np.isin(earlier.column, columns))
    t = before.period[before.column] + 1
    own = links.only(np.isin(links.row, before.row))
    is_level = np.isin(own.column, columns)
    factor = own.total(own.entry * (is_level & (own.period[own.column] == links.span[1][own.row])))[
        before.row
    ]
    if not np.isfinite([lowest, highest]).all() or not factor.any():
        return None
    t, row, share, factor = (
        x[factor != 0] for x in (t, before.row, -before.entry / np.where(factor, factor, 1), factor)
    )
    kept, order = np.ones(periods), np.argsort(t)
    kept[t], kept[0] = np.where((share >= LEAST_KEPT) & (share <= 1), share, 1), 0
    worth = np.interp(np.arange(periods), t[order], (-duals[row] * factor)[order])
    others = (own.total(np.where(is_level, 0, ends))[row] for ends in own.reach)
    least, most = np.sort([(own.row_lower[row] - ends) / factor for ends in others], axis=0)
    # A path that could not reach a later limit on the level would only crowd out those that can.
    for k in order[::-1][(share == kept[t])[order[::-1]]].tolist():
        now, hair = t[k], TOLERANCE / share[k]
        lowest[now - 1] = max(lowest[now - 1], (lowest[now] - most[k]) / share[k] - hair)
        highest[now - 1] = min(highest[now - 1], (highest[now] - least[k]) / share[k] + hair)
    reach = min(float((most - least).mean()), float((highest - lowest).max()))
    return Chain(columns, StoreLevel(lowest, highest, kept, worth), reach)


def _weight(chain: Chain, leader: Chain) -> float:
    """What a unit of its level counts as in the leader's, or 0 if they are not alike."""
    ours, theirs = chain.store.worth, leader.store.worth
    if chain is leader or not (ours.any() or theirs.any()):
        weight = 1.0
    else:
        weight = float(ours @ theirs) / max(float(theirs @ theirs), 1e-12)
    is_alike = np.abs(ours - weight * theirs).sum() <= ALIKE * np.abs(ours).sum() and weight > 0
    return weight if is_alike and np.allclose(chain.store.kept, leader.store.kept, rtol=1e-12) else 0.0


def following_chains(rows: SparseRows, chains: list[Chain], periods: int) -> Followed:
    """Each chain's level[t] becomes entering[t] + move[t], where its own column now stands for the move.

    In a row that ends in period t, level[t−1] becomes entering[t]/kept[t].
    """
    cost_as, sums, total = [np.arange(len(rows.lower))], [], StoreLevel.empty(periods)
    for chain in chains:
        store, weight = chain.store, _weight(chain, chains[0])
        entering, moving = store.entering(np.arange(periods)), store.moving(np.arange(periods))
        reading = rows.only(is_read := np.isin(rows.column, chain.columns))
        t, last = rows.period[reading.column], rows.span[1][reading.row]
        is_behind = t == last - 1
        rows, level = rows.with_columns(*entering)
        rows.lower[chain.columns], rows.upper[chain.columns] = moving
        is_gone = np.zeros(len(is_read), dtype=bool)
        is_gone[is_read] = is_behind
        factor = reading.entry / np.where(is_behind, store.kept[last], 1)
        rows = _merged(rows.only(~is_gone).with_entries(reading.row, level[t + is_behind], factor))
        cost_as.append(chain.columns)
        sums.append((chain.columns, level, np.full(periods, weight)))
        lowest, highest = total.lowest + weight * store.lowest, total.highest + weight * store.highest
        total = replace(chains[0].store, lowest=lowest, highest=highest)
    moves, levels, weights = map(
        np.concatenate, zip(*sums or [(np.empty(0, dtype=np.int64),) * 3], strict=True)
    )
    return _with_arguments(rows, total, (moves, weights), (levels, weights), np.concatenate(cost_as))


def totals_among(rows: SparseRows, long_rows: IntArray, duals: Array) -> IntArray:
    """Rows that do not overlap in time, those first at which the most money is at stake."""
    (first, last), least, most = rows.span, *(rows.total(ends) for ends in rows.reach)
    is_within = rows.total(rows.period[rows.column] < 0) == 0
    usable = long_rows[
        (is_within & np.isfinite(least) & np.isfinite(most))[long_rows] & (duals[long_rows] != 0)
    ]
    is_taken, chosen = np.zeros(last.max(initial=0) + 1, dtype=bool), []
    for row in usable[np.argsort(-np.abs(duals[usable]) * (most[usable] - least[usable]), kind="stable")]:
        if not is_taken[first[row] : last[row] + 1].any():
            is_taken[first[row] : last[row] + 1] = True
            chosen.append(row)
    return np.array(chosen, dtype=np.int64)


def following_totals(rows: SparseRows, totals: IntArray, duals: Array, periods: int) -> Followed:
    """The level is the sum of a row's terms so far, and begins anew with the next row."""
    terms, store = rows.only(np.isin(rows.row, totals)), StoreLevel.empty(periods)
    least, most = (np.bincount(rows.period[terms.column], ends, periods) for ends in terms.reach)
    for row in totals:
        span = slice(rows.span[0][row], rows.span[1][row] + 1)
        low, high = least[span].cumsum(), most[span].cumsum()
        store.lowest[span] = np.maximum(low, rows.row_lower[row] - (high[-1] - high))
        store.highest[span] = np.minimum(high, rows.row_upper[row] - (low[-1] - low))
        store.kept[span][1:], store.worth[span] = 1, duals[row]
    nothing = np.empty(0, dtype=np.int64), np.empty(0)
    return _with_arguments(
        rows.without(totals), store, (terms.column, terms.entry), nothing, np.arange(len(rows.lower))
    )


def _with_arguments(
    rows: SparseRows,
    store: StoreLevel,
    move: tuple[IntArray, Array],
    level: tuple[IntArray, Array],
    cost_as: IntArray,
) -> Followed:
    """With columns for the move and the level, each the sum of some terms in every period that has any."""
    periods, arguments = len(store.kept), []
    for columns, factors in (move, level):
        rows, own = rows.with_columns(*np.zeros((2, periods)))  # each solve sets their bounds
        used, row = np.unique(rows.period[columns], return_inverse=True)
        entries = (
            np.append(row, np.arange(len(used))),
            np.append(columns, own[used]),
            np.append(-factors, np.ones(len(used))),
        )
        rows = rows.with_rows(*entries, *np.zeros((2, len(used))))
        arguments.append(own)
    return Followed(rows, store, arguments[0], arguments[1], np.append(cost_as, np.full(2 * periods, -1)))


def _merged(rows: SparseRows) -> SparseRows:
    """With one entry for each row and column, and none that has cancelled."""
    places, place = np.unique(rows.row * len(rows.lower) + rows.column, return_inverse=True)
    entry, (row, column) = np.bincount(place, rows.entry).astype(float), np.divmod(places, len(rows.lower))
    return replace(rows, row=row, column=column, entry=entry).only(
        np.abs(entry) > 1e-12 * np.bincount(place, np.abs(rows.entry))
    )
