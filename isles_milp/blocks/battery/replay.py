"""The replay: each battery with `physics` is asked for its scheduled power, and for the reserve it holds."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from isles_milp.blocks.battery.data import Battery
from isles_milp.errors import CheckFailed
from isles_milp.physics.flow_battery import FlowBattery, idle_power
from isles_milp.physics.simulators import simulator
from isles_milp.results.tables import ResultTables, place_columns, text_column
from isles_milp.system.case import Case
from isles_milp.system.values import Array, Mask
from isles_milp.verify.findings import Findings
from isles_milp.verify.layout import Rows, read_tables

ALLOWED_MISS = 1e-3  # of the battery's power, in any one period


@dataclass(frozen=True, eq=False)
class _Replayed:
    """One battery. Each array is scenarios × periods."""

    battery: Battery
    scheduled: Array
    delivered: Array
    energy: Array
    claimed_energy: Array
    reserve_up_missed: Array
    reserve_down_missed: Array

    @property
    def missed(self) -> Array:
        return np.abs(self.scheduled - self.delivered)

    @property
    def soc(self) -> Array:
        if self.battery.energy:
            return self.energy / self.battery.energy
        return np.full(self.energy.shape, self.battery.soc_initial)

    def exceeds(self, miss: Array) -> Mask:
        return miss > max(ALLOWED_MISS * self.battery.power, idle_power(self.battery))


def replay(result: ResultTables) -> tuple[pd.DataFrame | None, dict[str, Any], list[str], list[str]]:
    """The table of replay.csv, keys for the summary, warnings and breaches.

    A miss is a warning, unless the summary lists the battery under `physical_batteries`. Its schedule then
    claims to follow the physical model, and so does its `energy` column.
    """
    case = result.case
    if not any(battery.physics for battery in case.batteries):
        return None, {}, [], []
    findings = Findings(case.scenarios.names if case.scenarios else None)
    if (tables := read_tables(result, findings)) is None:
        raise CheckFailed("\n".join(["the schedule cannot be replayed:", *findings.breaches]), result)
    physical = result.summary.get("physical_batteries", ())
    # That strategy alone commands discharges so small that the converter's fixed loss takes them whole.
    may_drain = physical if result.summary.get("method") == "nine-step" else ()
    runs = [
        _run(case, k, tables.of("battery"), battery.name in may_drain)
        for k, battery in enumerate(case.batteries)
        if battery.physics
    ]
    warnings = []
    for run in runs:
        name, misses = run.battery.name, [*_power_misses(case, run), *_reserve_misses(case, run)]
        if name not in physical:
            warnings += [f"battery {name!r} {miss}. {_advice(run.battery)}" for miss in misses]
            continue
        for miss in misses:
            findings.add(f"asset {name!r}", "physics", miss)
        findings.about([name], run.battery.energy).equal(
            "physics", "energy", run.claimed_energy[:, None], run.energy[:, None]
        )
    summary = {
        "deliverable": not any(run.exceeds(run.missed).any() for run in runs),
        "reserve_deliverable": not any(any(_reserve_misses(case, run)) for run in runs),
        "replay": {run.battery.name: _figures(case, run) for run in runs},
    }
    return _table(case, runs), summary, warnings, findings.breaches


def _run(case: Case, position: int, rows: Rows, may_drain: bool) -> _Replayed:
    battery = case.batteries[position]
    model = simulator(battery)
    columns = [rows.nodes[key][:, position] for key in ("power", "energy", "reserve_up", "reserve_down")]
    paths = [list(_steps(model, case.dt, path, may_drain)) for path in np.stack(columns, axis=-1).tolist()]
    delivered, energy, up_missed, down_missed = np.moveaxis(np.array(paths), -1, 0)
    return _Replayed(battery, columns[0], delivered, energy, columns[1], up_missed, down_missed)


def _steps(
    model: FlowBattery, dt: float, path: list[list[float]], may_drain: bool
) -> Iterator[tuple[float, float, float, float]]:
    start = model.initial
    for power, claimed, up, down in path:
        delivered, end = model.step(start, power, dt)
        if may_drain and not delivered and claimed < end:
            end = max(claimed, end - dt * model.drawn(end, 0.0), model.floor)
        most_up, most_down = model.reserve(start, end, delivered, dt) if up > 0 or down > 0 else (0.0, 0.0)
        yield delivered, end, max(up - most_up, 0.0), max(down - most_down, 0.0)
        start = end


def _figures(case: Case, run: _Replayed) -> dict[str, float]:
    """On a tree, the energy and the final charge are expected values."""
    weights = case.tree.scenario_probability
    return {
        "missed_energy": float(weights @ run.missed.sum(axis=1)) * case.dt,
        "missed_periods": int(run.exceeds(run.missed).any(axis=0).sum()),
        "worst_miss": float(run.missed.max()),
        "worst_reserve_miss": float(max(run.reserve_up_missed.max(), run.reserve_down_missed.max())),
        "final_soc": float(weights @ run.soc[:, -1]),
    }


def _power_misses(case: Case, run: _Replayed) -> Iterator[str]:
    if not run.exceeds(run.missed).any():
        return
    figures = _figures(case, run)
    worst, when = _worst(case, run.missed)
    asked, given = run.scheduled[worst], run.delivered[worst]
    yield (
        f"cannot follow its schedule in {figures['missed_periods']} of {case.periods} periods, and misses "
        f"{figures['missed_energy']:.4g} MWh{' on average' if case.scenarios else ''}; at worst, in {when}, "
        f"it {'gives' if asked > 0 else 'takes'} {abs(given):.4g} MW of {abs(asked):.4g}"
    )


def _reserve_misses(case: Case, run: _Replayed) -> Iterator[str]:
    for side, missed in (("up", run.reserve_up_missed), ("down", run.reserve_down_missed)):
        if periods := int(run.exceeds(missed).any(axis=0).sum()):
            worst, when = _worst(case, missed)
            yield (
                f"could not deliver its {side} reserve in {periods} of {case.periods} periods; "
                f"at worst, in {when}, it is {missed[worst]:.4g} MW short"
            )


def _worst(case: Case, missed: Array) -> tuple[tuple[int, int], str]:
    scenario, period = divmod(int(missed.argmax()), case.periods)
    where = f" of scenario {case.scenarios.names[scenario]!r}" if case.scenarios else ""
    return (scenario, period), f"period {period}{where}"


def _advice(battery: Battery) -> str:
    repairable = battery.physics is not None and battery.physics.mode == "physical"
    return "replay.csv has each period" + (", and --repair seeks a schedule that holds" if repairable else "")


def _table(case: Case, runs: list[_Replayed]) -> pd.DataFrame:
    scenario, period, asset = (axis.ravel() for axis in np.indices((*runs[0].energy.shape, len(runs))))
    columns = place_columns(case, scenario, period)
    columns["asset"] = text_column([run.battery.name for run in runs])[asset]
    for key in ("scheduled", "delivered", "soc", "reserve_up_missed", "reserve_down_missed"):
        columns[key] = np.stack([getattr(run, key) for run in runs], axis=-1).ravel() + 0.0  # no −0
    return pd.DataFrame(columns)
