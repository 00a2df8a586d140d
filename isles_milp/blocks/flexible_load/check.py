"""The limits of flexible loads, and the energy that each draws in each stretch."""

import numpy as np

from isles_milp.system.case import Case
from isles_milp.system.values import Array, Mask
from isles_milp.verify.findings import Findings, tolerance
from isles_milp.verify.layout import Checked, Rows, key_by_period
from isles_milp.verify.status_changes import ROUNDING, check_minimum_times, check_on, read_commitment


def check(case: Case, rows: Rows, findings: Findings) -> Checked:
    draw, held = -rows.nodes["power"], rows.nodes["reserve_up"]
    available = key_by_period(case, rows, "available") > 0.5
    in_power = findings.about(rows.names, rows.key("p_max"))
    in_power.at_most("p_max", "the draw", draw, rows.key("p_max"))
    in_power.equal("available", "the draw while not available", draw, 0.0, ~available)
    in_power.at_least("p_min", "the draw", draw, rows.key("p_min"), in_power.differs(draw, 0.0))
    provides = rows.key("provides_reserve") > 0
    in_power.at_most("provides_reserve", "up reserve", held, draw * provides)
    in_power.at_least("reserve_up", "up reserve", held, 0.0)
    starts = np.zeros(available.shape)
    for k, load in enumerate(rows.assets):
        row, owes = rows.part(slice(k, k + 1), [load]), (0.0, 0.0)
        if load.min_up or load.min_down or load.startup_cost:
            own = findings.about(row.names, load.p_max)
            starts[k], owes = _check_commitment(case, row, available[k], own)
        _check_energy(case, row, draw[:, k : k + 1], owes, findings)
    return Checked({"flexible_load": rows.key("startup_cost") * starts})


def _check_commitment(
    case: Case, row: Rows, available: Mask, findings: Findings
) -> tuple[Mask, tuple[float, float]]:
    """Returns its starts, and for how many periods after the horizon it must still run, and rest."""
    (load,), draw, state = row.assets, -row.nodes["power"], read_commitment(case, row, "initial_run_hours")
    check_on(row, findings)
    findings.flag("available", "is on while not available", state.on & ~available)
    findings.equal("off", "the draw while off", draw, 0.0, ~state.on)
    findings.at_least("p_min", "the draw while on", draw, load.p_min, state.on)
    check_minimum_times(case, row, state, findings)
    is_on, so_far = state.on[0, -1], 1 + np.where(state.starts | state.stops, 0, state.held)[0, -1]
    least = np.ceil((load.min_up if is_on else load.min_down) / case.dt - ROUNDING)
    left = float(np.ceil(max(least - so_far - ROUNDING, 0)))
    return state.starts[0], (left, 0.0) if is_on else (0.0, left)


def _check_energy(case: Case, row: Rows, draw: Array, owes: tuple[float, float], findings: Findings) -> None:
    """Each stretch is judged in its last period."""
    (load,), dt = row.assets, case.dt
    length, gone = round(load.every_hours / dt), round(load.initial_hours / dt)
    stretch, place = np.divmod(gone + np.arange(case.periods), length)
    later = np.zeros(case.periods)
    later[-1] = min(round(load.later_hours / dt), length - 1 - place[-1])
    so_far = dt * draw.cumsum(axis=-1)
    drawn = so_far - (so_far - dt * draw)[..., np.searchsorted(stretch, stretch)]
    is_short = place + 1 + later < length

    def rounded(energy: Array) -> Array:
        if not load.p_min:
            return energy
        runs = np.floor(energy / (load.p_min * dt) + 1e-5)
        return np.where(is_short, energy.clip(runs * load.p_min * dt, runs * load.p_max * dt), energy)

    share = rounded(load.energy * (place + 1 + later) / length)
    owed = rounded((share - load.initial_energy * (stretch == 0)).clip(min=0))
    if findings.excused is not None:  # a miss early in a stretch shows at its end
        findings = findings.excusing(np.isin(stretch, stretch[findings.excused]), findings.may_miss)
    findings = findings.about(row.names, load.p_max * load.every_hours)
    ends = np.append(np.diff(stretch) > 0, True)
    findings.equal("energy", "the energy of the stretch that ends here", drawn, owed, ends & (later == 0))
    left, what = owed - drawn, "the energy left for later"
    fewest = np.ceil((left - tolerance(findings.size)) / (load.p_max * dt)).clip(min=0)
    running, resting = (np.minimum(periods * bool(load.p_min), later) for periods in owes)
    findings.at_least("later_hours", what, left, np.maximum(fewest, running) * load.p_min * dt, later > 0)
    findings.at_most("later_hours", what, left, (later - resting) * load.p_max * dt, later > 0)
    if load.later_energy is not None:
        findings.at_most("later_energy", what, left, load.later_energy, later > 0)
