"""The workbook holds the result's tables."""

from datetime import UTC, datetime

import openpyxl
import pandas as pd
import pytest
from report_samples import grid, running
from worked_results import day, tree

from isles_milp.report import workbook
from isles_milp.results.tables import TABLES


def sheets(result, folder):
    workbook.write_workbook(result, folder / "result.xlsx")
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(folder / "result.xlsx")}


@pytest.mark.parametrize("sample", [day, tree, grid])
def test_every_table_has_a_sheet_with_its_numbers(sample, tmp_path):
    result = sample()
    found = sheets(result, tmp_path)
    tables = {name: table for name in TABLES if (table := getattr(result, name)) is not None}
    assert list(found) == ["summary", "totals", "power_mw", *tables]
    assert dict(found["summary"])["objective"] == pytest.approx(result.objective, rel=1e-14)
    for name, table in tables.items():
        numbers = table.select_dtypes("number").astype(float)
        read = pd.DataFrame(found[name][1:], columns=found[name][0])[numbers.columns].astype(float)
        pd.testing.assert_frame_equal(read, numbers, rtol=1e-14)


def test_times_are_dates_unless_they_have_a_zone(tmp_path):
    assert sheets(day(), tmp_path)["power_mw"][2] == (1, datetime(2030, 1, 1, 0, 30), 11, 6, 3, 2, 0, 0, 0)
    zoned = sheets(running([[1, 1]], datetime(2030, 1, 1, tzinfo=UTC)), tmp_path)
    assert zoned["system"][1][1] == "2030-01-01 00:00:00+00:00"


def test_a_table_too_long_for_a_sheet_carries_on_in_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "SHEET_ROWS", 21)
    found = sheets(day(), tmp_path)
    assert [row[5] for row in found["schedule"][1:] + found["schedule (2)"][1:]] == list(
        day().schedule["power"]
    )
    assert len(found["schedule"]) == 21
