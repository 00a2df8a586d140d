"""Which rows, columns and cells a result must have."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from isles_milp.results.hooks import further_columns
from isles_milp.results.tables import ResultTables
from isles_milp.system.asset import Asset
from isles_milp.system.case import Case
from isles_milp.system.kind import ACTIVATIONS, RESERVES, Kind
from isles_milp.system.values import Array, Mask
from isles_milp.verify.cells import Cells, check_times, read_cells
from isles_milp.verify.findings import Findings

_Cell = TypeVar("_Cell", bound=np.generic)
_ASSET_COLUMNS = ("on", "power", *RESERVES, "energy", "cost")
_SYSTEM_COLUMNS = ("load", "lost_load", "dump", "curtailed", "cost")
# Users' own blocks, which are in no case.
BLOCKS = Kind(name="block", section="", record=Asset, block=None)


class Checked(NamedTuple):
    """What the check of a kind has worked out. Arrays are (scenarios ×) assets × periods."""

    costs: Mapping[str, Array] = {}  # by part
    ports: Mapping[str, Array] = {}  # what rules read, such as `inertia`; of a rule, its system columns
    figures: Mapping[tuple[str, ...], float] = {}  # by their place in the summary
    premium: Callable[[Array, Array], dict[str, float]] | None = None  # of a rule, from the scenarios' costs
    warnings: Sequence[str] = ()


class Review(NamedTuple):
    """What a further check has found, with the name of the result's table that it fills."""

    name: str
    table: pd.DataFrame | None
    summary: dict[str, Any]
    warnings: list[str]
    breaches: list[str]


@dataclass(frozen=True, eq=False)
class Rows:
    """Some assets' cells, or the system's. Without scenarios, `nodes` is the plan as one scenario."""

    names: Sequence[str]
    plan: Cells  # assets × periods
    nodes: Cells  # scenarios × assets × periods
    assets: Sequence[Any] = ()  # their records
    summary: Mapping[str, Any] = field(default_factory=dict)

    def key(self, name: str, default: Array | float = np.nan) -> Array:
        """One key of each asset, as assets × 1, with `default` where it is not given."""
        values = np.array([getattr(asset, name) for asset in self.assets], dtype=float).reshape(-1, 1)
        return np.where(np.isnan(values), default, values)

    def part(self, rows: slice, assets: Sequence[Asset]) -> "Rows":
        plan = {column: cells[rows] for column, cells in self.plan.items()}
        nodes = {column: cells[:, rows] for column, cells in self.nodes.items()}
        return Rows(self.names[rows], plan, nodes, assets, self.summary)


@dataclass(frozen=True, eq=False)
class Tables:
    """A whole result in good order. Reserve and activation that do not apply are 0."""

    assets: Rows
    kinds: list[tuple[Kind, Rows]]  # the same by kind, with users' own last
    system: Rows
    checked: dict[str, Checked] = field(default_factory=dict)  # by kind, as the checks get to them
    result: ResultTables | None = None  # for a table of a kind's own

    def of(self, name: str) -> Rows:
        return next(rows for kind, rows in self.kinds if kind.name == name)

    def offering(self, port: str) -> list[tuple[Rows, Mapping[str, Array]]]:
        """The rows and the ports of each kind that has this port."""
        each = [(rows, self.checked.get(kind.name, Checked()).ports) for kind, rows in self.kinds]
        return [(rows, ports) for rows, ports in each if port in ports]

    def total(self, port: str) -> Array:
        return sum((total(ports[port]) for _, ports in self.offering(port)), np.zeros((1, 1)))


def system_columns(case: Case) -> list[str]:
    """The columns of the system table that must be filled."""
    return [*_SYSTEM_COLUMNS, *(column for kind, _ in case.rule_sections for column in kind.filled)]


def read_tables(result: ResultTables, findings: Findings) -> Tables | None:
    """A result's tables as arrays. None if a row or a cell is faulty, since no rule can be judged then."""
    case, before = result.case, len(findings.breaches)
    names, spans = [asset.name for asset in case.assets], list[tuple[Kind, slice]]()
    first = 0
    for kind, entries in case.sections:
        spans.append((kind, slice(first, first := first + sum(len(entry.units()) for entry in entries))))
    if blocks := [name for name in result.summary.get("unchecked", []) if name not in case.kind_of]:
        spans.append((BLOCKS, slice(len(names), None)))
        names += blocks
    in_plan = replace(findings, scenarios=None)
    assets = [_asset_cells("schedule", result, spans, in_plan.about(names))]
    system = [_system_cells("system", result, in_plan)]
    if case.scenarios:
        assets.append(_asset_cells("scenarios", result, spans, findings.about(names)))
        system.append(_system_cells("scenario_system", result, findings))
    if len(findings.breaches) > before:
        return None
    every = replace(_rows(names, assets), summary=result.summary)
    kinds = [(kind, every.part(span, case.assets[span])) for kind, span in spans]
    return Tables(every, kinds, _rows((), system), result=result)


def total(values: Array) -> Array:
    """Over the assets."""
    return values.sum(axis=-2, keepdims=True)


def key_by_period(case: Case, rows: Rows, name: str, default: float = np.nan) -> Array:
    """One series of each asset, as assets × periods, with `default` where it is not given."""
    each = (getattr(asset, name) for asset in rows.assets)
    return np.array([case.by_period(default if series is None else series) for series in each])


def earlier(values: NDArray[_Cell], initial: ArrayLike) -> NDArray[_Cell]:
    """Each period's predecessor."""
    first = np.broadcast_to(initial, (*values.shape[:-1], 1))
    return np.concatenate([first, values[..., :-1]], axis=-1)


def last_period(case: Case) -> Mask:
    return np.arange(case.periods) == case.periods - 1


def _rows(names: Sequence[str], tables: list[Cells]) -> Rows:
    return Rows(names, {column: cells[0] for column, cells in tables[0].items()}, tables[-1])


def _asset_cells(
    name: str, result: ResultTables, spans: list[tuple[Kind, slice]], findings: Findings
) -> Cells:
    case, file, table = result.case, f"{name}.csv", getattr(result, name)
    numbers = [*_ASSET_COLUMNS, *(ACTIVATIONS if case.scenarios else ())]
    others = ["kind", *["time"] * bool(case.time), *["mode"] * any(kind.modes for kind, _ in spans)]
    others += [*case.own_columns, *["probability"] * bool(findings.scenarios)]
    before = len(findings.breaches)
    cells: Cells | None
    if not findings.assets and table is not None and table.empty:
        shape = (len(findings.scenarios or [None]), 0, case.periods)
        cells = {column: np.zeros(shape) for column in numbers + others}
    else:
        cells = read_cells(file, table, numbers + others, case.periods, findings)
    if cells is None or len(findings.breaches) > before:
        return {}
    check_times(file, cells.get("time"), case, findings)
    for kind, span in spans:
        if own := findings.assets[span]:
            part = {column: values[:, span] for column, values in cells.items()}
            _check_filled(file, kind, part, numbers, findings.about(own))
    for column in (*RESERVES, *ACTIVATIONS):
        values = cells.get(column, np.zeros(cells["power"].shape))
        cells[column] = np.where(np.isnan(values), 0.0, values)
    return cells


def _check_filled(file: str, kind: Kind, cells: Cells, numbers: list[str], findings: Findings) -> None:
    if kind is not BLOCKS:
        wrong = cells["kind"] != kind.name
        findings.flag("kind", f"kind in {file} is {{}}, and should be {kind.name!r}", wrong, cells["kind"])
    if kind.modes:
        wrong = np.all([cells["mode"] != mode for mode in kind.modes], axis=0)
        known = f"{', '.join(kind.modes[:-1])} or {kind.modes[-1]}"
        findings.flag("cell", f"mode in {file} is {{}}, not {known}", wrong, cells["mode"])
    for column in numbers:
        empty = np.isnan(cells[column])
        if column in kind.filled:
            findings.flag("cell", f"{column} in {file} is empty", empty)
        elif column in kind.optional:
            findings.flag("cell", f"{column} in {file} is empty", empty & ~empty.all((0, 2), keepdims=True))
        else:
            message = f"{column} in {file} is {{}}, but a {kind.name} has none"
            findings.flag("cell", message, ~empty & (cells[column] != 0), cells[column])


def _system_cells(name: str, result: ResultTables, findings: Findings) -> Cells:
    case, file, table = result.case, f"{name}.csv", getattr(result, name)
    needed = [*system_columns(case), *["probability"] * bool(findings.scenarios)]
    others = ["price", *["time"] * bool(case.time)]
    for kind, rule in case.rule_sections:
        others += [*kind.optional, *further_columns(rule)]
    before = len(findings.breaches)
    cells = read_cells(file, table, needed + others, case.periods, findings)
    if cells is None or len(findings.breaches) > before:
        return {}
    check_times(file, cells.get("time"), case, findings)
    for column in needed:
        findings.flag("cell", f"{column} in {file} is empty", np.isnan(cells[column]))
    return cells
