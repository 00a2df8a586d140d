"""The repair: the cheapest schedule found that batteries with `physics` can follow."""

from contextlib import suppress
from dataclasses import replace
from time import perf_counter
from typing import Any

from isles_milp.blocks.flow_battery import FlowBatteryBlock, RelaxedFlowBatteryBlock
from isles_milp.errors import Infeasible, NoSchedule, UsageError
from isles_milp.model import build_with
from isles_milp.results.result import Result
from isles_milp.solving.explain.run import explain_case, explain_physics
from isles_milp.solving.repair_rounds import Rounds
from isles_milp.solving.repair_stacks import settle_stacks, stacks_of
from isles_milp.solving.settings import Settings
from isles_milp.system import Case

# Of the time limit. The rest is for the linear optimum, which only says what the repair cost.
REPAIR_SHARE = 0.8
ANY_SCHEDULE = 0.99  # as a gap


def solve_repaired(case: Case, settings: Settings, *, group: bool) -> Result:
    """A result that has passed the replay. It has no bound: the model leaves some real schedules out."""
    _refuse_unrepairable(case)
    if settings.solver == "highs":
        # The converter's binaries round badly before the root's cuts, so HiGHS's own RENS pays here.
        settings = replace(settings, options={"mip_heuristic_run_rens": True, **settings.options})
    began = perf_counter()
    rounds = Rounds(case, settings)
    model = build_with(case, group=group, battery=FlowBatteryBlock)
    try:
        if stacks := stacks_of(model):
            result = settle_stacks(model, stacks, rounds)
        else:
            result = rounds.replayed(rounds.solve(model, REPAIR_SHARE))
    except Infeasible:
        result = None
    if result is None or not result.verified:
        raise _failure(case, group, rounds, result)
    if rounds.stopped:
        result.summary["stopped"] = rounds.stopped
    result.summary["repair"] = {"rounds": rounds.count} | _price(result, group, rounds)
    seconds = perf_counter() - began - model.build_seconds
    result.summary["seconds"].update(build=model.build_seconds, solve=seconds)
    return result


def _refuse_unrepairable(case: Case) -> None:
    modes = {battery.name: battery.physics.mode for battery in case.batteries if battery.physics}
    if not modes:
        raise UsageError("there is nothing to repair: no battery of this case has `physics`")
    for name, mode in modes.items():
        if mode != "physical":
            raise UsageError(
                f"the repair needs mode 'physical'; battery {name!r} has mode {mode!r}, which creates or "
                "spares energy, and serves only to reproduce a paper's tables"
            )


def _price(repaired: Result, group: bool, rounds: Rounds) -> dict[str, Any]:
    """All None unless the linear case is solved to its gap: a poor schedule would flatter the repair."""
    with suppress(Infeasible, NoSchedule):
        if (
            not rounds.is_spent
            and not (linear := rounds.solve(build_with(repaired.case, group=group))).stopped
        ):
            cost = repaired.objective - linear.objective
            return {"cost": cost, "linear_objective": linear.objective, "linear_bound": linear.bound}
    return dict.fromkeys(("cost", "linear_objective", "linear_bound"))


def _failure(case: Case, group: bool, rounds: Rounds, last: Result | None) -> Exception:
    """Infeasible only where a relaxation of the physics proves it."""
    unproven = "the repair found no schedule that the batteries can follow, and no proof that there is none"
    if last is not None:
        return NoSchedule(f"{unproven}; its last try failed at {last.summary['breaches'][0]}")
    try:
        rounds.solve(build_with(case, group=group, battery=RelaxedFlowBatteryBlock), gap=ANY_SCHEDULE)
    except NoSchedule:
        pass
    except Infeasible:
        try:
            rounds.solve(build_with(case, group=group), gap=ANY_SCHEDULE)
        except NoSchedule:
            opening = "no schedule obeys both the case and its batteries' physics"
        except Infeasible:
            explanation = explain_case(case, rounds.settings, rounds.left)
            explanation.opening += ", even with linear batteries"
            explanation.outcome += " with linear batteries"
            return Infeasible(str(explanation))
        else:
            opening = "the case has a schedule with linear batteries, but none that their physics allows"
        return Infeasible(str(explain_physics(case, rounds.settings, rounds.left, opening)))
    return NoSchedule(unproven)
