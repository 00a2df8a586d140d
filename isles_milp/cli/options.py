"""Arguments and options that several commands share."""

from typing import Annotated

import typer

from isles_milp.errors import UsageError

CaseArgument = Annotated[
    str, typer.Argument(metavar="CASE", help="A YAML or pglib-uc file, a PyPSA network or a built-in case.")
]
Gap = Annotated[
    float | None,
    typer.Option(
        help="Stop when the cost is proven within this share of the best. [default: the case's, else 1e-4]"
    ),
]
TimeLimit = Annotated[
    float | None,
    typer.Option(metavar="SECONDS", help="For the whole solve. The best schedule so far is kept."),
]
SolverName = Annotated[str, typer.Option(metavar="NAME", help="Any Pyomo solver; see `isles solvers`.")]
Threads = Annotated[int | None, typer.Option(help="Threads for the solver. [default: its own choice]")]
SolverOptions = Annotated[
    list[str] | None,
    typer.Option("--option", metavar="KEY=VALUE", help="Passed to the solver. May be repeated."),
]
MethodOption = Annotated[
    str, typer.Option(metavar="NAME", help="Or a paper's own: priority-list, nine-step, ga, bpso or dp.")
]
RepairOption = Annotated[
    bool, typer.Option("--repair", help="Return a schedule that batteries with physics can follow.")
]
GroupOption = Annotated[bool, typer.Option("--group/--no-group", help="Model identical units as one count.")]
From = Annotated[
    str | None,
    typer.Option("--from", metavar="WHEN", help="Begin here: a timestamp, or hours from the series' start."),
]
To = Annotated[str | None, typer.Option("--to", metavar="WHEN", help="End just before this time or hour.")]


WorkersOption = Annotated[
    int | None, typer.Option(help="Local processes, for many solves side by side. [default: one a core]")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Do those solves on this Dask scheduler's workers.")
]


def horizon(start: str | None, end: str | None) -> dict[str, str]:
    return {key: text for key, text in (("from", start), ("to", end)) if text is not None}


def solver_options(pairs: list[str] | None) -> dict[str, object]:
    return {key: _typed(text) for key, text in keyed("--option", "KEY=VALUE", pairs).items()}


def keyed(option: str, form: str, pairs: list[str] | None) -> dict[str, str]:
    """The text after each key of an option that may be repeated."""
    texts: dict[str, str] = {}
    for pair in pairs or ():
        key, equals, text = (word.strip() for word in pair.partition("="))
        if not key or not equals:
            raise UsageError(f"{option} should be {form}, not {pair!r}")
        if key in texts:
            raise UsageError(f"{option} {key} is given twice")
        texts[key] = text
    return texts


def _typed(text: str) -> object:
    for number in (int, float):
        try:
            return number(text)
        except ValueError:
            continue
    return {"true": True, "false": False}.get(text.lower(), text)
