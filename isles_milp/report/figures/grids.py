"""Figures with a row for each unit or line, and a shade for each period."""

from collections.abc import Sequence
from math import ceil
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from isles_milp.errors import UsageError
from isles_milp.report.figures.canvas import Canvas
from isles_milp.report.palette import FAINT, LEVELS, MUTED, OFF, ORANGE
from isles_milp.report.readings import Readings
from isles_milp.report.time_axis import TimeAxis
from isles_milp.report.wording import plot_text, shortened
from isles_milp.system.asset import rating_in
from isles_milp.system.values import Array

_ROOMY_ROWS, _MOST_LABELS = 40, 100
_MOST_SHAPES = 2000
_QUARTERS = ("up to 25%", "25–50%", "50–75%", "over 75%")


def commitment(readings: Readings, axis: TimeAxis, ax: Axes) -> Axes:
    case, states = readings.case, readings.states()
    rows = np.flatnonzero(~np.isnan(states).all(axis=1))
    if not len(rows):
        raise UsageError(f"case {case.name!r} has nothing that is switched on and off")
    names, states = [readings.names[row] for row in rows], states[rows]
    power = np.nan_to_num(readings.expected(readings.assets("power")[rows]))
    ratings = {a.name: size for a in case.assets if np.isfinite(size := rating_in(a, case.timeline))}
    # A user's block has no rating, so its own peak stands for one.
    sizes = [
        ratings.get(name) or np.abs(output).max() or 1 for name, output in zip(names, power, strict=True)
    ]
    running = axis.mean(states > 0)
    share = running if axis.binned else axis.mean(np.abs(power)) / np.array(sizes)[:, None]
    shade = np.where(running > 0, 1 + np.digitize(share, np.array([0.25, 0.5, 0.75]) + 1e-9), 0)
    if not axis.binned:
        shade[axis.mean(states == 2) > 0] = 5
    for asset in case.assets:
        if asset.name in names and asset.series_keys().get("available") == "switch":
            k, available = names.index(asset.name), case.by_period(dict(asset)["available"])
            shade[k, (axis.most(available) == 0) & (running[k] == 0)] = 6
    of = "of the time" if axis.binned else "of rating"
    shades = {
        "Off": {"facecolor": OFF},
        **{f"On, {q} {of}": {"facecolor": c} for q, c in zip(_QUARTERS, LEVELS, strict=True)},
        "Pumping": {"facecolor": ORANGE},
        "Unavailable": {"facecolor": "white", "edgecolor": MUTED, "hatch": "///"},
    }
    canvas = Canvas(ax, axis)
    cells(canvas, shade, shades)
    name_rows(ax, _unit_labels(readings, names), len(names))
    ax.set_ylabel(axis.unit("Units", "share of time on"))
    return canvas.finish()


def cells(canvas: Canvas, shade: Array, shades: dict[str, Any], *, whole_key: bool = False) -> None:
    """Draw a grid of shades, with one rectangle for each run of a shade."""
    edges, runs = canvas.axis.edges, np.count_nonzero(np.diff(shade)) + len(shade)
    for level, (label, style) in enumerate(shades.items()):
        changes = np.diff((shade == level).astype(int), prepend=0, append=0)
        (row, first), (_, last) = np.nonzero(changes > 0), np.nonzero(changes < 0)
        if len(row) or whole_key:
            across = edges[np.stack([first, last, last, first], axis=1)]
            down = row[:, None] + np.array([-0.42, -0.42, 0.42, 0.42])
            shapes = PolyCollection(list(np.stack([across, down], axis=-1)), linewidth=0, **style)
            shapes.set_rasterized(bool(runs > _MOST_SHAPES))
            canvas.ax.add_collection(shapes, autolim=False)
            canvas.key(label, Patch(linewidth=0, **style))


def _unit_labels(readings: Readings, names: Sequence[str]) -> dict[float, str]:
    """A name for each row. Where they are many, one for each `count` of units, or for every few rows."""
    entries = {unit.name: entry.name for entry in readings.case.entries for unit in entry.units()}
    groups: dict[str, list[int]] = {}
    for k, name in enumerate(names):
        groups.setdefault(entries.get(name, name), []).append(k)
    if len(names) > _ROOMY_ROWS and min(map(len, groups.values())) * _ROOMY_ROWS >= len(names):
        return {float(np.mean(rows)): f"{shortened(name)} ({len(rows)})" for name, rows in groups.items()}
    return {k: shortened(names[k]) for k in range(0, len(names), ceil(len(names) / _MOST_LABELS))}


def name_rows(ax: Axes, labels: dict[float, str], rows: int) -> None:
    ax.set_yticks(list(labels), [plot_text(label) for label in labels.values()])
    ax.set_ylim(rows - 0.5, -0.5)
    ax.tick_params(axis="y", length=0, labelsize="small" if len(labels) <= _ROOMY_ROWS else "x-small")
    ax.spines["left"].set_color(FAINT)
