"""The problem that Lujano-Rojas et al. (2019) search: in which periods should the battery discharge?"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from isles_milp.physics.flow_battery import FlowBattery
from isles_milp.system.values import Array

Bits = NDArray[np.bool_]  # one a period: discharge as hard as possible, or stay disconnected
KW2_PER_MW2 = 1e6


class DayAhead:
    """The battery charges whenever the net load N is negative, whatever that period's bit.

        minimise Σ dt·N[t]·X[t]   with X the battery's charging power (equation 30)

    The score is in kW²·h. It steers discharge toward the peaks, and is no cost.
    """

    def __init__(self, model: FlowBattery, net_load: Array, dt: float) -> None:
        self.model, self.net_load, self.dt = model, net_load, dt
        self.periods = len(net_load)
        self.is_free: Bits = net_load >= 0
        battery = model.battery
        self._requests = np.where(self.is_free, battery.power, np.maximum(net_load, -battery.charge_rating))
        self._step = lru_cache(maxsize=2**16)(model.step)

    def act(self, t: int, energies: Array) -> tuple[Array, Array]:
        """What period t adds to the score, and the MWh afterwards, for batteries that are connected in it."""
        # A population's schedules pass through few different states.
        states, state_of = np.unique(energies, return_inverse=True)
        request = float(self._requests[t])
        steps = np.array([self._step(energy, request, self.dt) for energy in states.tolist()]).reshape(-1, 2)
        given, after = steps[state_of].T
        return -KW2_PER_MW2 * self.dt * self.net_load[t] * given, after

    def scores(self, population: Bits) -> Array:
        """One score for each row."""
        scores, energies = np.zeros(len(population)), np.full(len(population), self.model.initial)
        for t, connected in enumerate((population | ~self.is_free).T):
            added, energies[connected] = self.act(t, energies[connected])
            scores[connected] += added
        return scores

    def operate(self, bits: Bits) -> tuple[Array, Array]:
        """The battery's power into the grid, and its MWh at the end of each period."""
        power, energy = self.model.follow((self._requests * (bits | ~self.is_free)).tolist(), self.dt)
        return np.array(power), np.array(energy)
