"""The report's section on budgets."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from isles_milp.blocks.budget.data import Budget
from isles_milp.report.chart import Chart, chart
from isles_milp.report.figures.canvas import Canvas
from isles_milp.report.markup import HtmlTable
from isles_milp.report.palette import ALARM, BLUE
from isles_milp.report.readings import Readings
from isles_milp.report.time_axis import TimeAxis
from isles_milp.report.view import Section, View
from isles_milp.report.wording import NOTHING, number, with_unit
from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.resource_hooks import uses
from isles_milp.system.values import Array
from isles_milp.verify.claims import claimed_at, is_number

MOST_CHARTS = 4


class BudgetView(View):
    def section(self, readings: Readings, axis: TimeAxis) -> Section | None:
        case, summary, rows, charts = readings.case, readings.result.summary, [], list[Chart]()
        for budget in case.budgets:
            unit, so_far = case.timeline.resources[budget.of].unit, _uses(readings, budget.of).cumsum(axis=1)
            used, price = so_far[:, -1].max(), claimed_at(summary, "budgets", budget.of, "shadow_price")
            amounts = [number(amount) for amount in (budget.max, used, round(budget.max - used, 4))]
            rows.append(
                [budget.of, unit or NOTHING, *amounts, number(price) if is_number(price) else NOTHING]
            )
            if len(charts) < MOST_CHARTS:
                charts.append(chart(budget.of, partial(_draw, budget, unit, so_far, axis)))
        lead = "The shadow price is what one more unit would save, with the commitment held as it is."
        lead += " It is the mean over the windows." * ("rolling" in summary)
        lead += " The use is that of the worst scenario." * bool(case.scenarios)
        headers = ["Budget of", "Unit", "Limit", "Used", "Left", with_unit("Shadow price", case.currency)]
        return Section("Budgets", lead, charts, [HtmlTable(headers, rows, texts=2)])


def _uses(readings: Readings, resource: str) -> Array:
    """Scenarios × periods."""
    on, power = (np.nan_to_num(readings.assets(column)) for column in ("on", "power"))
    total = np.zeros(power.shape[1:])
    for asset in readings.case.assets:
        k = readings.row[asset.name]
        run = AssetOutcome(asset.name, readings.kinds[asset.name], power[k], on[k, 0])
        total += uses(asset, run, readings.case.timeline, {}).get(resource, 0.0)
    return total


def _draw(budget: Budget, unit: str, so_far: Array, axis: TimeAxis, ax: Axes) -> Axes:
    canvas, at_edges = Canvas(ax, axis), np.pad(axis.most(so_far), ((0, 0), (1, 0)))
    if len(so_far) > 1:
        canvas.band(at_edges.min(axis=0), at_edges.max(axis=0), "Range of the scenarios", BLUE)
    canvas.line(axis.edges, at_edges.max(axis=0), "Used so far" + ", at most" * (len(so_far) > 1), BLUE)
    canvas.steps(budget.max, "Limit", ALARM, linestyle="--", linewidth=1.2)
    canvas.value_axis(f"Used ({unit or 'units'})")
    return canvas.finish()
