"""The reserve products: who may hold how much of each, and whether that is enough."""

from collections.abc import Mapping

import numpy as np

from isles_milp.blocks.reserve.keys import Product
from isles_milp.system.case import Case
from isles_milp.system.values import Array
from isles_milp.verify.findings import Findings
from isles_milp.verify.layout import Tables, total
from isles_milp.verify.scenarios import expected, first_alike


def check_slices(case: Case, tables: Tables, findings: Findings) -> dict[str, Array]:
    """Returns what each asset holds of each product, by the product's name."""
    products, rows = case.reserve.products, tables.assets
    held = {product.name: np.nan_to_num(rows.nodes[product.column]) for product in products}
    own = findings.about(rows.names, np.abs(rows.nodes["power"]))
    row = {name: k for k, name in enumerate(rows.names)}
    is_off, standby = np.zeros(rows.plan["power"].shape, dtype=bool), np.zeros(rows.plan["power"].shape)
    for units, ports in tables.offering("standby"):
        places = [row[name] for name in units.names]
        is_off[places], standby[places] = units.plan["on"] < 0.5, ports["standby"]
        for product in products:
            mine, what = held[product.name][:, places], f"the product {product.name!r}"
            within = findings.about(units.names, units.key("p_max"))
            if product.max_share is not None:
                most = product.max_share * units.key("p_max")
                within.at_most("max_share", what, mine, most, ~is_off[places])
            if product.minutes is not None:
                ramped = units.key(f"ramp_{product.direction}") * product.minutes / 60
                within.at_most("minutes", what, mine, ramped, ~is_off[places] & ~np.isnan(ramped))
    for product in products:
        mine, what = held[product.name], f"the product {product.name!r}"
        own.at_least("products", what, mine, 0.0)
        own.equal("standing", f"{what} while off", mine, 0.0, is_off & (not product.standing))
        if (names := getattr(product, "from")) is not None:
            is_out = ~np.isin(rows.names, case.selectors.select(names))[:, None]
            own.equal("from", what, mine, 0.0, is_out)
        if case.scenarios:
            port = f"reserve_{product.direction}"
            is_planned = [port in kind.planned for kind, some in tables.kinds for _ in some.names]
            plan = np.nan_to_num(rows.plan[product.column])
            own.equal("plan", what, mine, plan, np.array(is_planned)[:, None])
            own.equal("non_anticipativity", what, mine, np.take_along_axis(mine, first_alike(case), axis=0))
            own.equal("expected", f"{what} in schedule.csv", plan, expected(case, mine))
    for side in {product.direction for product in products}:
        in_all = sum(held[product.name] for product in products if product.direction == side)
        what = f"the sum of the {side} products"
        own.at_most("products", what, in_all, rows.nodes[f"reserve_{side}"], ~is_off)
        own.at_most("standing", f"{what} while off", in_all, standby, is_off)
    return held


def check_enough(
    product: Product, terms: Array, held: Mapping[str, Array], tables: Tables, findings: Findings
) -> dict[str, Array]:
    """`terms` is what its fixed part and its shares ask for. Returns its columns of the system table."""
    each = np.sum([held[name] for name in (product.name, *product.counts)], axis=0)
    in_all, required, is_hard = total(each), terms, product.shortfall_cost is None
    findings.at_least("products", f"the product {product.name!r}", in_all, terms, is_hard)
    for rows, ports in tables.offering("trip") if product.largest_unit else ():
        places = [tables.assets.names.index(name) for name in rows.names]
        own = np.where(rows.plan["on"] < 0.5, 0.0, each[:, places])
        lost, what = product.largest_unit * ports["trip"], f"the product {product.name!r} held by all others"
        findings.about(rows.names, findings.size).at_least("largest_unit", what, in_all - own, lost, is_hard)
        required = np.maximum(required, (lost + own).max(axis=-2, keepdims=True))
    amounts = {"required": required, "held": in_all, "missed": (required - in_all).clip(min=0)}
    return {f"{product.stem}_{key}": values for key, values in amounts.items()}
