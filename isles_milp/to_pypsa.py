"""A result, written into the PyPSA network that it is of."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from isles_milp.blocks.network.check import line_loadings
from isles_milp.errors import UsageError
from isles_milp.readers.problems import warn
from isles_milp.readers.pypsa.draft import Draft
from isles_milp.readers.pypsa.network import draft_of
from isles_milp.readers.pypsa.parts import RATINGS, Part
from isles_milp.results.tables import ResultTables
from isles_milp.system.values import Array


def fill_network(result: ResultTables, network: Any) -> None:
    draft = draft_of(network)
    snapshots = _snapshots(result, draft)
    found: dict[tuple[str, str], dict[str, Any]] = defaultdict(dict)

    def put(part: Part, **series: Any) -> None:
        for attribute, values in series.items():
            found[part.component, attribute][part.name] = np.asarray(values, dtype=float) + 0.0

    for entry in result.case.entries:
        own = result.schedule[result.schedule["asset"].isin([unit.name for unit in entry.units()])]
        rows = own.groupby("period")[["power", "energy", "on"]].sum(min_count=1)
        for part, series in _of_asset(draft, entry, rows, snapshots):
            put(part, **series)
    if draft.shedding:
        put(draft.shedding, p=result.system["lost_load"] / draft.shedding["sign"])
    for column in ("dump",) if draft.shedding else ("dump", "lost_load"):
        if result.system[column].max() > 1e-6:
            warn(f"the result has {column}, for which the network has no generator; it will not balance")
    for name, rows in line_loadings(result).groupby("line") if draft.lines else ():
        put(line := draft.lines[name], p0=rows["flow"], p1=-rows["flow"])
        put(line, **({"p": rows["flow"]} if line.component == "Link" else {}))
    for bus in draft.buses:
        prices = result.system if result.bus_prices is None else result.bus_prices.query("bus == @bus")
        found["Bus", "marginal_price"][bus] = prices["price"].to_numpy(dtype=float) / draft.weight
    loads = network.get_switchable_as_dense("Load", "p_set", snapshots)
    found["Load", "p"] = {name: loads[name].to_numpy() for name in network.components["Load"].active_assets}
    found["Bus", "p"] = _injections(network, found, len(snapshots))

    for data in network.components.values():
        outputs = data.defaults[data.defaults["status"].str.startswith("Output") & data.defaults["varying"]]
        for attribute in outputs.index:  # also those of an earlier solve, which no longer hold
            table = pd.DataFrame(found[data.name, attribute], index=snapshots, dtype=float)
            if found[data.name, attribute] and attribute in ("p", "p0", "p1", "marginal_cost_piecewise_opt"):
                table = table.reindex(columns=data.static.index, fill_value=0.0)
            data.dynamic[attribute] = table.reindex(network.snapshots).rename_axis(columns="name")
    _fill_sizes(result, draft)


def _snapshots(result: ResultTables, draft: Draft) -> pd.Index:
    """Those that the result covers, once it is known to be of this network."""
    case, snapshots = result.case, draft.network.snapshots
    if case.scenarios:
        raise UsageError("the result has scenarios, and the network has room for one schedule")
    lines = case.network.line_names if case.network else []
    names = {entry.name for entry in case.entries}
    if odd := (names ^ draft.assets.keys()) | (set(lines) ^ draft.lines.keys()):
        raise UsageError(
            f"the result is not of this network: only one has {', '.join(map(repr, sorted(odd)[:5]))}"
        )
    is_dated = case.time and isinstance(snapshots, pd.DatetimeIndex)
    covered = snapshots[snapshots.isin(case.time)] if is_dated else snapshots
    if len(covered) != len(result.system) or not np.isclose(case.dt, draft.dt):
        raise UsageError(
            "the result's periods are not the network's snapshots; give it those with set_snapshots"
        )
    return covered


def _of_asset(
    draft: Draft, asset: Any, rows: pd.DataFrame, snapshots: pd.Index
) -> list[tuple[Part, dict[str, Any]]]:
    part, power, energy = draft.assets[asset.name], rows["power"].to_numpy(), rows["energy"].to_numpy()
    out, into = power.clip(0), (-power).clip(0)
    if part.component == "Generator":
        series = {"p": power / part["sign"]}
        if part["committable"]:
            on = rows["on"].to_numpy(dtype=float, na_value=1)
            before: list[Any] = [getattr(unit, "initial_state", None) for unit in asset.units()]
            turns = np.diff(on, prepend=on[0] if None in before else sum(before))
            series |= {"status": on, "start_up": turns.clip(0), "shut_down": (-turns).clip(0)}
        if curve := getattr(asset, "cost_curve", None):  # PyPSA's statistics read its mean cost of a MWh
            hourly = np.interp(power, *np.transpose(curve)) / draft.weight
            hourly -= part["stand_by_cost"] if part["committable"] else 0
            series["marginal_cost_piecewise_opt"] = np.divide(
                hourly, series["p"], out=0 * power, where=power > 0
            )
        return [(part, series)]
    if part.component == "StorageUnit":
        series = {"p": power, "p_dispatch": out, "p_store": into, "state_of_charge": energy}
        if asset.store and asset.store.is_fed:
            inflow = part.series("inflow")[draft.network.snapshots.isin(snapshots)]
            kept = np.diff(energy, prepend=asset.store.initial) / draft.dt
            series["spill"] = (inflow - kept - out / part["efficiency_dispatch"]).clip(0)
        return [(part, series)]
    if part.component == "Load":  # what it feeds in is its p_set
        return []
    if part.name not in draft.links:
        return [(part, {"p": power, "e": energy})]
    charger, discharger = draft.links[part.name]
    if charger is discharger:
        flow = power if charger["bus0"] == part["bus"] else -power
        return [(part, {"p": power, "e": energy}), (charger, {"p": flow, "p0": flow, "p1": -flow})]
    stored, drawn = into * charger["efficiency"], out / discharger["efficiency"]
    return [
        (part, {"p": drawn - stored, "e": energy}),
        (charger, {"p": into, "p0": into, "p1": -stored}),
        (discharger, {"p": drawn, "p0": drawn, "p1": -out}),
    ]


def _injections(network: Any, found: dict[tuple[str, str], dict[str, Any]], periods: int) -> dict[str, Array]:
    """What each bus gives to its lines and transformers."""
    net = {bus: np.zeros(periods) for bus in network.components["Bus"].static.index}
    for component in ("Line", "Transformer"):
        for k in "01":
            for name, flow in found[component, f"p{k}"].items():
                net[network.components[component].static.at[name, f"bus{k}"]] += flow
    return net


def _fill_sizes(result: ResultTables, draft: Draft) -> None:
    """PyPSA's objective leaves out the cost of what an extendable part has already."""
    network, constant = draft.network, 0.0
    entries = {draft.assets[entry.name]: entry for entry in result.case.entries}
    for component, rating in RATINGS.items():
        static = network.components[component].static
        static[f"{rating}_opt"] = static[rating]
    for part in (*draft.lines.values(), *(charger for charger, _ in draft.links.values())):
        if part.is_extendable and part not in draft.sizes:  # it costs nothing, and is as large as its flow
            data, share = network.components[part.component], part.series(f"{part.rating[0]}_max_pu").max()
            needed = data.dynamic["p0"][part.name].abs().max() / (share or 1)
            least = part[f"{part.rating}_set"] or part[f"{part.rating}_min"]
            data.static.loc[part.name, f"{part.rating}_opt"] = max(needed, least)
    for part, (owner, key, per) in draft.sizes.items():
        static = network.components[part.component].static
        static.loc[part.name, f"{part.rating}_opt"] = float(getattr(entries[owner], key)) / per
        constant += part[part.rating] * draft.capital_cost(part)
    network._objective, network._objective_constant = result.objective - constant, constant
