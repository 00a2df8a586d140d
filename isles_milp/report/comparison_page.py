"""The page of `isles compare`."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from isles_milp.errors import UsageError
from isles_milp.report import headline
from isles_milp.report.chart import Chart, chart
from isles_milp.report.comparison import Comparison, Value
from isles_milp.report.figures.stacks import dispatch
from isles_milp.report.markup import HtmlTable, fill
from isles_milp.report.readings import Readings
from isles_milp.report.time_axis import TimeAxis
from isles_milp.report.view import Section
from isles_milp.report.wording import counted, decimals, listed, number, with_unit
from isles_milp.results.tables import ResultTables

_MOST_COLUMNS, _MOST_MOVES = 5, 200
_MARK = b'<meta name="generator" content="isles compare">'


def check_page_path(path: Path) -> None:
    """Only an earlier comparison is ever replaced."""
    if path.suffix.lower() not in (".html", ".htm") or path.is_dir():
        raise UsageError(f"--out: should name a page, such as comparison.html, not {path}")
    if path.exists():
        with path.open("rb") as file:
            if _MARK not in file.read(1000):
                raise UsageError(f"{path}: is no earlier comparison, and would be lost; choose another name")


def render_comparison(results: Mapping[str, ResultTables], comparison: Comparison) -> str:
    level = "warning" if all(result.verified for result in results.values()) else "failure"
    caution = headline.Notice(level, "Take care", items=comparison.cautions)
    firsts = range(0, len(results), _MOST_COLUMNS)
    sections = [
        Section("Figures", "", tables=[_table(comparison, slice(k, k + _MOST_COLUMNS)) for k in firsts]),
        Section("Dispatch", "All on one scale of power.", _dispatches(results)),
    ]
    if comparison.moves:
        sections.insert(1, _starts(comparison))
    if len({result.case.currency for result in results.values()}) == 1:
        sections.insert(0, Section("Cost", "", tables=[_cost_bars(results)]))
    return fill(
        "comparison.html",
        title=f"{counted(len(results), 'result')} side by side",
        subtitle=listed(comparison.labels),
        notices=[caution] if comparison.cautions else [],
        sections=sections,
    )


def _starts(comparison: Comparison) -> Section:
    first = comparison.labels[0]
    leads = [f"{label} against {first}: {moves.lead}." for label, moves in comparison.moves.items()]
    tables = [
        HtmlTable(
            ["Unit", first, label, "Change"],
            rows[:_MOST_MOVES],
            texts=4,
            title=label + f", the first {_MOST_MOVES} changes" * (len(rows) > _MOST_MOVES),
        )
        for label, (_, rows) in comparison.moves.items()
        if rows
    ]
    return Section("Starts", " ".join(leads), tables=tables)


def _cost_bars(results: Mapping[str, ResultTables]) -> HtmlTable:
    costs = [result.objective for result in results.values()]
    largest, currency = max(map(abs, costs)), next(iter(results.values())).case.currency
    rows = [
        [label, number(cost, headline.cost_places(largest))]
        for label, cost in zip(results, costs, strict=True)
    ]
    bars = [abs(cost) / (largest or 1) for cost in costs]
    return HtmlTable(["Result", with_unit("Cost", currency)], rows, bars=bars)


def _table(comparison: Comparison, columns: slice) -> HtmlTable:
    rows = []
    for heading, group in comparison.groups.items():
        rows.append([heading])
        rows += [[label, *_cells(values)[columns]] for label, values in group.items()]
    return HtmlTable(["", *comparison.labels[columns]], rows)


def _cells(values: list[Value]) -> list[str]:
    """The numbers of a row share their decimals."""
    largest = max((abs(value) for value in values if isinstance(value, float)), default=0)
    places = min(decimals(largest, 6), 2 if largest >= 0.1 else 4)
    return [v if isinstance(v, str) else number(v, places if isinstance(v, float) else 0) for v in values]


def _dispatches(results: Mapping[str, ResultTables]) -> list[Chart]:
    each = {label: partial(dispatch, Readings(r), TimeAxis(r.case)) for label, r in results.items()}
    limits = np.array([draw(Figure().add_subplot()).get_ylim() for draw in each.values()])

    def on_one_scale(label: str, ax: Axes) -> None:
        each[label](ax).set_ylim(limits.min(), limits.max())

    return [chart(label, partial(on_one_scale, label)) for label in each]
