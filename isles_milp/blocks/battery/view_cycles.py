"""The report's section on the batteries' cycles."""

from itertools import pairwise

import numpy as np

from isles_milp.blocks.battery.check_wear import STILL, rainflow, wear
from isles_milp.blocks.battery.data import Battery
from isles_milp.report.headline import cost_places
from isles_milp.report.markup import HtmlTable
from isles_milp.report.readings import Readings
from isles_milp.report.view import Section
from isles_milp.report.wording import NOTHING, number

_BANDS = (0, 10, 25, 50, 75, 100)  # of depth, in percent
_MOST_ROWS = 40


def cycles_section(readings: Readings) -> Section | None:
    case = readings.case
    if not (batteries := [battery for battery in case.batteries if battery.energy]):
        return None
    headers = ["Battery", *(f"{low}–{high}%" for low, high in pairwise(_BANDS))]
    lead = "A rainflow count of each battery's cycles, by depth. A swing that never closes is half a cycle."
    if any(battery.wear_curve for battery in batteries):
        money = f" ({case.currency})" if case.currency else ""
        headers += [f"Wear by this count{money}", f"Wear charged{money}"]
        lead += " Wear is charged as energy is drawn, so such swings and self-discharge set the two apart."
    if case.scenarios:
        lead += " These are expected values."
    if len(batteries) > _MOST_ROWS:
        lead += f" The {_MOST_ROWS} largest of {len(batteries):,} batteries are shown."
        batteries = sorted(batteries, key=lambda battery: -battery.energy)[:_MOST_ROWS]
    rows = [_row(readings, battery)[: len(headers)] for battery in batteries]
    return Section("Cycles", lead, tables=[HtmlTable(headers, rows)])


def _row(readings: Readings, battery: Battery) -> list[str]:
    case, row = readings.case, readings.row[battery.name]
    chances = case.tree.scenario_probability
    levels = np.insert(readings.assets("energy")[row] / battery.energy, 0, battery.soc_initial, axis=1)
    cycles = [
        (depth, chance * count)
        for chance, path in zip(chances, levels, strict=True)
        for depth, count in rainflow(path)
    ]
    depths, counts = np.reshape(cycles, (-1, 2)).T
    bands = np.bincount(np.digitize(100 * (depths - STILL), _BANDS[1:-1]), counts, len(_BANDS) - 1)
    cells = [battery.name, *(number(count, 2 if case.scenarios else 1) for count in bands)]
    if battery.wear_curve is None:
        return [*cells, NOTHING, NOTHING]
    counted = battery.energy * counts @ np.interp(depths, *np.transpose(battery.wear_curve))
    out = case.dt * readings.assets("power")[row]
    stored, drawn = (-out).clip(0) * battery.charge_efficiency, out.clip(0) / battery.discharge_efficiency
    charged = chances @ wear(battery, stored, drawn, case.dt).sum(axis=1)
    return [*cells, *(number(amount, cost_places(max(counted, charged))) for amount in (counted, charged))]
