"""A case that begins from the state that an earlier result has at that moment."""

from contextlib import suppress
from dataclasses import dataclass, replace
from math import isclose

import numpy as np

from isles_milp.errors import CaseError, UsageError
from isles_milp.planners.earlier import Earlier, span_of
from isles_milp.planners.plan import Context, Plan, Planner, refuse_open_sizes
from isles_milp.planners.rolling.hooks import (
    carries_sums,
    ending_at,
    is_paced,
    section_after,
    up_reserve_lacking,
)
from isles_milp.planners.rolling.piece import map_arrays
from isles_milp.planners.unit_keys import hold_policies, plan_changed, with_unit_keys
from isles_milp.results.outcome import AssetOutcome, Outcome
from isles_milp.results.totals import totals_of
from isles_milp.system.asset import Asset
from isles_milp.system.case import Case
from isles_milp.system.rule import Totals
from isles_milp.system.values import Array

NEGLIGIBLE = 1e-6  # MW or MWh


@dataclass(frozen=True)
class After(Planner):
    inner: Planner
    earlier: Earlier

    def refuse(self, case: Case, context: Context) -> None:
        refuse_open_sizes(case, "a plan after another")
        _periods_before(case, self.earlier)
        self.inner.refuse(case, context)

    def plan(self, case: Case, context: Context) -> Plan:
        begun, facts = _case_after(case, self.earlier)
        self.inner.refuse(begun, context)  # a paper's method may have no place for this state
        note = f"The initial keys are the state in which {self.earlier.name} leaves each asset"
        return plan_changed(self.inner, case, begun, context, {"after": facts}, note)


def _case_after(case: Case, earlier: Earlier) -> tuple[Case, dict[str, object]]:
    """The case with the earlier result's state, and its facts for the summary. Final levels are unchanged."""
    done = _periods_before(case, earlier)
    runs = map_arrays(lambda values: values[: max(done, 1)], earlier.runs())
    if done:
        _release_excess_reserve(case, earlier, runs, done - 1)
    before = {asset.name: asset for asset in earlier.case.assets}
    wanted = [
        asset.name
        for asset in case.assets
        if asset.store or asset.is_unit or is_paced(asset) or asset.name in before
    ]
    shared = set(earlier.shared(case, wanted, "keeps its own initial keys"))
    keys = {}
    for asset in (asset for asset in case.assets if asset.name in shared):
        keys[asset.name] = _state(asset, before[asset.name], runs[asset.name], earlier.case.dt, done)
        if asset.store and asset.store.size:
            keys[asset.name] |= ending_at(asset, None)
    _warn_of_what_is_lost(earlier, runs, done)
    try:
        begun = with_unit_keys(_with_sums(case, earlier, done), keys)
    except CaseError as error:
        raise CaseError(
            *(f"after: the state in {earlier.name} does not fit: {p}" for p in error.problems)
        ) from None
    return begun, {"result": earlier.name, "hours": done * earlier.case.dt}


def _with_sums(case: Case, earlier: Earlier, done: int) -> Case:
    if not (summed := [(kind, rule) for kind, rule in case.rule_sections if carries_sums(rule)]):
        return case
    ran = totals_of(earlier.case.settled, Outcome(list(earlier.runs(by_scenario=True).values())))
    before = {kind.name: rule for kind, rule in earlier.case.settled.rule_sections}
    for kind, rule in summed:
        section = section_after(
            rule, before.get(kind.name), ran, done, lambda s: earlier.warn(f"{earlier.name} {s}")
        )
        case = case if section is None else case.replace(**{kind.section: section})
    return case


def _periods_before(case: Case, earlier: Earlier) -> int:
    if (hours := earlier.hours_until(case)) is None:
        return earlier.case.periods
    assert case.time
    steps, begins = hours / earlier.case.dt, case.time[0].isoformat(" ", "minutes")
    if not -1e-6 <= steps <= earlier.case.periods + 1e-6:
        raise UsageError(
            f"after: {earlier.name} runs {span_of(earlier.case)}, "
            f"and does not reach this case's start at {begins}"
        )
    if not isclose(steps, round(steps), abs_tol=1e-6):
        raise UsageError(
            f"after: this case's start at {begins} lies within one of the {earlier.case.dt * 60:g}-minute "
            f"periods of {earlier.name}; begin where one of them ends"
        )
    return round(steps)


def _state(asset: Asset, old: Asset, run: AssetOutcome, dt: float, done: int) -> dict[str, object]:
    """The asset's initial keys after `done` periods. Its size or minimum times may differ from `old`'s."""
    began = {key: getattr(old, key) for key in asset.state_after(run, dt, {})}
    if not done:
        if asset.store and old.store and asset.store.size not in (0, old.store.size):
            began[asset.store.initial_key] = asset.store.as_key(min(old.store.initial, asset.store.size))
        return began
    with suppress(CaseError):
        return asset.replace(**began).state_after(run, dt, began)
    fitting = {}
    for key, value in began.items():
        with suppress(CaseError):
            asset, fitting[key] = asset.replace(**{key: value}), value
    return asset.state_after(run, dt, fitting)


def _release_excess_reserve(case: Case, earlier: Earlier, runs: dict[str, AssetOutcome], t: int) -> None:
    """Drop up reserve that would bar a stop after period t, unless a rule needs it. Results show it all."""
    excess = {}
    for unit, policy in hold_policies(case):
        if (run := runs.get(unit.name)) and run.reserve_up is not None:
            excess[unit.name] = run.reserve_up[t] - policy.harmless_reserve(unit, float(run.power[t]))
    barred = sorted((name for name in excess if excess[name] > NEGLIGIBLE), key=excess.__getitem__)
    if not barred:
        return
    at_nodes = earlier.runs(by_scenario=True)
    totals = totals_of(earlier.case.settled, Outcome(list(at_nodes.values())))
    held = totals.ports["reserve_up"]
    lacking = _lacking(earlier.case, totals, at_nodes, t)
    for name in barred:
        before = held[name]
        held[name] = before - excess[name] * (np.arange(earlier.case.periods) == t)
        if (_lacking(earlier.case, totals, at_nodes, t) > lacking + NEGLIGIBLE).any():
            held[name] = before
        else:
            runs[name] = replace(runs[name], reserve_up=np.atleast_2d(held[name])[0, : t + 1])


def _lacking(case: Case, totals: Totals, runs: dict[str, AssetOutcome], t: int) -> Array:
    """The up reserve that is short in period t, by scenario: for activation, and for each rule."""
    held, none = totals.ports["reserve_up"], np.zeros(totals.load.shape)
    called = [run.activation_up - held[name] for name, run in runs.items() if run.activation_up is not None]
    wants = [
        np.maximum(sum(called, none), 0),
        *(none + up_reserve_lacking(rule, totals) for _, rule in case.rule_sections),
    ]
    return np.array(wants)[..., t]


def _warn_of_what_is_lost(earlier: Earlier, runs: dict[str, AssetOutcome], done: int) -> None:
    for name, run in runs.items():
        if name not in earlier.case.kind_of and run.energy is not None:
            earlier.warn(f"the state of your own block {name!r} is not carried over")
    for name, run in earlier.runs(by_scenario=True).items() if earlier.case.scenarios and done else ():
        if run.energy is not None and np.ptp(run.energy[:, done - 1]) > NEGLIGIBLE:
            earlier.warn(f"the level of {name!r} differs between scenarios; its expected level is taken")
