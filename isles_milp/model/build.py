"""Puts the blocks together: the balance, the rules and the objective."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from time import perf_counter

from pyomo.common.gc_manager import PauseGC
from pyomo.core import Block, Constraint, Expression, Objective, Set, quicksum

from isles_milp.blocks.asset import Layout, Options
from isles_milp.blocks.bare import refuse_unknown_parts
from isles_milp.blocks.imbalance import Imbalance
from isles_milp.blocks.rule import total
from isles_milp.blocks.square import state_squares
from isles_milp.errors import UsageError
from isles_milp.model.as_built import AsBuilt
from isles_milp.model.ports import CaseModel, connect
from isles_milp.system.case import Case
from isles_milp.system.registry import asset_kinds

Parts = Mapping[str, str | Callable[..., Block]]
SEALED = Options()


def build(case: Case, *, group: bool | Iterable[str] = True, parts: Parts | None = None) -> CaseModel:
    """The case as a Pyomo model. Add constraints or a `Device` to it, then hand it to `solve`.

    Assets are found by name under their section, as in `model.thermal["g1"]`. Identical thermal units share
    one block; `group` may be false, or list the entries that do. `parts` swaps a part of every thermal unit
    for another formulation, by name or as a function: {"commitment": "carrion-arroyo"}.
    """
    return build_with(case, replace(options_of(group, parts), is_sealed=False))


def options_of(group: bool | Iterable[str], parts: Parts | None) -> Options:
    if isinstance(group, str):
        raise UsageError(f"group should be true, false or a list of entries, such as [{group!r}]")
    options = Options(
        tuple(group) if isinstance(group, Iterable) else bool(group), {} if parts is None else parts
    )
    refuse_unknown_parts(options, [kind for kind in asset_kinds() if kind.block])
    # A function of the user's own may hold any row.
    return replace(options, is_sealed=not any(map(callable, options.parts.values())))


def build_with(case: Case, options: Options = SEALED) -> CaseModel:
    if not isinstance(case, Case):
        raise UsageError(f"expected a Case, not {type(case).__name__}; read_case() reads one from a file")
    began = perf_counter()
    time, options = case.timeline, for_rules(case, options)
    with PauseGC():
        model = CaseModel(name=case.name)
        model.case = model.built_for = case
        case = case.settled
        model._timeline, model.build_options = time, options
        model.periods, model.nodes = Set(initialize=time.periods), Set(initialize=time.nodes)
        for kind, assets in case.sections:
            if kind.block is None:
                raise UsageError(
                    f"the kind {kind.name!r} is not installed; load its plug-in to solve the case"
                )
            block = options.blocks.get(kind.section) or kind.part("block")
            block.add_all(model, kind.name, kind.section, assets, time, options)
        _add_balance(model)
        model.plan_cost = Expression(initialize=0)
        model.node_cost = Expression(model.nodes, initialize=0)
        expected = quicksum(p * model.node_cost[n] for n, p in enumerate(time.tree.probability))
        model.total_cost = Expression(expr=model.plan_cost + expected)
        for kind, rule in case.rules:
            if kind.block:
                kind.part("block")(model, rule, time, case.by_scenario(case.load))
        model.objective = Objective(expr=model.total_cost)
        connect(model)
        if not options.is_sealed:
            state_squares(model, truly=True)
            model.as_built, model.is_watched = AsBuilt(model), True
    model.build_seconds = perf_counter() - began
    return model


def layouts_of(case: Case, options: Options) -> dict[str, Layout]:
    """Which units share a block, by section."""
    options = for_rules(case, options)
    return {
        kind.section: kind.part("block").layout(assets, case.timeline, options)
        for kind, assets in case.settled.sections
        if kind.block
    }


def for_rules(case: Case, options: Options) -> Options:
    if case.events and not isinstance(options.group, bool):
        # An entry that events split is asked for by the names of its units.
        whole = {entry.name for entry in case.settled.entries}
        split = {e.name: [unit.name for unit in e.units()] for e in case.entries if e.name not in whole}
        options = replace(options, group=[one for name in options.group for one in split.get(name, [name])])
    return replace(options, ports_read=frozenset(port for _, rule in case.rules for port in rule.ports_read))


def _add_balance(model: CaseModel) -> None:
    case = model.case
    load = case.timeline.at_nodes(case.load)
    if case.lost_load_cost is not None:
        model.lost_load = Imbalance()
        model.lost_load.build(1, case.lost_load_cost, most=load)
    if case.dump_cost is not None:
        model.dump = Imbalance()
        model.dump.build(-1, case.dump_cost)
    model.totals = {}
    supply = total(model, "power")
    model.balance = Constraint(model.nodes, rule=lambda _, n: supply[n] == load[n])
