"""`isles new`."""

from pathlib import Path
from typing import Annotated

import typer

from isles_milp.cli.terminal import say


def new(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to write into.")],
    plan: Annotated[
        bool, typer.Option("--plan", help="A planning study: what to buy, at what prices.")
    ] = False,
) -> None:
    """Write a commented starter case, with fleet and load in tables."""
    from isles_milp.readers.starter import write_starter

    case, *fleet, load, _ = write_starter(folder, plan=plan)
    generators = f"its generators in {fleet[0].name} and " if fleet else ""
    say(f"Wrote {case}, with {generators}its load{' and weather' * plan} in {load.name}.")
    quoted = f'"{case}"' if any(c in str(case) for c in " ()&;'") else case
    say(f"Put your own numbers in, then run: isles solve {quoted} --out result")
