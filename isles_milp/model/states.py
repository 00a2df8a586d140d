"""A model as the search over the fleet's states takes it, wherever that search's bound holds for it."""

from collections.abc import Iterator

import numpy as np

from isles_milp.blocks.asset import AssetBlock
from isles_milp.blocks.device import DeviceData, blocks_of
from isles_milp.blocks.imbalance import Imbalance
from isles_milp.model.ports import CaseModel
from isles_milp.states.draft import Draft
from isles_milp.states.statement import Supply
from isles_milp.system.case import Case
from isles_milp.system.record import Record
from isles_milp.system.registry import kinds
from isles_milp.system.sizing import open_sizes

CASE_KEYS = "format name currency step_minutes profiles horizon load lost_load_cost dump_cost solve"


def draft_of(model: CaseModel) -> Draft | None:
    """None unless the model is its case or tighter, and every part of that case is taken into account."""
    case, options = model.case.settled, model.build_options
    if options.parts or options.blocks or open_sizes(case) or not _is_offered(case):
        return None
    if model.as_built and not model.as_built.rows_and_bounds.still_hold(model):
        return None
    if not all(isinstance(device, AssetBlock | Imbalance) for device in blocks_of(model, DeviceData)):
        return None
    time = case.timeline
    draft = Draft(time.by_period(case.load), time.dt, time.by_period)
    draft.fixed_cost += time.years * sum(s.cost * s for entry in case.entries for s in entry.sizes.values())
    nothing = np.zeros(case.periods)
    if case.lost_load_cost is not None:
        draft.supplies.append(Supply(nothing, draft.load, nothing + time.dt * case.lost_load_cost))
    if case.dump_cost is not None:
        draft.supplies.append(Supply(nothing - np.inf, nothing, nothing - time.dt * case.dump_cost))
    offers = {kind.name: kind.part("states") for kind, _ in case.sections}
    for block in blocks_of(model, AssetBlock):
        offers[block.kind].write(block, draft)
    for kind, rule in case.rules:
        kind.part("states").write(rule, draft)
    return draft if draft.groups else None


def _is_offered(case: Case) -> bool:
    known = {*CASE_KEYS.split(), *(kind.section for kind in kinds())}
    if any(key not in known and _is_set(case, key) for key in type(case).model_fields):
        return False
    for kind, records in [*case.sections, *((kind, (rule,)) for kind, rule in case.rules)]:
        offer = kind.part("states")
        if offer is None or any(next(_unknown(record, offer.keys), None) for record in records):
            return False
    return True


def _unknown(record: Record, known: set[str], under: str = "") -> Iterator[str]:
    for key in type(record).model_fields:
        if isinstance(value := getattr(record, key), Record):
            if f"{under}{key}.*" not in known:
                yield from _unknown(value, known, f"{under}{key}.")
        elif under + key not in known and _is_set(record, key):
            yield under + key


def _is_set(record: Record, key: str) -> bool:
    return bool(getattr(record, key) != type(record).model_fields[key].get_default(call_default_factory=True))
