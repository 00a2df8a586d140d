"""What the two flow-battery models share: how they answer a request for power, and for reserve."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from math import inf

from isles_milp.blocks.battery.data import Battery


def idle_power(battery: Battery) -> float:
    """MW up to which a request is a solver's rounding, and does not switch the converter on."""
    return max(1e-6, 1e-5 * battery.power)


def rate_to_move(energy: float, hours: float) -> float:
    """The MW that move `energy` in `hours`. Over no time at all, energy sets no limit."""
    return max(energy, 0.0) / hours if hours else inf


class FlowBattery(ABC):
    """A simulator. It holds no state: each method takes the MWh in store at the start of the step.

    `charge`, `discharge` and `power` are MW on the grid side, and `power` is positive into the grid.
    """

    least_charge = 0.0  # at or below these, the battery stays idle
    least_discharge = 0.0

    def __init__(self, battery: Battery) -> None:
        self.battery = battery
        store = battery.store
        self.floor, self.ceiling, self.initial = store.lowest, store.highest, store.initial
        # An emergency may go deeper than the schedule. A narrower reserve band is a rule, not physics.
        self.reserve_floor = min(self.floor, battery.reserve_floor)
        self.reserve_ceiling = max(self.ceiling, battery.reserve_ceiling)
        self._idle = idle_power(battery) if battery.power and battery.energy else inf

    @abstractmethod
    def most_charge(self, energy: float, hours: float, ceiling: float) -> float:
        """The most that the battery can take for `hours`, if it may fill to `ceiling`."""

    @abstractmethod
    def most_discharge(self, energy: float, hours: float, floor: float) -> float:
        """The most that the battery can give for `hours`, if it may drain to `floor`."""

    @abstractmethod
    def stored(self, energy: float, charge: float, hours: float) -> float:
        """MW that reach the store, for a charge that the battery can take."""

    @abstractmethod
    def drawn(self, energy: float, discharge: float) -> float:
        """MW that leave the store, for a discharge that the battery can give."""

    def step(self, energy: float, power: float, hours: float) -> tuple[float, float]:
        """As much of `power` as the battery can deliver, and the MWh in store afterwards."""
        if power > self._idle:
            discharge = min(power, self.most_discharge(energy, hours, self.floor))
            if discharge > max(self.least_discharge, self._idle):
                return discharge, max(energy - hours * self.drawn(energy, discharge), self.floor)
        elif power < -self._idle:
            charge = min(-power, self.most_charge(energy, hours, self.ceiling))
            if charge > max(self.least_charge, self._idle):
                return -charge, min(energy + hours * self.stored(energy, charge, hours), self.ceiling)
        return 0.0, energy

    def follow(self, powers: Iterable[float], hours: float) -> tuple[list[float], list[float]]:
        """A whole schedule from the initial charge: the power delivered, and the MWh at each period's end."""
        energy = self.initial
        delivered, energies = [], []
        for power in powers:
            given, energy = self.step(energy, power, hours)
            delivered.append(given)
            energies.append(energy)
        return delivered, energies

    def reserve(self, start: float, end: float, power: float, hours: float) -> tuple[float, float]:
        """The up and down reserve on hand in a period that delivers `power` and goes from `start` to `end`.

        It must last `reserve_hours` from either end. As in the linear rule, only the flow beyond the
        scheduled one counts against the energy in store.
        """
        if self._idle == inf:
            return 0.0, 0.0
        lasting = self.battery.reserve_hours
        planned = (end - start) * lasting / hours
        floor, ceiling = self.reserve_floor + min(planned, 0), self.reserve_ceiling + max(planned, 0)
        discharge = min(self.most_discharge(start, lasting, floor), self.most_discharge(end, lasting, floor))
        charge = min(self.most_charge(start, lasting, ceiling), self.most_charge(end, lasting, ceiling))
        discharge = discharge if discharge > self.least_discharge else 0.0
        charge = charge if charge > self.least_charge else 0.0
        return max(discharge - power, 0.0), max(charge + power, 0.0)
