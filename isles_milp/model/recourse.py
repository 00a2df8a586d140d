"""What a model's kinds offer for many scenarios, wherever those offers hold for it."""

from isles_milp.blocks.asset import AssetBlock
from isles_milp.blocks.device import blocks_of
from isles_milp.engine.recourse import Recourse
from isles_milp.model.ports import CaseModel

# With fewer nodes in the tree, the solver's own cuts do as well.
LEAST_NODES = 100


def recourse_of(model: CaseModel) -> Recourse | None:
    """An offer rests on its block's rows and bounds as they were built. More rows and devices do no harm."""
    case, blocks = model.case, blocks_of(model, AssetBlock)
    if not case.timeline.scenarios or len(case.timeline.tree) < LEAST_NODES:
        return None
    if model.as_built and not model.as_built.rows_and_bounds.are_kept(model):
        return None
    offers = [
        offer
        for kind, _ in case.sections
        if kind.recourse and kind.section not in model.build_options.blocks
        for offer in kind.part("recourse")([block for block in blocks if block.kind == kind.name])
    ]
    lost = None if case.lost_load_cost is None else model.lost_load.amount
    return Recourse(case.timeline.tree, model.balance, lost, offers) if offers else None
