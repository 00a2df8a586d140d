"""The repair: the cheapest schedule found that batteries with `physics` can follow."""

from contextlib import suppress
from dataclasses import dataclass, replace

from isles_milp.blocks.battery.flow import FlowBatteryBlock, RelaxedFlowBatteryBlock
from isles_milp.engine.run import check_solver
from isles_milp.errors import Infeasible, NoSchedule, UsageError
from isles_milp.explain.run import explain_case, explain_relaxed
from isles_milp.planners.plan import Context, Plan, Planner, refuse_open_sizes
from isles_milp.planners.repair.rounds import Rounds
from isles_milp.planners.repair.stacks import settle_stacks, stacks_of
from isles_milp.results.tables import ResultTables
from isles_milp.system.case import Case

# Of the time limit. The rest is for the linear optimum, which only says what the repair cost.
REPAIR_SHARE = 0.8
ANY_SCHEDULE = 0.99  # as a gap


@dataclass(frozen=True)
class Repair(Planner):
    """Its plan has passed the replay. It has no bound: the model leaves some real schedules out."""

    def refuse(self, case: Case, context: Context) -> None:
        check_solver(context.settings)
        _refuse_unrepairable(case)
        refuse_open_sizes(case, "the repair")

    def plan(self, case: Case, context: Context) -> Plan:
        case = case.settled
        rounds = Rounds(case, context.settings)
        model = context.build(case, batteries=FlowBatteryBlock)
        model.seam_period = context.seam
        try:
            if stacks := stacks_of(model):
                best = settle_stacks(model, stacks, rounds)
            else:
                best = rounds.replayed(rounds.solve(model, 1.0 if context.is_window else REPAIR_SHARE))
        except Infeasible:
            best = None
        if best is None or not best.result.verified:
            raise _failure(case, context, rounds, best and best.result)
        stopped = rounds.stopped  # before the solve that only prices the repair
        facts = best.plan.facts | {"repair": {"rounds": rounds.count} | _price(best.result, context, rounds)}
        return replace(best.plan, stopped=stopped, facts=facts, build_seconds=model.build_seconds)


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


def _price(repaired: ResultTables, context: Context, rounds: Rounds) -> dict[str, object]:
    """What the repair cost. All None unless the linear case reaches its gap, or it would look too cheap."""
    if not (rounds.is_spent or context.is_window):
        with suppress(Infeasible, NoSchedule):
            if not (linear := rounds.solve(context.build(repaired.case))).stopped:
                cost = repaired.objective - linear.objective
                return {"cost": cost, "linear_objective": linear.objective, "linear_bound": linear.bound}
    return dict.fromkeys(("cost", "linear_objective", "linear_bound"))


def _failure(case: Case, context: Context, rounds: Rounds, last: ResultTables | None) -> Exception:
    """The error to raise. It is `Infeasible` only where a relaxation of the physics proves that."""
    unproven = "the repair found no schedule that the batteries can follow, and no proof that there is none"
    if last is not None:
        return NoSchedule(f"{unproven}; its last try failed at {last.summary['breaches'][0]}")
    try:
        rounds.solve(context.build(case, batteries=RelaxedFlowBatteryBlock), gap=ANY_SCHEDULE)
    except NoSchedule:
        pass
    except Infeasible:
        try:
            rounds.solve(context.build(case), gap=ANY_SCHEDULE)
        except NoSchedule:
            opening = "no schedule obeys both the case and its batteries' physics"
        except Infeasible:
            explanation = explain_case(case, rounds.settings, rounds.left)
            explanation.opening += ", even with linear batteries"
            explanation.outcome += " with linear batteries"
            return Infeasible(str(explanation))
        else:
            opening = "the case has a schedule with linear batteries, but none that their physics allows"
        relaxed = {"batteries": RelaxedFlowBatteryBlock}
        return Infeasible(str(explain_relaxed(case, rounds.settings, rounds.left, opening, relaxed)))
    return NoSchedule(unproven)
