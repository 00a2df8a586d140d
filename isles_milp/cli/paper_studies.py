"""The commands under `isles study`, each of which reruns a paper's comparison."""

import warnings
from collections.abc import Callable
from textwrap import fill
from typing import Annotated, Any

import typer

from isles_milp.cli.many_solves import EachGap, EachTimeLimit, many_solves
from isles_milp.cli.options import SolverName
from isles_milp.cli.terminal import print_frame, say
from isles_milp.errors import IslesWarning

VERDICTS = {True: "holds", False: "does not hold", None: "is undecided at these gaps"}


def kinmen(gap: EachGap = None, time_limit: EachTimeLimit = 60, solver: SolverName = "highs") -> None:
    """Kinmen with no storage, with storage, and with storage that counts as reserve."""
    from isles_milp.studies.kinmen import kinmen_study

    _run(kinmen_study, gap, time_limit, solver)


def tabuk(gap: EachGap = None, time_limit: EachTimeLimit = 60, solver: SolverName = "highs") -> None:
    """Tabuk's ten cases, with and without the battery's usage cost: 20 solves."""
    from isles_milp.studies.tabuk import tabuk_study

    _run(tabuk_study, gap, time_limit, solver)


def azores(gap: EachGap = None, time_limit: EachTimeLimit = None, solver: SolverName = "highs") -> None:
    """São Miguel with 0 to 3 MW of hydro and four prices of lost load, and plans run on unseen days."""
    from isles_milp.studies.azores import azores_study
    from isles_milp.studies.out_of_sample import with_azores_out_of_sample

    _run(lambda solve: with_azores_out_of_sample(azores_study(solve), solve), gap, time_limit, solver)


def osorio(gap: EachGap = None, time_limit: EachTimeLimit = 120, solver: SolverName = "highs") -> None:
    """A week with and without a flow battery: the paper's methods, the MILP and its repair."""
    from isles_milp.studies.osorio import osorio_study

    with many_solves(gap, time_limit, solver) as solve, warnings.catch_warnings():
        # The table has a column for it.
        warnings.filterwarnings("ignore", "battery .* cannot follow", IslesWarning)
        study = osorio_study(solve)
    _print(study)


def lujano(
    strength: Annotated[
        list[float] | None,
        typer.Option(
            help="The wind's diurnal swing; the paper has 0 to 0.4. May be repeated. [default: 0.2]"
        ),
    ] = None,
    seed: Annotated[int, typer.Option(help="For the genetic algorithm and the swarm.")] = 0,
) -> None:
    """Three days with a flow battery: GA, BPSO and the exact optimum, in the fitted and the physical mode."""
    from isles_milp.studies.lujano import lujano_study

    _print(lujano_study(strength or (0.2,), seed))


def tabuk_security(
    case: Annotated[str, typer.Option(metavar="LETTER", help="The case to schedule, A to E.")] = "A",
    pv: Annotated[bool, typer.Option("--pv/--no-pv", help="Schedule it with or without the PV farm.")] = True,
    gap: EachGap = None,
    time_limit: EachTimeLimit = 120,
    solver: SolverName = "highs",
) -> None:
    """Tabuk's line outages at the peak, and the cost of a day that withstands them: 2 solves."""
    from isles_milp import cases
    from isles_milp.studies import tabuk_security as study

    day = cases.tabuk(case, pv=pv)
    say("Each of the 18 circuits tripped at the paper's peak injections")
    print_frame(study.peak_outages(), digits=1)
    alone, pairs = study.splitting_outages()
    together = "; ".join(f"both circuits of {a}" if a == b else f"{a} with {b}" for a, b in pairs)
    splits = f"Outages that split the grid: {', '.join(alone) or 'none'}. {len(pairs)} pairs do: {together}."
    for paragraph in (splits, study.FITTED):
        say("\n" + fill(paragraph, 100, break_on_hyphens=False))
    say(f"\nThe whole day of {day.name}")
    with many_solves(gap, time_limit, solver) as solve:
        costs = study.cost_of_security(solve, day)
    print_frame(costs)
    say("\n" + study.SYNTHETIC)


def _run(compute: Callable[[Any], Any], gap: float | None, time_limit: float | None, solver: str) -> None:
    with many_solves(gap, time_limit, solver) as solve:
        study = compute(solve)
    _print(study)


def _print(study: Any) -> None:
    for title, table in study.tables.items():
        say(title)
        print_frame(table)
        say()
    say(fill(study.note, 100))
    for finding in study.findings:
        say(f"\n{finding.claim}: {VERDICTS[finding.holds]}")
        say(fill(finding.evidence, 100, initial_indent="  ", subsequent_indent="  "))
