"""What planning for scenarios is worth on days that no plan has seen."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from isles_milp import cases
from isles_milp.studies.findings import NOISE, Claim, Study
from isles_milp.studies.one_of_many import Solve
from isles_milp.studies.subcases import mean_forecast, only, scenarios_of
from isles_milp.system.case import Case

TITLE = "Out of sample, without hydro: each plan run on days that it has not seen"
NOTE = (
    "Out of sample, every fifth wind day is kept from the plans, and its scenarios serve as actuals. "
    "There the commitment is held and the units are dispatched afresh, so no reserve is paid for."
)
STOCHASTIC, MEAN, FORESEEN = "the other scenarios", "their mean", "the day itself"


def with_azores_out_of_sample(study: Study, solve: Solve) -> Study:
    case = cases.azores(0)
    winds = scenarios_of(case).columns["wind"]
    kept_back = list(dict.fromkeys(winds))[2::5]
    table, finding = out_of_sample(solve, case, [s for s, wind in enumerate(winds) if wind in kept_back])
    return Study(f"{study.note} {NOTE}", study.tables | {TITLE: table}, [*study.findings, finding])


def out_of_sample(solve: Solve, case: Case, unseen: Sequence[int]) -> tuple[pd.DataFrame, Claim]:
    """Each scenario in `unseen` is run on the plan for the others, on that for their mean, and on its own."""
    table = scenarios_of(case)
    known = only(case, [s for s in range(len(table.names)) if s not in unseen])
    used = {one.series for one in case.series() if one.is_uncertain}
    days = {s: {name: rows[s] for name, rows in table.columns.items() if name in used} for s in unseen}
    weights = np.array([table.probabilities[s] for s in unseen])
    weights /= weights.sum()
    rows, costs, committed = [], {}, {}
    for label, forecast in ((STOCHASTIC, known), (MEAN, mean_forecast(known)), (FORESEEN, None)):
        # One plan serves every day, so each day's own window only takes it over.
        plan = forecast and solve(forecast)
        runs = [
            solve(only(case, [s]), hold=plan, window=case.periods * case.dt, actuals=day)
            for s, day in days.items()
        ]
        committed[label] = runs[0].schedule["planned_on"]
        costs[label] = np.array([run.objective for run in runs])
        rows.append(
            {
                "planned for": label,
                "cost": weights @ costs[label],
                "dearest day": costs[label].max(),
                "lost MWh": weights @ [run.summary["lost_energy"] for run in runs],
                "dumped MWh": weights @ [run.summary["dumped_energy"] for run in runs],
            }
        )
    saved = costs[MEAN] - costs[STOCHASTIC]
    evidence = (
        f"it saves {weights @ saved:z,.0f} a day over the plan for the mean, "
        f"and is cheaper on {(saved > NOISE).sum()} of {len(saved)} days "
        f"and dearer on {(saved < -NOISE).sum()}"
    )
    if committed[MEAN].equals(committed[STOCHASTIC]):
        evidence = "the plan for the mean commits the same units throughout, and so costs the same to run"
    claim = "Planning for scenarios pays on days that it has not seen (our claim, not the paper's)"
    return pd.DataFrame(rows), Claim(claim, bool(weights @ saved > NOISE), evidence)
