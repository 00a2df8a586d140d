"""Each rule again, by putting the numbers of the tables into its text."""

from collections.abc import Callable
from functools import cache, reduce
from operator import add, mul
from typing import Any

import numpy as np
import pandas as pd

from isles_milp.blocks.grid_code.keys import TextRule, labelled
from isles_milp.blocks.grid_code.text import COUNTS, EACH, Node, Operation, Quantity, leaves
from isles_milp.results.hooks import initial_state
from isles_milp.system.case import Case
from isles_milp.system.resources import use_port
from isles_milp.system.values import Array
from isles_milp.verify.findings import MOST_LISTED, Findings, shown, tolerance
from isles_milp.verify.layout import Checked, Tables, earlier
from isles_milp.verify.scenarios import probabilities

FILE = "rule_margins.csv"


def check(case: Case, tables: Tables, findings: Findings) -> Checked:
    total, cost = _totals(case, tables), np.zeros(tables.system.nodes["load"].shape)
    scenarios, due, figures = list(findings.scenarios or [""]), [], dict[tuple[str, ...], float]()
    for label, rule in labelled(case.rules).items():
        hours = 1.0 if rule.every_hours else case.dt
        figures["rules", label, "miss"] = 0.0
        for k, unit in enumerate(case.selectors.select([rule.each]) if rule.each else [""]):
            first, last, margin, size = _judged(case, rule, unit, k, total)
            missed = (-margin).clip(0)
            figures["rules", label, "miss"] += hours * float(probabilities(case) @ missed.sum(axis=1))
            if rule.shortfall_cost is not None:
                cost[:, 0, last] += rule.shortfall_cost * hours * missed
            else:
                place = f"rule {label!r}" + f" for {unit!r}" * bool(unit)
                _flag(findings, place, first, last, margin, ~(margin >= -tolerance(size)))
            s, t = (index.ravel() for index in np.indices(margin.shape))
            names = [label] * len(s), [unit] * len(s), np.take(scenarios, s)
            due.append((*names, last[t], margin.ravel(), size.ravel()))
    if tables.result and (table := tables.result.rule_margins) is not None:
        _check_table(table, [np.concatenate(column) for column in zip(*due, strict=True)], findings)
    is_priced = any(rule.shortfall_cost is not None for rule in case.rules)
    return Checked({"rule_shortfall": cost} if is_priced else {}, figures=figures)


def _judged(
    case: Case, rule: TextRule, unit: str, k: int, total: Callable[[Quantity], Array]
) -> tuple[Any, ...]:
    """Each stretch's first and last period, and by scenario its margin and the size of its terms."""
    difference, sense = rule.parsed
    applies, zero = case.by_period(rule.when) > 0.5, np.zeros(case.by_scenario(case.load).shape)

    def side(takes: Callable[[str | Quantity], bool], size: Callable[[Any], Any] = np.positive) -> Array:
        """The left side less the right, with only the series and the quantities that it `takes`."""

        def at(node: Node) -> Any:
            if isinstance(node, float):
                return size(node)
            if isinstance(node, Operation):
                values = [at(operand) for operand in node.operands]
                if node.sign != "/":
                    return reduce(add if node.sign == "+" else mul, values)
                absent = any(isinstance(leaf, str) and not takes(leaf) for leaf in leaves(node.operands[1]))
                return 0.0 if absent else values[0] / np.where(applies | np.isscalar(values[1]), values[1], 1)
            if not takes(node):
                return 0.0
            if isinstance(node, str):
                return size(case.by_scenario(case.load if node == "load" else node))
            named = (unit if unit and name == EACH and node.name != "use" else name for name in node.of)
            return size(total(Quantity(node.name, tuple(named))))

        return np.asarray(zero + at(difference))

    whole, number = side(lambda _: True), side(lambda _: False)[0, 0]
    rates = side(lambda leaf: isinstance(leaf, str) or leaf.name not in COUNTS)
    each = whole - rates + (rates - number) * (case.dt if rule.every_hours else 1)
    length = case.periods if rule.every_hours == "all" else round((rule.every_hours or case.dt) / case.dt)
    elapsed = round(rule.elapsed_hours / case.dt)
    first = np.flatnonzero(np.diff((np.arange(case.periods) + elapsed) // length, prepend=-1))
    last = np.append(first[1:], case.periods) - 1
    sums, size = (np.add.reduceat(x * applies, first, axis=1) for x in (each, side(lambda _: True, np.abs)))
    sums[:, 0] += rule.elapsed_sum[k] if rule.elapsed_sum else 0
    cut = number * (last + 1 - first + elapsed * (first == 0)) / length
    room = {"<=": -sums - np.minimum(number, cut), ">=": sums + np.maximum(number, cut)}
    margin = room[sense] if sense in room else np.minimum(*room.values())
    kept = np.logical_or.reduceat(applies, first)
    return first[kept], last[kept], margin[:, kept], size[:, kept]


def _totals(case: Case, tables: Tables) -> Callable[[Quantity], Array]:
    """A function that gives a quantity, as scenarios × periods."""
    cells, row = tables.assets.nodes, {name: k for k, name in enumerate(tables.assets.names)}
    assets, shape = case.assets, cells["power"].shape
    on, power = (np.nan_to_num(cells[column][:, : len(assets)]) for column in ("on", "power"))
    state = np.array([initial_state(asset) for asset in assets], dtype=float)[:, None]
    has_state = ~np.isnan(state) & ~np.isnan(cells["on"][:, : len(assets), :1])
    change = on - earlier(on, np.where(has_state, state > 0, on[..., :1]))
    stored = power * np.array([asset.store is not None for asset in assets])[:, None]
    inertia = np.zeros(shape)
    for rows, ports in tables.offering("inertia"):
        inertia[:, [row[name] for name in rows.names]] = ports["inertia"]
    columns = {"starts": change > 0.5, "stops": change < -0.5, "stored": cells["energy"], "inertia": inertia}
    columns |= {"charge": (-stored).clip(0), "discharge": stored.clip(0)}

    @cache
    def total(quantity: Quantity) -> Array:
        if quantity.name == "use":
            used = tables.total(use_port(quantity.of[0]))
            return np.broadcast_to(used, (shape[0], 1, shape[2]))[:, 0] / case.dt
        chosen = [row[name] for name in case.selectors.select(quantity.of)]
        return np.asarray(np.nansum((cells | columns)[quantity.name][:, chosen], axis=1), dtype=float)

    return total


def _flag(findings: Findings, place: str, first: Array, last: Array, margin: Array, broken: Any) -> None:
    excused, every = findings.excused, np.argwhere(broken).tolist()
    places = [(s, k) for s, k in every if excused is None or not excused[first[k] : last[k] + 1].any()]
    for s, k in places[:MOST_LISTED]:
        when = f"period {last[k]}" if first[k] == last[k] else f"periods {first[k]} to {last[k]}"
        scenario = f", scenario {findings.scenarios[s]!r}" if findings.scenarios else ""
        findings.add(f"{place}, {when}{scenario}", "rule", f"is missed by {shown(-margin[s, k])}")
    if len(places) > MOST_LISTED:
        findings.add(place, "rule", f"{len(places) - MOST_LISTED:,} more like these")


def _check_table(table: pd.DataFrame, columns: list[Any], findings: Findings) -> None:
    keys = ["rule", "each_unit", "scenario", "period"]
    due = pd.DataFrame(dict(zip([*keys, "due", "size"], columns, strict=True))).astype({"period": float})
    given = table.reindex(columns=[*keys, "margin", "miss"])
    given = pd.concat(
        [given[keys[:3]].astype(object).fillna(""), given.iloc[:, 3:].apply(pd.to_numeric, errors="coerce")],
        axis=1,
    )
    both = due.astype(dict.fromkeys(keys[:3], object)).merge(given.astype({"period": float}), "outer", keys)
    for column, sign in (("margin", 1), ("miss", -1)):
        right = (sign * both["due"]).clip(lower=0)
        for k in np.flatnonzero(~((both[column] - right).abs() <= tolerance(both["size"])))[:MOST_LISTED]:
            fault = f"{column} in {FILE} is {shown(both[column][k])}, and should be {shown(right[k])}"
            findings.add(f"rule {both['rule'][k]!r}, period {both['period'][k]:g}", "total", fault)
