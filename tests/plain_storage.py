"""Batteries and pumped hydro in the plain formulation, with a direction binary in every period."""

from itertools import pairwise

from plain_parts import Copy


def _or(value, default):
    return default if value is None else value


def _reachable(case, b):
    """At each moment, the MWh beyond which a battery that leaks and is out owes nothing."""
    available, levels = case.by_period(b.available), [b.soc_initial * b.energy]
    if not b.self_discharge or (available.all() and b.soc_initial >= b.soc_min):
        return [float("inf")] * (case.periods + 1)
    for works in available.tolist():
        gain = works * case.dt * b.charge_efficiency * _or(b.charge_power, b.power)
        levels.append(min(levels[-1] * (1 - b.self_discharge) ** case.dt + gain, b.soc_max * b.energy))
    return levels


def battery_copy(m, case, battery):
    """One scenario's battery. `decided` begins with the charge and the discharge."""
    b, count, dt = battery, case.periods, case.dt
    charge_power = _or(b.charge_power, b.power)
    floor = b.energy * _or(b.reserve_soc_min, b.soc_min)
    ceiling = b.energy * _or(b.reserve_soc_max, b.soc_max)
    charging = m.binaries(count)
    c, d = m.reals(count), m.reals(count)
    up, down = (m.reals(count, 0, None if b.provides_reserve else 0) for _ in range(2))
    energy = [m.constant(b.soc_initial * b.energy)]
    most, lowest = _reachable(case, b), b.soc_min * b.energy
    energy += [m.reals(1, min(lowest, level), b.soc_max * b.energy)[0] for level in most[1:]]
    m.require(energy[-1] >= min(_or(b.soc_final, min(b.soc_initial, b.soc_max)) * b.energy, most[-1]))
    kept = (1 - b.self_discharge) ** dt
    for t, works in enumerate(case.by_period(b.available)):
        if not works:
            m.require(c[t] + d[t] + up[t] + down[t] == 0)
        m.require(
            c[t] <= charge_power * charging[t],
            d[t] <= b.power * (1 - charging[t]),
            energy[t + 1]
            == kept * energy[t] + dt * (b.charge_efficiency * c[t] - d[t] / b.discharge_efficiency),
            up[t] <= b.power - d[t] + c[t],
            down[t] <= charge_power - c[t] + d[t],
        )
        if b.provides_reserve and b.reserve_hours > 0 and works:
            for stored, reachable in zip(energy[t : t + 2], most[t : t + 2], strict=True):
                low, high = floor, ceiling
                if reachable < lowest or (
                    stored is energy[0] and not b.soc_min <= b.soc_initial <= b.soc_max
                ):
                    low, high = min(floor, stored.lb), max(ceiling, stored.lb)
                m.require(
                    (up[t] - c[t]) * b.reserve_hours / b.discharge_efficiency <= stored - low,
                    (down[t] - d[t]) * b.reserve_hours * b.charge_efficiency <= high - stored,
                )
    costs = [dt * b.usage_cost * (c[t] + d[t]) for t in range(count)]
    if b.quadratic_usage_cost:
        costs = [cost + dt * b.quadratic_usage_cost * (c[t] ** 2 + d[t] ** 2) for t, cost in enumerate(costs)]
    slices = _slices(m, case, b, c, d) if b.wear_curve else []
    for price, _, drawn in slices:
        costs = [cost + price * drawn[t] for t, cost in enumerate(costs)]
    power = [d[t] - c[t] for t in range(count)]
    named = {"charge": c, "discharge": d, "power": power, "energy": energy[1:]}
    named["one_way.is_forward"] = [1 - z for z in charging]
    if b.provides_reserve:
        named |= {"reserve_up": up, "reserve_down": down}
    if b.wear_curve or b.quadratic_usage_cost:
        named["cost"] = costs
    decided = [c, d, up, down, *(flow for _, *flows in slices for flow in flows)]
    return Copy(power, up, down, sum(costs), decided, named)


def _slices(m, case, b, c, d):
    """Each slice's price, and what enters and leaves it. Only the cost orders them, unless it is exact."""
    count, kept, slices, cheaper = case.periods, (1 - b.self_discharge) ** case.dt, [], []
    for (low, cost_low), (high, cost_high) in pairwise(b.wear_curve):
        size, into, out = b.energy * (high - low), m.reals(count), m.reals(count)
        held = [min(max(b.energy * (b.soc_initial - low), 0), size), *m.reals(count, 0, size)]
        for t in range(count):
            m.require(held[t + 1] == kept * held[t] + into[t] - out[t])
            if m.exact_costs and cheaper:
                fills, empties = m.binaries(2)
                m.require(into[t] <= size * fills, out[t] <= size * empties)
                for room, level in cheaper:
                    m.require(level[t + 1] >= room * fills, level[t + 1] <= room * (1 - empties))
        cheaper.append((size, held))
        slices.append(((cost_high - cost_low) / (high - low), into, out))
    for t in range(count):
        m.require(
            sum(into[t] for _, into, _ in slices) == case.dt * b.charge_efficiency * c[t],
            sum(out[t] for _, _, out in slices) == case.dt * d[t] / b.discharge_efficiency,
        )
    return slices


class PlainHydro:
    """The plant's plan, which all scenarios share."""

    def __init__(self, m, case, plant):
        self.m, self.case, self.plant = m, case, plant
        h, count = plant, case.periods
        self.generating, self.pumping = m.binaries(count), m.binaries(count)
        self.x, self.y = m.reals(count), m.reals(count)
        self.up, self.down = (m.reals(count, 0, None if h.provides_reserve else 0) for _ in range(2))
        self.upper, self.lower = self.levels(self.x, self.y)
        self.costs = [case.dt * h.pump_cost * y for y in self.y]
        for mode, on, power in (("turbine", self.generating, self.x), ("pump", self.pumping, self.y)):
            least, most, start_cost, stop_cost = (
                getattr(h, f"{mode}_{key}") for key in ("min", "max", "startup_cost", "shutdown_cost")
            )
            start, stop = m.switches(on, h.initial_mode == mode)
            for t in range(count):
                self.costs[t] += start_cost * start[t] + stop_cost * stop[t]
                m.require(power[t] >= least * on[t], power[t] <= most * on[t])
        self.cost = sum(self.costs)
        self.limit_extra_power(self.up, self.down)
        for t in range(count):
            m.require(self.generating[t] + self.pumping[t] <= int(case.by_period(h.available)[t]))
            falls = self.up[t] * h.reserve_hours / h.turbine_efficiency
            rises = self.down[t] * h.reserve_hours * h.pump_efficiency
            for upper, lower in zip(self.upper[t : t + 2], self.lower[t : t + 2], strict=True):
                m.require(upper - falls >= h.upper_min, lower - rises >= h.lower_min)
                if h.inflow is None:
                    m.require(upper + rises <= h.upper_max)
                if h.inflow is None and h.lower_max is not None:
                    m.require(lower + falls <= h.lower_max)

    def levels(self, turbine, pump):
        """Both reservoirs before period 0 and after each period."""
        m, h, count = self.m, self.plant, self.case.periods
        upper = [m.constant(h.upper_initial), *m.reals(count, h.upper_min, h.upper_max)]
        lower = [m.constant(h.lower_initial or 0), *m.reals(count, h.lower_min, h.lower_max)]
        for t, inflow in enumerate(self.case.by_period(h.inflow or 0.0).tolist()):
            over, under = m.reals(2, 0, 0 if h.inflow is None else None)
            lifted = self.case.dt * (h.pump_efficiency * pump[t] - turbine[t] / h.turbine_efficiency)
            m.require(upper[t + 1] == upper[t] + lifted + self.case.dt * inflow - over)
            m.require(lower[t + 1] == lower[t] - lifted - under)
        m.require(upper[-1] >= _or(h.upper_final, h.upper_initial))
        return upper, lower

    def limit_extra_power(self, up, down):
        h = self.plant
        for t, works in enumerate(self.case.by_period(h.available)):
            if not works:
                self.m.require(up[t] + down[t] == 0)
            self.m.require(
                up[t] <= h.turbine_max - self.x[t],
                up[t] <= h.turbine_max * (1 - self.pumping[t]),
                down[t] <= h.pump_max - self.y[t],
                down[t] <= h.pump_max * (1 - self.generating[t]),
            )

    def in_scenario(self):
        m, h, dt, periods = self.m, self.plant, self.case.dt, range(self.case.periods)
        named = {"stored": self.upper[1:]}
        if self.case.scenarios is None:
            return Copy([self.x[t] - self.y[t] for t in periods], self.up, self.down, self.cost, [], named)
        more, less = m.reals(len(periods)), m.reals(len(periods))
        self.limit_extra_power(more, less)
        turbine, pump = [self.x[t] + more[t] for t in periods], [self.y[t] + less[t] for t in periods]
        if h.activation_moves_water:
            named = {"stored": self.levels(turbine, pump)[0][1:]}
            for t, upward in enumerate(m.binaries(len(periods))):
                m.require(more[t] <= h.turbine_max * upward, less[t] <= h.pump_max * (1 - upward))
        else:
            for t in periods:
                m.require(dt * more[t] <= self.upper[t], dt * less[t] <= self.lower[t])
        cost = self.cost + dt * (h.activation_up_cost * sum(more) + h.activation_down_cost * sum(less))
        return Copy([turbine[t] - pump[t] for t in periods], self.up, self.down, cost, [more, less], named)
