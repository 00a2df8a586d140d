"""The `physics` key of a battery: which nonlinear model replays its schedule, and with what constants.

The equations that these constants belong to are in physics/vrb_controller.py and physics/vrb_stack.py.
"""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from isles_milp.system.record import Record
from isles_milp.system.values import Count, Efficiency, NonNegative, Number, Positive

_Loss = Annotated[NonNegative, Field(lt=1)]


class VrbController(Record):
    """A store behind a tapering charge controller and a converter (Osório et al. 2014).

    Mode `paper` reproduces that paper's tables. In it the battery's efficiencies cost no energy.
    """

    model: Literal["vrb-controller"]
    mode: Literal["physical", "paper"] = "physical"
    fixed_loss: _Loss = 0.0119  # of the battery's power, whenever the converter runs
    proportional_loss: _Loss = 0.0155  # of the converter's output
    taper_steepness: Positive = 20.73
    taper_offset: NonNegative = 0.55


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
    mode: Literal["physical", "literal", "fitted"] = "physical"
    stacks: Count | None = None  # None: as many as the battery's power takes
    stack_kw: Positive = 5.0
    fixed_loss: _Loss | None = None  # of stack_kw, whenever the converter runs
    proportional_loss: _Loss = 0.0155
    min_volts: Positive = 42.0
    max_volts: Positive = 56.5
    temperature: Positive = 298.15
    open_volts: Positive = 61.2674
    open_volts_per_kelvin: NonNegative = 0.038
    open_soc: Number = 1.1755
    charge_volts: Positive = 46.79
    charge_volts_per_soc: NonNegative = 6.82
    charge_volts_per_kw: Positive = 1.552
    charge_volts_per_kw_soc: NonNegative = 1.895
    charge_yield: Positive = 1.05
    charge_yield_per_soc: Number = -0.128
    charge_parasitic_kw: NonNegative = 0.59
    charge_parasitic_per_soc: Number = -0.19
    charge_gain: Efficiency | None = None
    discharge_volts: Positive = 47.335
    discharge_volts_per_soc: NonNegative = 6.3606
    discharge_volts_per_kw: Positive | None = None
    discharge_draw: Positive | None = None
    discharge_parasitic_kw: NonNegative = 0.596
    discharge_parasitic_curve: NonNegative = 1.727
    cutoff_kw: NonNegative | None = None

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
