"""Line ratings, in the intact grid and after the loss of any one circuit."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
from pyomo.core import Block, Constraint, Set, Var
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from isles_milp.blocks.device import DeviceData, blocks_of, timeline_of
from isles_milp.blocks.imbalance import Imbalance
from isles_milp.blocks.lazy import LazyRows, Linear
from isles_milp.blocks.network.data import Network
from isles_milp.blocks.rule import Duals, RuleBlock
from isles_milp.errors import UsageError, did_you_mean
from isles_milp.physics.dc_flow import DcGrid
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array, Mask

INTACT = -1
# Rows are in percent of the rating, so that a solver's tolerance means the same on every line.
FULL = 100.0
# As loadings. The first is a tenth of what counts as an overload.
BROKEN, NEARLY_BROKEN = 1 + 1e-7, 0.9
# A coefficient below this is rounding, and HiGHS would drop it.
NEGLIGIBLE = 1e-9
# Pyomo needs about 1 GB for this many.
MOST_TERMS = 10_000_000

Limit = tuple[int, int, int]  # line, outage, node


def add_network(model: Block, network: Network, time: Timeline, load: Array) -> None:
    if network.enforce == "none":
        model.bus_check = BusCheck()
        model.bus_check.buses = network.bus_names
    else:
        model.line_limits = LineLimits(network, time, load)


class BusCheck(RuleBlock):
    """With no limits to write, each device still needs a bus, for the screening."""

    def connect(self) -> None:
        power_by_bus(self.model(), self.buses)


def power_by_bus(model: Block, known: Sequence[str]) -> dict[str, list[list[Linear]]]:
    """The power ports at each bus, by node. Refuses a device that has power and no place in the network."""
    ports = defaultdict(list)
    for device in blocks_of(model, DeviceData):
        if isinstance(device, Imbalance) or (power := device.port_at_nodes("power")) is None:
            continue
        if device.bus is None:
            raise UsageError(
                f"the Device {device.name} has power, and the case has a network: use Device(bus=...)"
            )
        if str(device.bus) not in known:
            unknown = f"the Device {device.name} is at bus {device.bus!r}, which the network lacks"
            raise UsageError(unknown + did_you_mean(device.bus, known))
        ports[str(device.bus)].append(power)
    return ports


def _share_shifts(network: Network, time: Timeline, load: Array) -> Array:
    """Buses × nodes: by how much own loads put each bus's part of the load above its `load_share`."""
    own = np.array([time.at_nodes(0.0 if bus.load is None else bus.load) for bus in network.buses])
    total = np.array(time.tree.at_nodes(load))
    parts = np.divide(own, total, out=np.zeros(own.shape), where=total > 0)
    return parts - np.outer(network.load_shares, parts.sum(axis=0))


class LineLimits(RuleBlock, LazyRows):
    """For a circuit of line l, at node n, with no circuit out or with one of line k:

        supply[b, n] = Σ power[n] over the devices at bus b
        −rating[l] ≤ Σ_b (T[l, b] + L[l, k]·T[k, b])·supply[b, n] ≤ rating[l]

    T is the flow per MW that enters at b and leaves in the load's shares, and L the outage factor: see
    `physics.dc_flow`. Load, lost load and dump are all spread in those shares, so they have no term.
    If buses have loads of their own, the shares differ by node, and so does T.

    `limit[line, outage, node]` holds the rows written so far, with "" for no outage.
    """

    lacking = "its line limits"

    def __init__(self, network: Network, time: Timeline, load: Array) -> None:
        super().__init__()
        self._grid, self._with_outages = DcGrid(network), network.enforce == "n-1"
        self._shifts = _share_shifts(network, time, load) if network.own_loads() else None
        self._supplied: list[str] = []
        self._is_whole = False
        self._written: dict[Limit, Constraint | None] = {}
        self._percent_per_mw: dict[tuple[int, int], Array] = {}
        self.buses = Set(initialize=network.bus_names)
        self.nodes = Set(initialize=time.nodes)
        self.lines = Set(initialize=network.line_names)
        self.outages = Set(initialize=["", *network.line_names])
        self.supply = Var(self.buses, self.nodes, dense=False)
        self.supply_sum = Constraint(self.buses, self.nodes)
        self.limit = Constraint(self.lines, self.outages, self.nodes)

    def connect(self) -> None:
        """Take in the devices' power. Rows from an earlier solve are restated if other buses have devices."""
        ports = power_by_bus(self.model(), list(self.buses))
        self.supply_sum.clear()
        for bus, powers in ports.items():
            for n in self.nodes:
                self.supply_sum[bus, n] = self.supply[bus, n] == sum(power[n] for power in powers)
        if self._supplied != list(ports):
            limits, self._written, self._supplied = self._written, {}, list(ports)
            self.limit.clear()
            self._write(limits)

    def refine(self) -> bool:
        """Of each line's broken limits at a node, only the worst: it tends to imply the others."""
        grid = self._grid
        supply = np.zeros((len(self.buses), len(self.nodes)))
        for bus in self._supplied:
            supply[grid.bus_index[bus]] = [self.supply[bus, n].value for n in self.nodes]
        flows = grid.flows(supply if self._shifts is None else supply - self._shifts * supply.sum(axis=0))
        if self._with_outages:
            loadings, outages = grid.worst_outages(flows)
        else:
            loadings, outages = grid.loadings(flows), np.full(flows.shape, INTACT)

        def unwritten(chosen: Mask) -> list[Limit]:
            lines, nodes = np.nonzero(chosen)
            limits = zip(lines.tolist(), outages[chosen].tolist(), nodes.tolist(), strict=True)
            return [limit for limit in limits if limit not in self._written]

        broken = loadings > BROKEN
        if not unwritten(broken):
            return False
        # A line that binds somewhere is likely to bind where it comes close, and each surprise costs a round.
        self._write(unwritten((loadings > NEARLY_BROKEN) & broken.any(axis=1, keepdims=True)))
        return True

    @property
    def is_whole(self) -> bool:
        return self._is_whole

    def write_all(self) -> None:
        grid = self._grid
        lines = grid.lines[np.isfinite(grid.rating)].tolist()
        outages = [INTACT, *(grid.lines[~grid.cuts.alone].tolist() if self._with_outages else ())]
        rows = len(lines) * len(outages) * len(self.nodes)
        if rows * (len(self._supplied) + 4) > MOST_TERMS:
            raise UsageError(
                f"the case has {rows:,} line limits, too many to write out; "
                "take fewer periods, or a lower level of `enforce`"
            )
        limits = ((line, outage, n) for line in lines for outage in outages for n in self.nodes)
        self._write([limit for limit in limits if limit not in self._written])
        self._is_whole = True

    def bus_prices(self, duals: Duals, price: Array) -> dict[str, Array]:
        """What one more MWh of load at each bus would cost, as scenarios × periods.

        `price` is that of load spread in the usual shares. Load at one bus also shifts each limit, by that
        bus's coefficient.
        """
        time = timeline_of(self)
        congestion = np.zeros((len(self.buses), len(self.nodes)))
        written = {limit: row for limit, row in self._written.items() if row is not None}
        for (line, outage, n), cost in zip(written, duals(written.values()).tolist(), strict=True):
            if cost:
                congestion[:, n] += cost * self._coefficients(line, outage, n)
        congestion /= np.array(time.tree.probability) * time.dt
        return {bus: price + congestion[k][time.tree.paths] for k, bus in enumerate(self.buses)}

    def _coefficients(self, line: int, outage: int, node: int) -> Array:
        if (line, outage) not in self._percent_per_mw:
            factors = self._grid.transfer_factors(line, None if outage == INTACT else outage)
            self._percent_per_mw[line, outage] = factors * FULL / self._grid.rating[line]
        percent = self._percent_per_mw[line, outage]
        return percent if self._shifts is None else percent - percent @ self._shifts[:, node]

    def _write(self, limits: Iterable[Limit]) -> None:
        names = [*self._grid.line_names, ""]
        places = [self._grid.bus_index[bus] for bus in self._supplied]
        supply = [[self.supply[bus, n] for bus in self._supplied] for n in self.nodes]
        for line, outage, n in limits:
            terms = zip(self._coefficients(line, outage, n)[places].tolist(), supply[n], strict=True)
            flow = [MonomialTermExpression(term) for term in terms if abs(term[0]) > NEGLIGIBLE]
            self._written[line, outage, n] = (
                self.limit.add((names[line], names[outage], n), (-FULL, LinearExpression(flow), FULL))
                if flow
                else None
            )
