"""result.xlsx: the summary and every table, each on a sheet. No cell is a formula."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from math import isfinite, isinf
from pathlib import Path

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._write_only import WriteOnlyWorksheet

from isles_milp.report.economics import PLAN, cash_flow, comparison, verdict
from isles_milp.report.readings import Readings
from isles_milp.report.totals import asset_totals, labelled_sizes
from isles_milp.results.tables import TABLES, ResultTables

SHEET_ROWS, SHEET_COLUMNS = 1_048_576, 16_384
_OF_TRUST = ("verified", "breaches", "warnings", "edited")
_FIRST_KEYS = ("name", *_OF_TRUST, "status", "stopped", "objective", "currency")
_FOR_A_CLIENT = ("economics", "cash_flow", "sizes")  # sheets that show their figures rounded
_TOTALS = {"given": "output_mwh", "taken": "input_mwh", "hours": "hours_on"}
# What XML cannot hold is spelt _x001B_, so an underscore that begins such a spelling needs one too.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_LIKE_A_FORMULA = re.compile(r"\s*[=+\-@#']")
_BOLD = Font(name="Calibri", size=11, bold=True)


def write_workbook(result: ResultTables, path: Path) -> None:
    readings, book = Readings(result), Workbook(write_only=True)
    book.properties.creator = "isles-milp"
    summary = {key: result.summary[key] for key in _FIRST_KEYS if key in result.summary} | result.summary
    _add_sheet(book, "summary", ["key", "value"], list(_flattened(summary)))
    tables = {"totals": asset_totals(readings).rename(columns=_TOTALS).reset_index(names="asset")}
    if result.case.economics and "economics" in summary:
        flows = cash_flow(result).reset_index(names="Year")
        tables = {"economics": _economics(result), "cash_flow": flows} | tables
    if sizes := labelled_sizes(result):
        tables["sizes"] = pd.DataFrame(sizes.items(), columns=["Size", "Value"])
    if len(readings.names) + 3 <= SHEET_COLUMNS:
        tables["power_mw"] = _power_by_asset(readings)
    tables |= {name: _dated(table) for name in TABLES if (table := getattr(result, name)) is not None}
    for name, table in tables.items():
        rows = table.astype(object).where(table.notna(), None).to_numpy().tolist()
        for part, first in enumerate(range(0, max(len(rows), 1), SHEET_ROWS - 1)):
            title = f"{name} ({part + 1})" if part else name
            _add_sheet(book, title, list(table.columns), rows[first : first + SHEET_ROWS - 1])
    book.save(path)


def _flattened(value: object, key: str = "") -> Iterator[list[object]]:
    if isinstance(value, Mapping):
        for name, inner in value.items():
            yield from _flattened(inner, f"{key}: {name}" if key else name)
    elif isinstance(value, list | tuple):
        for inner in value:
            yield from _flattened(inner, key)
    else:
        yield [key, value.item() if hasattr(value, "item") else value]


def _economics(result: ResultTables) -> pd.DataFrame:
    table, own = comparison(result), result.summary["economics"]
    if "yearly_savings" in own:
        table.loc["Payback (years)", PLAN] = own["payback_years"]
        rate = own["internal_rate_of_return"]
        table.loc["Internal rate of return (%)", PLAN] = rate and 100 * rate
    return table.reindex([*table.index, *verdict(result)]).reset_index(names="Figure")


def _power_by_asset(readings: Readings) -> pd.DataFrame:
    """A column for each asset, as a spreadsheet's charts want it."""
    case = readings.case
    front = pd.DataFrame({"period": range(case.periods)})
    if case.time:
        front["time"] = [moment.isoformat(" ") for moment in case.time]
    front["load"] = readings.expected(readings.system("load"))
    power = pd.DataFrame(readings.expected(readings.assets("power")).T, columns=readings.names)
    return pd.concat([_dated(front), power], axis=1)


def _dated(table: pd.DataFrame) -> pd.DataFrame:
    """Times as dates, unless they have a time zone, for which a spreadsheet has no place."""
    if "time" not in table:
        return table
    try:
        moments = {text: datetime.fromisoformat(text) for text in table["time"].dropna().unique()}
    except ValueError:
        return table
    if any(moment.tzinfo or moment.year < 1901 for moment in moments.values()):
        return table
    return table.assign(time=table["time"].astype(object).map(moments))


def _add_sheet(book: Workbook, title: str, headers: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    for k, header in enumerate(headers):
        texts = [str(row[k]) for row in rows[:200] if isinstance(row[k], str | datetime)]
        width = max(10, len(header), *map(len, texts)) + 3
        sheet.column_dimensions[get_column_letter(k + 1)].width = min(width, 60)
    if title != "summary":
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(headers))}{len(rows) + 1}"
    heads = [_text_cell(sheet, header) for header in headers]
    for head in heads:
        head.font = _BOLD
    sheet.append(heads)
    for row in rows:
        sheet.append([_cell(sheet, value, title in _FOR_A_CLIENT) for value in row])


def _cell(sheet: WriteOnlyWorksheet, value: object, is_rounded: bool) -> object:
    if isinstance(value, str):
        return _text_cell(sheet, value)
    if is_rounded and isinstance(value, float) and isfinite(value):
        cell = WriteOnlyCell(sheet, value)
        cell.number_format = "#,##0" if abs(value) >= 1000 or value.is_integer() else "0.00"
        return cell
    return str(value) if isinstance(value, float) and isinf(value) else value


def _text_cell(sheet: WriteOnlyWorksheet, text: str) -> WriteOnlyCell:
    cell = WriteOnlyCell(sheet, _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text))
    cell.data_type = "s"
    if _LIKE_A_FORMULA.match(text):
        cell.quotePrefix = True  # it stays text when its reader edits it
    return cell
