"""A result's tables as arrays. A cell that is missing or no finite number, as after a bad edit, is NaN."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from isles_milp.results.hooks import initial_state
from isles_milp.results.tables import ResultTables
from isles_milp.system.values import Array

RowPlaces = NDArray[np.intp]
IDLE_MW = 1e-6
_ABSURD = 1e100  # beyond it the sums of a figure could overflow


class Readings:
    """The last two axes of every array are scenarios and periods."""

    def __init__(self, result: ResultTables) -> None:
        self.result, self.case = result, result.case
        self.weights = self.case.tree.scenario_probability
        self.kinds = _kinds(result)
        self.names = list(self.kinds)
        self.row = {name: k for k, name in enumerate(self.names)}
        self._assets = result.schedule if result.scenarios is None else result.scenarios
        self._system = result.system if result.scenario_system is None else result.scenario_system
        self._places = self._place(self._assets, "asset", self.names)
        self._columns: dict[str, Array] = {}

    def assets(self, column: str) -> Array:
        """One row for each of `names`."""
        if column not in self._columns:
            self._columns[column] = self._fill(self._assets.get(column), self._places, len(self.names))
        return self._columns[column]

    def system(self, column: str) -> Array:
        return self.spread(self._system, column)[0]

    def spread(
        self, table: pd.DataFrame, column: str, key: str | None = None, names: Sequence[str] = ("",)
    ) -> Array:
        """Any table's column, with one row for each of the `names` under `key`."""
        return self._fill(table.get(column), self._place(table, key, names), len(names))

    def states(self) -> Array:
        """Assets × periods: 0 off, 1 on, or the place among its kind's modes; NaN where there is none."""
        states = self.assets("on")[:, 0].round()
        places = {mode: float(k) for kind, _ in self.case.sections for k, mode in enumerate(kind.modes)}
        if places and "mode" in self._assets:
            modes = self._assets["mode"].map(places)
            by_mode = self._fill(modes, self._places, len(self.names))[:, 0]
            states = np.where(np.isnan(by_mode), states, by_mode)
        return states

    def states_before(self) -> Array:
        """The state before each period. An asset with a free start counts as unchanged in period 0."""
        states = self.states()
        first = states[:, :1].copy()
        for asset in self.case.assets:
            if initial_state(asset) is not None:
                first[self.row[asset.name]] = initial_state(asset)
        return np.hstack([first, states[:, :-1]])

    def expected(self, values: Array) -> Array:
        return np.asarray(self.weights @ values)

    def energy(self, power: Array) -> Any:
        """Expected MWh over the horizon."""
        return self.case.dt * np.nansum(self.expected(power), axis=-1)

    def of_kind(self, kind: str) -> list[str]:
        """A user's block may call itself a battery, but only the case's own assets count as one."""
        return [name for name, own in self.case.kind_of.items() if own == kind]

    @property
    def units(self) -> list[str]:
        return [unit.name for unit in self.case.units]

    def _place(self, table: pd.DataFrame, key: str | None, names: Sequence[str]) -> tuple[RowPlaces, ...]:
        def among(column: str | None, labels: Sequence[object]) -> RowPlaces:
            if column not in table:
                return np.full(len(table), 0 if len(labels) == 1 else -1)
            return pd.Index(labels).get_indexer(table[column])

        scenarios = self.case.scenarios.names if self.case.scenarios else ("",)
        return among(key, names), among("scenario", scenarios), among("period", range(self.case.periods))

    def _fill(self, column: pd.Series | None, places: tuple[RowPlaces, ...], rows: int) -> Array:
        values = np.full((rows, len(self.weights), self.case.periods), np.nan)
        if column is not None:
            known = np.minimum.reduce(places) >= 0
            cells = pd.to_numeric(column, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
            known &= np.abs(cells) < _ABSURD
            values[tuple(axis[known] for axis in places)] = cells[known]
        return values


def _kinds(result: ResultTables) -> dict[str, str]:
    """The case's assets in its order, and then the user's blocks."""
    kinds = dict(result.case.kind_of)
    firsts = result.schedule.reindex(columns=["asset", "kind"]).drop_duplicates("asset")
    for name, kind in firsts.dropna(subset="asset").fillna("custom").itertuples(index=False):
        kinds.setdefault(name, kind)
    return kinds
