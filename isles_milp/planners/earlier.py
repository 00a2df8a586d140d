"""An earlier result, as `after` and `hold` read it."""

import warnings
from datetime import timedelta
from os import PathLike

import numpy as np
import pandas as pd

from isles_milp.errors import CaseError, IslesWarning, UsageError
from isles_milp.results.folder import read_tables
from isles_milp.results.outcome import AssetOutcome
from isles_milp.results.tables import ResultTables
from isles_milp.system.case import Case
from isles_milp.system.horizon import hours_from_start
from isles_milp.system.values import Array
from isles_milp.verify.verifier import verify

Source = ResultTables | str | PathLike[str]
_NUMBERS = ("power", "on", "reserve_up", "reserve_down", "energy", "activation_up", "activation_down")


class Earlier:
    """`option` is the one that it was given to, and opens each message."""

    def __init__(self, option: str, source: Source) -> None:
        self.option = option
        if isinstance(source, str | PathLike):
            self.name = str(source)
            try:
                source = read_tables(source)
            except CaseError as error:
                raise CaseError(*(f"{option}: {problem}" for problem in error.problems)) from None
        elif isinstance(source, ResultTables):
            self.name = f"the result of {source.case.name!r}"
        else:
            raise UsageError(f"{option}: should be a Result or its folder, not {type(source).__name__}")
        self.result, self.case = source, source.case
        if not source.verified:
            breaches, _, is_whole, _ = verify(source)
            if not is_whole:
                raise CaseError(f"{option}: the tables of {self.name} are not whole: {breaches[0]}")
            if breaches:
                self.warn(f"{self.name} fails its check, and is taken as it stands: {breaches[0]}")

    def warn(self, message: str) -> None:
        warnings.warn(f"{self.option}: {message}", IslesWarning, stacklevel=5)

    def hours_until(self, case: Case) -> float | None:
        """The hours from this result's start to that of `case`. None unless both have timestamps."""
        if not (case.time and self.case.time):
            return None
        if bool(case.time[0].tzinfo) != bool(self.case.time[0].tzinfo):
            raise UsageError(f"{self.option}: of {self.name} and the case, only one has a time zone")
        return hours_from_start(case.time[0], self.case.time)

    def runs(self, *, by_scenario: bool = False) -> dict[str, AssetOutcome]:
        """Each row of the schedule, with expected values or else as scenarios × periods."""
        result, names = self.result, self.case.scenarios.names if self.case.scenarios else ()
        if not by_scenario or result.scenarios is None:
            return {str(name): _run(rows) for name, rows in result.schedule.groupby("asset", sort=False)}
        return {
            str(name): _run(rows, {scenario: s for s, scenario in enumerate(names)})
            for name, rows in result.scenarios.groupby("asset", sort=False)
        }

    def shared(self, case: Case, wanted: list[str], otherwise: str) -> list[str]:
        """The `wanted` assets of `case` that this result has too, as the same kind."""
        found = [name for name in wanted if self.case.kind_of.get(name) == case.kind_of[name]]
        if lacking := [repr(name) for name in wanted if name not in set(found)]:
            more = f" and {len(lacking) - 8} more" if len(lacking) > 8 else ""
            self.warn(f"{self.name} has no {', '.join(lacking[:8])}{more}; each {otherwise}")
        return found


def span_of(case: Case) -> str:
    assert case.time
    ends = (case.time[0], case.time[-1] + timedelta(hours=case.dt))
    return "from {} to {}".format(*(end.isoformat(" ", "minutes") for end in ends))


def _run(rows: pd.DataFrame, scenarios: dict[str, int] | None = None) -> AssetOutcome:
    rows = rows.sort_values("period")
    if scenarios:
        rows = rows.sort_values("scenario", key=lambda names: names.map(scenarios), kind="stable")
    shape = (len(scenarios), -1) if scenarios else (-1,)
    series: dict[str, Array] = {
        key: rows[key].fillna(0).to_numpy(float).reshape(shape)
        for key in _NUMBERS
        if key in rows and (rows[key].notna().any() or key.startswith("reserve"))
    }
    if scenarios and "activation_up" in series:  # that table has the power after activation
        series["power"] = series["power"] - series["activation_up"] + series.get("activation_down", 0)
    held = [key for key in rows if key.startswith("reserve_") and key.endswith("_held")]
    products = {key: rows[key].fillna(0).to_numpy(float).reshape(shape) for key in held}
    has_modes = "mode" in rows and rows["mode"].notna().any()
    mode = np.array(rows["mode"].tolist()).reshape(shape) if has_modes else None
    return AssetOutcome(rows["asset"].iloc[0], rows["kind"].iloc[0], mode=mode, products=products, **series)  # type: ignore[arg-type]
