"""How a result shows in a notebook: plain tables, which take on the notebook's own style."""

from dataclasses import replace

from isles_milp.report import headline, tables
from isles_milp.report.markup import MOST_ROWS, HtmlTable, cut, fill
from isles_milp.report.readings import Readings
from isles_milp.report.time_axis import horizon
from isles_milp.results.tables import ResultTables


def result_html(result: ResultTables) -> str:
    readings = Readings(result)
    verdict = f"Verified. {headline.proof(result)}" if result.verified else "NOT verified"
    figures = [[tile.label, f"{tile.value} {tile.unit}", tile.detail] for tile in headline.tiles(readings)]
    return fill(
        "notebook.html",
        title=result.case.name,
        subtitle=f"{horizon(result.case)}. {verdict}.",
        notices=headline.notices(readings),
        tables=[
            HtmlTable([], figures, texts=3),
            replace(tables.cost_table(result), bars=()),
            cut(tables.asset_table(readings, MOST_ROWS)),
        ],
    )
