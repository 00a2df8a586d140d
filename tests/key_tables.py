"""Write the manual's tables of keys from their declarations: python tests/key_tables.py

Each stands below a line such as `<!-- keys of isles_milp.blocks.cable.data:Cable -->`.
"""

import re
from pathlib import Path
from pkgutil import resolve_name

from isles_milp.system.case import Case
from isles_milp.system.key_docs import key_docs
from isles_milp.system.registry import is_plugin, kinds
from isles_milp.system.size import is_sizable

PAGES = sorted((Path(__file__).parents[1] / "docs").glob("*.md"))
TABLE = re.compile(r"(<!-- keys of (\S+) -->\n)(?:\|.*\n)*")
# Where the manual says more of a key. Its record's name comes first where others have a key of that name.
LINKS = {
    "profiles": "tables.md#profiles",
    "scenarios": "tables.md#scenarios",
    "horizon": "tables.md#a-part-of-the-series",
    "thermal": "#thermal-units",
    **{key: "#" + key.replace("_", "-") for key in ("renewables", "batteries", "pumped_hydro", "cables")},
    **{key: "#" + key.replace("_", "-") for key in ("flexible_loads", "fuels", "budgets", "reserve")},
    **{key: "#" + key for key in ("frequency", "network", "risk", "events", "solve")},
    "rules": "rules.md",
    "tags": "rules.md#selectors",
    "fuel": "#fuels",
    "inertia": "#frequency",
    "physics": "flow-battery.md#physics-vrb-controller",
    "wear_curve": "#wear",
    "inflow": "#rivers-and-dams",
    "up": "#reserve-rule",
    "down": "#reserve-rule",
    "buses": "#bus",
    "lines": "#line",
    "units": "#units",
    "SeriesSource.name": "#a-day-a-row",
    "resample": "#several-files",
    "fill": "#missing-and-negative-readings",
    "cumulative": "#a-running-total",
}


def table(record, left_out=()):
    rows = [["Key", "Unit", "Default", "Meaning"]]
    for name, unit, default, meaning in key_docs(record):
        link, base = LINKS.get(f"{record.__name__}.{name}", LINKS.get(name)), record.declared(name).base
        if is_sizable(record.model_fields[name]):
            unit = f"{unit or 'a number'}, or a [size](sizing.md)"
        if name not in left_out:
            key = f"[`{name}`]({link})" if link else f"`{name}`"
            rows.append([key, unit + f"; base `{base}`" * bool(base), default, meaning.removesuffix(".")])
    if not any(row[1] for row in rows[1:]):
        rows = [[row[0], *row[2:]] for row in rows]
    lines = ["|" + "|".join(f" {cell} " if cell else " " for cell in row) + "|\n" for row in rows]
    return "".join([lines[0], "|---" * len(rows[0]) + "|\n", *lines[1:]])


def rewritten(page):
    """A record's table leaves out the keys of a base class whose table is above it."""
    above = []

    def anew(match):
        record = resolve_name(match[2])
        left_out = [key for base in above if issubclass(record, base) for key in base.model_fields]
        left_out += [kind.section for kind in kinds() if is_plugin(kind) and record is Case]
        above.append(record)
        return match[1] + table(record, left_out)

    return TABLE.sub(anew, page)


if __name__ == "__main__":
    for path in PAGES:
        path.write_text(rewritten(path.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
