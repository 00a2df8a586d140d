"""The keys of a thermal unit, and the units and curves that they describe."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Annotated, Self

import numpy as np
from pydantic import BaseModel, Field

from isles_milp.blocks.thermal.rates import NO_TIERS, Rate, slope_range
from isles_milp.blocks.thermal.values import (
    CostCurve,
    CostTiers,
    Curve,
    EmissionCurve,
    FlagOrSwitches,
    FuelCurve,
    FuelTiers,
    HoursOfEach,
    PowerOfEach,
    ReserveOfEach,
)
from isles_milp.system.asset import Asset
from isles_milp.system.key import Key
from isles_milp.system.limits import POINTS
from isles_milp.system.size import SizableCount, smallest
from isles_milp.system.values import (
    Array,
    Count,
    FrozenDict,
    FrozenMapping,
    Name,
    NonNegative,
    Number,
    Positive,
    Prices,
    Series,
    Switches,
)

INITIAL_KEYS = ("initial_hours", "initial_power", "initial_reserve_up")
RUNNING_COSTS = {"no_load_cost", "linear_cost", "quadratic_cost", "cost_curve"}
BURN_KEYS = ("no_load_fuel", "linear_fuel", "quadratic_fuel", "fuel_curve", "startup_fuel")


class UnitKeys(Asset):
    """The keys of a thermal unit. `Thermal` adds the answers to the package's hooks."""

    p_max: Annotated[Positive, Key("MW")]
    """Highest output of one unit."""
    count: SizableCount = 1
    """Number of identical units. Several are called `name_1`, `name_2` and so on. As a size, how many are
    built or kept."""
    p_min: Annotated[NonNegative, Key("MW", base="p_max")] = 0.0
    """Lowest output while it runs."""
    no_load_cost: Annotated[Number, Key("money/h", base="p_max", unless="cost_curve")] = 0.0
    """Cost of running, whatever the output: the a in a + b·p + c·p² at output p."""
    linear_cost: Annotated[Number, Key("money/MWh", unless="cost_curve")] = 0.0
    """Cost of its output, on top of that: the b."""
    quadratic_cost: Annotated[Number, Key("money/MW²h", also="money/MWh²", unless="cost_curve")] = 0.0
    """The c of that cost, of either sign. Exact unless `cost_segments` is given."""
    cost_segments: Annotated[Count, Field(le=POINTS)] | None = None
    """Approximates the polynomial by this many chords of equal width between `p_min` and `p_max`."""
    cost_curve: Annotated[CostCurve | None, Key("money/h", against="MW", base="p_max")] = None
    """A piecewise linear running cost from `p_min` to `p_max`, instead of the four keys above. It need not be
    convex. Repeating an MW value makes a jump, and the lower cost holds at the jump itself."""
    startup_cost: Annotated[CostTiers, Key("money/start", against="h", or_number=True, base="p_max")] = (
        (0.0, 0.0),
    )
    """Cost of each start. With tiers, which rise in hours off and in cost, a start pays the highest that its
    time off has reached, or the first if it has reached none."""
    shutdown_cost: Annotated[NonNegative, Key("money/stop", base="p_max")] = 0.0
    """Charged in the first period off."""
    fuel: Name | None = None
    """The name of the fuel that it burns. The cost keys are then its upkeep, paid on top."""
    no_load_fuel: Annotated[Number, Key("{fuel}/h", base="p_max", unless="fuel_curve")] = 0.0
    """Fuel burnt by running, whatever the output: the a in a + b·p + c·p²."""
    linear_fuel: Annotated[Number, Key("{fuel}/MWh", unless="fuel_curve")] = 0.0
    """Fuel burnt for its output, on top of that: the b."""
    quadratic_fuel: Annotated[Number, Key("{fuel}/MW²h", also="{fuel}/MWh²", unless="fuel_curve")] = 0.0
    """The c of that use, of either sign. `cost_segments` applies to it too."""
    fuel_curve: Annotated[FuelCurve | None, Key("{fuel}/h", against="MW", base="p_max")] = None
    """Instead of the three keys above, under the rules of `cost_curve`."""
    startup_fuel: Annotated[FuelTiers, Key("{fuel}/start", against="h", or_number=True, base="p_max")] = (
        NO_TIERS
    )
    """Fuel for each start, with tiers as in `startup_cost`. It is bought at that period's price."""
    min_up: Annotated[NonNegative, Key("h")] = 0.0
    """Shortest run, rounded up to whole periods. The end of the horizon may cut it short."""
    min_down: Annotated[NonNegative, Key("h")] = 0.0
    """Shortest rest, rounded up to whole periods. The end of the horizon may cut it short."""
    ramp_up: Annotated[NonNegative | None, Key("MW/h", base="p_max")] = None
    """Fastest rise from one running period to the next."""
    ramp_down: Annotated[NonNegative | None, Key("MW/h", base="p_max")] = None
    """Fastest fall from one running period to the next."""
    startup_limit: Annotated[NonNegative | None, Key("MW", base="p_max", default="`p_max`")] = None
    """Cap on output plus up reserve in the first period of a run."""
    shutdown_limit: Annotated[NonNegative | None, Key("MW", base="p_max", default="`p_max`")] = None
    """The same cap in the last period before a stop. Reaching the end of the horizon is not a stop."""
    ramp_to_stop: bool = False
    """If true, `ramp_down` also holds into a stop, so output in the last period is at most `p_min` plus one
    period's ramp. Reserve does not count toward this."""
    if TYPE_CHECKING:  # as each of `units()` has them
        initial_hours: float | None = None
        initial_power: float | None = None
        initial_reserve_up: float = 0.0
    else:
        initial_hours: Annotated[HoursOfEach, Key("h")] = None
        """How long it has run (positive) or rested (negative) before period 0."""
        initial_power: Annotated[PowerOfEach, Key("MW", base="p_max")] = None
        """Its output just before period 0. Only with this do ramps and `shutdown_limit` reach back across the
        start."""
        initial_reserve_up: Annotated[ReserveOfEach, Key("MW", base="p_max")] = 0.0
        """The up reserve it held then, which counts toward `shutdown_limit` if it stops in period 0."""
    must_run: FlagOrSwitches = False
    """1 or true keeps it running, if it is available."""
    fast_start: bool = False
    """If true, it may be started on top of a commitment that is held."""
    available: Switches = 1.0
    """0 or false keeps it off. Minimum times still apply around an outage."""
    derated_to: Annotated[Series | None, Key("MW", base="p_max")] = None
    """A lower cap on output plus up reserve. Below `p_min` the unit is unavailable. Its inertia stays, and
    its ramps apply on the way down to the cap."""
    reserve_up_max: Annotated[NonNegative | None, Key("MW", base="p_max")] = None
    """The most up reserve that one unit may hold. 0 for a unit with no governor."""
    reserve_down_max: Annotated[NonNegative | None, Key("MW", base="p_max")] = None
    """The most down reserve that one unit may hold."""
    reserve_up_cost: Annotated[Prices, Key("money/MW/h")] = 0.0
    """Price of holding up reserve."""
    reserve_down_cost: Annotated[Prices, Key("money/MW/h")] = 0.0
    """Price of holding down reserve."""
    activation_up_cost: Annotated[
        Number | None, Key("money/MWh", default="the running cost's steepest slope")
    ] = None
    """Price of raising output above the plan in a scenario. The default includes fuel and emissions, at that
    period's prices."""
    activation_down_cost: Annotated[Number | None, Key("money/MWh", default="minus its shallowest slope")] = (
        None
    )
    """Price of lowering output below the plan. Jumps are not slopes. The two prices may not sum to less than
    0."""
    emissions: Annotated[FrozenMapping[EmissionCurve], Key("kg/h", against="MW", base="p_max")] = Field(
        default_factory=FrozenDict
    )
    """A curve for each pollutant, as in `{CO2: [[1, 800], [4, 2700]]}`, covering `p_min` to `p_max`. It adds
    to what its fuel gives off, and steers the schedule only if the pollutant has a price or a budget."""
    inertia: Annotated[NonNegative, Key("s", base="p_max", also="MW·s/MVA")] = 0.0
    """Inertia constant on `p_max`, for the `frequency` limit."""

    @property
    def unit_count(self) -> int:
        """A count that is settled at 0 keeps one row, which cannot run."""
        return max(int(self.count), 1)

    def units(self) -> tuple[Self, ...]:
        """One record for each of the `count` units, under its own name and with its own initial state."""
        lists, size, many = self.initial_lists, self.sizes.get("count"), self.unit_count
        if self.count in (0, 1) and not lists:
            return (self,)
        one: float = 1
        if size is not None and not size.is_open:  # each unit bears its own price
            one = size.replace(min=min(size.max, 1), max=min(size.max, 1), step=None)
        names = [f"{self.name}_{k + 1}" for k in range(many)] if many > 1 else [self.name]
        # Events and windows make entries of the units, which a rule still selects by this entry's name.
        shared = {"count": one} | ({"tags": (*self.tags, self.name)} if many > 1 else {})
        return tuple(
            BaseModel.model_copy(
                self, update={"name": name, **shared} | {key: lists[key][k] for key in lists}
            )
            for k, name in enumerate(names)
        )

    def at_sizes(self, chosen: Mapping[str, float]) -> Self:
        """The first units are those that are built, each with the initial state that it had."""
        if "count" not in chosen:
            return self
        count = chosen["count"]
        built = {key: each[: max(int(count), 1)] for key, each in self.initial_lists.items()}
        states = {key: each if len(set(each)) > 1 else each[0] for key, each in built.items()}
        return self.replace(count=self.sizes["count"].replace(min=count, max=count), **states)

    @property
    def initial_lists(self) -> dict[str, tuple[float | None, ...]]:
        """The initial keys that differ by unit. Those beyond the `min` of a size begin at rest."""
        lists = {key: each for key in INITIAL_KEYS if isinstance(each := getattr(self, key), tuple)}
        if (kept := int(smallest(self.count))) == self.unit_count:
            return lists
        each = {key: lists.get(key, (getattr(self, key),) * self.unit_count) for key in INITIAL_KEYS}
        cold = -max(self.min_down, self.startup_cost[-1][0], self.startup_fuel[-1][0], 1.0)
        states = [
            state if k < kept or (state[0] or 0) < 0 else (cold, None, 0.0)
            for k, state in enumerate(zip(*each.values(), strict=True))
        ]
        rested = dict(zip(INITIAL_KEYS, zip(*states, strict=True), strict=True))
        return {key: values for key, values in rested.items() if key in lists or values != each[key]}

    @property
    def curve(self) -> Curve | None:
        """The running cost as (MW, cost per hour) points, or None where the polynomial applies exactly."""
        return self.cost_rate.curve

    @property
    def cost_rate(self) -> Rate:
        rate = Rate(self.no_load_cost, self.linear_cost, self.quadratic_cost, self.cost_curve)
        return rate.in_chords(self.p_min, self.p_max, self.cost_segments)

    @property
    def fuel_rate(self) -> Rate:
        rate = Rate(self.no_load_fuel, self.linear_fuel, self.quadratic_fuel, self.fuel_curve)
        return rate.in_chords(self.p_min, self.p_max, self.cost_segments if self.quadratic_fuel else None)

    @property
    def activation_prices(self) -> tuple[float, float]:
        """Cost per MWh of reserve used, up and down, with the defaults that the cost keys alone give."""
        up, down = self._activation_prices([(np.ones(1), self.cost_rate)])
        return float(up[0]), float(down[0])

    def _activation_prices(self, priced: list[tuple[Array, Rate]]) -> tuple[Array, Array]:
        shallowest, steepest = slope_range(priced, self.p_min, self.p_max)
        up, down = self.activation_up_cost, self.activation_down_cost
        return (
            steepest if up is None else np.full(len(steepest), up),
            -shallowest if down is None else np.full(len(steepest), down),
        )

    def input_warnings(self) -> Iterator[str]:
        if self.fuel is None and not RUNNING_COSTS & self.model_fields_set:
            yield "has no running cost; if it is free, give linear_cost: 0"
        if self.fuel is not None and not self.model_fields_set.intersection(BURN_KEYS):
            yield f"burns none of its fuel {self.fuel!r}; give linear_fuel or fuel_curve"
        for key, change in (("startup_limit", "start"), ("shutdown_limit", "stop")):
            if (limit := getattr(self, key)) is not None and limit < self.p_min - 1e-9:
                yield f"{key}: {limit:g} MW is below p_min ({self.p_min:g} MW), so it can never {change}"

    def as_typed(self, key: str, value: object) -> object:
        is_number = key in ("startup_cost", "startup_fuel") and getattr(self, key)[-1][0] == 0
        return getattr(self, key)[0][1] if is_number else value
