"""One generator, line or other part of a network, which remembers what has been read of it.

Whatever is set and was never read is refused. So an attribute that is new in PyPSA cannot be overlooked.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from isles_milp.system.values import Array

# These change no optimum of one investment period: labels, data for power flows, and costs of building what
# is built already. `carrier` and `efficiency` count only through the global constraints, which read them.
_NO_EFFECT = {
    "": "active carrier type control q_set weight build_year lifetime capital_cost overnight_cost fom_cost "
    "discount_rate length terrain_factor",
    "Bus": "v_nom x y unit location v_mag_pu_set v_mag_pu_min v_mag_pu_max",
    "Generator": "efficiency initial_status",
    "StorageUnit": "state_of_charge_initial_per_period cyclic_state_of_charge_per_period",
    "Store": "e_initial_per_period e_cyclic_per_period",
    "Line": "v_nom x r g b num_parallel v_ang_min",
    "Transformer": "model x r g b num_parallel tap_ratio tap_side tap_position v_ang_min",
    "Link": "cyclic_delay up_time_before",
}
AT_A_BUS, BRANCHES = ("Load", "Generator", "StorageUnit", "Store"), ("Line", "Transformer", "Link")
RATINGS = dict.fromkeys(("Generator", "StorageUnit", "Link"), "p_nom")
RATINGS |= {"Store": "e_nom", "Line": "s_nom", "Transformer": "s_nom"}
SET_LEVELS = ("state_of_charge_set", "e_set", "e_min_pu")
_CYCLIC = (
    "a first level that the solve chooses is not taken; set this to false. To end where it began, give "
    "{0}_initial, and the same {0}_set in the last snapshot. For a dam or an open size, run `isles convert` "
    "instead, and give upper_initial and upper_final, or soc_initial and soc_final"
)
_ADVICE = {
    "cyclic_state_of_charge": _CYCLIC.format("state_of_charge"),
    "e_cyclic": _CYCLIC.format("e"),
    "maintainable": "maintenance is not planned here; set this to false, and p_max_pu to 0 for the outage",
}


class Refusals:
    """One line for all the parts that share a fault."""

    def __init__(self) -> None:
        self._names: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)

    def add(self, component: str, name: str, fault: str) -> None:
        self._names[component, fault][repr(name)] = None

    def __iter__(self) -> Iterator[str]:
        for (component, fault), names in self._names.items():
            more = f" and {len(names) - 5} more" * (len(names) > 5)
            yield f"{component} {', '.join(list(names)[:5])}{more}: {fault}"


class Part:
    def __init__(self, table: "Table", name: str, values: dict[str, Any]) -> None:
        self.component, self.name, self._table, self._values = table.component, name, table, values
        self._read = {*_NO_EFFECT[""].split(), *_NO_EFFECT.get(self.component, "").split(), *table.outputs}
        self._curves = {key: frame[name].dropna() for key, frame in table.curves.items() if name in frame}
        self.rating = RATINGS.get(self.component, "")
        self._read.update(f"{self.rating}_{key}" for key in ("extendable", "min", "max", "set", "mod"))

    @property
    def is_extendable(self) -> bool:
        return bool(self[f"{self.rating}_extendable"])

    @property
    def largest(self) -> float:
        """Its rating, or the most that this can be extended to."""
        chosen = self[f"{self.rating}_set" if self.is_extendable else self.rating]
        return float(self[f"{self.rating}_max"] if chosen is None else chosen)

    def __getitem__(self, attribute: str) -> Any:
        """One that is the same in all snapshots. A number that is NaN by default comes as None."""
        if self._has_series(attribute):
            values = self.series(attribute)
            if not np.allclose(values, values[0], rtol=1e-12, atol=0, equal_nan=True):
                self.refuse(attribute, "changes over time, which is not taken here; give it one value")
            value = float(values[0])
        else:
            value = self._values[attribute]
            self._check(attribute, value)
        return None if pd.isna(value) else value

    def series(self, attribute: str) -> Array:
        values = np.zeros(self._table.periods) + pd.to_numeric(self._given(attribute), errors="coerce")
        self._check(attribute, values)
        return np.asarray(values, dtype=float)

    def curve(self, attribute: str) -> pd.DataFrame | None:
        """Its piecewise form, if it has one."""
        return self._curves.pop(attribute, None)

    @property
    def has_curve(self) -> bool:
        return bool(self._curves)

    def ignore(self, attributes: str) -> None:
        """Those that PyPSA's optimiser ignores too, in a part like this one."""
        self._read.update(attributes.split())

    def refuse(self, attribute: str, why: str) -> None:
        self._table.refusals.add(self.component, self.name, f"{attribute}: {why}")

    def give_up(self, attribute: str, why: str) -> None:
        """Refuse it whole, so that its other attributes need not be read."""
        self.refuse(attribute, why)
        self._read.update(self._table.defaults)
        self._curves.clear()

    def refuse_unlisted(self) -> None:
        for attribute in dict.fromkeys([*self._values, *self._table.series]):
            if not (attribute in self._table.defaults or attribute in self._read) and self.is_set(attribute):
                why = "is no attribute that PyPSA lists; correct its name, or drop the column"
                self.refuse(attribute, why)
        for attribute in self._table.series.keys() & self._table.steady:
            if self._has_series(attribute):
                self.refuse(attribute, "is no series in PyPSA; give it one value")

    def refuse_unread(self) -> None:
        for attribute in self._curves:
            self.refuse(attribute, "a piecewise curve is not taken here; give it one value")
        for attribute, default in self._table.defaults.items():
            if attribute not in self._read and self.is_set(attribute):
                undo = "unset it" if pd.isna(default) or default == "" else f"set it to {default}"
                self.refuse(attribute, _ADVICE.get(attribute, f"no key of a case states it here; {undo}"))

    def is_set(self, *attributes: str) -> bool:
        """Whether any of them differs from its default."""
        return any(
            not (pd.isna(value) or value == "") and value != self._table.defaults.get(key)
            for key in attributes
            for value in self._given(key)
        )

    def _given(self, attribute: str) -> Any:
        if self._has_series(attribute):
            return self._table.series[attribute][self.name].to_numpy()
        return [self._values.get(attribute)]

    def _has_series(self, attribute: str) -> bool:
        return self.name in self._table.series.get(attribute, ())

    def _check(self, attribute: str, values: object) -> None:
        self._read.add(attribute)
        if np.any(pd.isna(values)) and not pd.isna(self._table.defaults[attribute]):
            self.refuse(attribute, "has a value that is missing or no number; fill it in")
            raise Unreadable


class Unreadable(Exception):
    """Nothing more can be made of the network. The cause is among the refusals."""


class Table:
    """All parts of one of PyPSA's components that are active."""

    def __init__(self, data: Any, periods: int, refusals: Refusals) -> None:
        self.component, self.periods, self.refusals = data.name, periods, refusals
        self.defaults = data.defaults["default"].to_dict()
        self.outputs = set(data.defaults.index[data.defaults["status"].str.startswith("Output")])
        self.series = {key: frame for key, frame in data.dynamic.items() if key not in self.outputs}
        self.steady, self.curves = set(data.defaults.index[~data.defaults["varying"]]), data.piecewise
        names = data.static.index
        for name in names[names.duplicated()]:
            refusals.add(self.component, name, "is listed more than once; rename one")
        for key, frame in self.series.items():
            for name in frame.columns.difference(names):
                why = "is a series of a name that is not listed; correct it"
                refusals.add(self.component, name, f"{key}: {why}")
        rows = zip(names, data.static.to_dict("records"), strict=True)
        self.parts = [Part(self, name, values) for name, values in rows if values.get("active", True)]
        for part in self.parts:
            part.refuse_unlisted()
