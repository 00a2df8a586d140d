"""`isles export`."""

from pathlib import Path
from typing import Annotated

import typer

from isles_milp.cli.options import CaseArgument, From, GroupOption, To, horizon
from isles_milp.cli.terminal import say


def export(
    source: CaseArgument,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Its name ends in .lp or .mps.")],
    start: From = None,
    end: To = None,
    group: GroupOption = True,
) -> None:
    """Write a case's model for another solver. With quadratic costs it is the true MIQP, unit by unit."""
    from isles_milp.cases import resolve
    from isles_milp.model.export import export as write

    write(resolve(source, horizon(start, end)), file, group=group)
    say(f"Written to {file}")
