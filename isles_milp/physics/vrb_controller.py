"""A vanadium redox battery behind a charge controller and a converter."""

from math import exp

from isles_milp.blocks.battery.data import Battery
from isles_milp.blocks.battery.physics import VrbController
from isles_milp.physics.flow_battery import FlowBattery, idle_power, rate_to_move


class Controller(FlowBattery):
    """Osório, Rodrigues, Lujano-Rojas, Matias and Catalão (2014), equations 13 to 15.

    The converter, either way:   input = fixed_loss·power + (1 + proportional_loss)·output
    A charge command p stores    ηc·p·F,   with the state of charge s at the step's end:

        F = 1 − exp(−taper_steepness·(soc_max − s) / (p/power + taper_offset))

    Physical mode: the converter passes p·F, and a discharge command p draws p/ηd from the store.
    Paper mode: the converter passes just what enters or leaves the store, and p draws ηd·p.
    """

    def __init__(self, battery: Battery, constants: VrbController) -> None:
        super().__init__(battery)
        self.constants = constants
        self.physical = constants.mode == "physical"
        self.fixed_loss = constants.fixed_loss * battery.power
        self.gain = 1 + constants.proportional_loss
        # A full store still takes the fixed loss, so a request for just that must survive rounding.
        self.least_charge = max(self.fixed_loss - idle_power(battery), 0.0) if self.physical else 0.0
        # The share of the converter's DC power that reaches the store, and the converse.
        self._kept = battery.charge_efficiency if self.physical else 1.0
        self._given = battery.discharge_efficiency if self.physical else 1.0
        self.drawn_per_command = battery.discharge_efficiency ** (-1 if self.physical else 1)

    def taper_per_mwh(self, command: float) -> float:
        """The exponent of F for each MWh of room that is left."""
        share = command / self.battery.power + self.constants.taper_offset
        return self.constants.taper_steepness / (share * self.battery.energy)

    def tapered(self, room: float, command: float, hours: float) -> float:
        """MW that a charge command stores, with `room` MWh free at the start of the step."""
        if room <= 0 or command <= 0:
            return 0.0
        untapered, steepness = self.battery.charge_efficiency * command, self.taper_per_mwh(command)
        # The residual is convex and rising, so Newton's method falls on the root from above.
        rate = min(untapered, rate_to_move(room, hours))
        for _ in range(100):
            held_back = untapered * exp(-steepness * (room - rate * hours))
            change = (rate - untapered + held_back) / (1 + held_back * steepness * hours)
            rate -= change
            if change <= 1e-14 * untapered:
                break
        return max(rate, 0.0)

    def charge_for(self, stored: float) -> float:
        """The grid-side power behind `stored` MW."""
        return self.fixed_loss + self.gain * stored / self._kept

    def discharge_for(self, drawn: float) -> float:
        """The grid-side power that `drawn` MW give."""
        return max(drawn * self._given - self.fixed_loss, 0.0) / self.gain

    def most_charge(self, energy: float, hours: float, ceiling: float) -> float:
        return self.charge_for(self.tapered(ceiling - energy, self.battery.power, hours))

    def most_discharge(self, energy: float, hours: float, floor: float) -> float:
        at_rating = self.battery.power * self.drawn_per_command
        return self.discharge_for(min(at_rating, rate_to_move(energy - floor, hours)))

    def stored(self, energy: float, charge: float, hours: float) -> float:
        converted = self._kept * max(charge - self.fixed_loss, 0.0) / self.gain
        if self.physical:
            return converted
        # The paper commands all the spare power, and the grid gives no more than that: a small charge
        # is spared the converter's loss.
        return max(converted, self.tapered(self.ceiling - energy, min(charge, self.battery.power), hours))

    def drawn(self, energy: float, discharge: float) -> float:
        return (self.fixed_loss + self.gain * discharge) / self._given
