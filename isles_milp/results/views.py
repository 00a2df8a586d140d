"""The report and the workbook. They may be made after the summary, so a mark in each says it is ours."""

from pathlib import Path
from zipfile import BadZipFile, ZipFile

REPORT, WORKBOOK = "report.html", "result.xlsx"


def is_own_view(path: Path) -> bool:
    """False for a workbook that a spreadsheet has saved since: it may hold somebody's work."""
    try:
        if path.name == REPORT:
            with path.open("rb") as file:
                return b'<meta name="generator" content="isles report"' in file.read(2000)
        with ZipFile(path) as book:
            properties = book.read("docProps/core.xml")
    except PermissionError:
        raise  # locked, which says nothing of whose it is
    except (OSError, BadZipFile, KeyError):
        return False
    return b">isles-milp<" in properties and b"lastModifiedBy" not in properties
