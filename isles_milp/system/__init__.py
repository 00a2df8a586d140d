"""What a case is: frozen, validated data. The keys of each kind are in that kind's folder under `blocks`."""

from pkgutil import resolve_name
from typing import TYPE_CHECKING

# These import paths are promised. The package itself imports each name from its home.
_HOMES = {
    "blocks.battery.data": ["Battery"],
    "blocks.frequency.data": ["Frequency"],
    "blocks.network.data": ["Bus", "Line", "Network"],
    "blocks.pumped_hydro.data": ["PumpedHydro"],
    "blocks.renewable.data": ["Renewable"],
    "blocks.reserve.data": ["Reserve"],
    "blocks.reserve.keys": ["ReserveRule"],
    "blocks.risk.data": ["Risk"],
    "blocks.thermal.data": ["Thermal"],
    "system.case": ["FORMAT", "Case"],
    "system.tables": ["Profiles", "Scenarios"],
    "system.tree": ["ScenarioTree"],
}
__all__ = sorted(name for names in _HOMES.values() for name in names)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return resolve_name(f"isles_milp.{home}:{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
