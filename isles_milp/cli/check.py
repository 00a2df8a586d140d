"""`isles check`."""

from pathlib import Path
from typing import Annotated

import typer

from isles_milp.cli.summary import print_screening
from isles_milp.cli.terminal import complain, say
from isles_milp.errors import CheckFailed


def check(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that `isles solve --out` wrote.")],
    strict: Annotated[
        bool, typer.Option("--strict", help="Fail on an overload or an undeliverable schedule too.")
    ] = False,
) -> None:
    """Check a saved or edited result against its case.

    Every rule, the cost, the replay and the line outages are worked out anew. The folder stays as it is.
    """
    from isles_milp.result import read_result
    from isles_milp.verify.review import review
    from isles_milp.verify.verifier import verify

    saved = read_result(folder)
    result = review(saved, strict=strict)
    summary = result.summary
    if edited := saved.summary.get("edited"):
        say(f"Changed since it was saved: {', '.join(edited)}")
        for table in ("replay", "outages"):
            if getattr(result, table) is not getattr(saved, table):
                say(f"{table}.csv may be out of date. This check has worked it out anew.")
    if result.outages is not saved.outages:
        print_screening(result)
    for warning in summary["warnings"]:
        complain("warning", warning)
    for breach in summary["breaches"]:
        say(breach)
    if not result.verified:
        if (verdict := verify(saved)).obeys_rules and verdict.breaches == summary["breaches"]:
            say("The schedule obeys every operating rule. Only the costs or totals saved with it are wrong.")
        raise CheckFailed(f"{folder}: NOT verified")
    cost = f"{result.objective:,.2f} {result.case.currency or ''}".rstrip()
    say(f"{folder}: verified. The schedule obeys every rule of {result.case.name} and costs {cost}.")
    if unchecked := summary.get("unchecked"):
        say(f"Taken as reported: {', '.join(unchecked)}")
