"""The repair of the stack model: interpolate it on ever narrower ranges, until that matches the simulator.

Two mixed-integer rounds choose the commitment and the batteries' modes: one over all states of charge, and
one near its answer. Those choices are then held while the windows shrink, which leaves linear programmes.
"""

from contextlib import suppress
from math import inf

from pyomo.core import Var

from isles_milp.blocks.battery.flow import FlowBatteryBlock, is_simulated
from isles_milp.blocks.battery.flow_stack import (
    OperatingRange,
    Sampler,
    around_solution,
    stack_block,
    whole_range,
)
from isles_milp.errors import Infeasible, NoSchedule
from isles_milp.model.ports import CaseModel
from isles_milp.model.solution import Schedule
from isles_milp.physics.vrb_stack import Stack
from isles_milp.planners.repair.rounds import Replayed, Rounds
from isles_milp.results.tables import ResultTables

CHOOSING_WIDTH = 0.2
HELD_WIDTHS = (0.1, 0.04, 0.012, 0.004, 1e-3, 3e-4, 1e-4, 3e-5)
# A blend flatters the battery a little. Choices that prove too bold are made again with these margins.
CAUTIONS = (0.0, 0.01, 0.04)
CHOOSING_SHARE = 0.4  # of the time that is left
ROUGH_GAP = 2e-3  # for the first round, which only says where to look
SETTLED_MISS = 1e-5  # of a battery's power
STEADY_COST = 2e-5  # of the cost, from one round to the next


def stacks_of(model: CaseModel) -> list[FlowBatteryBlock]:
    return [s for s in model.batteries.values() if is_simulated(s.battery) and isinstance(s.simulator, Stack)]


def settle_stacks(model: CaseModel, stacks: list[FlowBatteryBlock], rounds: Rounds) -> Replayed | None:
    """The last try, which may have failed its review, or None if no round came that far."""
    zoom = _Zoom(model, stacks, rounds)
    zoom.solve(list(map(whole_range, stacks)), CHOOSING_SHARE, gap=max(rounds.settings.gap, ROUGH_GAP))
    around = zoom.windows(CHOOSING_WIDTH, same_mode=False)
    near = [[OperatingRange(window.energy, flows=5) for window in own] for own in around]
    for caution in CAUTIONS:
        with suppress(Infeasible):
            zoom.choose(near, caution)
            zoom.narrow(hold=True)
        if zoom.has_passed or rounds.is_spent:
            return zoom.best
    # No margin helps where the blend wastes energy that the battery cannot, so let every round choose.
    with suppress(Infeasible):
        zoom.solve(near, CHOOSING_SHARE)
        zoom.narrow(hold=False)
    return zoom.best


class _Zoom:
    def __init__(self, model: CaseModel, stacks: list[FlowBatteryBlock], rounds: Rounds) -> None:
        self.model, self.stacks, self.rounds = model, stacks, rounds
        self.best: Replayed | None = None

    @property
    def has_passed(self) -> bool:
        return self.best is not None and self.best.result.verified

    def windows(self, width: float, *, same_mode: bool) -> list[list[OperatingRange]]:
        return [around_solution(stack, width, same_mode=same_mode) for stack in self.stacks]

    def solve(
        self,
        windows: list[list[OperatingRange]],
        share: float = 1.0,
        caution: float = 0.0,
        gap: float | None = None,
    ) -> Schedule:
        for stack, own in zip(self.stacks, windows, strict=True):
            sampler = Sampler(stack, caution)
            sampled = {window: list(sampler.points(window)) for window in set(own)}
            if not all(sampled.values()):
                raise Infeasible("the battery cannot work anywhere in a window")
            stack.del_component("conversion")
            stack.conversion = stack_block(stack, [sampled[window] for window in own])
        return self.rounds.solve(self.model, share, gap=gap)

    def choose(self, windows: list[list[OperatingRange]], caution: float) -> None:
        """Out of time, the model keeps the choices of the round before."""
        if not self.rounds.is_spent:
            with suppress(NoSchedule):
                self.solve(windows, CHOOSING_SHARE, caution)

    def narrow(self, *, hold: bool) -> None:
        choices = [variable for variable in self._choices() if not variable.fixed] if hold else []
        for variable in choices:
            variable.fix(round(variable.value))
        try:
            before = inf
            for width in HELD_WIDTHS:
                # Within a narrow window the battery cannot answer a price, so the duals would mislead.
                tried = self.rounds.replayed(self.solve(self.windows(width, same_mode=hold)), prices=False)
                result = tried.result
                if result.verified or not self.has_passed:
                    self.best = tried
                is_steady = abs(result.objective - before) <= STEADY_COST * max(abs(result.objective), 1)
                if result.verified and is_steady and _follows_closely(result):
                    return
                before = result.objective
        except NoSchedule:
            if not self.has_passed:
                raise
        finally:
            for variable in choices:
                variable.unfix()

    def _choices(self) -> list[Var]:
        batteries = [store for store in self.model.batteries.values() if is_simulated(store.battery)]
        held = [thermal.on for thermal in self.model.thermal.values()]
        held += [mode for store in batteries for mode in (store.charging, store.discharging)]
        return [variable for component in held for variable in component.values()]


def _follows_closely(result: ResultTables) -> bool:
    figures = result.summary["replay"]
    return all(
        max(figures[battery.name]["worst_miss"], figures[battery.name]["worst_reserve_miss"])
        <= SETTLED_MISS * battery.power
        for battery in result.case.batteries
        if is_simulated(battery)
    )
