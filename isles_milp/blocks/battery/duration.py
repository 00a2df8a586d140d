"""A battery whose `energy` is `hours` times its `power`."""

from collections.abc import Iterator
from math import isclose

from isles_milp.system.record import Record
from isles_milp.system.size import Size, SizeKeys, smallest

LEFT_OUT = Size(SizeKeys(max=0, cost=0))  # stands for `energy` until `power` has been read


def tie_to_power(battery: Record, hours: float) -> None:
    """Narrow each of the two sizes to what the other allows. The keys that were given stay as they are."""
    keys = vars(battery)
    power, energy = keys["power"], keys["energy"]
    if getattr(energy, "given", None) is LEFT_OUT.given:
        battery.model_fields_set.discard("energy")
        is_size = isinstance(power, Size)
        energy = LEFT_OUT.replace(max=hours * power) if is_size else hours * power
    if isinstance(power, Size):
        power = Size(power.given, (smallest(energy) / hours, energy / hours))
    if isinstance(energy, Size):
        energy = Size(energy.given, (hours * smallest(power), hours * power), follows=True)
    keys.update(power=power, energy=energy)


def duration_problems(power: float, energy: float, hours: float) -> Iterator[str]:
    if getattr(energy, "step", None):
        yield "energy: step: with hours, give the step on power"
    elif smallest(power) > power or smallest(energy) > energy or not isclose(hours * power, energy):
        yield f"hours: energy ({energy!r}) cannot be {hours:g} times power ({power!r})"
