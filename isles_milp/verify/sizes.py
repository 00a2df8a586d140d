"""The sizes of a result's case, and what they cost."""

from collections.abc import Iterator, Mapping

import numpy as np

from isles_milp.system.asset import Asset
from isles_milp.system.case import Case
from isles_milp.system.economics import Economics
from isles_milp.system.size import Size, SizeKeys
from isles_milp.system.values import Array
from isles_milp.verify.claims import claimed_at, is_number
from isles_milp.verify.findings import Findings, shown, tolerance
from isles_milp.verify.layout import Rows


def investment(case: Case, rows: Rows) -> dict[str, Array]:
    """The cost part of these assets in one period, as assets × 1. Empty if none has a size."""
    each = [
        [_yearly(size.given, case.economics) * size.max for size in _sizes(asset).values()]
        for asset in rows.assets
    ]
    yearly = np.array([[sum(amounts)] for amounts in each], dtype=float)
    return {"investment": yearly * case.dt / (365 * 24)} if any(each) else {}


def _yearly(keys: SizeKeys, terms: Economics | None) -> float:
    if keys.price is None or keys.life_years is None or terms is None:
        return keys.cost
    again = keys.price if keys.replacement_price is None else keys.replacement_price
    growth, end = 1 + terms.discount_rate, terms.years
    bought = np.arange(0, end - 1e-9, keys.life_years)
    left = (bought[-1] + keys.life_years - end) / keys.life_years
    present = keys.price + again * ((growth ** -bought[1:]).sum() - left * growth**-end)
    return keys.cost + float(present / (growth ** -np.arange(1.0, end + 1)).sum())


def check_sizes(case: Case, summary: Mapping[str, object], findings: Findings) -> None:
    for asset in case.entries:
        for key, size in _sizes(asset).items():
            claimed = claimed_at(summary, "sizes", asset.name, key)
            if size.min != size.max:
                fault = f"is open, from {shown(size.min)} to {shown(size.max)}; a schedule has one size"
                findings.add(f"asset {asset.name!r}", key, fault)
            elif not (is_number(claimed) and abs(claimed - size.max) <= tolerance(size.max)):
                fault = f"{key} of {asset.name!r} is {claimed!r}, but the case has {shown(size.max)}"
                findings.add("summary.json", "sizes", fault)


def sizes_at_max(case: Case, summary: Mapping[str, object]) -> Iterator[str]:
    for asset in case.entries:
        for key, size in _sizes(asset).items():
            if key == "count" and size.price is None:
                continue  # to keep all the sets that there are is no sign of too narrow a range
            match claimed_at(summary, "sizing", "ranges", asset.name, key):
                case [_, most] if is_number(most) and size.max >= most * (1 - 1e-6):
                    yield (
                        f"{key} of {asset.name!r} is at its max of {shown(most)}; "
                        "a larger one may be cheaper still"
                    )


def _sizes(asset: Asset) -> dict[str, Size]:
    return {key: value for key, value in asset if isinstance(value, Size)}
