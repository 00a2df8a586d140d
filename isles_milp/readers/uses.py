"""Which columns a case's series name, and for which keys, since a column is read in its key's unit."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from isles_milp.readers.conversion import CaseUnits
from isles_milp.readers.source import names_a_file
from isles_milp.system.key import Key
from isles_milp.system.record import Record, records_in
from isles_milp.system.values import SeriesQuantity


class SeriesKey(NamedTuple):
    """A key that names a column."""

    case: CaseUnits
    kind: type[Record]
    name: str
    entry: Mapping[str, object]  # the keys that its record is given
    scale: object = None

    @property
    def declared(self) -> Key:
        return self.kind.declared(self.name)


@dataclass(frozen=True)
class Use:
    """What a case takes a column for."""

    quantity: SeriesQuantity = "power"
    scaled: bool = False  # whether its author has seen to its unit with a `scale`
    place: str = ""  # of the first key that names it
    named: bool = True  # False for a column that is only taken to be a series
    keys: tuple[SeriesKey, ...] = ()


class Uses(dict[str, Use]):
    """By the name of the column."""

    def __init__(self, units: CaseUnits) -> None:
        self._units = units

    def add(
        self,
        column: str,
        place: str,
        kind: type[Record],
        key: str,
        entry: Mapping[str, object] = {},
        scale: object = None,
    ) -> None:
        first, quantity = self.get(column), kind.series_keys()[key]
        named_by = SeriesKey(self._units, kind, key, entry, scale)
        if first is None or first.quantity == "switch":  # 0 and 1 are numbers too
            self[column] = Use(quantity, scale is not None, place, keys=(named_by,))
        elif quantity != "switch":
            self[column] = replace(first, keys=(*first.keys, named_by))

    def add_keys(
        self, kind: type[Record], keys: Mapping[str, object], place: str, entry: Mapping[str, object] = {}
    ) -> None:
        """From a record's keys as a file has them, and those within. An event's are of an `entry`."""
        for key, value in keys.items():
            scaled = value if isinstance(value, dict) else {"column": value}
            if key in kind.series_keys() and isinstance(column := scaled.get("column"), str):
                self.add(column, place + key, kind, key, entry or keys, scaled.get("scale"))
            elif key in kind.model_fields and isinstance(value, dict) and not names_a_file(value):
                for inner in records_in(kind.model_fields[key].annotation):
                    self.add_keys(inner, value, f"{place}{key}: ")
