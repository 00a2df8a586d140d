"""The papers' own methods by name, each giving an ordinary result."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from isles_milp.errors import UsageError, did_you_mean
from isles_milp.physics.simulators import simulator
from isles_milp.physics.vrb_controller import Controller
from isles_milp.planners.baselines import scope
from isles_milp.planners.baselines.day_ahead import Bits, DayAhead
from isles_milp.planners.baselines.dispatch import Demand, MeritDispatch
from isles_milp.planners.baselines.dynamic_programme import dynamic_programme
from isles_milp.planners.baselines.fleet import ROUNDING, UnitTable
from isles_milp.planners.baselines.genetic import genetic_algorithm
from isles_milp.planners.baselines.nine_step import nine_step
from isles_milp.planners.baselines.outcomes import balanced, battery_row, thermal_rows
from isles_milp.planners.baselines.priority_list import PriorityList
from isles_milp.planners.baselines.swarm import particle_swarm
from isles_milp.planners.plan import Context, Plan, Planner, refuse_open_sizes
from isles_milp.results.outcome import AssetOutcome, Outcome
from isles_milp.system.case import Case

DEFAULT_SEED = 0

_Found = tuple[Outcome, dict[str, object]]  # with keys for the summary


class Baseline(Planner):
    """A method has no solver, so it refuses any of `solver_options` that is given."""

    aims_at_levels = builds_models = False

    def __init__(self, name: str, **solver_options: object) -> None:
        if not isinstance(name, str) or name not in METHODS:
            known = ["milp", *METHODS]
            hint = did_you_mean(name, known) or f"; the methods are {', '.join(known)}"
            raise UsageError(f"there is no method {name!r}{hint}")
        if given := [key for key, value in solver_options.items() if value is not None]:
            raise UsageError(
                f"method {name!r} uses no solver and no model, so it cannot honour {', '.join(given)}"
            )
        self.name, self.method = name, METHODS[name]

    def __repr__(self) -> str:
        return f"Baseline({self.name!r})"

    def refuse(self, case: Case, context: Context) -> None:
        if context.settings.seed is not None and not self.method.is_random:
            raise UsageError(f"method {self.name!r} draws no random numbers, so it takes no seed")
        refuse_open_sizes(case, f"method {self.name!r}")
        if reasons := list(self.method.refusals(case.settled)):
            raise UsageError("\n".join([f"method {self.name!r} cannot state this case:", *reasons]))

    def plan(self, case: Case, context: Context) -> Plan:
        seed = context.settings.seed
        seeded = {"seed": DEFAULT_SEED if seed is None else int(seed)} if self.method.is_random else {}
        outcome, keys = self.method.run(case.settled, **seeded)
        return Plan(outcome, self.name, facts={"method": self.name, **seeded, **keys})


def _priority_list(case: Case) -> _Found:
    """Batteries stay idle."""
    fleet = UnitTable(case)
    plan = PriorityList(fleet, Demand.of(case)).schedule()
    idle = [
        battery_row(b, np.zeros(case.periods), np.full(case.periods, b.store.initial), case.dt)
        for b in case.batteries
    ]
    return balanced(case, _rows(fleet, plan), idle), {}


def _nine_step(case: Case) -> _Found:
    fleet, (battery,) = UnitTable(case), case.batteries
    model = simulator(battery)
    assert isinstance(model, Controller)
    plan, power, energy = nine_step(case, fleet, model)
    outcome = balanced(case, _rows(fleet, plan), [battery_row(battery, power, energy, case.dt)])
    return outcome, {"physical_batteries": [battery.name]}


def _day_ahead(search: Callable[..., Bits], case: Case, **seeded: int) -> _Found:
    """The one unit covers what the battery leaves of the net load, as far as its range allows."""
    fleet, (battery,), demand = UnitTable(case), case.batteries, Demand.of(case)
    problem = DayAhead(simulator(battery), demand.power - demand.most_renewable, case.dt)
    bits = search(problem, **seeded)
    power, energy = problem.operate(bits)
    left = (problem.net_load - power)[None]
    on = left > ROUNDING
    thermal = thermal_rows(fleet, on, np.clip(left, fleet.p_min, fleet.p_max) * on, np.zeros(on.shape))
    keys = {"physical_batteries": [battery.name], "peak_score": float(problem.scores(bits[None])[0])}
    return balanced(case, thermal, [battery_row(battery, power, energy, case.dt)]), keys


def _rows(fleet: UnitTable, plan: MeritDispatch) -> list[AssetOutcome]:
    return thermal_rows(fleet, plan.on, plan.power, plan.headroom)


@dataclass(frozen=True)
class _Method:
    run: Callable[..., _Found]
    refusals: Callable[[Case], Iterator[str]]
    is_random: bool = False


METHODS = {
    "priority-list": _Method(_priority_list, scope.beyond_priority_list),
    "nine-step": _Method(_nine_step, scope.beyond_nine_step),
    "ga": _Method(partial(_day_ahead, genetic_algorithm), scope.beyond_day_ahead, is_random=True),
    "bpso": _Method(partial(_day_ahead, particle_swarm), scope.beyond_day_ahead, is_random=True),
    "dp": _Method(partial(_day_ahead, dynamic_programme), scope.beyond_day_ahead),
}
