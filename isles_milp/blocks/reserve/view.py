"""The report's section on reserve."""

from functools import partial

import numpy as np

from isles_milp.report.chart import chart
from isles_milp.report.figures import stacks
from isles_milp.report.readings import IDLE_MW, Readings
from isles_milp.report.time_axis import TimeAxis, when
from isles_milp.report.view import Section, View
from isles_milp.report.wording import counted, number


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
        lead = " ".join(findings) or "No rule asks for reserve. It is held for use in the scenarios."
        return Section("Reserve", lead, charts) if charts else None
