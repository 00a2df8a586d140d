"""`isles scenarios sample`, `cross` and `reduce`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from isles_milp.cli.terminal import complain, say
from isles_milp.errors import CaseError, UsageError

Out = Annotated[Path, typer.Option(help="The CSV file to write.")]
Force = Annotated[bool, typer.Option("--force", help="Replace that file if it is there.")]


def sample(
    forecast: Annotated[Path, typer.Argument(help="A CSV or xlsx table with one row a period.")],
    out: Out,
    error: Annotated[
        list[str],
        typer.Option(
            metavar="COLUMN:KEY=VALUE,...",
            help="An uncertain column, as in wind:std=1.5,capacity=9; repeat it for each. The keys are std "
            "(MW), relative_std (a share of the forecast), autocorrelation (over an hour, 0.8) and capacity.",
        ),
    ],
    count: Annotated[int, typer.Option(help="How many scenarios.")] = 100,
    seed: Annotated[int, typer.Option(help="The same seed gives the same scenarios.")] = 0,
    step_minutes: Annotated[float | None, typer.Option(help="If the table has no times; else 60.")] = None,
    force: Force = False,
) -> None:
    """Draw equally likely scenarios around a forecast."""
    from isles_milp import scenarios
    from isles_milp.scenarios.files import read_forecast

    check_out(out, force)
    errors = _error_models(error)
    profiles, clocked = read_forecast(forecast, errors)
    step = _one_step([step_minutes, clocked])
    _write(scenarios.sample(profiles, errors, count, seed=seed, step_minutes=step), out, step)


def cross(
    tables: Annotated[list[Path], typer.Argument(help="Two or more scenario tables.")],
    out: Out,
    force: Force = False,
) -> None:
    """Combine independent sets, such as one for wind and one for load, in every way."""
    from isles_milp import scenarios
    from isles_milp.scenarios.files import read_scenarios

    check_out(out, force)
    sets, steps = zip(*map(read_scenarios, tables), strict=True)
    _write(scenarios.cross(*sets), out, _one_step(list(steps)))


def reduce(
    table: Annotated[Path, typer.Argument(help="A scenario table.")],
    out: Out,
    count: Annotated[int | None, typer.Option(help="Keep a fan of this many scenarios.")] = None,
    branch: Annotated[
        list[str] | None,
        typer.Option(metavar="PERIOD:WAYS", help="Build a tree that splits here; repeat it for each split."),
    ] = None,
    force: Force = False,
) -> None:
    """Reduce many scenarios to a fan or a tree, and carry their probabilities over."""
    from isles_milp import scenarios
    from isles_milp.scenarios.files import read_scenarios

    check_out(out, force)
    branches = _branches(branch or [])
    if (count is None) == (not branches):
        raise UsageError("give either --count, for a fan, or --branch, for a tree")
    many, step = read_scenarios(table)
    _write(scenarios.reduce(many, count, branches=branches), out, step)


def check_out(path: Path, force: bool) -> None:
    if path.suffix.lower() != ".csv" or path.is_dir():
        raise UsageError(f"{path}: --out should name a file that ends in .csv")
    if not path.parent.is_dir():
        raise UsageError(f"{path}: there is no folder {str(path.parent)!r}")
    if path.exists() and not force:
        raise UsageError(f"{path}: is already there; give --force to replace it")


def write_csv(table: object, path: Path) -> None:
    """A failure leaves an earlier file whole."""
    from isles_milp.results.beside import save_file
    from isles_milp.scenarios.files import csv_text

    save_file(path, lambda draft: draft.write_text(csv_text(table), encoding="utf-8", newline=""))


def _write(table: Any, path: Path, step_minutes: float | None) -> None:
    write_csv(table, path)
    count = table["scenario"].nunique()
    say(f"{path}: {count:,} scenarios of {len(table) // count:,} periods")
    if step_minutes not in (None, 60) and "time" not in table:
        complain("warning", f"{path} has no timestamps, so its case needs step_minutes: {step_minutes:g}")


def _one_step(steps: list[float | None]) -> float | None:
    known = sorted({step for step in steps if step is not None})
    if len(known) > 1:
        raise UsageError(f"the step is given both as {known[0]:g} and as {known[1]:g} minutes")
    return known[0] if known else None


def _error_models(options: list[str]) -> dict[str, Any]:
    from isles_milp.scenarios import ErrorModel

    models = {}
    for option in options:
        column, _, settings = option.rpartition(":")
        pairs = [[part.strip() for part in setting.split("=")] for setting in settings.split(",")]
        if not column or any(len(pair) != 2 for pair in pairs):
            raise UsageError(f"--error should look like wind:std=1.5,capacity=9, not {option!r}")
        keys: dict[str, Any] = {pair[0]: pair[1] for pair in pairs}
        if column in models or len(keys) < len(pairs):
            raise UsageError(f"--error {option}: gives a column or a key twice")
        try:
            models[column] = ErrorModel(**keys)
        except CaseError as error:
            raise UsageError(f"--error {option}: {error}") from None
    return models


def _branches(options: list[str]) -> dict[int, int]:
    branches = {}
    for option in options:
        try:
            period, ways = map(int, option.split(":"))
        except ValueError:
            raise UsageError(
                f"--branch should look like 8:3, three ways at period 8, not {option!r}"
            ) from None
        if period in branches:
            raise UsageError(f"--branch gives period {period} twice")
        branches[period] = ways
    return branches
