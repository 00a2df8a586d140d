"""A whole horizon in fewer and longer periods, solved as a linear programme."""

from contextlib import suppress
from math import ceil

from isles_milp.blocks.asset import AssetBlock
from isles_milp.blocks.device import blocks_of, values_of
from isles_milp.engine import highs as engine
from isles_milp.engine.budget import Countdown
from isles_milp.engine.matrix import Matrix
from isles_milp.engine.parts import Parts
from isles_milp.errors import CaseError
from isles_milp.model.build import build_with
from isles_milp.system.case import Case
from isles_milp.system.record import Record
from isles_milp.system.values import Array, Scaled, SeriesQuantity, SeriesValue

MOST_PERIODS = 1500  # a year in steps of 6 hours, which still tell day from night
MOST_ENTRY_PERIODS = 20_000
# Beyond a week of hours it takes several periods as one, so that it stays a small part of the run.
FEW_PERIODS, LEAST_STEP = 200, 6
MOST_PASSES = 10
TIME_SHARE = 0.25


def coarse_case(case: Case) -> tuple[Case, int]:
    """The case in longer periods, and how many of the case's each covers. Leftover periods are dropped."""
    case, day = case.settled, max(round(24 / case.dt), 1)
    most = min(
        MOST_PERIODS, MOST_ENTRY_PERIODS / len(case.entries), max(FEW_PERIODS, case.periods / LEAST_STEP)
    )
    step = min(ceil(case.periods / most - 1e-9), case.periods)
    while step < min(day, case.periods) and day % step:
        step += 1
    for periods in range(step, 1, -1):
        with suppress(CaseError):  # some keys must be a whole number of periods
            return _averaged(case, periods), periods
    return _averaged(case, 1), 1


def _averaged(case: Case, step: int) -> Case:
    """Over `step` periods and over the scenarios. A series of 0 and 1 takes its value in the middle."""
    count, chances = case.periods // step, case.tree.scenario_probability

    def series(given: SeriesValue, quantity: SeriesQuantity) -> list[float]:
        values = case.by_scenario(given)[:, : count * step].reshape(-1, count, step)
        return list(values[0, :, step // 2] if quantity == "switch" else chances @ values.mean(axis=2))

    def keys_of(record: Record, left_out: set[str]) -> dict[str, object]:
        quantities = record.series_keys()
        return {
            key: changed(getattr(record, key), quantities.get(key))
            for key in record.model_fields_set - left_out
        }

    def changed(value: object, quantity: SeriesQuantity | None) -> object:
        if quantity and isinstance(value, tuple | str | Scaled):
            return series(value, quantity)
        if isinstance(value, Record):
            return type(value)(**keys_of(value, set()))
        return tuple(changed(inner, None) for inner in value) if isinstance(value, tuple) else value

    dropped = [
        "profiles",
        "scenarios",
        *(kind.section for kind, rule in case.rule_sections if rule.needs_scenarios),
    ]
    keys = keys_of(case, set(dropped)) | dict.fromkeys(dropped)
    if columns := {name: series(name, "power") for name, *_ in case.named_columns()}:
        keys["profiles"] = {"columns": columns}
    return case.replace(**keys | {"step_minutes": 60 * case.dt * step, "load": series(case.load, "power")})


def relaxed_levels(case: Case, budget: Countdown) -> dict[str, Array] | None:
    """Each store's MWh at the end of each period, or None if the relaxation has no optimum in time.

    Many paths often cost the same. The simplex method would give an extreme one, that empties or fills a
    store for no gain. An interior point keeps away from the limits wherever that is free.
    """
    allowed = Countdown(TIME_SHARE * budget.left)
    model = build_with(case)
    parts = Parts(model, matrix := Matrix(model))
    for _ in range(MOST_PASSES):
        highs = engine.load(matrix)
        for option, value in (("solver", "ipm"), ("run_crossover", "off"), ("presolve", "off")):
            highs.setOptionValue(option, value)
        highs.cbIpmInterrupt.subscribe(lambda event: budget.interrupted and event.interrupt())
        status = engine.run(highs, allowed.left)
        if status == engine.Status.kUnknown:  # it stalled short of its tolerances
            status = engine.run(highs := engine.load(matrix), allowed.left)
        if status != engine.Status.kOptimal:
            return None
        matrix.load(values := engine.solution(highs, matrix))
        if not parts.add_broken_rows(values):
            break
    return {
        block.asset.name: values_of(block.energy)
        for block in blocks_of(model, AssetBlock)
        if block.asset.store and hasattr(block, "energy")
    }
