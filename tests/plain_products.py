"""Reserve products in the plain formulation: one slice for each unit, product and period."""

from math import ceil

ROUNDING = 1e-9


class PlainProducts:
    """Thermal units and hydro plants plan their slices. The others choose theirs in each scenario."""

    def __init__(self, m, case, units):
        self.m, self.case, self.units = m, case, {one.unit.name: one for one in units}
        self.products, self.planned = case.reserve.products, {}
        self.standing = {(p.name, name): m.reals(case.periods) for p in self.products for name in self.units}
        for name, one in self.units.items():
            for t in range(case.periods if self.products else 0):
                for p in self.products:
                    m.require(self.standing[p.name, name][t] <= 100 * (p.standing and self.may_hold(p, name)))
                held = sum(self.standing[p.name, name][t] for p in self.products)
                m.require(*(held <= most for most in self.standby(one, t)))

    def may_hold(self, product, name):
        entry = next(e for e in self.case.entries if name in [unit.name for unit in e.units()])
        section = next(kind.section for kind, entries in self.case.sections if entry in entries)
        named = getattr(product, "from")
        return named is None or bool({name, entry.name, section, *entry.tags} & set(named))

    def standby(self, one, t):
        unit, dt = one.unit, self.case.dt
        limit = unit.p_max if unit.startup_limit is None else min(unit.startup_limit, unit.p_max)
        most = limit * unit.fast_start * float(self.case.by_period(unit.available)[t]) * (limit >= unit.p_min)
        rest = ceil(unit.min_down / dt - ROUNDING)
        yield from (most * (1 - one.on[k]) for k in range(max(t - rest, 0), t + 1))
        if one.was_on is not None and t + max(-unit.initial_hours, 0) / dt < rest - ROUNDING:
            yield 0

    def in_scenario(self, copies, kinds):
        slices = {}
        for name, copy in copies.items() if self.products else ():
            is_planned = any(copy is other for other in kinds["thermal"] + kinds["hydro"])
            own = self.planned.get(name) or {p.name: self.m.reals(self.case.periods) for p in self.products}
            self.planned[name], slices[name] = own if is_planned else None, own
            for t in range(self.case.periods):
                for p in self.products:
                    alike = sum(own[q.name][t] for q in self.products if q.direction == p.direction)
                    self.m.require(alike <= getattr(copy, p.direction)[t])
                    self.m.require(*(own[p.name][t] <= most for most in self.limits(p, name)))
        return slices

    def limits(self, product, name):
        if not self.may_hold(product, name):
            yield 0
        if one := self.units.get(name):
            if product.max_share is not None:
                yield product.max_share * one.unit.p_max
            if (
                product.minutes is not None
                and (ramp := getattr(one.unit, f"ramp_{product.direction}")) is not None
            ):
                yield ramp * product.minutes / 60

    def cost(self, slices, t, asked, copies):
        def held(product, name):
            standing = self.standing.get((product, name))
            return slices[name][product][t] + (standing[t] if standing else 0)

        cost = 0
        lost = {name: one.p[t] for name, one in self.units.items()}
        lost |= {cable.name: copies[cable.name].named["in"][t] for cable in self.case.cables}
        for p in self.products:
            missed = self.m.real(0, 0 if p.shortfall_cost is None else None)
            each = {name: sum(held(q, name) for q in (p.name, *p.counts)) for name in slices}
            self.m.require(missed + sum(each.values()) >= asked(p))
            for name, power in lost.items() if p.largest_unit else ():
                self.m.require(missed + sum(each.values()) - each[name] >= float(p.largest_unit) * power)
            price = float(self.case.by_period(p.cost)[t])
            cost += (p.shortfall_cost or 0) * missed + price * sum(held(p.name, name) for name in slices)
        return self.case.dt * cost
