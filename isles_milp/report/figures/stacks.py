"""Power and reserve, stacked by who gives them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from isles_milp.errors import UsageError
from isles_milp.report.figures.canvas import Canvas
from isles_milp.report.layers import layers
from isles_milp.report.palette import ALARM, INK, MUTED
from isles_milp.report.readings import IDLE_MW, Readings
from isles_milp.report.time_axis import TimeAxis
from isles_milp.system.values import Array

_CURTAILED = {"colour": "#fdf4d3", "edgecolor": "#b88a00", "hatch": "///"}
_DUMPED = {"colour": "#f1f3f6", "edgecolor": MUTED, "hatch": "///"}


class _Stack:
    """What is given piles up from zero, and what is taken hangs below it."""

    def __init__(self, canvas: Canvas, readings: Readings) -> None:
        self._canvas, self._readings = canvas, readings
        self._ends: dict[int, Any] = {1: 0.0, -1: 0.0}

    def add(self, values: Array, label: str | None, **style: Any) -> None:
        # Each way by itself, or charging in one scenario or hour would cancel discharging in another.
        values = np.nan_to_num(values).reshape(-1, *values.shape[-2:])
        for sign, end in self._ends.items():
            part = self._canvas.axis.mean(self._readings.expected((sign * values).clip(0).sum(axis=0)))
            if part.max() > IDLE_MW:
                self._ends[sign] = end + sign * part
                self._canvas.area(end, self._ends[sign], label, **style)
                label = None

    def line(self, values: Array, label: str, **style: Any) -> None:
        canvas = self._canvas
        shown = canvas.axis.mean(self._readings.expected(values))
        # A white edge keeps it visible on the darkest layer.
        canvas.steps(shown, None, "white", linewidth=2.4 if len(shown) > 200 else 3)
        canvas.steps(shown, label, INK, **style)


def dispatch(readings: Readings, axis: TimeAxis, ax: Axes) -> Axes:
    canvas = Canvas(ax, axis)
    stack = _Stack(canvas, readings)
    for layer in layers(readings):
        stack.add(readings.assets("power")[layer.rows], layer.label, colour=layer.colour)
    stack.add(readings.system("lost_load"), "Lost load", colour=ALARM, edgecolor=INK, hatch="xxx")
    stack.add(readings.system("curtailed"), "Curtailed", **_CURTAILED)
    stack.add(-readings.system("dump"), "Dumped", **_DUMPED)
    stack.line(readings.system("load"), "Load")
    canvas.value_axis(axis.unit(_expected(readings, "power (MW)")))
    return canvas.finish(stacked=True)


def reserve(
    readings: Readings, axis: TimeAxis, ax: Axes, side: str, stem: str = "", counted: Sequence[str] = ()
) -> Axes:
    """With a `stem`, the product whose columns begin so, and the columns of the others that it counts."""
    if side not in ("up", "down"):
        raise UsageError(f"side: should be 'up' or 'down', not {side!r}")
    held = readings.assets(f"{stem}_held" if stem else f"reserve_{side}")
    canvas = Canvas(ax, axis)
    stack = _Stack(canvas, readings)
    for layer in layers(readings):
        stack.add(held[layer.rows], layer.label, colour=layer.colour)
    if counted:
        stack.add(np.array([readings.assets(column) for column in counted]), "Other products", **_DUMPED)
    if ((required := readings.system(f"{stem or f'reserve_{side}'}_required")) > IDLE_MW).any():
        stack.line(required, "Required")
    canvas.value_axis(axis.unit(_expected(readings, f"{side} reserve (MW)")))
    return canvas.finish(stacked=True)


def _expected(readings: Readings, quantity: str) -> str:
    return f"Expected {quantity}" if readings.case.scenarios else quantity[0].upper() + quantity[1:]
