"""`sweep`: from a grid to its table."""

import logging
from collections.abc import Iterable, Mapping
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from isles_milp.engine.settings import DEFAULT_GAP, Settings
from isles_milp.errors import CaseError, UsageError
from isles_milp.planners.rolling.horizon import Windows
from isles_milp.planners.workers import DIED, Workers, check_workers
from isles_milp.results.beside import save_folder
from isles_milp.results.journal import Journal, fingerprint
from isles_milp.results.swap import replace_files
from isles_milp.results.table_writer import write_table
from isles_milp.studies.sweeps.grid import SweepGrid, cell
from isles_milp.studies.sweeps.point import SETTLED, PointRow, solve_point
from isles_milp.studies.sweeps.units import ECONOMICS, NAMED, units_of_figures
from isles_milp.system.case import Case

TABLE, UNITS, PLOT, JOURNAL = "sweep.csv", "sweep_units.csv", "sweep.png", "sweep.sqlite"
WRITTEN = (TABLE, UNITS, PLOT)
FIGURES = (
    "cost", "saving", "gap", "fuel_cost", "thermal_energy", "curtailed_energy", "dumped_energy",
    "lost_energy", "starts",
)  # fmt: skip

log = logging.getLogger("isles_milp.progress")


def sweep(
    case: Case,
    vary: Mapping[str, Iterable[Any]] | None = None,
    *,
    scale: Mapping[str, Iterable[float]] | None = None,
    each_rule_off: bool = False,
    out: str | PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    window: float | None = None,
    advance: float | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    solver: str = "highs",
    options: Mapping[str, Any] | None = None,
    method: str = "milp",
    repair: bool = False,
) -> pd.DataFrame:
    """Solve and verify a case at every combination of some keys' values. One row a point.

    vary        each key with its values: {"batteries.pss.power": [0, 1, 2]}
    scale       each key with factors on its number, series or curve: {"renewables.pv.available": [1, 2]}
    out         a folder for the table, the plot and the finished points, which are not solved again
    workers     how many local processes; by default one a core
    scheduler   the address of a Dask scheduler, whose workers then solve the points

    `each_rule_off` also solves with each rule, budget and reserve product switched off in turn.
    A name in a key may be a pattern, as in "diesel_*.linear_cost". `attrs["units"]` has each figure's unit.
    The other options are those of `solve`, and apply to each point.
    """
    if not isinstance(case, Case):
        raise UsageError(f"expected a Case, not {type(case).__name__}; read_case() reads one from a file")
    check_workers(workers, scheduler)
    options = {} if options is None else options
    Settings(gap=DEFAULT_GAP if gap is None else gap, time_limit=time_limit, solver=solver, options=options)
    if window is not None or advance is not None:
        Windows(case, window, advance)
    settings: dict[str, Any] = {"window": window, "advance": advance, "gap": gap, "time_limit": time_limit}
    settings = {key: float(value) for key, value in settings.items() if value is not None}
    settings |= {"solver": solver, "options": dict(options)}
    settings |= ({"method": method} if method != "milp" else {}) | ({"repair": True} if repair else {})
    grid = SweepGrid(case, vary, scale, each_rule_off)
    keys, cases, rows = _points(grid, settings)
    folder = None if out is None else _checked_folder(Path(out))
    with Journal(folder and folder / JOURNAL) as journal:
        kept = {key: row for key in cases if (row := journal.get(key))}
        rows |= kept
        log.info("%d of %d points", len(rows), total := len(set(keys)))
        if left := {key: case for key, case in cases.items() if key not in kept}:
            jobs = {key: (partial(solve_point, settings=settings), case) for key, case in left.items()}
            with Workers(workers, scheduler, len(jobs)) as team:
                for key, answer in team.run(jobs):
                    rows[key] = row = answer or {"status": "no schedule", "note": DIED}
                    if row["status"] in SETTLED:
                        journal.put(key, row)
                    log.info("%d of %d points", len(rows), total)
        table = _table(grid, [rows[key] for key in keys])
        table.attrs["reused"] = sum(key in kept for key in keys)
        if folder:
            _save(table, case, folder)
    return table


def _points(
    grid: SweepGrid, settings: dict[str, object]
) -> tuple[list[str], dict[str, Case], dict[str, PointRow]]:
    """Each point's fingerprint; and by fingerprint its case, or else the row that says why it has none."""
    keys, cases, faults = [], {}, {}
    for number, point in enumerate(grid.points):
        try:
            case = grid.case_at(point)
        except CaseError as error:
            keys.append(str(number))
            faults[number] = str(error)
        else:
            keys.append(fingerprint(case.model_dump_json(), settings))
            cases[keys[-1]] = case
    grid.refuse_useless_values(faults)
    return keys, cases, {keys[n]: {"status": "invalid", "note": fault} for n, fault in faults.items()}


def _table(grid: SweepGrid, rows: list[PointRow]) -> pd.DataFrame:
    amounts = sorted({key for row in rows for key in row if key.startswith(NAMED)})
    amounts[:0] = [key for key in ("unit_hours", *ECONOMICS) if any(key in row for row in rows)]
    table = pd.DataFrame(
        {axis.label: [cell(point[k]) for point in grid.points] for k, axis in enumerate(grid.axes)}
    )
    table["status"] = [row["status"] for row in rows]
    for key in (*FIGURES, *amounts):
        table[key] = pd.Series([row.get(key) for row in rows], dtype=float)
    table["saving"] = table["cost"].bfill().iloc[0] - table["cost"]
    if grid.switches:  # against the same point with every rule in force
        step = len(grid.switches) + 1
        table["saving"] = table["cost"].to_numpy()[::step].repeat(step) - table["cost"]
    table["note"] = ["; ".join(line.strip() for line in row["note"].splitlines()) for row in rows]
    table.attrs["units"] = units_of_figures(grid.case, (*FIGURES, *amounts))
    return table


def _checked_folder(folder: Path) -> Path:
    if folder.exists() and not folder.is_dir():
        raise UsageError(f"{folder}: is not a folder")
    present = [name for name in WRITTEN if (folder / name).exists()]
    if present and not ((folder / JOURNAL).is_file() and all((folder / name).is_file() for name in present)):
        raise UsageError(
            f"{folder}: holds {' and '.join(present)}, which no earlier sweep there accounts for; "
            "choose another folder"
        )
    return folder


def _save(table: pd.DataFrame, case: Case, folder: Path) -> None:
    from isles_milp.studies.sweeps.plot import save_plot

    units = pd.DataFrame(table.attrs["units"].items(), columns=["column", "unit"])
    writers = {
        TABLE: partial(write_table, table),
        UNITS: partial(write_table, units),
        PLOT: partial(save_plot, table, case),
    }
    save_folder(folder, partial(replace_files, writers=writers))
