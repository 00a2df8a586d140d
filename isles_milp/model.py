"""Puts the blocks together: the balance, the rules and the objective."""

import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from operator import is_not
from time import perf_counter
from typing import Any

from pyomo.common.gc_manager import PauseGC
from pyomo.core import ConcreteModel, Constraint, Expression, Objective, Set, quicksum

from isles_milp.blocks.battery import BatteryBlock
from isles_milp.blocks.device import PORTS, DeviceData, Devices, blocks_of
from isles_milp.blocks.frequency import FrequencyBlock, frequency_block
from isles_milp.blocks.imbalance import Imbalance
from isles_milp.blocks.lazy import LazyRows
from isles_milp.blocks.line_limits import LineLimits, power_by_bus
from isles_milp.blocks.pumped_hydro import PumpedHydroBlock
from isles_milp.blocks.renewable import RenewableBlock
from isles_milp.blocks.reserve import SHARE_PORTS, ReserveBlock, reserve_block
from isles_milp.blocks.risk import cvar_block
from isles_milp.blocks.square import squares_stated, state_squares
from isles_milp.blocks.thermal.activation import ActivationPool
from isles_milp.blocks.thermal.grouping import refusals, totals, unit_groups
from isles_milp.blocks.thermal.thermal import ThermalBlock
from isles_milp.errors import IslesWarning, UsageError
from isles_milp.solving.matrix import Matrix
from isles_milp.solving.own_blocks import AsBuilt, check_changes
from isles_milp.solving.shortcuts import shortcuts_of, unsound_shortcuts
from isles_milp.system import Case, ReserveRule


class CaseModel(ConcreteModel):
    """What `build` returns. It warns a solver or a writer that would be handed less than the whole model."""

    is_watched = False

    def component_data_objects(self, ctype: Any = None, *more: Any, **keys: Any) -> Any:
        # Each of Pyomo's solvers and writers asks for the objective in this way.
        if ctype is Objective and self.is_watched:
            with unwatched(self):
                if lacking := _lacking(self):
                    advice = "call isles_milp.complete(model) before you hand it to a Pyomo solver or writer"
                    warnings.warn(f"the model lacks {lacking}; {advice}", IslesWarning, stacklevel=2)
        return super().component_data_objects(ctype, *more, **keys)


@contextmanager
def unwatched(model: CaseModel) -> Iterator[None]:
    was_watched, model.is_watched = model.is_watched, False
    try:
        yield
    finally:
        model.is_watched = was_watched


def _lacking(model: CaseModel) -> str:
    ports = _ports(model)
    if len(ports) != len(model.connected) or any(map(is_not, ports, model.connected)):
        return "the ports of a Device that was added or changed"
    if not all(rows.is_whole for rows in blocks_of(model, LazyRows)):
        return "its line limits"
    with suppress(UsageError), squares_stated(model, truly=False):
        if any(shortcuts_of(model)) and (unsound := unsound_shortcuts(model, Matrix(model))):
            return f"the exact form of {unsound[0].home.name}, which your changes need"
    return ""


def _ports(model: CaseModel) -> list[object]:
    devices = blocks_of(model, DeviceData)
    return [port for device in devices for name in PORTS if (port := getattr(device, name, None)) is not None]


def build(case: Case, *, group: bool = True) -> CaseModel:
    """The case as a Pyomo model. Add constraints or a `Device` to it, then hand it to `solve`.

    Assets are found by name in `model.thermal`, `model.renewables`, `model.batteries` and
    `model.pumped_hydro`. Identical thermal units share one block, unless `group` is false.
    """
    return build_with(case, group=group, is_sealed=False)


def complete(model: CaseModel) -> CaseModel:
    """Make a built model whole, so that any Pyomo solver or writer gets the true model. Returns it.

    It takes in each `Device`, writes out every line limit, and drops the shortcuts that your rows would
    make wrong. Call it again after a further change. `solve` still works on the model.
    """
    with unwatched(_built(model)):
        check_changes(model, any_objective=True)
        with squares_stated(model, truly=False):
            exact_matrix(model)
        for rows in blocks_of(model, LazyRows):
            rows.write_all()
    return model


def _built(model: object) -> CaseModel:
    if not isinstance(model, CaseModel):
        raise UsageError(f"expected a model that build() made, not {type(model).__name__}")
    return model


def exact_matrix(model: CaseModel, *, costs_matter: bool = True) -> Matrix:
    """The connected model, with no shortcut left that its rows, bounds or objective make unsound."""
    while True:
        connect(model)
        matrix = Matrix(model)
        unsound = unsound_shortcuts(model, matrix, costs_matter=costs_matter)
        if not unsound:
            return matrix
        for shortcut in unsound:
            shortcut.drop()


def build_with(
    case: Case,
    *,
    group: bool,
    is_sealed: bool = True,
    battery: type[BatteryBlock] = BatteryBlock,
    groups: Any = None,
) -> CaseModel:
    """`is_sealed` promises that no user changes the model, which allows it some shortcuts."""
    if not isinstance(case, Case):
        raise UsageError(f"expected a Case, not {type(case).__name__}; read_case() reads one from a file")
    began = perf_counter()
    with PauseGC():
        model = CaseModel(name=case.name)
        model.is_sealed, model.as_built = is_sealed, None
        model.case = model.built_for = case
        model.periods = Set(initialize=range(case.periods))
        model.nodes = Set(initialize=range(len(case.tree)))
        _add_thermal(model, groups or unit_groups(case, merge=group, is_sealed=is_sealed))
        if group and not is_sealed:
            model.thermal.totals = totals(case, model.thermal)
        for section, block in (
            ("renewables", RenewableBlock),
            ("batteries", battery),
            ("pumped_hydro", PumpedHydroBlock),
        ):
            assets = {asset.name: asset for asset in getattr(case, section)}
            _add_devices(model, section, block, assets)
        _add_balance(model)
        _add_rules(model)
        _add_objective(model)
        connect(model)
        if not is_sealed:
            state_squares(model, truly=True)
            model.as_built, model.is_watched = AsBuilt(model), True
    model.build_seconds = perf_counter() - began
    return model


def connect(model: ConcreteModel) -> None:
    """Sum every device's ports into the system's totals. Called again, it takes in devices added since."""
    devices = blocks_of(model, DeviceData)
    for port, total in model.totals.items():
        # A user's variable that happens to be called `charge` is no battery's charge.
        counted = [
            d
            for d in devices
            if port not in SHARE_PORTS.values() or isinstance(d.parent_component(), Devices)
        ]
        terms = [terms for device in counted if (terms := device.port_at_nodes(port)) is not None]
        for n in model.nodes:
            total[n] = quicksum(term[n] for term in terms)
    for rule in blocks_of(model, (ReserveBlock, FrequencyBlock)):
        rule.connect()
    model.connected = _ports(model)
    if model.case.network:
        ports = power_by_bus(model)
        if hasattr(model, "line_limits"):
            model.line_limits.connect(ports)
    priced = [device for device in devices if hasattr(device, "cost")]
    planned = [device for device in priced if device.is_planned("cost")]
    at_nodes = [device for device in priced if not device.is_planned("cost")]
    model.plan_cost.set_value(quicksum(device.cost[t] for device in planned for t in model.periods))
    for n in model.nodes:
        model.node_cost[n] = quicksum(device.cost[n] for device in at_nodes)
    if model.as_built:
        model.as_built.renew()


def _add_devices(
    model: ConcreteModel, section: str, block: Any, members: dict[Any, Any], **more: Any
) -> None:
    devices = Devices(members, block, **more)
    model.add_component(section, devices)
    for name, member in members.items():
        devices[name].build(member)


def _add_thermal(model: ConcreteModel, groups: dict[str, Any]) -> None:
    _add_devices(model, "thermal", ThermalBlock, groups, refusals=refusals(model.case, groups))
    if model.case.scenarios:
        pools = defaultdict(list)
        for thermal in model.thermal.values():
            pools[thermal.bus, thermal.group.unit.activation_prices].append(thermal)
        for k, members in enumerate(pools.values()):
            for thermal in members:
                thermal.pool = k
        _add_devices(model, "activation", ActivationPool, dict(enumerate(pools.values())))


def _total(model: ConcreteModel, port: str) -> Expression:
    """The sum of a port over all devices at each node, which `connect` fills in."""
    if port not in model.totals:
        model.totals[port] = Expression(model.nodes, initialize=0)
        model.add_component(f"total_{port}", model.totals[port])
    return model.totals[port]


def _add_balance(model: ConcreteModel) -> None:
    case = model.case
    load = case.tree.at_nodes(case.by_scenario(case.load))
    if case.lost_load_cost is not None:
        model.lost_load = Imbalance()
        model.lost_load.build(1, case.lost_load_cost, most=load)
    if case.dump_cost is not None:
        model.dump = Imbalance()
        model.dump.build(-1, case.dump_cost)
    model.totals = {}
    supply = _total(model, "power")
    model.balance = Constraint(model.nodes, rule=lambda _, n: supply[n] == load[n])


def _add_rules(model: ConcreteModel) -> None:
    case = model.case
    for side, rule in (("reserve_up", case.reserve.up), ("reserve_down", case.reserve.down)):
        if rule != ReserveRule():
            shares = {port: _total(model, port) for key, port in SHARE_PORTS.items() if getattr(rule, key)}
            model.add_component(side, reserve_block(model, rule, _total(model, side), shares))
    if case.frequency:
        model.frequency = frequency_block(model, case.frequency)
    if case.network and case.network.enforce != "none":
        model.line_limits = LineLimits(case.network, len(case.tree))


def _add_objective(model: ConcreteModel) -> None:
    """The plan's cost, and the expected cost at the nodes or its blend with their CVaR."""
    case = model.case
    model.plan_cost = Expression(initialize=0)
    model.node_cost = Expression(model.nodes, initialize=0)
    at_nodes = quicksum(
        probability * model.node_cost[n] for n, probability in enumerate(case.tree.probability)
    )
    if case.risk:
        model.expected_cost = Expression(expr=model.plan_cost + at_nodes)
        model.risk = cvar_block(case.tree, model.node_cost, case.risk.level)
        at_nodes = (1 - case.risk.weight) * at_nodes + case.risk.weight * model.risk.cvar
    model.total_cost = Expression(expr=model.plan_cost + at_nodes)
    model.objective = Objective(expr=model.total_cost)
