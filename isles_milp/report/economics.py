"""The client's table and the cash flow, for the page, the terminal and the workbook."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from isles_milp.errors import UsageError
from isles_milp.report.chart import chart
from isles_milp.report.figures.canvas import tick_number
from isles_milp.report.markup import HtmlTable
from isles_milp.report.palette import BLUE, INK, LEVELS, MUTED, ORANGE
from isles_milp.report.readings import Readings
from isles_milp.report.time_axis import TimeAxis
from isles_milp.report.view import Section
from isles_milp.report.wording import decimals, number, percent, percent_at_most, plot_text, with_unit
from isles_milp.results.economics import PARTS, Figures, by_year, payments
from isles_milp.results.tables import ResultTables
from isles_milp.system.case import Case

SMALLEST, PLAN = "Smallest system", "This plan"
_COLOURS = (BLUE, ORANGE, LEVELS[0], "#009e73")


def _systems(result: ResultTables) -> dict[str, Figures]:
    own = result.summary["economics"] | {"sizes": result.summary.get("sizes", {})}
    return {SMALLEST: own["baseline"], PLAN: own} if "yearly_savings" in own else {PLAN: own}


def _figures(case: Case, of: Figures) -> Iterator[tuple[str, float | None]]:
    money = case.currency or ""
    yield with_unit("Capital", money), of["capital"]
    yield with_unit("Net present cost", money), of["net_present_cost"]
    yield with_unit("Cost a year", money), of["yearly_cost"]
    yield with_unit("Cost of energy", f"{money or 'money'}/MWh"), of["cost_of_energy"]
    yield "Renewable share (%)", of["renewable_share"] and 100 * max(round(of["renewable_share"], 9), 0)
    for name, amount in of["fuel_used"].items():
        yield with_unit(f"Fuel a year: {name}", case.timeline.resources[name].unit), amount
    yield from ((f"{name} a year (t)", kilograms / 1000) for name, kilograms in of["emissions"].items())
    if case.units:
        yield from (("Running hours a year", of["unit_hours"]), ("Starts a year", of["starts"]))
    if case.lost_load_cost is not None:
        yield "Lost load a year (MWh)", of["lost_energy"]


def comparison(result: ResultTables) -> pd.DataFrame:
    """A row for each figure, and a column for each system."""
    columns = {name: dict(_figures(result.case, of)) for name, of in _systems(result).items()}
    table = pd.DataFrame(columns, dtype=float)
    return table.assign(Change=table[PLAN] - table[SMALLEST]) if SMALLEST in table else table


def comparison_table(result: ResultTables) -> HtmlTable:
    figures = comparison(result)
    rows = [
        [label, *(number(x, 1 if "%" in label else decimals(row.abs().max())) for x in row)]
        for label, row in figures.iterrows()
    ]
    return HtmlTable(["", *figures.columns], rows)


def cash_flow(result: ResultTables) -> pd.DataFrame:
    """What is spent in each year, by part. The smallest system has only its total."""
    own, terms = _systems(result)[PLAN], result.case.economics
    assert terms is not None
    spent = payments(result.case, own["sizes"], own["yearly_cost"])
    parts = {part.capitalize(): by_year(spent, terms.years, part) for part in PARTS}
    return pd.DataFrame(parts | {name: of["cash_flow"] for name, of in _systems(result).items()})


def verdict(result: ResultTables) -> Iterator[str]:
    """A sentence at a time."""
    case, own = result.case, result.summary["economics"]
    assert case.economics is not None
    yield f"Over {case.economics.years} years, discounted at {100 * case.economics.discount_rate:g}%."
    if not 0.99 < case.timeline.years < 1.01:
        yield f"A year is taken to repeat these {case.periods * case.dt:,g} hours."
    if not (baseline := own.get("baseline")):
        return
    if "note" in baseline:
        yield f"The system with every size at its min {baseline['note']}, so there are no savings to count."
        return
    gain, money = own["yearly_savings"], f" {case.currency or ''}".rstrip()
    yearly, today = (number(abs(amount), 0) + money for amount in (gain, own["net_present_value"]))
    yield (
        f"Against the smallest system that the case allows, the plan {'saves' if gain > -0.5 else 'loses'} "
        f"{yearly} a year after paying for its purchases, which is worth {today} today."
    )
    if waived := baseline.get("waived"):
        yield f"That system is excused from what it cannot keep to: {'; '.join(waived)}."
    if own["capital"] > baseline["capital"]:
        years, rate = own["payback_years"], own["internal_rate_of_return"]
        repaid = "not repaid within the project" if years is None else f"repaid in {number(years, 1)} years"
        earns = "no single internal rate of return" if rate is None else "an internal rate of return of "
        less = number(_running_cost(case, baseline) - _running_cost(case, _systems(result)[PLAN]), 0) + money
        yield f"Before its purchases, the plan costs {less} a year less to run."
        yield f"The added capital is {repaid}, with {earns}{'' if rate is None else percent(rate)}."
    if baseline["stopped"]:
        by = "" if baseline["gap"] is None else f" by up to {percent_at_most(baseline['gap'])} of its cost"
        yield f"That system's solve ended early ({baseline['stopped']}), so savings may be overstated{by}."


def _running_cost(case: Case, of: Figures) -> float:
    return next(one.amount for one in payments(case, of["sizes"], of["yearly_cost"]) if one.part == "running")


def section(readings: Readings, _: TimeAxis) -> Section | None:
    result = readings.result
    if not (result.case.economics and "economics" in result.summary):
        return None
    flows = chart("Cash flow", partial(draw_cash_flow, result))
    return Section("Economics", " ".join(verdict(result)), [flows], [comparison_table(result)])


def draw_cash_flow(result: ResultTables, ax: Axes) -> Axes:
    if not (result.case.economics and "economics" in result.summary):
        raise UsageError("the case has no `economics`, so there is no cash flow")
    flows = cash_flow(result)
    above, below = np.zeros((2, len(flows)))
    for part, colour in zip(flows.columns, _COLOURS, strict=False):
        if (amounts := flows[part].to_numpy()).any():
            ax.bar(flows.index, amounts, 0.8, np.where(amounts < 0, below, above), color=colour, label=part)
            above, below = above + amounts.clip(min=0), below + amounts.clip(max=0)
    if SMALLEST in flows:
        ax.plot(flows.index, flows[SMALLEST], color=INK, drawstyle="steps-mid", label=SMALLEST)
    ax.axhline(0, color=MUTED, linewidth=0.8)
    ax.use_sticky_edges = False
    ax.margins(y=0.06)
    ax.set(xlabel="Year", ylabel=plot_text(with_unit("Spent, not discounted", result.case.currency)))
    ax.set_xlim(-0.5, len(flows) - 0.5)
    ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    ax.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
    ax.yaxis.set_major_formatter(FuncFormatter(tick_number))
    ax.legend()
    return ax
