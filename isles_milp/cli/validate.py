"""`isles validate`."""

from itertools import islice
from pathlib import Path
from typing import Annotated

import typer

from isles_milp.cli.options import CaseArgument, From, To, horizon
from isles_milp.cli.terminal import say
from isles_milp.errors import Infeasible


def validate(
    case: CaseArgument,
    start: From = None,
    end: To = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with status 3 if the checks show that no schedule exists.")
    ] = False,
) -> None:
    """Check a case and its tables without solving, and say what was read."""
    from isles_milp.cases import resolve
    from isles_milp.explain.explanation import Explanation
    from isles_milp.explain.sums import quick_findings
    from isles_milp.readers.case_file import read_with_account
    from isles_milp.readers.problems import warn

    part = horizon(start, end)
    checked, account = read_with_account(case, part) if Path(case).is_file() else (resolve(case, part), [])
    say(f"{checked.name} is a valid case.")
    for topic, text in checked.overview().items():
        say(f"  {topic:<13} {text}")
    for line in ["", *account] if account else ():
        say(line)
    for warning in islice(checked.input_warnings(), 20):
        warn(warning)
    if findings := quick_findings(checked):
        if strict:
            raise Infeasible(str(Explanation(findings)))
        warn(str(Explanation(findings)))
