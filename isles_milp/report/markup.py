"""The templates, and the tables that they lay out. Whatever goes into a template is escaped."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from math import isfinite, nan

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from isles_milp import __version__
from isles_milp.report.wording import NOTHING, visible
from isles_milp.system.asset import Asset, rating_in
from isles_milp.system.timeline import Timeline

MOST_ROWS = 20  # in a notebook


@dataclass(frozen=True)
class HtmlTable:
    """The first `texts` columns are text, and the rest numbers. A row of one cell is a heading."""

    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    texts: int = 1
    total: Sequence[str] = ()
    bars: Sequence[float] = ()  # a length from 0 to 1 for each row
    title: str = ""


def fill(template: str, **values: object) -> str:
    return _environment().get_template(template).render(version=__version__, **values)


@cache
def _environment() -> Environment:
    return Environment(
        loader=PackageLoader("isles_milp.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda v: visible(v) if isinstance(v, str) and not isinstance(v, Markup) else v,
    )


def case_html(
    name: str, overview: Mapping[str, str], entries: Sequence[Asset], kinds: Mapping[str, str], time: Timeline
) -> str:
    """How a case shows in a notebook."""
    facts = HtmlTable([], [[key.capitalize(), line] for key, line in overview.items()], texts=2)
    rows = []
    for entry in entries:
        least = nan if entry.is_renewable else np.min(entry.reach(time).least)
        sizes = (entry.unit_count, least, rating_in(entry, time), entry.store.size if entry.store else nan)
        cells = [f"{size:z,g}".replace("-", "−") if isfinite(size) else NOTHING for size in sizes]
        rows.append([entry.name, kinds[entry.units()[0].name].replace("_", " "), *cells])
    fleet = HtmlTable(["Asset", "Kind", "Count", "Least (MW)", "Most (MW)", "Store (MWh)"], rows, texts=2)
    return fill("notebook.html", title=name, subtitle="", notices=[], tables=[facts, cut(fleet)])


def cut(table: HtmlTable) -> HtmlTable:
    """The end is kept, since storage and a user's blocks come last."""
    if (hidden := len(table.rows) - MOST_ROWS) <= 1:
        return table
    gap = [f"… {hidden:,} more", *[""] * (len(table.headers) - 1)]
    return replace(table, rows=[*table.rows[: MOST_ROWS // 2], gap, *table.rows[-MOST_ROWS // 2 :]])
