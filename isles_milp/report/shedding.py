"""When load is shed, for the terminal and the page alike."""

import numpy as np

from isles_milp.report.readings import IDLE_MW, Readings
from isles_milp.report.time_axis import when
from isles_milp.report.wording import counted, number

_MOST_SPELLS = 6


def shedding(readings: Readings) -> str:
    """Empty if all load is served. With scenarios, a period counts if any of them sheds in it."""
    case, shortfall = readings.case, readings.system("lost_load")
    worst = np.nan_to_num(shortfall).max(axis=0)
    spells = np.flatnonzero(np.diff(worst > IDLE_MW, prepend=False, append=False)).reshape(-1, 2).tolist()
    if not spells:
        return ""
    told = [
        f"{(end - first) * case.dt:.4g} h from {when(case, first)}" for first, end in spells[:_MOST_SPELLS]
    ]
    if len(spells) > _MOST_SPELLS:
        told.append(f"and {counted(len(spells) - _MOST_SPELLS, 'later spell')}")
    return (
        f"{number(readings.energy(shortfall))} MWh{' on average' if case.scenarios else ''}; at worst, "
        f"{number(worst.max())} MW ({when(case, int(worst.argmax()))}). It lasts {'; '.join(told)}."
    )
