"""Tabuk's 132 kV grid, from Albalawi, Balasubramaniam and Makram (2017), doi:10.4236/jpee.2017.51004.

The paper prints no line lengths. These are fitted to its Table 9, and are not the real ones. Some loadings
lie within 0.2 points of the limit, so rounding them further changes which lines relieve an overload.
"""

from typing import Literal

from isles_milp.blocks.network.data import Bus, Line, Network
from isles_milp.system.case import Case

OLD_STATION, NEW_STATION, PV_FARM = "1", "5", "6"  # Tabuk-1, Tabuk-2, and PV with the battery
OLD_STATION_UNITS = ("age34", "age32", "age31", "age30")
_PEAK_LOADS = (106, 94, 55, 62, 11, 37, 60, 67, 134, 12, 33, 43)  # MW at buses 1 to 12
_LINES = (
    # from, to, circuits, ohm per km, MVA, fitted km
    (1, 2, 1, 0.2408, 294.2, 2.0),
    (1, 4, 1, 0.2408, 294.2, 16.3),
    (2, 3, 1, 0.25, 294.2, 3.6),
    (2, 5, 1, 0.4682, 289.1, 43.0),
    (2, 7, 1, 0.5062, 322.7, 3.2),
    (3, 10, 1, 0.2408, 294.2, 5.9),
    (4, 5, 1, 0.4682, 289.1, 30.8),
    (4, 6, 1, 0.452, 322.7, 16.8),
    (4, 8, 1, 0.2408, 294.2, 16.0),
    (4, 9, 1, 0.25, 294.2, 13.5),
    (5, 6, 1, 0.458, 322.7, 12.4),
    (5, 7, 1, 0.4671, 322.7, 47.5),
    (6, 9, 1, 0.2408, 294.2, 24.4),
    (10, 8, 1, 0.2408, 294.2, 5.9),
    (5, 12, 2, 0.47, 358.3, 15.0),
    (6, 11, 2, 0.497, 358.3, 15.0),
)

Enforce = Literal["none", "intact", "n-1"]


def network(enforce: Enforce = "none") -> Network:
    """Ratings in MVA are taken as MW."""
    buses = (Bus(bus=str(bus), load_share=load) for bus, load in enumerate(_PEAK_LOADS, start=1))
    lines = (
        Line(from_bus=str(start), to_bus=str(end), circuits=count, reactance=round(ohms * km, 6), rating=mva)
        for start, end, count, ohms, mva, km in _LINES
    )
    return Network(buses=tuple(buses), lines=tuple(lines), enforce=enforce)


def on_grid(tabuk: Case, enforce: Enforce = "none") -> Case:
    """A case from `cases.tabuk`, with each asset at its bus. The paper does not say where the battery is."""
    return tabuk.replace(
        name="tabuk-grid" if enforce == "none" else f"tabuk-grid-{enforce}",
        network=network(enforce),
        thermal=[
            units.replace(bus=OLD_STATION if units.name in OLD_STATION_UNITS else NEW_STATION)
            for units in tabuk.thermal
        ],
        renewables=[plant.replace(bus=PV_FARM) for plant in tabuk.renewables],
        batteries=[battery.replace(bus=PV_FARM) for battery in tabuk.batteries],
    )
