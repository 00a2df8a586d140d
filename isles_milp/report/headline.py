"""What a reader must see first: whether the result can be trusted, and its main figures."""

from dataclasses import dataclass, field

from isles_milp.report.readings import Readings
from isles_milp.report.shedding import shedding
from isles_milp.report.totals import asset_totals
from isles_milp.report.wording import listed, number, percent, percent_at_most, with_currency
from isles_milp.results.advice import LONG_HORIZON
from isles_milp.results.shares import renewable_share
from isles_milp.results.tables import ResultTables

_MOST_ITEMS = 6


@dataclass(frozen=True)
class Notice:
    level: str  # failure, warning or note
    title: str
    text: str = ""
    items: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Tile:
    label: str
    value: str
    unit: str = ""
    detail: str = ""


def proof(result: ResultTables) -> str:
    if result.gap is None:
        return "Not proven optimal"
    if result.status == "optimal":
        return "Optimal" if result.gap < 5e-7 else f"Optimal within {percent_at_most(result.gap)}"
    return f"Not proven optimal: gap {percent_at_most(result.gap)}"


def notices(readings: Readings) -> list[Notice]:
    result, summary, found = readings.result, readings.result.summary, []
    edited = ", ".join(summary.get("edited", ()))
    if not result.verified:
        breaches = _first(summary.get("breaches", []))
        why = "It failed these checks:" if breaches else "It has not been checked; `isles check` does that."
        found.append(Notice("failure", "Not verified: do not rely on this schedule", why, breaches))
    if edited:
        found.append(Notice("warning", "Edited after the solve", f"These files changed: {edited}."))
    if result.status != "optimal":
        found.append(_unproven(result))
    if shed := shedding(readings):
        found.append(Notice("warning", "Load goes unserved", shed))
    if warnings := summary.get("warnings"):
        found.append(Notice("warning", "Warning" + "s" * (len(warnings) > 1), items=_first(warnings)))
    if blocks := summary.get("unchecked"):
        text = f"The power, reserve and cost of these blocks are not checked: {listed(blocks)}."
        found.append(Notice("note", "Taken as reported", text))
    return found


def tiles(readings: Readings) -> list[Tile]:
    result, case, summary = readings.result, readings.case, readings.result.summary
    load, money = case.by_scenario(case.load), case.currency or ""
    demand, lost = readings.energy(load), readings.energy(readings.system("lost_load"))
    kind = "Risk-weighted" if "risk" in result.costs else "Expected" if case.scenarios else "Total"
    each = f"{number(result.objective / demand)} {money} per MWh" if demand else ""
    found = [
        Tile(f"{kind} cost", cost(result.objective), money, each),
        Tile("Load", number(demand), "MWh", f"peak {number(load.max())} MW"),
    ]
    if any(entry.is_renewable for entry in case.entries) and demand:
        curtailed = readings.energy(readings.system("curtailed"))
        detail = f"{number(curtailed)} MWh curtailed" if curtailed > 1e-6 else "none curtailed"
        found.append(Tile("Renewables", percent(_renewable_share(readings, demand)), "of load", detail))
    if case.units:
        starts, hours = asset_totals(readings)[["starts", "hours"]].loc[readings.units].sum()
        found.append(Tile("Thermal starts", number(starts, 0), "", f"{hours:,.10g} running hours"))
    if case.lost_load_cost is not None:
        chance = summary.get("chance_of_lost_load")
        detail = "" if chance is None else f"chance of any: {percent(chance)}"
        found.append(Tile("Lost load", number(lost), "MWh", detail))
    if (dumped := readings.energy(readings.system("dump"))) > 1e-6:
        found.append(Tile("Dumped", number(dumped), "MWh"))
    if worst := summary.get("worst_loading"):
        detail = f"after an outage; {percent(worst['intact'])} without"
        found.append(Tile("Peak line loading", percent(worst["n-1"]), "", detail))
    for pollutant, kilograms in summary.get("emissions", {}).items():
        amount, unit = (kilograms / 1000, "t") if kilograms >= 1e4 else (kilograms, "kg")
        found.append(Tile(f"{pollutant} emitted", number(amount), unit))
    return found


def cost(amount: float) -> str:
    return number(amount, cost_places(amount))


def cost_places(size: float) -> int:
    return 0 if abs(size) >= 1e5 else 2 if abs(size) >= 1 or not size else 4


def _renewable_share(readings: Readings, load: float) -> float:
    totals = asset_totals(readings).fillna(0)
    dump = readings.energy(readings.system("dump"))
    return renewable_share(readings.case, totals["given"].to_dict(), totals["taken"].to_dict(), load, dump)


def _unproven(result: ResultTables) -> Notice:
    stopped = result.summary.get("stopped")
    title = f"Stopped early: {stopped}" if stopped else "Not proven optimal"
    if result.bound is None or result.gap is None:
        return Notice("warning", title, "A cheaper schedule may exist, and no bound says by how much.")
    gap, floor = percent_at_most(result.gap), with_currency(cost(result.bound), result.case.currency)
    text = f"A schedule up to {gap} cheaper may exist: none costs under {floor}."
    if stopped == LONG_HORIZON:
        return Notice("note", f"Proven to within {gap}", text)
    return Notice("warning", title, text)


def _first(messages: list[str]) -> list[str]:
    more = ["and more, which `isles check` lists"] if len(messages) > _MOST_ITEMS else []
    return [*map(str, messages[:_MOST_ITEMS]), *more]
