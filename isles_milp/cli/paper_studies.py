"""`isles study kinmen`, `tabuk` and `azores`."""

from collections.abc import Callable
from textwrap import fill
from typing import Any

from isles_milp.cli.many_solves import Gap, Solver, TimeLimit, many_solves
from isles_milp.cli.terminal import print_frame, say

VERDICTS = {True: "holds", False: "does not hold", None: "is undecided at these gaps"}


def kinmen(gap: Gap = None, time_limit: TimeLimit = 60, solver: Solver = "highs") -> None:
    """Kinmen with no storage, with storage, and with storage that counts as reserve."""
    from isles_milp.studies.kinmen import kinmen_study

    _run(kinmen_study, gap, time_limit, solver)


def tabuk(gap: Gap = None, time_limit: TimeLimit = 60, solver: Solver = "highs") -> None:
    """Tabuk's ten cases, with and without the battery's usage cost: 20 solves."""
    from isles_milp.studies.tabuk import tabuk_study

    _run(tabuk_study, gap, time_limit, solver)


def azores(gap: Gap = None, time_limit: TimeLimit = None, solver: Solver = "highs") -> None:
    """São Miguel with 0 to 3 MW of hydro and four prices of lost load, and plans run on unseen days."""
    from isles_milp.studies.azores import azores_study
    from isles_milp.studies.out_of_sample import with_azores_out_of_sample

    _run(lambda solve: with_azores_out_of_sample(azores_study(solve), solve), gap, time_limit, solver)


def _run(compute: Callable[[Any], Any], gap: float | None, time_limit: float | None, solver: str) -> None:
    with many_solves(gap, time_limit, solver) as solve:
        study = compute(solve)
    print_study(study)


def print_study(study: Any) -> None:
    for title, table in study.tables.items():
        say(title)
        print_frame(table.astype(object).where(table.notna(), None))
        say()
    say(fill(study.note, 100))
    for finding in study.findings:
        say(f"\n{finding.claim}: {VERDICTS[finding.holds]}")
        say(fill(finding.evidence, 100, initial_indent="  ", subsequent_indent="  "))
