"""The parts of the cost."""

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from isles_milp.report.figures.canvas import tick_number
from isles_milp.report.palette import BLUE
from isles_milp.report.totals import cost_parts
from isles_milp.report.wording import number, plot_text, shortened
from isles_milp.results.tables import ResultTables


def costs(result: ResultTables, ax: Axes) -> Axes:
    parts = cost_parts(result)
    amounts = [amount for _, amount in parts]
    bars = ax.barh(range(len(parts)), amounts, height=0.7, color=BLUE)
    ax.bar_label(bars, [number(amount) for amount in amounts], padding=3)
    ax.set_yticks(range(len(parts)), [plot_text(shortened(label)) for label, _ in parts])
    ax.set_ylim(max(len(parts), 1) - 0.5, -0.5)
    ax.margins(x=0.15)
    ax.xaxis.set_major_locator(MaxNLocator(5))
    ax.xaxis.set_major_formatter(FuncFormatter(tick_number))
    ax.set_xlabel(plot_text(f"Cost ({result.case.currency or 'currency of the case'})"))
    ax.spines[["top", "right"]].set_visible(False)
    return ax
