"""The list of commands, and how errors and warnings reach the terminal."""

import atexit
import gc
import io
import os
import sys
import warnings
from collections.abc import Callable
from typing import Annotated, Any

import typer

from isles_milp import __version__
from isles_milp.cli.bench import bench
from isles_milp.cli.cases import cases
from isles_milp.cli.check import check
from isles_milp.cli.compare import compare
from isles_milp.cli.convert import convert
from isles_milp.cli.export import export
from isles_milp.cli.judge_plan import evaluate, worth
from isles_milp.cli.make_scenarios import cross, reduce, sample
from isles_milp.cli.new import new
from isles_milp.cli.paper_studies import azores, kinmen, lujano, osorio, tabuk, tabuk_security
from isles_milp.cli.plugins import Plugins, with_plugins
from isles_milp.cli.report import report
from isles_milp.cli.schema import schema
from isles_milp.cli.solve import solve
from isles_milp.cli.solvers import solvers
from isles_milp.cli.sweep import sweep
from isles_milp.cli.terminal import complain
from isles_milp.cli.validate import validate
from isles_milp.engine.background import is_winding_down
from isles_milp.errors import CLOSE_IT, IslesError, IslesWarning

YOUNG_OBJECTS = 50_000

# Plain help: Rich's takes longer to import than the rest of the command.
app = typer.Typer(
    rich_markup_mode=None, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False
)

for command in (solve, check, report, compare, sweep, new, validate, schema, cases, solvers, bench, export):
    app.command()(command if command in (new, cases, solvers) else with_plugins(command))
app.command()(with_plugins(convert))


def _add_group(name: str, purpose: str, *commands: Callable[..., None]) -> None:
    app.add_typer(group := typer.Typer(rich_markup_mode=None, no_args_is_help=True, help=purpose), name=name)
    for command in commands:
        group.command()(command)


_add_group(
    "scenarios", "Make scenarios, and judge a plan against them.", sample, cross, reduce, evaluate, worth
)
_add_group("study", "Rerun a paper's comparison.", kinmen, tabuk, azores, osorio, lujano, tabuk_security)


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"isles {__version__}")
        raise typer.Exit


@app.callback()
def isles(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
    plugin: Plugins = None,
) -> None:
    """Schedule an island's generators and storage, and check the schedule.

    Exit status: 0 a verified schedule, 1 a check failed, 2 bad input or usage, 3 infeasible, 4 stopped with
    no schedule.
    """


def _leave(status: int) -> None:
    """After Ctrl-C, do not wait for a solver that has yet to notice it. All is written by now."""
    if is_winding_down():
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)


def _collect_seldom() -> None:
    """Imports and models are many objects that stay, and Python's own pace spends a tenth of a small solve
    on looking them over. At exit there is no need to at all.
    """
    gc.set_threshold(YOUNG_OBJECTS)
    atexit.register(gc.freeze)


def main() -> None:
    _collect_seldom()
    if isinstance(sys.stdout, io.TextIOWrapper):  # help and paths too may leave the terminal's code page
        sys.stdout.reconfigure(errors="backslashreplace")
    show_other = warnings.showwarning
    shown: list[str] = []

    def show(message: Warning | str, category: type[Warning], *where: Any, **more: Any) -> None:
        if issubclass(category, IslesWarning):
            # A mistake that the reader has named, behind its file and line, is not named again by the solve.
            if not any(earlier.endswith(f": {message}") for earlier in shown):
                complain("warning", str(message))
            shown.append(str(message))
        else:
            show_other(message, category, *where, **more)

    warnings.showwarning = show
    try:
        app()
    except SystemExit as ending:
        _leave(ending.code if isinstance(ending.code, int) else int(bool(ending.code)))
        raise
    except IslesError as error:
        complain("error", str(error))
        _leave(error.exit_status)
        sys.exit(error.exit_status)
    except OSError as error:
        text = f"{error.filename}: {error.strerror}" if error.filename else str(error)
        complain("error", text + f". {CLOSE_IT}" * isinstance(error, PermissionError))
        sys.exit(2)
