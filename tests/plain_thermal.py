"""One thermal unit in the plain formulation: three binaries a period, and a big-M for each "if"."""

from itertools import pairwise
from math import ceil, inf

from plain_parts import Copy

ROUNDING = 1e-9


class PlainUnit:
    """The unit's plan, which all scenarios share."""

    def __init__(self, m, case, unit):
        self.m, self.case, self.unit = m, case, unit
        self.periods = range(case.periods)
        self.was_on = None if unit.initial_hours is None else unit.initial_hours > 0
        self.on = m.binaries(case.periods)
        self.start, self.stop = m.switches(self.on, self.was_on)
        self.p, self.up, self.down = (m.reals(case.periods, 0, unit.p_max) for _ in range(3))
        self.add_commitment_rules()
        self.add_output_limits()
        self.add_ramps()
        up_price, down_price = case.by_period(unit.reserve_up_cost), case.by_period(unit.reserve_down_cost)
        self.costs = [
            case.dt * (self.running_cost(t) + up_price[t] * self.up[t] + down_price[t] * self.down[t])
            + self.start_cost(t)
            + unit.shutdown_cost * self.stop[t]
            for t in self.periods
        ]
        self.cost = sum(self.costs)

    def add_commitment_rules(self):
        m, unit, on, dt = self.m, self.unit, self.on, self.case.dt
        least_up, least_down = (ceil(hours / dt - ROUNDING) for hours in (unit.min_up, unit.min_down))
        for t, available in enumerate(self.case.by_period(unit.available).tolist()):
            m.require(on[t] == available if unit.must_run else on[t] <= available)
            m.require(*(later >= self.start[t] for later in on[t : t + least_up]))
            m.require(*(later <= 1 - self.stop[t] for later in on[t : t + least_down]))
        if self.was_on is not None:
            owed = (least_up if self.was_on else least_down) - abs(unit.initial_hours) / dt
            m.require(*(on[t] == int(self.was_on) for t in self.periods if t < owed - ROUNDING))

    def add_output_limits(self):
        m, unit, big = self.m, self.unit, self.unit.p_max
        for t in self.periods:
            top = self.p[t] + self.up[t]
            m.require(top <= unit.p_max * self.on[t], self.p[t] - self.down[t] >= unit.p_min * self.on[t])
            if unit.startup_limit is not None:
                m.require(top <= unit.startup_limit + big * (1 - self.start[t]))
            if unit.shutdown_limit is not None and t + 1 in self.periods:
                m.require(top <= unit.shutdown_limit + big * (1 - self.stop[t + 1]))
        if unit.ramp_to_stop:
            last = unit.p_min + unit.ramp_down * self.case.dt
            m.require(*(self.p[t - 1] <= last + big * (1 - self.stop[t]) for t in self.periods[1:]))
            if (unit.initial_power or 0) > last + ROUNDING:
                m.require(self.stop[0] == 0)
        known = unit.shutdown_limit is not None and unit.initial_power is not None
        if known and unit.initial_power + unit.initial_reserve_up > unit.shutdown_limit + ROUNDING:
            m.require(self.stop[0] == 0)

    def add_ramps(self):
        m, unit, dt = self.m, self.unit, self.case.dt
        for t in self.periods:
            if t == 0 and not (self.was_on and unit.initial_power is not None):
                continue
            before, on_before = (self.p[t - 1], self.on[t - 1]) if t else (unit.initial_power, 1)
            unless_off = unit.p_max * (2 - self.on[t] - on_before)
            if unit.ramp_up is not None:
                m.require(self.p[t] + self.up[t] - before <= unit.ramp_up * dt + unless_off)
            if unit.ramp_down is not None:
                m.require(before - self.p[t] + self.down[t] <= unit.ramp_down * dt + unless_off)

    def running_cost(self, t):
        m, unit, p = self.m, self.unit, self.p[t]
        points = cost_points(unit)
        if points is None:
            cost = unit.no_load_cost * self.on[t] + unit.linear_cost * p
            if not unit.quadratic_cost:
                return cost
            square = m.real(0, unit.p_max**2)
            if unit.quadratic_cost > 0 or m.exact_costs:
                m.require(square >= p * p)
            if unit.quadratic_cost < 0 or m.exact_costs:
                m.require(square <= p * p)
            return cost + unit.quadratic_cost * square
        # A jump is its two ends, of which the solver takes the cheaper. The dearer is a limit of its piece.
        pieces = [(a, b) for a, b in pairwise(points) if b[0] > a[0]]
        pieces += [(min(p for p in points if p[0] == end[0]),) * 2 for end in (points[0], points[-1])]
        chosen, along = m.binaries(len(pieces)), m.reals(len(pieces), 0, 1)
        m.require(sum(chosen) == self.on[t], *(a <= z for a, z in zip(along, chosen, strict=True)))
        output, cost = (
            sum(a[k] * z + (b[k] - a[k]) * w for (a, b), z, w in zip(pieces, chosen, along, strict=True))
            for k in (0, 1)
        )
        m.require(p == output)
        return cost

    def start_cost(self, t):
        """At least the cost of a start after k periods off, if the last k were off; costs rise with k."""
        cost = self.m.real()
        for k in range(t + 1):
            hours = k * self.case.dt
            if k == t and not self.was_on:
                hours += inf if self.was_on is None else -self.unit.initial_hours
            tiers = self.unit.startup_cost
            reached = [price for least, price in tiers if hours >= least - ROUNDING] or [tiers[0][1]]
            self.m.require(cost >= reached[-1] * (self.start[t] - sum(self.on[t - k : t])))
            if self.m.exact_costs:
                ran_before = self.on[t - k - 1] if k < t else 1
                self.m.require(cost <= reached[-1] + tiers[-1][1] * (1 - ran_before))
                self.m.require(cost <= tiers[-1][1] * self.start[t])
        return cost

    def in_scenario(self):
        if self.case.scenarios is None:
            return Copy(self.p, self.up, self.down, self.cost, [])
        more, less = self.m.reals(self.case.periods), self.m.reals(self.case.periods)
        for t in self.periods:
            self.m.require(more[t] <= self.up[t], less[t] <= self.down[t])
        up_price, down_price = activation_prices(self.unit)
        cost = self.cost + self.case.dt * (up_price * sum(more) + down_price * sum(less))
        power = [self.p[t] + more[t] - less[t] for t in self.periods]
        return Copy(power, self.up, self.down, cost, [more, less])


def cost_points(unit):
    """The running cost as points, or None for the exact polynomial."""
    if unit.cost_segments is None:
        return unit.cost_curve
    shares = [k / unit.cost_segments for k in range(unit.cost_segments + 1)]
    outputs = [(1 - share) * unit.p_min + share * unit.p_max for share in shares]
    return [(p, unit.no_load_cost + unit.linear_cost * p + unit.quadratic_cost * p**2) for p in outputs]


def activation_prices(unit):
    points = cost_points(unit)
    if points is None:
        slopes = [unit.linear_cost + 2 * unit.quadratic_cost * p for p in (unit.p_min, unit.p_max)]
    else:
        slopes = [(b[1] - a[1]) / (b[0] - a[0]) for a, b in pairwise(points) if b[0] - a[0] > ROUNDING]
    return (
        max(slopes, default=0) if unit.activation_up_cost is None else unit.activation_up_cost,
        -min(slopes, default=0) if unit.activation_down_cost is None else unit.activation_down_cost,
    )
