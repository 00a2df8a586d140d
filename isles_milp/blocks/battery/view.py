"""A battery's cycles, and its replay drawn over its plan."""

import numpy as np

from isles_milp.blocks.battery.data import Battery
from isles_milp.blocks.battery.replay import ALLOWED_MISS
from isles_milp.blocks.battery.view_cycles import cycles_section
from isles_milp.report.figures.canvas import Canvas
from isles_milp.report.figures.storage import trace
from isles_milp.report.palette import ALARM
from isles_milp.report.readings import IDLE_MW, Readings
from isles_milp.report.time_axis import TimeAxis
from isles_milp.report.view import Section, View
from isles_milp.system.asset import Asset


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
