"""Variants of the three days of Lujano-Rojas, Yusta, Artal-Sevil and Domínguez-Navarro (2019)."""

import numpy as np

from isles_milp.errors import UsageError
from isles_milp.physics.wind import diurnal_speed, turbine_power
from isles_milp.system.case import Case

TURBINE_MW = 0.075
# The mean wind speed in m/s, and the initial state of charge.
WEATHER = {1: (4.0, 0.85), 2: (14.0, 0.15), 3: (24.0, 0.15)}


def lujano_day(first: Case, number: int, strength: float = 0.2, mode: str = "physical") -> Case:
    """Case I, II or III, made from the file of the first. `strength` is the wind's diurnal swing."""
    if number not in WEATHER:
        raise UsageError(f"case should be 1, 2 or 3, not {number!r}")
    speed, soc = WEATHER[number]
    wind = turbine_power(diurnal_speed(np.arange(1, 25), speed, strength), TURBINE_MW)
    (plant,), (battery,) = first.renewables, first.batteries
    assert battery.physics is not None
    return first.replace(
        name=f"lujano-{number}",
        renewables=[plant.replace(available=wind)],
        batteries=[battery.replace(soc_initial=soc, physics=battery.physics.replace(mode=mode))],
    )
