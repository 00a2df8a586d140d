"""A battery's cycles, and its replay drawn over its plan."""

from itertools import pairwise

import numpy as np

from isles_milp.blocks.battery.check_wear import STILL, rainflow, wear
from isles_milp.blocks.battery.data import Battery
from isles_milp.blocks.battery.replay import ALLOWED_MISS
from isles_milp.report.figures.canvas import Canvas
from isles_milp.report.figures.storage import trace
from isles_milp.report.headline import cost_places
from isles_milp.report.markup import HtmlTable
from isles_milp.report.palette import ALARM
from isles_milp.report.readings import IDLE_MW, Readings
from isles_milp.report.time_axis import TimeAxis
from isles_milp.report.view import Section, View
from isles_milp.report.wording import NOTHING, number
from isles_milp.system.asset import Asset

_BANDS = (0, 10, 25, 50, 75, 100)  # of depth, in percent
_MOST_ROWS = 40


class BatteryView(View):
    def section(self, readings: Readings, axis: TimeAxis) -> Section | None:
        return cycles_section(readings)

    def stands_out(self, asset: Asset) -> bool:
        return isinstance(asset, Battery) and asset.physics is not None

    def draw_over_store(self, canvas: Canvas, readings: Readings, asset: Asset) -> None:
        if isinstance(asset, Battery) and asset.physics and readings.result.replay is not None:
            _replay(canvas, readings, asset)


def _replay(canvas: Canvas, readings: Readings, battery: Battery) -> None:
    soc, scheduled, delivered = (
        readings.spread(readings.result.replay, column, "asset", [battery.name])[0]
        for column in ("soc", "scheduled", "delivered")
    )
    trace(canvas, readings, 100 * soc, 100 * battery.soc_initial, "Replayed", ALARM, linestyle="--")
    missed = (np.abs(scheduled - delivered) > max(ALLOWED_MISS * battery.power, IDLE_MW)).any(axis=0)
    if (shown := canvas.axis.most(missed)).any():
        canvas.area(0, 100 * shown, "Scheduled power missed", "#fbe3cf", zorder=0.4)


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
