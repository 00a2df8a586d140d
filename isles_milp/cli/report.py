"""`isles report`."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from isles_milp.cli.terminal import say
from isles_milp.errors import CheckFailed, UsageError


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that `isles solve --out` wrote.")],
    xlsx: Annotated[bool, typer.Option("--xlsx", help="Also write the tables as a workbook.")] = False,
) -> None:
    """Write report.html for a saved result.

    The result is checked anew first. No other file in the folder changes.
    """
    from isles_milp.report.page import render
    from isles_milp.report.saved import plainly_failing, read_checked
    from isles_milp.results.beside import save_folder
    from isles_milp.results.swap import replace_files
    from isles_milp.results.views import REPORT, WORKBOOK, is_own_view

    result = read_checked(folder)
    folder = folder if folder.is_dir() else folder.parent
    writers: dict[str, Callable[[Path], object]] = {
        REPORT: lambda path: path.write_text(render(result), encoding="utf-8", newline="")
    }
    if xlsx:
        from isles_milp.report.workbook import write_workbook

        writers[WORKBOOK] = lambda path: write_workbook(result, path)

    def write_into(place: Path) -> None:
        for path in (place / name for name in writers):
            if path.is_file() and not is_own_view(path):
                raise UsageError(f"{path}: may be your own work, and would be lost; move it first")
        replace_files(place, {name: plainly_failing(write) for name, write in writers.items()})

    save_folder(folder, write_into)
    for name in writers:
        say(f"Written to {folder / name}")
    if not result.verified:
        raise CheckFailed(f"{folder}: NOT verified. The report says so, and lists the checks that failed")
