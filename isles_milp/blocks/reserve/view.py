"""The report's section on reserve."""

from functools import partial

import numpy as np

from isles_milp.blocks.reserve.data import NO_PRICE
from isles_milp.blocks.reserve.keys import Product
from isles_milp.report.chart import chart
from isles_milp.report.figures import stacks
from isles_milp.report.markup import HtmlTable
from isles_milp.report.readings import IDLE_MW, Readings
from isles_milp.report.time_axis import TimeAxis, when
from isles_milp.report.view import Section, View
from isles_milp.report.wording import NOTHING, counted, listed, number

MOST_CHARTS, MOST_HOLDERS = 6, 4


class ReserveView(View):
    comes_early = True

    def section(self, readings: Readings, axis: TimeAxis) -> Section | None:
        charts, findings = [], []
        for side in ("up", "down"):
            required, held = (
                np.nan_to_num(readings.system(f"reserve_{side}_{k}")) for k in ("required", "held")
            )
            if required.max() > IDLE_MW:
                spare = (held - required).min(axis=0).round(5)
                margin = f"{number(abs(spare.min()))} MW ({when(readings.case, int(spare.argmin()))})"
                if spare.min() < 0:
                    findings.append(f"{side.capitalize()} reserve falls short by up to {margin}.")
                elif spare.min() > 0:
                    findings.append(f"The least {side} reserve to spare is {margin}.")
                else:
                    tight = f"{(spare == 0).sum():,} of {counted(len(spare), 'period')}"
                    findings.append(f"There is no {side} reserve to spare in {tight}.")
            elif not (readings.case.scenarios and held.max() > IDLE_MW):
                continue
            charts.append(chart("", partial(stacks.reserve, readings, axis, side=side)))
        products, tables = readings.case.reserve.products, []
        for product in products[:MOST_CHARTS]:
            others = product.counted_columns()[1:]
            draw = partial(
                stacks.reserve, readings, axis, side=product.direction, stem=product.stem, counted=others
            )
            charts.append(chart(product.name, draw))
        if products:
            findings.append("A product binds where it is missed, or has a price with the commitment held.")
            price = "Mean price" + f" ({readings.case.currency}/MW/h)" * bool(readings.case.currency)
            headers = ["Product", "Held by", "Mean required (MW)", "Missed (MW·h)", "Periods binding", price]
            tables.append(HtmlTable(headers, [_row(product, readings) for product in products], texts=2))
        lead = " ".join(findings) or "No rule asks for reserve. It is held for use in the scenarios."
        return Section("Reserve", lead, charts, tables) if charts else None


def _row(product: Product, readings: Readings) -> list[str]:
    required, missed, price = (
        readings.system(f"{product.stem}_{key}") for key in ("required", "missed", "price")
    )
    held, hours = readings.energy(readings.assets(product.column)), readings.case.periods * readings.case.dt
    ranked = [k for k in np.argsort(-held, kind="stable") if held[k] > IDLE_MW]
    holders = listed([f"{readings.names[k]} ({held[k] / held.sum():.0%})" for k in ranked], MOST_HOLDERS)
    binding = ((missed > NO_PRICE) | (price > NO_PRICE)).any(axis=0).sum()
    return [
        f"{product.name} ({product.direction})",
        holders or NOTHING,
        number(readings.energy(required) / hours, 2),
        number(readings.energy(missed), 2),
        f"{binding:,} of {readings.case.periods:,}",
        number(readings.energy(price) / hours, 2) if np.isfinite(price).any() else NOTHING,
    ]
