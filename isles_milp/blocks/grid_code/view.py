"""The report's section on rules: when each binds, and at what price."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from isles_milp.blocks.grid_code.keys import labelled
from isles_milp.report.chart import chart
from isles_milp.report.figures.canvas import Canvas
from isles_milp.report.figures.grids import cells, name_rows
from isles_milp.report.markup import HtmlTable
from isles_milp.report.palette import ALARM, BLUE, OFF
from isles_milp.report.readings import Readings
from isles_milp.report.time_axis import TimeAxis
from isles_milp.report.view import Section, View
from isles_milp.report.wording import NOTHING, number, shortened, with_unit
from isles_milp.system.values import Array

MOST_RULES, MISSED = 30, 1e-5
_SHADES = {"Has room": {"facecolor": OFF}, "Binds": {"facecolor": BLUE}, "Missed": {"facecolor": ALARM}}
_NUMBERS = ["first_period", "period", "binds", "miss", "price"]


class RulesView(View):
    def section(self, readings: Readings, axis: TimeAxis) -> Section | None:
        case, table = readings.case, readings.result.rule_margins
        rules = labelled(case.settled.rules)
        if table is None or not {"rule", *_NUMBERS} <= {*table}:
            return None
        numbers = table[_NUMBERS].apply(pd.to_numeric, errors="coerce")
        numbers = numbers[numbers[_NUMBERS[:2]].isin(range(case.periods)).all(axis=1)]
        by_rule, shades, rows = dict(list(numbers.groupby(table["rule"]))), {}, {}
        for label, rule in rules.items():
            own, shade = by_rule.get(label, numbers[:0]), np.zeros(case.periods)
            tight = own[own["binds"] > 0]
            for first, last, _, miss, _ in tight.sort_values("miss").itertuples(index=False):
                shade[int(first) : int(last) + 1] = 1 + (miss > MISSED)
            shades[label] = shade = np.where(case.by_period(rule.when) > 0, shade, -1)
            span = "the horizon" if rule.every_hours == "all" else f"{rule.every_hours or case.dt:g} h"
            text = rule.rule if label == rule.rule else f"{label}: {rule.rule}"
            text += f", each of {rule.each}" * bool(rule.each) + f", over {span}" * bool(rule.every_hours)
            figures = [tight[key].max() if tight[key].max() > MISSED else 0 for key in ("miss", "price")]
            worst, price = (number(figure) for figure in figures)
            binding = f"{(shade > 0).sum():,} of {(shade >= 0).sum():,}"
            rows[label] = [text, binding, worst, price if own["price"].notna().any() else NOTHING]
        most = set(sorted(rules, key=lambda label: -shades[label].clip(0).sum())[:MOST_RULES])
        shown = {label: shade for label, shade in shades.items() if label in most}
        lead = (
            "The price is what easing a rule by one unit would save, in an hour or in the stretch of a "
            "sum, with the commitment held as it is. So it is 0 for a rule that only keeps units on or off, "
            "such as a floor on inertia. Units start whole, so such a rule can be dear and yet never bind. "
            "The command isles sweep CASE --each-rule-off gives the whole cost of each rule."
        )
        if "sizing" in readings.result.summary:
            lead += " A rule that has room may still have raised the sizes, whose cost is in no price here."
        lead += " A period binds if it does so in any scenario." * bool(case.scenarios)
        lead += f" These are the {MOST_RULES} of {len(rules):,} that bind most." * (len(rules) > MOST_RULES)
        headers = ["Rule", "Periods that bind", "Largest miss", with_unit("Highest price", case.currency)]
        figure = chart("When each rule binds", partial(_draw, shown, axis))
        return Section("Rules", lead, [figure], [HtmlTable(headers, [rows[label] for label in shown])])


def _draw(shades: dict[str, Array], axis: TimeAxis, ax: Axes) -> Axes:
    canvas = Canvas(ax, axis)
    cells(canvas, axis.most(np.array(list(shades.values()))), _SHADES)
    name_rows(ax, {k: shortened(label) for k, label in enumerate(shades)}, len(shades))
    ax.set_ylabel(axis.unit("Rules", "worst"))
    return canvas.finish()
