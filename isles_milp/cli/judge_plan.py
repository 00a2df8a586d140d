"""`isles scenarios evaluate` and `worth`."""

from math import isclose, isfinite
from pathlib import Path
from typing import Annotated, Any

import typer

from isles_milp.cli.make_scenarios import Force, check_out, write_csv
from isles_milp.cli.many_solves import EachGap, EachTimeLimit, many_solves
from isles_milp.cli.options import From, SolverName, To, horizon
from isles_milp.cli.terminal import print_table, say
from isles_milp.errors import Infeasible, UsageError

NAMED_FAILURES = 8
WORTH_LABELS = {
    "perfect_information": "cost with perfect information",
    "stochastic": "cost of the stochastic plan",
    "mean_plan": "cost of the mean forecast's plan",
    "vss": "value of the stochastic solution (VSS)",
    "evpi": "value of perfect information (EVPI)",
}


def evaluate(
    folder: Annotated[Path, typer.Argument(help="The result folder whose plan is held.")],
    table: Annotated[Path, typer.Argument(help="The scenarios to run it on.")],
    out: Annotated[Path | None, typer.Option(help="A CSV file for each scenario's cost.")] = None,
    force: Force = False,
    gap: EachGap = None,
    time_limit: EachTimeLimit = None,
    solver: SolverName = "highs",
) -> None:
    """Hold a result's plan fixed and run it on other scenarios. The exit status is 3 if it fails in any."""
    from isles_milp.result import read_result
    from isles_milp.scenarios.files import read_scenarios
    from isles_milp.studies.evaluation import evaluate_with
    from isles_milp.studies.subcases import uncertain_columns

    if out:
        check_out(out, force)
    result = read_result(folder)
    scenarios, step = read_scenarios(table, uncertain_columns(result.case))
    if step and not isclose(step, 60 * result.case.dt):
        raise UsageError(f"{table}: has steps of {step:g} minutes, and the plan of {60 * result.case.dt:g}")
    with many_solves(gap, time_limit, solver) as solve:
        evaluation = evaluate_with(solve, result, scenarios)
    rows = evaluation.scenarios
    if out:
        write_csv(rows, out)
    figures: dict[str, float | None] = {
        "cost as planned": result.objective,
        "cost on these scenarios": evaluation.cost,
    }
    if not evaluation.failed:
        figures["proven to be at least"] = evaluation.bound
        figures["costliest scenario"] = float(rows.cost.max())
        figures["expected lost energy, MWh"] = float(rows.probability @ rows.lost_energy)
    print_table([result.case.name, result.case.currency or ""], [(k, _cell(v)) for k, v in figures.items()])
    if evaluation.failed:
        say(f"\nThe plan {_failures(evaluation)}")
        raise typer.Exit(Infeasible.exit_status)


def worth(
    case: Annotated[str, typer.Argument(help="A case with scenarios: a YAML file or a built-in name.")],
    start: From = None,
    end: To = None,
    gap: EachGap = None,
    time_limit: EachTimeLimit = None,
    solver: SolverName = "highs",
) -> None:
    """The value of the stochastic solution and of perfect information. Solves each scenario alone too."""
    from isles_milp.cases import resolve
    from isles_milp.studies.worth import worth_with

    stochastic = resolve(case, horizon(start, end))
    with many_solves(gap, time_limit, solver) as solve:
        found = worth_with(solve, stochastic)
    rows = [
        [WORTH_LABELS[name], _cell(value), *(float(end) if isfinite(end) else None for end in ends)]
        for name, value, *ends in found.table.itertuples()
    ]
    print_table([stochastic.name, stochastic.currency or "value", "at least", "at most"], rows)
    if found.mean_plan.failed:
        say(f"\nThe mean forecast's plan {_failures(found.mean_plan)}")


def _cell(value: float | None) -> float | str | None:
    return value if value is None or isfinite(value) else "not finite"


def _failures(evaluation: Any) -> str:
    rows, failed = evaluation.scenarios, evaluation.failed
    rest = [f"and {len(failed) - NAMED_FAILURES} more"] if len(failed) > NAMED_FAILURES else []
    return (
        f"fails in {len(failed)} of {len(rows)} scenarios, with probability "
        f"{rows.probability[~rows.met].sum():.3g}: {', '.join(failed[:NAMED_FAILURES] + rest)}"
    )
