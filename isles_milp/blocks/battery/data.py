"""A battery's keys. Power is in MW on the grid side, and energy in MWh."""

from collections.abc import Iterator, Mapping, Sequence
from math import ceil
from typing import Annotated, Self, TypeVar

import numpy as np
from pydantic import model_validator

from isles_milp.blocks.battery.duration import LEFT_OUT, duration_problems, tie_to_power
from isles_milp.blocks.battery.floors import fullest, needed
from isles_milp.blocks.battery.physics import Physics
from isles_milp.blocks.battery.wear import Filling, WearCurve, WearSlices, curve_problems, filling_problems
from isles_milp.results.outcome import AssetOutcome
from isles_milp.system.asset import Asset, Reach, Store
from isles_milp.system.key import Key
from isles_milp.system.record import out_of_order
from isles_milp.system.size import Sizable, smallest
from isles_milp.system.timeline import Timeline
from isles_milp.system.values import Array, Efficiency, NonNegative, Positive, Share, Switches

IDLE_MW = 1e-6
HAIR_MWH = 1e-6
_Amount = TypeVar("_Amount", float, Array)


class Battery(Asset):
    """A store that charges or discharges in each period, never both.

    While a size is open, whatever follows from it is given for its `max`.
    """

    power: Annotated[Sizable, Key("MW")]
    """Highest discharge."""
    energy: Annotated[Sizable, Key("MWh", base="power", unless="hours")]
    """Capacity. With `hours` it may be left out."""
    hours: Annotated[Positive | None, Key("h")] = None
    """`energy` is this times `power`, also where both are sizes."""
    charge_power: Annotated[NonNegative | None, Key("MW", base="power", default="`power`")] = None
    """Highest charge."""
    soc_min: Annotated[Share, Key("share", base="energy")] = 0.0
    """Lowest state of charge in the schedule."""
    soc_max: Annotated[Share, Key("share", base="energy")] = 1.0
    """Highest state of charge in the schedule."""
    soc_initial: Annotated[Share, Key("share", base="energy")] = 0.5
    """State of charge when period 0 begins. Without `physics` it may lie outside `soc_min` and `soc_max`,
    which hold from the end of that period."""
    soc_final: Annotated[Share | None, Key("share", base="energy", default="`soc_initial`")] = None
    """Lowest state of charge when the horizon ends. The default is at most `soc_max`."""
    charge_efficiency: Efficiency = 1.0
    """ηc, the part of the energy drawn that reaches the store."""
    discharge_efficiency: Efficiency = 1.0
    """ηd, the part of the energy taken from the store that reaches the grid."""
    usage_cost: Annotated[NonNegative, Key("money/MWh")] = 0.0
    """Wear, charged on energy in and on energy out."""
    provides_reserve: bool = True
    """Whether it counts toward the reserve rules."""
    reserve_hours: Annotated[NonNegative, Key("h")] = 1.0
    """How long it must be able to keep up its reserve. With 0, only power limits the reserve."""
    reserve_soc_min: Annotated[Share | None, Key("share", base="energy", default="`soc_min`")] = None
    """How far an emergency may drain it."""
    reserve_soc_max: Annotated[Share | None, Key("share", base="energy", default="`soc_max`")] = None
    """How far an emergency may fill it."""
    physics: Physics | None = None
    """A nonlinear model on which the schedule is replayed: `vrb-controller` or `vrb-stack`."""
    inertia: Annotated[NonNegative, Key("s", base="power", also="MW·s/MVA")] = 0.0
    """Synthetic inertia on `power`, for the `frequency` limit."""
    available: Switches = 1.0
    """At 0 it has no power, reserve or inertia."""
    self_discharge: Annotated[Share, Key("share/h", compounds=True)] = 0.0
    """s, the stored energy that it loses by itself, also while it is not available. Not with `physics`."""
    quadratic_usage_cost: Annotated[NonNegative, Key("money/MW²h", also="money/MWh²")] = 0.0
    """Charged on the squares of charge and discharge, and solved exactly. It joins the cost part
    `battery_usage`."""
    wear_curve: Annotated[WearCurve | None, Key("money/MWh/cycle", against="share")] = None
    """The cost of a cycle, for each MWh of capacity, against its depth. Not with `physics`."""
    wear_initial: Annotated[Filling | None, Key("share", against="share", default="cheapest slices full")] = (
        None
    )
    """The charge that lies in the slices down to each depth when period 0 begins, from [0, 0] to [1,
    `soc_initial`]. Windows and `--after` set it."""

    rating_key = "power"
    has_fast_reserve = True

    @model_validator(mode="before")
    @classmethod
    def _energy_may_be_left_to_hours(cls, keys: object) -> object:
        return {"energy": LEFT_OUT, **keys} if isinstance(keys, dict) and keys.get("hours") else keys

    def model_post_init(self, _: object) -> None:
        if self.hours:
            tie_to_power(self, self.hours)

    def at_sizes(self, chosen: Mapping[str, float]) -> Self:
        if self.hours and "power" in chosen:
            chosen = {**chosen, "energy": self.hours * chosen["power"]}
        return super().at_sizes(chosen)

    @property
    def charge_rating(self) -> float:
        return float(self.power) if self.charge_power is None else self.charge_power

    @property
    def final_energy(self) -> float:
        """The least MWh at the end of the horizon."""
        return self.energy * min(self.soc_initial if self.soc_final is None else self.soc_final, self.soc_max)

    @property
    def begins_outside(self) -> bool:
        return not self.soc_min <= self.soc_initial <= self.soc_max

    @property
    def reserve_floor(self) -> float:
        """MWh down to which an emergency may drain the store."""
        return self.energy * (self.soc_min if self.reserve_soc_min is None else self.reserve_soc_min)

    @property
    def reserve_ceiling(self) -> float:
        return self.energy * (self.soc_max if self.reserve_soc_max is None else self.reserve_soc_max)

    @property
    def slices(self) -> WearSlices | None:
        return (
            WearSlices.of(self.wear_curve, self.wear_initial, self.soc_initial) if self.wear_curve else None
        )

    @property
    def idle_cost_parts(self) -> frozenset[str]:
        return frozenset(() if self.wear_curve else ["battery_wear"])

    def kept(self, dt: float) -> float:
        """The share of the stored energy that outlasts a period."""
        return float((1 - self.self_discharge) ** dt)

    def gain(self, charge: _Amount, discharge: _Amount, dt: float) -> _Amount:
        """The MWh that a period at these powers adds to the store."""
        return dt * self.charge_efficiency * charge - dt / self.discharge_efficiency * discharge

    def costs(self, charge: Array, discharge: Array, dt: float) -> dict[str, Array]:
        """The cost of each period at these powers, by cost part."""
        parts, moved = {}, charge + discharge
        if self.usage_cost or self.quadratic_usage_cost:
            parts["battery_usage"] = dt * moved * (self.usage_cost + self.quadratic_usage_cost * moved)
        if slices := self.slices:
            gains = self.gain(charge, discharge, dt)
            parts["battery_wear"] = slices.follow(gains, self.energy, self.kept(dt))[1]
        return parts

    def without_costs(self) -> Self:
        return self.replace(quadratic_usage_cost=0, wear_curve=None)

    def deadlines(self, time: Timeline) -> Iterator[tuple[int, int]]:
        """A battery that self-discharges must be charged beforehand for the whole of an outage."""
        if not (self.self_discharge and self.soc_min and self.charge_rating):
            return
        edges = np.diff(time.by_period(self.available), prepend=1, append=1)
        for first, stop in zip(np.flatnonzero(edges < 0), np.flatnonzero(edges > 0), strict=True):
            lost = self.energy * self.soc_max * (1 - self.kept(time.dt * (stop - first)))
            yield int(stop - 1), int(stop - first) + ceil(lost / self.gain(self.charge_rating, 0.0, time.dt))

    def keys_for_a_case(self) -> Iterator[str]:
        if self.physics:
            yield "physics"

    @property
    def store(self) -> Store:
        return Store(
            size=self.energy,
            lowest=self.soc_min * self.energy,
            highest=self.soc_max * self.energy,
            initial=self.soc_initial * self.energy,
            final=self.final_energy,
            initial_key="soc_initial",
            final_key="soc_final",
            in_shares=True,
            final_key_max=self.soc_max,
            label="State of charge",
        )

    def reach(self, time: Timeline) -> Reach:
        works = time.by_period(self.available)
        span = (self.power + self.charge_rating) * self.provides_reserve * works
        return Reach(-self.charge_rating * works, self.power * works, span, span)

    def rating_in(self, time: Timeline) -> float:
        return float(self.power)

    def most_gain(self, time: Timeline) -> Array:
        return -time.dt * self.charge_efficiency * np.asarray(self.reach(time).least)

    def needed_levels(self, time: Timeline) -> Array | None:
        if ((reachable := self.reachable_shares(time)) == 1).all():
            return None
        owed = np.full(len(reachable), self.store.lowest)
        owed[-1] = max(owed[-1], self.final_energy)
        return needed(owed, self.energy * reachable, self.kept(time.dt), self.most_gain(time))

    def reachable_shares(self, time: Timeline) -> Array:
        """The highest state of charge that a leaking battery can have after each period. 1 sets no limit."""
        works = time.by_period(self.available)
        if not (self.self_discharge and (self.soc_initial < self.soc_min or not works.all())):
            return np.ones(len(works))

        def shares(rating: float, energy: float) -> Array:
            gain = self.gain(rating, 0.0, time.dt) / energy if energy else 1.0
            return fullest(self.soc_initial, self.kept(time.dt), gain * works, self.soc_max)

        slowest = shares(
            smallest(self.power) if self.charge_power is None else self.charge_power, self.energy
        )
        # A limit that followed an open size would not be linear.
        return np.where(slowest == shares(self.charge_rating, smallest(self.energy)), slowest, 1.0)

    def state_after(self, run: AssetOutcome, dt: float, before: Mapping[str, object]) -> dict[str, object]:
        """The state of charge is clipped as a share, since converting from MWh could round it too far."""
        assert run.energy is not None
        share = run.energy[-1] / self.energy if self.energy else self.soc_initial
        soc = float(np.clip(share, self.soc_min, self.soc_max))
        if not self.physics and abs(share - soc) * self.energy > HAIR_MWH:  # an outage has left it outside
            soc = float(np.clip(share, 0, 1))
        slices = self.replace(**before).slices if self.wear_curve and self.energy else None
        if slices is None:
            return {"soc_initial": soc} | ({"wear_initial": None} if self.wear_initial else {})
        gains = self.gain(np.maximum(-run.power, 0), np.maximum(run.power, 0), dt)
        held, _ = slices.follow(gains, self.energy, self.kept(dt))
        return {"soc_initial": soc, "wear_initial": slices.filling(held / self.energy, soc)}

    def input_warnings(self) -> Iterator[str]:
        if (energy := smallest(self.energy)) > 200 * self.power > 0:
            yield f"energy: lasts {energy / self.power:g} hours at full power; is it in kWh?"

    def port_values(self, run: AssetOutcome, time: Timeline) -> dict[str, Array]:
        inertia = self.inertia * self.power * time.by_period(self.available)
        return {
            "charge": np.maximum(-run.power, 0),
            "discharge": np.maximum(run.power, 0),
            "inertia": inertia,
        }

    @classmethod
    def statistics(cls, runs: Sequence[tuple[Self, AssetOutcome]], time: Timeline) -> dict[str, object]:
        return {"batteries": {one.name: one._use(run.power, time) for one, run in runs}} if runs else {}

    @classmethod
    def overview(cls, assets: Sequence[Self], time: Timeline) -> str:
        most = "up to " * any(one.energy != smallest(one.energy) for one in assets)
        return f"{super().overview(assets, time)}, with {most}{sum(one.energy for one in assets):g} MWh"

    def _use(self, power: Array, time: Timeline) -> dict[str, float]:
        paths = np.broadcast_to(power, time.tree.paths.shape)
        throughput = time.expected_sum(np.abs(paths))
        turns = [np.count_nonzero(np.diff(np.sign(path[np.abs(path) > IDLE_MW]))) for path in paths]
        return {
            "throughput": throughput,
            "equivalent_full_cycles": throughput / (2 * self.energy) if self.energy else 0.0,
            "direction_changes": float(time.tree.scenario_probability @ turns),
        }

    def _problems(self) -> Iterator[str]:
        yield from out_of_order(
            self,
            ("soc_min", "soc_max"),
            ("soc_final", "soc_max"),
            ("reserve_soc_min", "reserve_soc_max"),
        )
        if self.hours:
            yield from duration_problems(self.power, self.energy, self.hours)
        if self.wear_curve:
            yield from curve_problems(self.wear_curve)
        if self.wear_initial:
            yield from filling_problems(self.wear_initial, self.soc_initial)
        if self.physics:
            for key in (key for key, size in self.sizes.items() if size.is_open):
                yield f"{key}: cannot be chosen for a battery with `physics`; give a number, or sweep it"
            for key in ("self_discharge", "wear_curve"):
                if getattr(self, key):
                    yield f"{key}: cannot be combined with `physics`, whose model alone moves the charge"
            for fault in out_of_order(self, ("soc_min", "soc_initial"), ("soc_initial", "soc_max")):
                yield f"{fault}, where `physics` has no model of it"
