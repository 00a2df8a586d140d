"""A case's model solved, and read as a schedule."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from functools import partial
from math import prod
from typing import Any

import numpy as np
from pyomo.core import Block

from isles_milp.blocks.asset import AssetBlock
from isles_milp.blocks.device import DeviceData, blocks_of, values_of
from isles_milp.blocks.rule import RuleBlock, per_hour
from isles_milp.engine.audit import audit
from isles_milp.engine.run import Found, search_model
from isles_milp.engine.settings import Settings
from isles_milp.model.idle import stop_idle_units
from isles_milp.model.ports import CaseModel, connect, unwatched
from isles_milp.model.recourse import recourse_of
from isles_milp.results.outcome import AssetOutcome, Outcome
from isles_milp.system.values import Array

AGREEMENT = 1e-5  # as a share of a quantity's size


@dataclass(frozen=True)
class Schedule:
    outcome: Outcome
    objective: float
    bound: float | None
    stopped: str | None  # why the search ended short of its gap
    facts: dict[str, Any]  # for the summary
    states: dict[str, Any]


def find_schedule(model: CaseModel, settings: Settings) -> Schedule:
    """The model's variables are left holding the schedule."""
    with unwatched(model):
        is_helped = settings.costs_matter and not settings.plain_search
        is_helped &= model.objective.expr is model.total_cost  # the rows bound the cost
        recourse = recourse_of(model) if is_helped else None
        seam = getattr(model, "seam_period", None)
        found = search_model(model, settings, partial(connect, model), seam, recourse)
        if getattr(model, "stops_idle", False) and settings.costs_matter:
            stop_idle_units(model, goes_on=seam is not None)
    rows = {device: device.outcomes() for device in blocks_of(model, DeviceData)}
    for rule in blocks_of(model, RuleBlock):
        rule.add_to_rows(rows)
    facts: dict[str, Any] = {"search": found.search, "bound_from": found.bound_from}
    facts["methods"] = [asdict(account) for account in found.methods]
    if (
        model.as_built
        and settings.costs_matter
        and (breaches := [*audit(model), *_disagreements(rows, found)])
    ):
        facts["model_breaches"] = breaches
    assets = blocks_of(model, AssetBlock)
    if sizes := {block.asset.name: own for block in assets if (own := block.chosen_sizes())}:
        facts["sizes"] = sizes
    outcome = _outcome(model, [row for own in rows.values() for row in own], found)
    states = {
        block.name: _values(block.state) for block in blocks_with_state(model) if hasattr(model, "carried")
    }
    return Schedule(outcome, found.cost, found.bound, found.stopped, facts, states)


def blocks_with_state(model: CaseModel) -> list[Block]:
    """A plain block may have one too. There the name means something else unless it is by period."""
    blocks = model.block_data_objects(active=True) if model.as_built else ()
    return [
        block
        for block in blocks
        if block is not model
        and (state := getattr(block, "state", None)) is not None
        and not isinstance(block, AssetBlock)
        and (isinstance(block, DeviceData) or isinstance(state, dict) or is_by_period(state, model))
    ]


def is_by_period(component: object, model: CaseModel) -> bool:
    return hasattr(component, "keys") and set(component.keys()) == set(model.periods)


def _values(state: Any) -> Array | dict[str, Array]:
    if isinstance(state, Mapping):
        return {str(key): values_of(port) for key, port in state.items()}
    return values_of(state)


def _outcome(model: CaseModel, assets: list[AssetOutcome], found: Found) -> Outcome:
    case = model.case
    order = {asset.name: k for k, asset in enumerate(case.assets)}
    assets.sort(key=lambda asset: order.get(asset.name, len(order)))
    lost_load, dump = (
        None if price is None else getattr(model, name).read("amount")
        for name, price in (("lost_load", case.lost_load_cost), ("dump", case.dump_cost))
    )
    if found.dispatch is None:
        return Outcome(assets, lost_load, dump)
    price = per_hour(found.duals, model.balance, case.timeline)
    if case.lost_load_cost is not None:
        # Where all load is lost the dual can be higher, but a further MW could be lost as well.
        weights = [rule.cost_weights(found.duals) for rule in blocks_of(model, RuleBlock)]
        price = np.minimum(price, case.lost_load_cost * prod(weights))
    prices, at_buses = {"price": price}, dict[str, Array]()
    for rule in blocks_of(model, RuleBlock):
        prices |= rule.prices(found.duals)
        at_buses |= rule.bus_prices(found.duals, price)
    return Outcome(assets, lost_load, dump, prices, at_buses)


def _disagreements(rows: dict[DeviceData, list[AssetOutcome]], found: Found) -> Iterator[str]:
    """Where the result would say something other than the variables that a user's rows have read."""
    for device, own in rows.items():
        for name, modelled, reported in _claims(device, own) if own else ():
            excess = reported - modelled
            # A solver's own solution may overstate a cost, within its gap. A dispatch does not.
            excess = np.abs(excess) if found.dispatch or name != "cost" else excess
            if (wrong := excess > AGREEMENT * (1 + np.abs(modelled).max())).any():
                t = np.argwhere(wrong)[0, -1]
                yield f"model: {device.name}.{name}: is {excess.max():.6g} off the schedule, from period {t}"


def _claims(device: DeviceData, rows: list[AssetOutcome]) -> Iterator[tuple[str, Array, Array]]:
    for port in ("power", "reserve_up", "reserve_down", "on"):
        if hasattr(device, port) and all(getattr(row, port) is not None for row in rows):
            yield port, device.read(port), sum((getattr(row, port) for row in rows), np.zeros(1))
    if isinstance(device, AssetBlock):
        if hasattr(device, "cost"):  # reserve that is called on is paid by a block of its own
            parts = [cost for row in rows for part, cost in row.costs.items() if part != "activation"]
            yield "cost", device.read("cost"), sum(parts, np.zeros(1))
        yield from device.further_claims()
