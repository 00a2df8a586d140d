"""What each paper's formulation has no place for. Each function gives the reasons to refuse a case."""

from collections.abc import Iterator

from isles_milp.blocks.reserve.keys import ReserveRule
from isles_milp.planners.baselines.fleet import ROUNDING, UnitTable
from isles_milp.system.case import Case

_KINDS = ("thermal", "renewable", "battery")  # all that the papers have
_RULES = ("reserve", "frequency", "network", "risk")  # those that are looked at below


def beyond_priority_list(case: Case) -> Iterator[str]:
    """No method here goes further than this, so the others begin with it."""
    for present, what in (
        (case.scenarios, "scenarios"),
        *((True, kind.section.replace("_", " ")) for kind, _ in case.sections if kind.name not in _KINDS),
        *((True, kind.section) for kind, _ in case.rule_sections if kind.name not in _RULES),
        (case.frequency, "a frequency rule"),
        (case.network and case.network.enforce != "none", "line limits"),
        (case.reserve.down != ReserveRule(), "down reserve"),
        (case.reserve.products, "reserve products"),
        (case.reserve.up.largest_unit, "the largest-unit rule"),
        (case.reserve.up.shortfall_cost is not None, "a reserve rule's shortfall_cost"),
    ):
        if present:
            yield f"it has no place for {what}"
    if not case.thermal:
        yield "it needs a thermal unit"
    for unit in case.thermal:
        for key in ("derated_to", "reserve_up_max", "reserve_down_max"):
            if getattr(unit, key) is not None:
                yield f"it has no place for the {key} of {unit.name!r}"
        if len(set(case.by_period(unit.must_run))) > 1:
            yield f"it has no place for a must_run that changes, as that of {unit.name!r} does"
        if not case.by_period(unit.available).all():
            yield f"it has no place for outages, and {unit.name!r} is not always available"
        if case.by_period(unit.reserve_up_cost).any():
            yield f"it takes reserve to be free, and {unit.name!r} has a reserve_up_cost"
        if unit.startup_limit is not None and unit.startup_limit < unit.p_min:
            yield f"it may start any unit, and the startup_limit of {unit.name!r} is below its p_min"
    for unit in case.units:
        if (unit.initial_hours or 0) > 0 and unit.initial_power is not None and unit.ramp_up is not None:
            reach = unit.initial_power + unit.ramp_up * case.dt
            if reach < unit.p_min - ROUNDING:
                yield f"it may leave any unit on, and {unit.name!r} cannot ramp from initial_power to p_min"
    for plant in case.renewables:
        for key in ("cost", "curtailment_cost"):
            if case.by_period(getattr(plant, key)).any():
                yield f"it takes renewable energy to be free, and {plant.name!r} has a {key}"
    for battery in case.batteries:
        if not case.by_period(battery.available).all():
            yield f"it has no place for outages, and {battery.name!r} is not always available"
        for key in ("self_discharge", "quadratic_usage_cost", "wear_curve"):
            if getattr(battery, key):
                yield f"it has no place for the {key} of {battery.name!r}"
        if battery.begins_outside:
            yield f"it cannot aim at a charge, and the soc_initial of {battery.name!r} is outside its limits"
        store = battery.store
        if store.final > store.initial:
            yield f"it cannot aim at a final charge, and {battery.name!r} must end fuller than it begins"
        is_narrower = battery.reserve_floor > store.lowest or battery.reserve_ceiling < store.highest
        if battery.provides_reserve and battery.reserve_hours and is_narrower:
            yield f"it keeps no charge for reserve, as the reserve_soc limits of {battery.name!r} require"


def beyond_nine_step(case: Case) -> Iterator[str]:
    yield from beyond_priority_list(case)
    yield from _not_one_flow_battery(case, ("vrb-controller",))


def beyond_day_ahead(case: Case) -> Iterator[str]:
    yield from beyond_priority_list(case)
    yield from _not_one_flow_battery(case, ("vrb-stack", "vrb-controller"))
    if case.reserve.up != ReserveRule():
        yield "it has no place for up reserve"
    if len(case.units) > 1:
        yield f"it runs one thermal unit, not {len(case.units)}"
    elif case.units:
        fleet, (unit,) = UnitTable(case), case.units
        held = fleet.forced.any() or fleet.barred.any() or max(fleet.min_up.max(), fleet.min_down.max()) > 1
        limited = min(fleet.startup_limit.min(), fleet.shutdown_limit.min()) < unit.p_max
        if held or limited or fleet.has_ramps:
            yield (
                f"it switches and loads {unit.name!r} freely, with no place for must_run, minimum times, "
                "ramps, or start and stop limits"
            )


def _not_one_flow_battery(case: Case, models: tuple[str, ...]) -> Iterator[str]:
    if len(case.batteries) != 1:
        yield f"it runs one battery, not {len(case.batteries)}"
        return
    (battery,) = case.batteries
    if battery.physics is None or battery.physics.model not in models:
        yield f"battery {battery.name!r} needs physics: {{model: {models[0]}}}"
    if not (battery.power and battery.energy):
        yield f"battery {battery.name!r} needs some power and energy"
    if battery.store.lowest < battery.store.final <= battery.store.initial:
        yield f"it cannot aim at a final charge; set soc_final of {battery.name!r} to {battery.soc_min:g}"
