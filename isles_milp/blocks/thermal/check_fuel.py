"""What thermal units burn and emit, worked out from the keys that the user gave."""

from collections import defaultdict

import numpy as np

from isles_milp.blocks.thermal.check_cost import curves_of, hourly_amount, tier_reached
from isles_milp.system.case import Case
from isles_milp.system.values import Array
from isles_milp.verify.findings import Findings
from isles_milp.verify.layout import Rows
from isles_milp.verify.scenarios import expected
from isles_milp.verify.status_changes import StatusChanges


def check_uses(case: Case, rows: Rows, state: StatusChanges, findings: Findings) -> dict[str, Array]:
    """The amount of each fuel and pollutant, as scenarios × units × periods, on output after activation."""
    power, fuels = rows.nodes["power"], {fuel.name: fuel for fuel in case.fuels}
    uses: dict[str, Array] = defaultdict(lambda: np.zeros(power.shape))
    for k, unit in enumerate(rows.assets):
        for pollutant, points in unit.emissions.items():
            uses[pollutant][:, k] += case.dt * state.on[k] * np.interp(power[:, k], *np.array(points).T)
        if unit.fuel is None:
            continue
        at_starts = state.starts[k] * tier_reached(unit.startup_fuel, state.held[k] * case.dt)
        exact, at_jump = (
            case.dt * state.on[k] * hourly + at_starts
            for hourly in hourly_amount(curves_of(unit)[1], unit.p_max, power[:, k])
        )
        written = rows.nodes["fuel_used"][:, k]
        amount = np.where(np.abs(written - at_jump) < np.abs(written - exact), at_jump, exact)
        for name, factor in {unit.fuel: 1.0, **fuels[unit.fuel].emissions}.items():
            uses[name][:, k] += factor * amount
    if any(unit.fuel for unit in rows.assets):
        _check_column(case, rows, np.sum([uses[name] for name in fuels], axis=0), findings)
    return dict(uses)


def _check_column(case: Case, rows: Rows, due: Array, findings: Findings) -> None:
    has_fuel = np.array([[unit.fuel is not None] for unit in rows.assets])
    files = [("schedule.csv", rows.plan, expected(case, due))]
    for file, cells, amounts in files + [("scenarios.csv", rows.nodes, due)] * bool(case.scenarios):
        applies = has_fuel | ~np.isnan(cells["fuel_used"])
        findings.equal("fuel_used", f"fuel_used in {file}", cells["fuel_used"], amounts, applies)
