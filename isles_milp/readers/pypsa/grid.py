"""Buses, their loads, and the lines, transformers and links between them."""

from statistics import median
from typing import Any

import numpy as np

from isles_milp.blocks.network.data import Line, islands
from isles_milp.readers.pypsa.draft import Draft, unused
from isles_milp.readers.pypsa.parts import AT_A_BUS, BRANCHES, Part


def add_grid(draft: Draft, parts: dict[str, list[Part]]) -> None:
    """Buses that are joined to nothing that gives or takes power are left out."""
    of_stores = [link for pair in draft.links.values() for link in pair]
    branches = [part for kind in BRANCHES for part in parts[kind] if part not in of_stores]
    used = {part["bus"] for kind in AT_A_BUS for part in parts[kind]}
    used |= {link[end] for link in of_stores for end in ("bus0", "bus1")}
    used -= {store["bus"] for store in parts["Store"] if store.name in draft.links}
    carriers = {bus.name: bus["carrier"] for bus in parts["Bus"]}
    ends = {part: Line.model_construct(from_bus=part["bus0"], to_bus=part["bus1"]) for part in branches}
    groups = islands(carriers, ends.values())
    live = {bus for group in groups if used.intersection(group) for bus in group}
    draft.buses = [bus for bus in carriers if bus in live]

    # PyPSA goes by the first bus of all that lines and transformers join.
    for group in islands(list(carriers), (line for part, line in ends.items() if part.component != "Link")):
        carriers |= dict.fromkeys(group, carriers[group[0]])
    lines = []
    for part in branches:
        rating = draft.free_rating(part)
        keys = (
            _link(part, rating) if part.component == "Link" else _line(part, rating, carriers[part["bus0"]])
        )
        others = (line for other, line in ends.items() if other is not part)
        if not keys["reactance"] and len(islands(carriers, others)) == len(groups):
            if part.component == "Link":
                part.refuse("bus1", "closes a loop, where flows follow reactances; make it a Line")
            else:
                part.refuse("x", "is 0 in a loop; give it one, or r if its buses' carrier is not AC")
        if part["bus0"] in live:
            draft.lines[name := unused(part.name, draft.lines)] = part
            lines.append({"name": name, "from_bus": part["bus0"], "to_bus": part["bus1"], **keys})
    # Outside loops, the reactance makes no difference.
    usual = median([abs(line["reactance"]) for line in lines if line["reactance"]] or [1.0])
    lines = [line | {"reactance": line["reactance"] or usual} for line in lines]
    buses = _add_loads(draft, parts["Load"])
    if len(buses) > 1:
        draft.keys["network"] = {"buses": buses, "lines": lines, "enforce": "intact"}


def _line(part: Part, rating: float, carrier: str) -> dict[str, Any]:
    if not (rating := rating * part["s_max_pu"]) > 0:
        part.refuse("s_nom", "leaves it no capacity; give it some, or set active to false")
    return {"reactance": part["x_pu_eff" if carrier == "AC" else "r_pu_eff"], "rating": rating}


def _link(part: Part, rating: float) -> dict[str, Any]:
    rating *= part["p_max_pu"]
    if part["efficiency"] != 1 or part["p_min_pu"] != -part["p_max_pu"] or not rating > 0:
        part.give_up(
            "efficiency, p_min_pu and p_nom",
            "a link is taken for a store that is alone at its bus, or as a line, with efficiency 1 and "
            "p_min_pu -1; make one that burns fuel, or only imports, a Generator at its bus1",
        )
    return {"reactance": 0, "rating": rating}


def _add_loads(draft: Draft, loads: list[Part]) -> list[dict[str, str]]:
    """Returns the buses. Where one feeds in, that is output which has to be taken."""
    net = {bus: np.zeros(draft.periods) for bus in draft.buses}
    first: dict[str, Part] = {}
    for part in loads:
        net[part["bus"]] -= part["sign"] * part.series("p_set")
        first.setdefault(part["bus"], part)
    draft.load = sum((load.clip(0) for load in net.values()), draft.load)
    columns = {}
    if len(net) > 1:
        columns = {bus: draft.column(f"load {bus}", net[bus].clip(0)) for bus in first or draft.buses[:1]}
    else:
        draft.keys["load"] = draft.column("load", draft.load)
    for bus, part in first.items():
        if net[bus].min() < 0:
            feed = draft.series("feed", part, (-net[bus]).clip(0))
            draft.add("renewables", part, bus, available=feed, curtailable=False)
            draft.forced -= net[bus].min()
    return [{"bus": bus} | ({"load": columns[bus]} if bus in columns else {}) for bus in net]
