"""A synthetic year on Kinmen, made of the winter and the summer day.

Nothing here is measured. The two days are blended with the season, and seeded weather varies them from day to
day. The dump load and the CO2 rates are assumptions.
"""

from datetime import datetime, timedelta
from math import cos, pi
from random import Random

import numpy as np

from isles_milp.blocks.thermal.data import Thermal
from isles_milp.system.case import Case

DAYS = 365
HOTTEST_DAY = 205
WEEKEND_LOAD = 0.95
# Without storage, the units that hold the reserve give more than a winter night needs. The price only puts
# curtailment first.
DUMP_COST = 0.01
# kg of CO2: for each MWh, and for each hour on and MW of rating.
CO2_PER_MWH, CO2_PER_RATED_MW = 620, 80


def year_of(winter: Case, summer: Case, days: int) -> Case:
    """The first `days` days, with the winter's whole fleet, and PV that may be curtailed."""
    first = datetime(2025, 1, 1)
    weather = Random(0).random  # the one method whose numbers Python keeps the same in every version
    cold, hot, sun = winter.by_period("load"), summer.by_period("load"), summer.by_period("pv")
    load, pv, spell = [], [], 0.0
    for day in range(days):
        season = ((1 + cos(2 * pi * (day - HOTTEST_DAY) / DAYS)) / 2) ** 1.5
        spell = 0.7 * spell + 0.06 * (weather() - 0.5)
        weekend = WEEKEND_LOAD if (first + timedelta(days=day)).weekday() >= 5 else 1
        load.append((cold + season * (hot - cold)) * (1 + spell) * weekend)
        pv.append(sun * (0.75 + 0.25 * season) * (1 - 0.8 * weather() ** 2))
    return winter.replace(
        name="kinmen-year" if days == DAYS else f"kinmen-{days}-days",
        profiles={
            "columns": {"load": np.ravel(load).round(2).tolist(), "pv": np.ravel(pv).round(2).tolist()},
            "time": [first + timedelta(hours=hour) for hour in range(24 * days)],
        },
        dump_cost=DUMP_COST,
        thermal=[units.replace(emissions={"CO2": _co2(units)}) for units in winter.thermal],
        renewables=[plant.replace(curtailable=True) for plant in winter.renewables],
    )


def _co2(unit: Thermal) -> list[tuple[float, float]]:
    return [(p, round(CO2_PER_MWH * p + CO2_PER_RATED_MW * unit.p_max)) for p in (unit.p_min, unit.p_max)]
