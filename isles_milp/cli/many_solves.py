"""Options and a status line for the commands that solve many cases."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from typing import Annotated, Any

import typer

from isles_milp.cli.terminal import printable

EachGap = Annotated[float | None, typer.Option(help="The gap of each solve; 0.01 is 1%.")]
EachTimeLimit = Annotated[float | None, typer.Option(help="Seconds for each solve.")]


@contextmanager
def many_solves(gap: float | None, time_limit: float | None, solver: str) -> Iterator[Callable[..., Any]]:
    """Yields a function that solves a case or a model. A terminal shows which one is under way."""
    from rich.console import Console
    from rich.text import Text

    from isles_milp.studies.one_of_many import solve_one_of_many

    numbers = count(1)
    with Console(stderr=True, quiet=not sys.stderr.isatty()).status("") as status:

        def solve(case: Any, **more: Any) -> Any:
            status.update(Text(printable(f"solve {next(numbers)}: {case.name}")))
            return solve_one_of_many(case, gap=gap, time_limit=time_limit, solver=solver, **more)

        yield solve
