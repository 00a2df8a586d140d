"""A result as its user holds it: the tables, and the ways to save and to show them."""

from os import PathLike
from pathlib import Path
from typing import Any

from isles_milp.results.folder import read_tables, write_result
from isles_milp.results.tables import ResultTables
from isles_milp.results.views import REPORT, WORKBOOK


class Result(ResultTables):
    """A schedule with its case, its summary and what the checks found.

    Each table is the CSV file of the same name, and None where the case has no use for it.
    """

    def save(self, folder: str | PathLike[str], *, report: bool = True, xlsx: bool = False) -> Path:
        """Write the result folder. A failure leaves an earlier result there, and any other files, whole."""
        views = {REPORT: _write_report} if report else {}
        return write_result(self, Path(folder), views | ({WORKBOOK: _write_workbook} if xlsx else {}))

    def to_pypsa(self, network: Any) -> Any:
        """Fill the `pypsa.Network` that the case came from, as its own optimiser would, and return it."""
        from isles_milp.to_pypsa import fill_network

        fill_network(self, network)
        return network

    def _repr_html_(self) -> str:
        from isles_milp.report.notebook import result_html

        return result_html(self)


def read_result(folder: str | PathLike[str]) -> Result:
    """A saved result, as it stands.

    If a table or the case has changed since it was saved, the summary lists it under `edited` and `verified`
    is false. `isles check` tells whether the result still holds.
    """
    return Result(**vars(read_tables(folder)))


def _write_report(result: ResultTables, path: Path) -> None:
    from isles_milp.report.page import render

    path.write_text(render(result), encoding="utf-8", newline="")


def _write_workbook(result: ResultTables, path: Path) -> None:
    from isles_milp.report.workbook import write_workbook

    write_workbook(result, path)
