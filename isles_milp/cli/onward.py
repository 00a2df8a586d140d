"""The options of `isles solve` that lead from one plan to the next, and what it says of them."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from isles_milp.cli.terminal import say

if TYPE_CHECKING:
    from isles_milp.result import Result

AfterOption = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Begin from this result's state at the case's start.")
]
HoldOption = Annotated[Path | None, typer.Option(metavar="DIR", help="Keep this result's commitment.")]
HoldHours = Annotated[float | None, typer.Option(metavar="HOURS", help="Keep it only for this long.")]
Actuals = Annotated[
    str | None,
    typer.Option(
        metavar="TABLE", help="With --window: plan on the case, and run each plan on these columns."
    ),
]

FAILED = "failed"


def aside_if_needed(out: Path | None, *earlier: Path | None) -> Path | None:
    """Where a schedule that failed its check goes: never over a result that it was made from."""
    folders = [path.parent if path.is_file() else path for path in earlier if path]
    return out / FAILED if out and out.exists() and any(map(out.samefile, folders)) else out


def print_origins(result: Result) -> None:
    from isles_milp.report.origins import origins

    if lines := origins(result):
        say()
    for label, line in lines.items():
        say(f"{label}: {line}")
