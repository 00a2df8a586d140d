"""The `physics` key of a battery: which nonlinear model replays its schedule, and with what constants.

The equations that these constants belong to are in physics/vrb_controller.py and physics/vrb_stack.py.
"""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from isles_milp.system.key import Key
from isles_milp.system.record import Record
from isles_milp.system.values import Count, Efficiency, NonNegative, Number, Positive

_Loss = Annotated[NonNegative, Field(lt=1), Key("share")]


class VrbController(Record):
    """A store behind a tapering charge controller and a converter (Osório et al. 2014).

    Mode `paper` reproduces that paper's tables. In it the battery's efficiencies cost no energy.
    """

    model: Literal["vrb-controller"]
    """Always `vrb-controller`."""
    mode: Literal["physical", "paper"] = "physical"
    """`physical`, or `paper`, which reproduces that paper's tables and loses no energy to the battery's
    efficiencies."""
    fixed_loss: _Loss = 0.0119
    """The converter's loss whenever it runs, as a share of the battery's `power`."""
    proportional_loss: _Loss = 0.0155
    """The converter's further loss, on its output."""
    taper_steepness: Positive = 20.73
    """k in the share of a charge command p that passes at state of charge s: 1 − exp(−k·(`soc_max` −
    s)/(p/`power` + m))."""
    taper_offset: NonNegative = 0.55
    """m in that share."""


# The constants whose default depends on the mode: as recalled, and as fitted to the paper's tables.
_BY_MODE = {
    "fixed_loss": (0.0119, 0.0049),
    "charge_gain": (1.0, 0.832),
    "discharge_volts_per_kw": (2.72, 2.825),
    "discharge_draw": (1.0334, 1.397),
    "cutoff_kw": (0.0, 0.09),
}


class VrbStack(Record):
    """Identical stacks in parallel (Lujano-Rojas et al. 2019). Constants are per stack, in kW, V and K.

    The paper prints no coefficients, so these defaults are unconfirmed. Modes `literal` and `fitted` follow
    its discharge equation, which creates energy.
    """

    model: Literal["vrb-stack"]
    """Always `vrb-stack`."""
    mode: Literal["physical", "literal", "fitted"] = "physical"
    """`physical`, or `literal` or `fitted`, which follow the paper's discharge equation although it creates
    energy."""
    stacks: Annotated[Count | None, Key(default="as many as `power` takes")] = None
    """Number of stacks."""
    stack_kw: Annotated[Positive, Key("kW")] = 5.0
    """Rating of one stack."""
    fixed_loss: Annotated[_Loss | None, Key("share", default="0.0119; fitted 0.0049")] = None
    """The converter's loss whenever it runs, as a share of `stack_kw`."""
    proportional_loss: _Loss = 0.0155
    """The converter's further loss, on its output."""
    min_volts: Annotated[Positive, Key("V")] = 42.0
    """Lowest voltage in discharge."""
    max_volts: Annotated[Positive, Key("V")] = 56.5
    """Highest voltage in charge."""
    temperature: Annotated[Positive, Key("K")] = 298.15
    """Of the electrolyte."""
    open_volts: Annotated[Positive, Key("V")] = 61.2674
    """Open-circuit voltage at the state of charge s = `open_soc`."""
    open_volts_per_kelvin: Annotated[NonNegative, Key("V/K")] = 0.038
    """Times `temperature`, the rise of that voltage with s."""
    open_soc: Number = 1.1755
    """The state of charge at which the open-circuit voltage is `open_volts`."""
    charge_volts: Annotated[Positive, Key("V")] = 46.79
    """Charging voltage when empty and at no power."""
    charge_volts_per_soc: Annotated[NonNegative, Key("V")] = 6.82
    """Its rise with s."""
    charge_volts_per_kw: Annotated[Positive, Key("V/kW")] = 1.552
    """Its rise with power when empty."""
    charge_volts_per_kw_soc: Annotated[NonNegative, Key("V/kW")] = 1.895
    """The growth of that rise with s."""
    charge_yield: Positive = 1.05
    """Factor on the charging power when empty."""
    charge_yield_per_soc: Number = -0.128
    """Its change with s."""
    charge_parasitic_kw: Annotated[NonNegative, Key("kW")] = 0.59
    """Standing loss in charge when empty."""
    charge_parasitic_per_soc: Annotated[Number, Key("kW")] = -0.19
    """Its change with s."""
    charge_gain: Annotated[Efficiency | None, Key("share", default="1; fitted 0.832")] = None
    """A last factor on what is stored."""
    discharge_volts: Annotated[Positive, Key("V")] = 47.335
    """Discharging voltage when empty and at no power."""
    discharge_volts_per_soc: Annotated[NonNegative, Key("V")] = 6.3606
    """Its rise with s."""
    discharge_volts_per_kw: Annotated[Positive | None, Key("V/kW", default="2.72; fitted 2.825")] = None
    """Its fall with power."""
    discharge_draw: Annotated[Positive | None, Key(default="1.0334; fitted 1.397")] = None
    """Factor on the discharging power."""
    discharge_parasitic_kw: Annotated[NonNegative, Key("kW")] = 0.596
    """Standing loss in discharge when empty or full."""
    discharge_parasitic_curve: Annotated[NonNegative, Key("kW")] = 1.727
    """That loss is lower by this times s·(1 − s)."""
    cutoff_kw: Annotated[NonNegative | None, Key("kW", default="0; fitted 0.09")] = None
    """The least discharge that it delivers."""

    def constant(self, key: str) -> float:
        """A key whose default depends on the mode."""
        given = getattr(self, key)
        return _BY_MODE[key][self.mode == "fitted"] if given is None else given

    def _problems(self) -> Iterator[str]:
        if self.min_volts >= self.max_volts:
            yield f"min_volts ({self.min_volts:g}) should be below max_volts ({self.max_volts:g})"
        if self.open_volts <= self.open_volts_per_kelvin * self.temperature * self.open_soc:
            yield "open_volts: the open-circuit voltage of an empty stack should be positive"
        if self.discharge_parasitic_curve > 4 * self.discharge_parasitic_kw:
            yield "discharge_parasitic_curve: above 4 × discharge_parasitic_kw, the loss turns negative"
        if self.charge_yield + self.charge_yield_per_soc <= 0:
            yield "charge_yield_per_soc: the yield of a full stack should be positive"


Physics = Annotated[VrbController | VrbStack, Field(discriminator="model")]
