"""`isles convert`."""

from pathlib import Path
from typing import Annotated

import typer

from isles_milp.cli.options import CaseArgument, From, To, horizon
from isles_milp.cli.terminal import say


def convert(
    source: CaseArgument,
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to write into.")],
    start: From = None,
    end: To = None,
) -> None:
    """Write any case that can be read, such as a PyPSA network, as YAML and tables to edit."""
    from isles_milp.cases import resolve
    from isles_milp.readers.editable import write_editable

    case, *tables = write_editable(resolve(source, horizon(start, end)), folder)
    say(f"Wrote {case}" + f", with {', '.join(table.name for table in tables)}" * bool(tables))
