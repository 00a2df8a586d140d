"""The report's section on fuel."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from isles_milp.blocks.fuel.data import Fuel
from isles_milp.report.chart import Chart, chart
from isles_milp.report.figures.canvas import Canvas
from isles_milp.report.markup import HtmlTable
from isles_milp.report.palette import BLUE
from isles_milp.report.readings import Readings
from isles_milp.report.time_axis import TimeAxis
from isles_milp.report.view import Section, View
from isles_milp.report.wording import NOTHING, number, with_unit
from isles_milp.system.values import Array

MOST_CHARTS = 4


class FuelView(View):
    def section(self, readings: Readings, axis: TimeAxis) -> Section | None:
        case, rows, charts = readings.case, [], list[Chart]()
        for fuel in case.settled.fuels:
            own = [readings.row[unit.name] for unit in case.units if unit.fuel == fuel.name]
            burnt, power = (
                readings.expected(np.nansum(readings.assets(column)[own], axis=0))
                for column in ("fuel_used", "power")
            )
            total, energy, price = burnt.sum(), case.dt * power.sum(), case.by_period(fuel.price)
            rate = number(total / energy) if energy > 1e-6 else NOTHING
            paid = number(price @ burnt / total if total > 0 else price.mean())
            rows.append([fuel.name, fuel.unit or NOTHING, number(total), number(energy), rate, paid])
            if total > 0 and len(charts) < MOST_CHARTS:
                charts.append(chart(fuel.name, partial(_draw, fuel, burnt / case.dt, axis)))
        headers = [
            "Fuel",
            "Unit",
            "Burnt",
            "Output (MWh)",
            "Burnt per MWh",
            with_unit("Mean price", case.currency),
        ]
        lead = "What the units burn, starts included." + " Expected values." * bool(case.scenarios)
        return Section("Fuel", lead, charts, [HtmlTable(headers, rows, texts=2)])


def _draw(fuel: Fuel, hourly: Array, axis: TimeAxis, ax: Axes) -> Axes:
    canvas = Canvas(ax, axis)
    canvas.area(0, axis.mean(hourly), None, BLUE)
    canvas.value_axis(axis.unit(f"Burnt ({fuel.unit or 'units'} an hour)", "mean"))
    return canvas.finish()
