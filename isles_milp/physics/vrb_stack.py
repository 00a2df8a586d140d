"""A bank of vanadium redox stacks, whose voltage and efficiency move with power and charge."""

from isles_milp.blocks.battery.data import Battery
from isles_milp.blocks.battery.physics import VrbStack
from isles_milp.physics.flow_battery import FlowBattery, rate_to_move


class Stack(FlowBattery):
    """Lujano-Rojas, Yusta, Artal-Sevil and Domínguez-Navarro (2019), equations 7 to 20.

    P is one stack's DC power in kW, and s the state of charge at the step's start.

        open circuit   U0 = open_volts + open_volts_per_kelvin·temperature·(s − open_soc)
        charging       Uc = charge_volts(s) + charge_volts_per_kw(s)·P  ≤ max_volts
                       ηc = U0/Uc · (charge_yield(s)·P − charge_parasitic(s)) / P,  within 0 and 1
        discharging    Ud = discharge_volts(s) − discharge_volts_per_kw·P  ≥ min_volts
                       ηd = Ud/U0 · P / (discharge_draw·P + discharge_parasitic(s)),  at most 1
        converter      input = fixed_loss·stack_kw + (1 + proportional_loss)·output

    Charging stores charge_gain·ηc·P. Discharging draws P/ηd in physical mode, and P·ηd in the others.
    The stacks share the battery's `energy` equally.
    """

    def __init__(self, battery: Battery, constants: VrbStack) -> None:
        super().__init__(battery)
        self.constants = constants
        self.physical = constants.mode == "physical"
        stacks = constants.stacks or battery.power * 1000 / constants.stack_kw
        self._mw_per_kw = stacks / 1000  # the bank's MW for each kW of one stack
        self._fixed_kw = constants.constant("fixed_loss") * constants.stack_kw
        self._gain = 1 + constants.proportional_loss
        self._charge_gain = constants.constant("charge_gain")
        self._resistance = constants.constant("discharge_volts_per_kw")
        self._draw = constants.constant("discharge_draw")
        self.least_charge = self._fixed_kw * self._mw_per_kw
        self.least_discharge = constants.constant("cutoff_kw") * self._mw_per_kw

    def most_charge(self, energy: float, hours: float, ceiling: float) -> float:
        volts, volts_per_kw = self._charge_line(energy / self.battery.energy)
        kw = min(
            self.constants.stack_kw,
            (self.constants.max_volts - volts) / volts_per_kw,
            rate_to_move(ceiling - energy, hours) / self._mw_per_kw,
        )
        return (self._fixed_kw + self._gain * kw) * self._mw_per_kw if kw > 0 else 0.0

    def most_discharge(self, energy: float, hours: float, floor: float) -> float:
        soc = energy / self.battery.energy
        volts, parasitic = self._discharge_terms(soc)
        on_hand = rate_to_move(energy - floor, hours) / self._mw_per_kw
        kw = min(self.constants.stack_kw, (volts - self.constants.min_volts) / self._resistance, on_hand)
        if self.physical and hours:
            # P/ηd = on_hand is linear in P once it is multiplied out.
            open_volts = self._open_volts(soc)
            emptying = on_hand * volts - open_volts * parasitic
            kw = min(kw, emptying / (open_volts * self._draw + on_hand * self._resistance))
        return max(kw - self._fixed_kw, 0.0) / self._gain * self._mw_per_kw

    def stored(self, energy: float, charge: float, hours: float) -> float:
        soc = energy / self.battery.energy
        kw = (charge / self._mw_per_kw - self._fixed_kw) / self._gain
        volts, volts_per_kw = self._charge_line(soc)
        share, parasitic = self._charge_terms(soc)
        kept = self._open_volts(soc) / (volts + volts_per_kw * kw) * (share * kw - parasitic)
        return self._charge_gain * max(min(kept, kw), 0.0) * self._mw_per_kw

    def drawn(self, energy: float, discharge: float) -> float:
        soc = energy / self.battery.energy
        kw = self._fixed_kw + self._gain * discharge / self._mw_per_kw
        volts, parasitic = self._discharge_terms(soc)
        voltage_share = (volts - self._resistance * kw) / self._open_volts(soc)
        efficiency = min(voltage_share * kw / (self._draw * kw + parasitic), 1.0)
        return (kw / efficiency if self.physical else kw * efficiency) * self._mw_per_kw

    def break_even_charge(self, energy: float) -> float:
        """The charge below which the losses take everything."""
        share, parasitic = self._charge_terms(energy / self.battery.energy)
        return (self._fixed_kw + self._gain * max(parasitic, 0.0) / share) * self._mw_per_kw

    def _open_volts(self, soc: float) -> float:
        k = self.constants
        return k.open_volts + k.open_volts_per_kelvin * k.temperature * (soc - k.open_soc)

    def _charge_line(self, soc: float) -> tuple[float, float]:
        """The charging voltage at no power, and its rise per kW."""
        k = self.constants
        volts_per_kw = k.charge_volts_per_kw + k.charge_volts_per_kw_soc * soc
        return k.charge_volts + k.charge_volts_per_soc * soc, volts_per_kw

    def _charge_terms(self, soc: float) -> tuple[float, float]:
        """The yield of charging, and its parasitic loss in kW."""
        k = self.constants
        parasitic = k.charge_parasitic_kw + k.charge_parasitic_per_soc * soc
        return k.charge_yield + k.charge_yield_per_soc * soc, parasitic

    def _discharge_terms(self, soc: float) -> tuple[float, float]:
        """The discharging voltage at no power, and the parasitic loss in kW."""
        k = self.constants
        parasitic = k.discharge_parasitic_kw + k.discharge_parasitic_curve * soc * (soc - 1)
        return k.discharge_volts + k.discharge_volts_per_soc * soc, parasitic
