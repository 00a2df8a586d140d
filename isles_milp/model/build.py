"""Puts the blocks together: the balance, the rules and the objective."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from time import perf_counter

from pyomo.common.gc_manager import PauseGC
from pyomo.core import Block, Constraint, Expression, Objective, Set, quicksum

from isles_milp.blocks.asset import Grouping, Options
from isles_milp.blocks.bare import refuse_unknown_parts
from isles_milp.blocks.device import Grouped
from isles_milp.blocks.imbalance import Imbalance
from isles_milp.blocks.rule import total
from isles_milp.blocks.square import state_squares
from isles_milp.engine.shortcuts import exact_matrix
from isles_milp.errors import UsageError
from isles_milp.model.as_built import AsBuilt
from isles_milp.model.changes import check_changes
from isles_milp.model.plugins import Snapshot, has_plugins, reads_other_blocks, units_by_entry, units_read
from isles_milp.model.ports import CaseModel, connect
from isles_milp.system.case import Case
from isles_milp.system.kind import RESERVES, Kind
from isles_milp.system.registry import UnknownRule, asset_kinds, is_plugin
from isles_milp.system.rule import Rule, keeps_shortcuts

PartChoices = Mapping[str, str | Callable[..., Block]]
SEALED = Options()


def build(case: Case, *, group: bool | Iterable[str] = True, parts: PartChoices | None = None) -> CaseModel:
    """The case as a Pyomo model. Add constraints or a `Device` to it, then hand it to `solve`.

    Assets are found by name under their section, as in `model.thermal["g1"]`. Identical thermal units share
    one block; `group` may be false, or list the entries that do. `parts` swaps a part of every thermal unit
    for another formulation, by name or as a function: {"commitment": "carrion-arroyo"}.
    """
    return build_with(case, replace(options_of(group, parts), is_sealed=False))


def options_of(group: bool | Iterable[str], parts: PartChoices | None) -> Options:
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
    for kind, _ in (*case.sections, *case.rule_sections):
        if kind.keys is UnknownRule or (kind.block is None and not kind.is_rule):
            raise UsageError(f"the kind {kind.name!r} is not installed; load its plug-in to solve the case")
    began = perf_counter()
    is_open, options = not options.is_sealed, for_rules(case, options)
    with PauseGC():
        model = _with_assets(case, options)
        _add_balance(model)
        model.plan_cost = Expression(initialize=0)
        model.node_cost = Expression(model.nodes, initialize=0)
        expected = quicksum(p * model.node_cost[n] for n, p in enumerate(case.tree.probability))
        model.total_cost = Expression(expr=model.plan_cost + expected)
        for kind, rule in case.settled.rule_sections:
            if kind.block and not is_plugin(kind):
                _add_rule(model, kind, rule)
        model.objective = Objective(expr=model.total_cost)
        connect(model)
        if not options.is_sealed:
            model.as_built = AsBuilt(model)
        if has_plugins(case):
            _take_in_plugins(model)
        if is_open:
            state_squares(model, truly=True)
            model.is_watched = True
    model.build_seconds = perf_counter() - began
    return model


def _with_assets(case: Case, options: Options) -> CaseModel:
    """If a plug-in's block turns out to read other blocks, it begins again with every unit single."""
    model, time = CaseModel(name=case.name), case.timeline
    model.case = model.built_for = case
    model._timeline, model.build_options = time, options
    model.periods, model.nodes = Set(initialize=time.periods), Set(initialize=time.nodes)
    units = frozenset(unit.name for unit in case.units)
    for kind, assets in case.settled.sections:
        block = options.blocks.get(kind.section) or kind.part("block")
        may_read_groups = is_plugin(kind) and not units <= options.units_read
        try:
            block.add_all(model, kind.name, kind.section, assets, time, options)
            reads_groups = may_read_groups and reads_other_blocks(model, kind.name)
        except Grouped:
            if not (reads_groups := may_read_groups):
                raise
        if reads_groups:
            return _with_assets(case, replace(options, units_read=units, layouts={}))
    return model


def _add_rule(model: CaseModel, kind: Kind, rule: Rule) -> None:
    case = model.case.settled
    kind.part("block")(model, rule, case.timeline, case.by_scenario(case.load))


def _take_in_plugins(model: CaseModel) -> None:
    """Their rules are added as a user's rows are, and each shortcut that they make wrong is dropped."""
    model.added_by = {}
    for kind, rule in model.case.settled.rule_sections:
        if kind.block and is_plugin(kind):
            before = Snapshot(model)
            _add_rule(model, kind, rule)
            model.added_by[kind.section] = list(before.changes())
    if model.added_by:
        check_changes(model)
    exact_matrix(model, partial(connect, model))


def layouts_of(case: Case, options: Options) -> dict[str, Grouping]:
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
    entries = dict(options.entries or units_by_entry(case))
    ports = {read.port for _, rule in case.rule_sections for read in rule.reads or ()}
    read = units_read(case, entries)
    if read or has_plugins(case) or not all(keeps_shortcuts(rule) for _, rule in case.rule_sections):
        options, ports = replace(options, is_sealed=False), ports | {*RESERVES}
    options = replace(options, selected_by=_selected_by(case))
    return replace(options, ports_read=frozenset(ports), units_read=read, entries=entries)


def _selected_by(case: Case) -> dict[str, tuple[int, ...]]:
    reads = (read for _, rule in case.rule_sections for read in rule.reads or ())
    selections, places = list[tuple[str, ...]](), defaultdict(list)
    for read in reads:
        selections += [case.selectors.select(read.among or ())]
        selections += [(unit,) for unit in case.selectors.select([read.each] if read.each else ())]
    for k, units in enumerate(dict.fromkeys(selections)):
        for unit in units:
            places[unit].append(k)
    return {unit: tuple(numbers) for unit, numbers in places.items()}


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
