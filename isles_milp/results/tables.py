"""A schedule with its case, its summary and what the checks found."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from isles_milp.system.case import Case

TABLES = (
    "schedule",
    "system",
    "scenarios",
    "scenario_system",
    "replay",
    "outages",
    "bus_prices",
    "rule_margins",
)


def is_text(column: str) -> bool:
    """Whether a kind's column holds text. One that names an asset ends in `_unit`."""
    return column in ("mode", "rule") or column.endswith("_unit")


def text_column(cells: object) -> Any:
    """A column of text, in which None is an empty cell."""
    return pd.array(cells, dtype=pd.StringDtype(na_value=np.nan))


def place_columns(case: Case, scenario: Any, period: Any) -> dict[str, Any]:
    """The `scenario` and `period` columns of a table whose rows have these indices."""
    names = {"scenario": text_column(case.scenarios.names)[scenario]} if case.scenarios else {}
    return names | {"period": period}


@dataclass(frozen=True, eq=False, repr=False)
class ResultTables:
    """Each table is the CSV file of the same name, and None where the case has no use for it."""

    case: Case
    summary: dict[str, Any]
    schedule: pd.DataFrame
    system: pd.DataFrame
    scenarios: pd.DataFrame | None = None
    scenario_system: pd.DataFrame | None = None
    replay: pd.DataFrame | None = None
    outages: pd.DataFrame | None = None
    bus_prices: pd.DataFrame | None = None
    rule_margins: pd.DataFrame | None = None

    @property
    def status(self) -> str:
        """`optimal` if proven within the gap, else `feasible`."""
        return self.summary["status"]

    @property
    def objective(self) -> float:
        """The schedule's true cost."""
        return self.summary["objective"]

    @property
    def bound(self) -> float | None:
        """No schedule costs less than this."""
        return self.summary["bound"]

    @property
    def gap(self) -> float | None:
        return self.summary["gap"]

    @property
    def verified(self) -> bool:
        return self.summary["verified"]

    @property
    def costs(self) -> dict[str, float]:
        """Parts that sum to the objective."""
        return self.summary["costs"]

    def __repr__(self) -> str:
        checked = "verified" if self.verified else "NOT verified"
        return f"<Result of {self.case.name!r}: {self.status}, cost {self.objective:,.2f}, {checked}>"
