"""Sizes in the plain formulation: a variable for each, and batteries and renewables written over them."""

from itertools import pairwise, product
from unittest.mock import patch

import plain_model
from plain_parts import Copy


def _or(value, default):
    return default if value is None else value


def yearly_cost(given, economics):
    """Month by month, so lives have to be whole months."""
    if given.price is None:
        return given.cost
    again, life = _or(given.replacement_price, given.price), round(12 * given.life_years)
    present, left, annuity = given.price, life, 0
    for month in range(1, 12 * economics.years + 1):
        factor, left = (1 + economics.discount_rate) ** (-month / 12), left - 1
        annuity += factor * (month % 12 == 0)
        if month == 12 * economics.years:
            present -= factor * again * left / life
        elif not left:
            present, left = present + factor * again, life
    return given.cost + present / annuity


def _reachable(case, b):
    """The state of charge beyond which a leaking battery owes nothing, where no open size has a say in it."""

    def shares(power, energy):
        levels = [b.soc_initial]
        for works in case.by_period(b.available).tolist():
            gain = case.dt * b.charge_efficiency * _or(b.charge_power, power) / energy if energy else 1
            levels.append(min(levels[-1] * (1 - b.self_discharge) ** case.dt + works * gain, b.soc_max))
        return levels

    if not b.self_discharge or (case.by_period(b.available).all() and b.soc_initial >= b.soc_min):
        return [1] * (case.periods + 1)
    slow = shares(getattr(b.power, "min", b.power), float(b.energy))
    fast = shares(float(b.power), getattr(b.energy, "min", b.energy))
    return [one if one == other else 1 for one, other in zip(slow, fast, strict=True)]


class PlainSizes:
    """One variable for each asset's key, which all scenarios share."""

    def __init__(self, economics):
        self.variables, self.yearly, self.economics = {}, 0, economics

    def of(self, m, asset, key):
        if (asset.name, key) not in self.variables:
            given = getattr(asset, key)
            is_size, given = hasattr(given, "given"), getattr(given, "given", given)
            size = m.real(given.min, given.max) if is_size else m.constant(given)
            self.variables[asset.name, key] = size
            self.yearly += yearly_cost(given, self.economics) * size if is_size else 0
            if is_size and given.step:
                m.require(size == given.step * sum(m.binaries(int(given.max / given.step) + 1)))
        return self.variables[asset.name, key]

    def renewable(self, m, case, s, plant):
        size, most = self.of(m, plant, "size"), case.by_scenario(plant.available)[s].tolist()
        least = case.by_scenario(plant.minimum)[s].tolist() if plant.curtailable else most
        price, penalty = (case.by_period(series).tolist() for series in (plant.cost, plant.curtailment_cost))
        used, none, cost = m.reals(case.periods), [0] * case.periods, 0
        for t, power in enumerate(used):
            m.require(power >= least[t] * size, power <= most[t] * size)
            cost += case.dt * (price[t] * power + penalty[t] * (most[t] * size - power))
        return Copy(used, none, none, cost, [used])

    def battery(self, m, case, b):
        count, dt, works = case.periods, case.dt, case.by_period(b.available).tolist()
        power, capacity = self.of(m, b, "power"), self.of(m, b, "energy")
        if b.hours:
            m.require(capacity == b.hours * power)
        charge_power, big = _or(b.charge_power, power), 100.0
        charging, c, d = m.binaries(count), m.reals(count), m.reals(count)
        up, down = (m.reals(count, 0, None if b.provides_reserve else 0) for _ in range(2))
        energy, kept = m.reals(count + 1), (1 - b.self_discharge) ** dt
        most = _reachable(case, b)
        floor, ceiling = _or(b.reserve_soc_min, b.soc_min), _or(b.reserve_soc_max, b.soc_max)
        m.require(
            energy[0] == b.soc_initial * capacity,
            energy[-1] >= min(_or(b.soc_final, min(b.soc_initial, b.soc_max)), most[-1]) * capacity,
        )
        for t in range(count):
            gained = dt * (b.charge_efficiency * c[t] - d[t] / b.discharge_efficiency)
            m.require(
                c[t] <= big * charging[t],
                d[t] <= big * (1 - charging[t]),
                c[t] <= works[t] * charge_power,
                d[t] <= works[t] * power,
                energy[t + 1] == kept * energy[t] + gained,
                energy[t + 1] >= min(b.soc_min, most[t + 1]) * capacity,
                energy[t + 1] <= b.soc_max * capacity,
                up[t] <= works[t] * power - d[t] + c[t],
                down[t] <= works[t] * charge_power - c[t] + d[t],
            )
            for k in (t, t + 1) if b.provides_reserve and b.reserve_hours and works[t] else ():
                above, below = energy[k] - floor * capacity, ceiling * capacity - energy[k]
                if k and most[k] < b.soc_min:
                    above = energy[k] - min(floor, most[k]) * capacity
                if k == 0 and not b.soc_min <= b.soc_initial <= b.soc_max:
                    above, below = (
                        max(x, 0) * capacity for x in (b.soc_initial - floor, ceiling - b.soc_initial)
                    )
                m.require(
                    (up[t] - c[t]) * b.reserve_hours / b.discharge_efficiency <= above,
                    (down[t] - d[t]) * b.reserve_hours * b.charge_efficiency <= below,
                )
        cost, decided = dt * b.usage_cost * (sum(c) + sum(d)), [c, d, up, down]
        if b.wear_curve:
            wear, flows = _wear(m, case, b, capacity, c, d)
            cost, decided = cost + wear, decided + flows
        return Copy([d[t] - c[t] for t in range(count)], up, down, cost, decided)

    def limit_rocof(self, m, case, units):
        factor = 2 * case.frequency.max_rocof / case.frequency.nominal
        for t in range(case.periods):
            stored = sum(
                b.inertia * float(case.by_period(b.available)[t]) * self.of(m, b, "power")
                for b in case.batteries
            )
            for lost in units:
                spinning = sum(u.unit.inertia * u.unit.p_max * u.on[t] for u in units if u is not lost)
                m.require(lost.p[t] <= factor * (spinning + stored))


def _wear(m, case, b, capacity, c, d):
    """Each slice is a store of its own, as in Xu, Zhao, Zheng, Litvinov and Kirschen (2018)."""
    count, cost, fills, draws = case.periods, 0, [], []
    for (low, cheaper), (high, dearer) in pairwise(b.wear_curve):
        level = min(max(b.soc_initial - low, 0), high - low) * capacity
        fills.append(m.reals(count))
        draws.append(m.reals(count))
        for filled, drawn in zip(fills[-1], draws[-1], strict=True):
            before, level = level, m.real()
            m.require(level == (1 - b.self_discharge) ** case.dt * before + filled - drawn)
            m.require(level <= (high - low) * capacity)
        cost += (dearer - cheaper) / (high - low) * sum(draws[-1])
    for t in range(count):
        m.require(
            sum(filled[t] for filled in fills) == case.dt * b.charge_efficiency * c[t],
            sum(drawn[t] for drawn in draws) == case.dt * d[t] / b.discharge_efficiency,
        )
    return cost, fills + draws


def solve_plain_sizes(case):
    """The least cost with the investment, or None if no size has a schedule."""
    costs = []
    for fleet in product(*map(_choices, case.thermal)):
        units = [unit for _, built in fleet for unit in built]
        priced = [(given, len(built)) for given, built in fleet if given]
        yearly = sum(yearly_cost(given, case.economics) * count for given, count in priced)
        costs.append(_least_cost(case.replace(thermal=units), yearly))
    return min((cost for cost in costs if cost is not None), default=None)


def _choices(entry):
    """Each count that it may have: the keys of its size, and an ordinary entry for each unit."""
    if not (given := getattr(entry.count, "given", None)):
        return [(None, [entry])]
    units = []
    for k in range(int(given.max)):
        keys = entry.given_keys() | {"name": f"{entry.name} {k}", "count": 1}
        keys |= {key: each[k] for key, each in keys.items() if "initial" in key and isinstance(each, tuple)}
        if k >= given.min and (keys.get("initial_hours") or 0) >= 0:
            keys |= {"initial_hours": -1000, "initial_power": None, "initial_reserve_up": 0}
        units.append(keys)
    counts = range(int(given.min), int(given.max) + 1)
    return [(given, units[:count]) for count in counts if count % (given.step or 1) == 0]


def _least_cost(case, yearly):
    sizes = PlainSizes(case.economics)
    with patch.multiple(
        plain_model,
        battery_copy=sizes.battery,
        _renewable_copy=sizes.renewable,
        _limit_rocof=sizes.limit_rocof,
    ):
        m = plain_model.build_plain(case)
    m.cost.expr += (yearly + sizes.yearly) * case.periods * case.dt / 8760
    return plain_model.least_cost(case, m)
