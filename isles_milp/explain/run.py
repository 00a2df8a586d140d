"""The explanation of a case, a model or a window that has no schedule, within a time limit."""

from collections.abc import Callable, Mapping
from functools import partial
from math import isfinite

from isles_milp.blocks.asset import Options
from isles_milp.engine.budget import Countdown
from isles_milp.engine.settings import Settings
from isles_milp.explain.events import with_events_named
from isles_milp.explain.explanation import Explanation
from isles_milp.explain.inquiry import Inquiry
from isles_milp.explain.own_slack import Changes
from isles_milp.explain.probes import TRIAL_BUILDS, Probes, without_costs
from isles_milp.explain.sums import quick_findings
from isles_milp.explain.words import PeriodNames
from isles_milp.model.build import build_with
from isles_milp.model.ports import CaseModel
from isles_milp.system.case import Case

USUAL_SECONDS = 20.0
# A long time limit lends the search this share of itself, which is how a user gives a large case more.
LIMIT_SHARE = 0.1


def explain_case(
    case: Case, settings: Settings, seconds: float, clock: PeriodNames | None = None
) -> Explanation:
    """`seconds` is what is left of the solve's own time limit."""
    clock = clock or PeriodNames(case)
    if not settings.explain:
        return with_events_named(Explanation(quick_findings(case, clock)), case, clock)
    return _within(case, settings, seconds, lambda probes: _of_case(case, probes, clock))


def explain_model(
    model: CaseModel, settings: Settings, seconds: float, clock: PeriodNames | None = None
) -> Explanation:
    """Explain why a built model is infeasible. It works on copies, so the model stays as it is."""
    if not settings.explain:
        return Explanation()
    return _within(
        model.case, settings, seconds, partial(_of_model, model, clock=clock or PeriodNames(model.case))
    )


def explain_relaxed(
    case: Case, settings: Settings, seconds: float, opening: str, blocks: Mapping[str, type]
) -> Explanation:
    """Explain a case whose `blocks` relax some kind's true rules, so that no remedy can be promised."""

    def inquire(probes: Probes) -> Explanation:
        make = partial(build_with, options=Options(blocks=blocks))
        return Explanation(Inquiry(case, make, probes, PeriodNames(case), own=[]).run().findings)

    explanation = _within(case, settings, seconds, inquire) if settings.explain else Explanation()
    explanation.opening = opening
    return explanation


def _within(
    case: Case, settings: Settings, seconds: float, inquire: Callable[[Probes], Explanation]
) -> Explanation:
    own_limit = max(USUAL_SECONDS, LIMIT_SHARE * seconds if isfinite(seconds) else 0)
    with Countdown(min(seconds, own_limit)) as budget:
        probes = Probes(case, settings, budget)
        explanation = inquire(probes)
    if probes.left_open:
        limit = "the time limit" if seconds < own_limit else f"its own limit of {own_limit:.0f} s"
        why = "stopped by Ctrl-C" if budget.interrupted else probes.failure or f"it needs longer than {limit}"
        more = ", so other or smaller changes may do too" * bool(explanation.remedies)
        explanation.notes.append(f"The search for the cause is unfinished ({why}){more}.")
    elif not (explanation.findings or explanation.remedies or explanation.notes):
        explanation.notes.append("The cause is in none of the rules that were tried.")
    return explanation


def _of_case(case: Case, probes: Probes, clock: PeriodNames) -> Explanation:
    return with_events_named(Inquiry(case, build_with, probes, clock).run(), case, clock)


def _of_model(model: CaseModel, probes: Probes, clock: PeriodNames) -> Explanation:
    if probes.budget.left < TRIAL_BUILDS * model.build_seconds:
        probes.left_open += 1
        return Explanation()
    case, changes = model.case, Changes(model)
    bare_fails = bool(quick_findings(case)) or not (
        probes.ask(lambda: (build_with(without_costs(case)), 0)) or probes.left_open
    )
    if changes.may_be_looser or not bare_fails:
        explanation = Inquiry(case, lambda _: model.clone(), probes, clock, changes.slacks()).run()
        if explanation.findings or not bare_fails:
            return explanation
    explanation = _of_case(case, probes, clock)
    if changes.tighter or changes.may_be_looser:
        explanation.notes.append(
            "All this is of the case alone, which has no schedule even without your changes to the model."
        )
    return explanation
